"""Keep the rows that have a time, and belong to one table and one series."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from cpdash.reading.assembly.date_parts import time_cells
from cpdash.reading.assembly.periods import offer_periods
from cpdash.reading.assembly.row_names import guess_names, is_text, names_rows, read_names
from cpdash.reading.assembly.several_series import ask_which_series
from cpdash.reading.assembly.start_date import dated_from_start
from cpdash.reading.assembly.timeline import Timeline, parse_times
from cpdash.reading.cells import YEARS, Kind, Mask, Times, is_ordered, kind_of
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.options import FREQUENCY, ReadOptions
from cpdash.reading.tables import Table, skip_other_table
from cpdash.series import Precision

_MOST_HEADINGS = 200
_SHORT_YEAR = re.compile(r"\D+[-']\d\d|.+年.*")  # Jan-20 has a year
_NO_NAMES = ("", "title", "libellé", "series id", "sourcekey")
"""What heads the time column when the header is one of several rows of metadata."""
_COARSE: tuple[Precision, ...] = ("Y", "Q", "M")
_FINE: dict[Precision, int] = {"D": 86_400 * 10**6, "m": 60 * 10**6, "s": 10**6, "ms": 1000, "us": 1}
_FREQUENCIES = {"Y": "yearly", "Q": "quarterly", "M": "monthly", "D": "daily"}


def read_timeline(
    table: Table, columns: list[int], value: int | None, options: ReadOptions, journal: Journal
) -> Timeline:
    names = _column_of_names(table, columns, value, options)
    if not columns or names is not None:
        timeline = _numbered(table, options)
        if names is not None:
            journal.choices["time"] = Choice(table.names, (table.names[names],))
            timeline = replace(timeline, columns=(names,), row_names=read_names(table, names, timeline.times))
        ask_which_series(timeline, value, options, journal)
        return timeline
    cells = time_cells(table, columns)
    named = (column for column in columns if table.headings[column].lower() not in _NO_NAMES)
    name = ", ".join(table.names[column] for column in named) or "time"
    times = parse_times(cells, table, columns, options)
    if value is not None and (first_table := _first_table(table, times.values, value, journal)) is not table:
        return read_timeline(first_table, columns, value, options, journal)
    known = ~pd.isna(times.values)
    unreadable = ~known & np.asarray(pc.not_equal(cells, ""))
    if unreadable.sum() > known.sum() or not known.any():
        first = int(unreadable.argmax())
        raise ReadError(
            f"{quote(name)} doesn't hold times: {journal.unit} {table.lines[first]} has "
            f"{quote(cells[first].as_py())}. "
            "Use --time to choose another column, --time none to number the rows, or --date-order."
        )
    written = times.values
    if table.preamble and times.periods is None and len(columns) == 1 and not _is_partial(written[known], ""):
        times = dated_from_start(times, table.columns[columns[0]], table.preamble, options)
    keep = _one_frequency(table, times, known, options, journal)
    timeline = replace(_timeline(table, times, known & keep, name), columns=tuple(columns))
    offer_periods(timeline, options, journal)
    ask_which_series(timeline, value, options, journal)
    is_explained = timeline.is_regular or journal.filters
    if not is_explained and (first_run := _first_run(table, times.values, journal)) is not table:
        return read_timeline(first_run, columns, value, options, journal)
    if options.time is None and _is_partial(written[known & keep], cells[int(known.argmax())].as_py()):
        journal.warn(f"{quote(name)} isn't a full time, so the rows are numbered as they come.")
        journal.choices["time"] = Choice(table.names)
        return replace(_numbered(table, options), columns=timeline.columns)

    for column in (table.columns[column] for column in columns if table.columns[column].has_hour_ranges):
        journal.note(f"Read each range of hours under {quote(column.name)} as the time at which it starts.")
    journal.notes += times.notes
    if times.guess:
        journal.warn(times.guess)
    journal.skip(table.lines[keep & ~known & ~unreadable], "with no time", weighty=known.mean() < 0.9)
    examples = listing(pc.unique(cells.filter(keep & unreadable))[:100].to_pylist(), 3)
    journal.skip(table.lines[keep & unreadable], f"where the time can't be read: {examples}", weighty=True)
    return timeline


def _column_of_names(table: Table, times: list[int], value: int | None, options: ReadOptions) -> int | None:
    if options.time is None:
        return None if times else guess_names(table, value)
    stated = table.columns[times[0]] if len(times) == 1 else None
    return times[0] if stated and is_text(stated) and names_rows(table, stated, is_stated=True) else None


def _timeline(table: Table, times: Times, rows: Mask, name: str) -> Timeline:
    table, values = table.take(rows), times.values[rows]
    if times.periods is None:
        whole = np.abs(values).max() < 2**53 and (values == values.round()).all()
        return Timeline(table, values.astype(np.int64) if whole else values, name)
    precision = _precision(values, times.periods[rows])
    if precision == "Y":
        return Timeline(table, values.astype("datetime64[Y]").astype(np.int64) + 1970, name)
    dated, offsets = bool(times.periods[rows].any()), None if times.offsets is None else times.offsets[rows]
    return Timeline(table, values, name, precision, dated, date_order=times.date_order, offsets=offsets)


def _precision(instants: NDArray[np.datetime64], periods: NDArray[np.uint8]) -> Precision:
    for unit in _COARSE:
        if (periods == ord(unit)).all():
            return unit
    step = np.gcd.reduce(instants.view(np.int64))
    return next(unit for unit, micros in _FINE.items() if step % micros == 0)


def _numbered(table: Table, options: ReadOptions) -> Timeline:
    """Blank rows keep their numbers, so that a label is the user's own row."""
    filtered = options.where or options.row is not None
    return Timeline(table, np.arange(len(table)) + 1 if filtered else table.rows - table.rows[0] + 1)


