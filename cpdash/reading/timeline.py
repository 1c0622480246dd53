"""The rows of one series that have a time, and those times."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.kinds import YEARS, Kind, kind_of
from cpdash.reading.long import ask_which_series
from cpdash.reading.numbers import Mask
from cpdash.reading.options import ReadOptions
from cpdash.reading.shapes import Cells
from cpdash.reading.table import Table
from cpdash.reading.times import Times, parse_times, precision_of, time_cells
from cpdash.series import Precision

FREQUENCY = "frequency"
"""What `where` calls the length of period, when one time column mixes years, quarters and months."""
_FREQUENCIES = {b"Y": "yearly", b"Q": "quarterly", b"M": "monthly", b"D": "daily"}


@dataclass(frozen=True)
class Timeline:
    table: Table
    times: NDArray[Any]
    name: str = ""
    precision: Precision = "D"
    dated: bool = True


def read_timeline(table: Table, columns: list[int], value: int, options: ReadOptions, journal: Journal) -> Timeline:
    if not columns:
        return _numbered(table, options)
    cells = time_cells(table, columns)
    name = ", ".join(filter(None, (table.headings[column] and table.names[column] for column in columns))) or "time"
    times = parse_times(cells, table.headings[columns[0]], options)
    known = ~pd.isna(times.values)
    unreadable = ~known & np.asarray(pc.not_equal(cells, ""))
    if unreadable.sum() > known.sum() or not known.any():
        first = int(unreadable.argmax())
        raise ReadError(
            f"{quote(name)} doesn't hold times: {journal.unit} {table.lines[first]} has {quote(cells[first].as_py())}. "
            "Use --time to choose another column, --time none to number the rows, or --date-order."
        )
    keep = _first_table(table, times.values, known, value, journal)
    keep &= _one_frequency(table, times, known & keep, options, journal)
    values = times.values[known & keep]
    if not (values[1:] > values[:-1]).all():
        ask_which_series(table.take(known & keep), values, [*columns, value], options.where, journal)
        if options.time is None and _is_cyclic(values, cells):
            journal.notes.append(f"{quote(name)} isn't a full time, so the rows are numbered in the file's order.")
            journal.choices["time"] = Choice(table.names)
            return _numbered(table, options)

    journal.notes += times.notes
    journal.skip(table.lines[keep & ~known & ~unreadable], "with no time")
    examples = listing(pc.unique(cells.filter(keep & unreadable))[:100].to_pylist(), 3)
    journal.skip(table.lines[keep & unreadable], f"where the time can't be read: {examples}")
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


def _is_cyclic(times: NDArray[Any], cells: Cells) -> bool:
    """Hours, months or days of the month that start again: sorting by them would shuffle the series."""
    if times.dtype.kind == "M":
        first = cells[0].as_py()  # 5-Jan, 6-Jan are days with no year, not years
        yearless = sum(map(str.isdigit, first)) <= 2 and kind_of(first) is Kind.DATE
    else:
        yearless = times.max() < YEARS.start
    ordered = (times[1:] >= times[:-1]).all() or (times[1:] <= times[:-1]).all()
    return bool(yearless and not ordered and (times.dtype.kind == "M" or len(np.unique(times)) < 0.9 * len(times)))


def _first_table(table: Table, times: NDArray[Any], known: Mask, value: int, journal: Journal) -> Mask:
    """Headings in mid-file, after which the times start again, begin another table."""
    keep = np.ones(len(table), bool)
    suspects = np.flatnonzero(~known)[:1000]
    for row, cell in zip(suspects, table.take(suspects).column(value).to_pylist(), strict=True):
        if kind_of(cell) is not Kind.TEXT:
            continue
        before, after = times[:row][known[:row]], times[row:][known[row:]][:100]
        if len(before) > 1 and len(after) and np.isin(after, before).mean() > 0.5:
            keep[np.flatnonzero(known[:row])[-1] + 1 :] = False
            remedy = f"Use --header {table.lines[row]} to read it."
            journal.skip(table.lines[~keep], "of another table", remedy=remedy, data=False)
            break
    return keep


def _one_frequency(table: Table, times: Times, known: Mask, options: ReadOptions, journal: Journal) -> Mask:
    everything = np.ones(len(table), bool)
    if times.periods is None:
        return everything
    rows = {name: known & (times.periods == period) for period, name in _FREQUENCIES.items()}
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
    return ~dropped
