"""The rows of one series that have a time, and those times."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from cpdash.reading.assembly.parse_times import parse_times, precision_of, time_cells
from cpdash.reading.assembly.several_series import ask_which_series
from cpdash.reading.cells import NO_NAMES, YEARS, Kind, Mask, Times, kind_of
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.options import ReadOptions
from cpdash.reading.tables import Table
from cpdash.series import Precision

FREQUENCY = "frequency"
"""What `where` calls the length of period, when one time column mixes years, quarters and months."""
_MOST_HEADINGS = 200
_FREQUENCIES = {"Y": "yearly", "Q": "quarterly", "M": "monthly", "D": "daily"}


@dataclass(frozen=True)
class Timeline:
    table: Table
    times: NDArray[Any]
    name: str = ""
    precision: Precision = "D"
    dated: bool = True


def read_timeline(
    table: Table, columns: list[int], value: int, options: ReadOptions, journal: Journal
) -> Timeline:
    if not columns:
        return _numbered(table, options)
    cells = time_cells(table, columns)
    named = (column for column in columns if table.headings[column].lower() not in NO_NAMES)
    name = ", ".join(table.names[column] for column in named) or "time"
    times = parse_times(cells, table.headings[columns[0]], options, table)
    if (first_table := _first_table(table, times.values, value, journal)) is not table:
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
    keep = _one_frequency(table, times, known, options, journal)
    values = times.values[known & keep]
    if not (values[1:] > values[:-1]).all():
        ask_which_series(table.take(known & keep), values, [*columns, value], options.where, journal)
    if options.time is None and _is_partial(values, cells[int(known.argmax())].as_py()):
        journal.warn(f"{quote(name)} isn't a full time, so the rows are numbered in the file's order.")
        journal.choices["time"] = Choice(table.names)
        return _numbered(table, options)

    journal.notes += times.notes
    if times.guess:
        journal.warn(times.guess)
    journal.skip(table.lines[keep & ~known & ~unreadable], "with no time", weighty=known.mean() < 0.9)
    examples = listing(pc.unique(cells.filter(keep & unreadable))[:100].to_pylist(), 3)
    journal.skip(table.lines[keep & unreadable], f"where the time can't be read: {examples}", weighty=True)
    timeline = Timeline(table.take(known & keep), values, name)
    if times.periods is None:
        whole = np.abs(values).max() < 2**53 and (values == values.round()).all()
        return replace(timeline, times=values.astype(np.int64) if whole else values)
    periods = times.periods[known & keep]
    precision = precision_of(values, periods)
    if precision == "Y":
        return replace(timeline, times=values.astype("datetime64[Y]").astype(np.int64) + 1970)
    return replace(timeline, precision=precision, dated=bool(periods.any()))


def _numbered(table: Table, options: ReadOptions) -> Timeline:
    """Blank rows keep their numbers, so that a label is the user's own row."""
    filtered = options.where or options.row is not None
    return Timeline(table, np.arange(len(table)) + 1 if filtered else table.rows - table.rows[0] + 1)


def _is_partial(times: NDArray[Any], example: str) -> bool:
    """Hours or months that start again, or days with no year: sorting by them would shuffle the series."""
    if times.dtype.kind != "M":
        return bool(
            times.max() < YEARS.start and not _is_ordered(times) and len(np.unique(times)) < 0.9 * len(times)
        )
    if sum(map(str.isdigit, example)) > 2 or re.fullmatch(r"\D+[-']\d\d", example):  # Jan-20 is a month
        return False
    months = times.astype("datetime64[M]").astype(np.int64) % 12
    return not _is_ordered(times) or 2 * int(np.count_nonzero(np.diff(months))) <= len(times)


def _is_ordered(times: NDArray[Any]) -> bool:
    return bool((times[1:] >= times[:-1]).all() or (times[1:] <= times[:-1]).all())


def _first_table(table: Table, times: NDArray[Any], value: int, journal: Journal) -> Table:
    """Headings in mid-file, after which the times start again, begin another table."""
    known = ~pd.isna(times)
    suspects = np.flatnonzero(~known)[:_MOST_HEADINGS]
    for row, cell in zip(suspects, table.take(suspects).cells(value).to_pylist(), strict=True):
        if kind_of(cell) is not Kind.TEXT or np.count_nonzero(known[:row]) < 2 or not known[row:].any():
            continue
        stop = int(np.flatnonzero(known[:row])[-1]) + 1
        before, after = times[:row][known[:row]], times[row:][known[row:]][:100]
        set_apart = table.lines[row] - table.lines[stop - 1] > 1
        if np.isin(after, before).mean() > 0.5 or (
            set_apart and not _is_ordered(np.r_[before[-2:], after[:1]])
        ):
            remedy = f"Use --header {table.lines[row]} to read it."
            journal.skip(table.lines[stop:], "of another table", remedy=remedy, data=False, weighty=True)
            return table.take(slice(stop))
    return table


def _one_frequency(table: Table, times: Times, known: Mask, options: ReadOptions, journal: Journal) -> Mask:
    everything = np.ones(len(table), bool)
    if times.periods is None or times.periods.min() == times.periods.max():
        return everything
    rows = {name: known & (times.periods == ord(period)) for period, name in _FREQUENCIES.items()}
    rows = {name: found for name, found in rows.items() if found.any()}
    if len(rows) < 2:
        return everything
    chosen = dict(options.where).get(FREQUENCY) if FREQUENCY not in table.names else None
    chosen = chosen or max(rows, key=lambda name: rows[name].sum())
    if chosen not in rows:
        raise ReadError(f"No times are {quote(chosen)}. Use --where {FREQUENCY}= with {' or '.join(rows)}.")
    journal.filters[FREQUENCY] = Choice(tuple(rows), (chosen,))
    others = [name for name in rows if name != chosen]
    remedy = f"Use --where {FREQUENCY}={others[0]} for those."
    dropped = known & ~rows[chosen]
    journal.skip(table.lines[dropped], f"of {' and '.join(others)} figures", remedy=remedy, data=False)
    return np.asarray(~dropped)