def _is_partial(times: NDArray[Any], example: str) -> bool:
    """Hours or months that start again, or days with no year: sorting by them would shuffle the series."""
    if times.dtype.kind != "M":
        repeats = times.max() < YEARS.start and len(np.unique(times)) < 0.9 * len(times)
        return bool(repeats and not is_ordered(times))
    if sum(map(str.isdigit, example)) > 2 or _SHORT_YEAR.fullmatch(example):
        return False
    months = times.astype("datetime64[M]").astype(np.int64) % 12
    return not is_ordered(times) or 2 * int(np.count_nonzero(np.diff(months))) <= len(times)


def _first_table(table: Table, times: NDArray[Any], value: int, journal: Journal) -> Table:
    """Headings in mid-file, after which the times start again, begin another table."""
    known = ~pd.isna(times)
    suspects = np.flatnonzero(~known)[:_MOST_HEADINGS]
    texts = [kind_of(cell) is Kind.TEXT for cell in table.take(suspects).cells(value).to_pylist()]
    for row, is_heading in zip(suspects, texts, strict=True):
        if not is_heading or np.count_nonzero(known[:row]) < 2 or not known[row:].any():
            continue
        stop = int(np.flatnonzero(known[:row])[-1]) + 1
        before, after = times[:row][known[:row]], times[row:][known[row:]][:100]
        set_apart = table.lines[row] - table.lines[stop - 1] > 1
        turns_back = set_apart and not is_ordered(np.r_[before[-2:], after[:1]])
        if turns_back or np.isin(after, before).mean() > 0.5:
            skip_other_table(table.lines[stop:], table.lines[row], journal)
            return table.take(slice(stop))
    return table


def _first_run(table: Table, times: NDArray[Any], journal: Journal) -> Table:
    """Times that start again after a title or a blank line begin another table, if no label says so."""
    rows = np.flatnonzero(~pd.isna(times))
    for gap in np.flatnonzero(np.diff(table.lines[rows]) > 1)[:_MOST_HEADINGS]:
        before, after = times[rows[: gap + 1]], times[rows[gap + 1 : gap + 101]]
        starts_again = gap > 0 and len(after) > 1 and after[0] == before[0]
        if starts_again and np.isin(after, before).mean() > 0.5 and (before[1:] != before[:-1]).all():
            skip_other_table(table.lines[rows[gap] + 1 :], table.lines[rows[gap + 1]] - 1, journal)
            return table.take(slice(rows[gap] + 1))
    return table


def _one_frequency(table: Table, times: Times, known: Mask, options: ReadOptions, journal: Journal) -> Mask:
    rows = {name: known & (times.periods == ord(period)) for period, name in _FREQUENCIES.items()}
    rows = {name: found for name, found in rows.items() if found.any()}
    if len(rows) < 2:
        return np.ones(len(table), bool)
    chosen = dict(options.where).get(FREQUENCY) if FREQUENCY not in table.names else None
    chosen = chosen or max(rows, key=lambda name: rows[name].sum())
    if chosen not in rows:
        raise ReadError(f"No times are {quote(chosen)}. Use --where {FREQUENCY}={next(iter(rows))}, for one.")
    journal.filters[FREQUENCY] = Choice(tuple(rows), (chosen,), are_series=False)
    others = [name for name in rows if name != chosen]
    remedy = f"Use --where {FREQUENCY}={others[0]} for those."
    dropped = known & ~rows[chosen]
    journal.skip(table.lines[dropped], f"of {' and '.join(others)} figures", remedy=remedy, data=False)
    return np.asarray(~dropped)
