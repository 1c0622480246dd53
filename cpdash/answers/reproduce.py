"""The start of a script that gives a report's result with cpcore alone."""

import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from cpcore.clock import is_even, steps
from cpdash import countries
from cpdash.answers.files import UTC_OFFSET, known_columns
from cpdash.series import NO_HOLIDAYS, Series

CSV_OPTIONS = """delimiter=",", quotechar='"', comments=None, skiprows=1"""
LINE = 100  # characters
EMBEDDED_VALUES = 20_000
EMBEDDED_KNOWN = 60_000  # values of drivers and controls: three years of days for fifty
HOLIDAY_MARGIN = 100  # days beyond the series, since its last value may be of a whole quarter


def _lines(entries: Iterable[str]) -> Iterator[str]:
    """Broken only between entries, since a label may have spaces in it."""
    line = ""
    for entry in entries:
        if line and len(line) + len(entry) >= LINE:
            yield line.rstrip()
            line = ""
        line += f"{entry}, "
    yield line.removesuffix(", ")


def _array(values: list[Any], options: str = "") -> str:
    listed = "\n".join(_lines(map(repr, values)))
    return f"np.array([\n{textwrap.indent(listed, '    ')}\n]{options})"


def call(function: str, series: Series, keywords: dict[str, Any]) -> str:
    """The line that gives `script`'s data to one of cpcore's functions."""
    defined = {"out_of": series.trials is not None, "drivers": series.drivers, "controls": series.controls}
    defined |= {"holidays": series.holidays, "marks": series.marks_for_cpcore()}
    data = "".join(f", {name}={name}" for name, given in defined.items() if given)
    options = "".join(f", {name}={value!r}" for name, value in keywords.items())
    return f"found = cpcore.{function}(x, times{data}{options})"


def _holidays(series: Series) -> str:
    """Written out, so that the script needs no calendar, and a later edition of one alters nothing."""
    if series.holidays == NO_HOLIDAYS:
        return "False"
    first, last = series.times[[0, -1]].astype("datetime64[D]")
    calendar = countries.calendar(series.holidays)
    days = np.arange(first - HOLIDAY_MARGIN, last + HOLIDAY_MARGIN).tolist()
    return "\n".join(["{", *(f"    '{day}': {calendar[day]!r}," for day in days if day in calendar), "}"])


def _known(series: Series, file: str | None) -> list[str]:
    """Defines the drivers, the controls and the holidays, and gives the times their offsets."""
    columns = known_columns(series)

    def column(heading: str) -> str:
        if file is None:
            return _array(columns[heading].tolist())
        cell = f"row[{heading!r}]"
        entry = cell if columns[heading].dtype.kind == "U" else f"float({cell} or nan)"
        return f"np.array([{entry} for row in rows])"

    lines = []
    if columns and file:
        lines += [
            f'with open("{file}", encoding="utf-8", newline="") as stream:',
            "    rows = list(csv.DictReader(stream))",
        ]
    for kind, names in (("driver", series.drivers), ("control", series.controls)):
        if names:
            lines += [
                f"{kind}s = {{}}",
                *(f"{kind}s[{name!r}] = {column(f'{kind}: {name}')}" for name in names),
            ]
    if series.holidays:
        lines.append(f"holidays = {_holidays(series)}")
    if UTC_OFFSET in columns:
        lines += [
            f"offsets = {column(UTC_OFFSET)}",
            "zones = [timezone(timedelta(minutes=float(offset))) for offset in offsets]",
            "times = [t.replace(tzinfo=UTC).astimezone(zone) for t, zone in zip(times.tolist(), zones)]",
        ]
    return lines


def _imports(series: Series, embedded: bool) -> list[str]:
    own = ["import csv"] * (not embedded and bool(known_columns(series)))
    own += ["from datetime import UTC, timedelta, timezone"] * (series.offsets is not None)
    own += ["from math import nan"] * bool(known_columns(series))
    return [*own, *[""] * bool(own), "import numpy as np", "", "import cpcore"]


def script(series: Series, file: str, command: str, lines: list[str], dates: bool = False) -> str:
    """Defines `x` and `times`, then runs `lines`. A long series comes from a `file` by `command`.

    The times are steps, unless the result depends on the `dates`.
    """
    clock, embedded = steps(series.times, len(series)), len(series) <= EMBEDDED_VALUES
    embedded = embedded and len(series) * len(known_columns(series)) <= EMBEDDED_KNOWN
    column = f'np.loadtxt("{file}", {CSV_OPTIONS}, usecols={{}})'
    as_dates = ', dtype="datetime64[us]"'
    if dates:
        written = np.datetime_as_string(series.times[:EMBEDDED_VALUES], unit="auto").tolist()
        times = _array(written, as_dates) if embedded else column.format(f"0{as_dates}")
    elif is_even(clock):
        times = "None  # evenly spaced"
    else:
        times = f"{_array(clock.tolist()) if embedded else column.format(-1)}  # in typical steps"
    data = [
        "# The values as analysed." if embedded else f"# Download {file} on the page, or run {command}.",
        f"x = {_array(series.values.tolist()) if embedded else column.format(1)}",
        f"times = {times}",
    ]
    if series.trials is not None:
        data += [
            f"out_of = {_array(series.trials.tolist()) if embedded else column.format(2)}",
            "x = x * out_of",
        ]
    data += _known(series, None if embedded else file)
    if marks := series.marks_for_cpcore():
        data += ["marks = [", *(f"    cpcore.{mark!r}," for mark in marks), "]"]
    return "\n".join([*_imports(series, embedded), "", *data, "", *lines])
