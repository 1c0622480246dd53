"""The start of a script that gives a report's result with cpcore alone."""

import textwrap
from typing import Any

import numpy as np

from cpcore.clock import is_even, steps
from cpdash.series import Series

EMBEDDED_VALUES = 20_000


def _array(values: list[Any], options: str = "") -> str:
    listed = textwrap.fill(", ".join(map(repr, values)), 100, break_on_hyphens=False)
    return f"np.array([\n{textwrap.indent(listed, '    ')}\n]{options})"


def call(function: str, series: Series, keywords: dict[str, Any]) -> str:
    """The line that gives `script`'s data to one of cpcore's functions."""
    options = "".join(f", {name}={value!r}" for name, value in keywords.items())
    return f"found = cpcore.{function}(x, times{', out_of=out_of' * (series.trials is not None)}{options})"


def script(series: Series, file: str, command: str, lines: list[str], dates: bool = False) -> str:
    """Defines `x` and `times`, then runs `lines`. A long series comes from a `file` by `command`.

    The times are steps, unless the result depends on the `dates`.
    """
    clock, embedded = steps(series.times, len(series)), len(series) <= EMBEDDED_VALUES
    column, as_dates = (
        f'np.loadtxt("{file}", delimiter=",", skiprows=1, usecols={{}})',
        ', dtype="datetime64[us]"',
    )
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
    return "\n".join(["import numpy as np", "", "import cpcore", "", *data, "", *lines])
