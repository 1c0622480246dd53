"""Tables one under another: find where the first ends, by the headings of the next."""

from itertools import pairwise

import numpy as np

from cpdash.reading.cells import DATA, NUMERIC, Kind, could_be_name, kind_of, names_time
from cpdash.reading.formats import Grid
from cpdash.reading.journal import Journal, Rows
from cpdash.reading.tables.data_rows import JUDGED_COLUMNS, kinds_in, signature
from cpdash.reading.tables.header import heading_cells
from cpdash.reading.tables.wide_header import times_in

_SEARCHED_ROWS = 60
_MOST_SUSPECTS = 300
_SHORT_TABLE = 30
_TIMES = {Kind.DATE, Kind.YEAR, Kind.CLOCK}


def first_series_row(grid: Grid, rows: Rows, *, headed: bool = False) -> int | None:
    """Where rows start that look like a series, as metadata don't: they have times, or nothing but numbers.

    If `headed`, the first row is known to be a header, and any two like rows of numbers under it will do.
    """
    head = [grid.row(row, JUDGED_COLUMNS) for row in rows[:_SEARCHED_ROWS]]
    kinds = [[kind_of(cell) for cell in cells] for cells in head]
    for index in range(headed, len(head) - 1):
        if not NUMERIC.intersection(kinds[index]):
            continue
        top, second = kinds[index : index + 2]
        like = [signature(row) == signature(top) for row in kinds[index + 1 : index + 3]]
        if headed and like[0]:
            return index
        headed, columns = False, [column for column, kind in enumerate(top) if kind in DATA]
        above = dict(enumerate(head[index - 1] if index else ()))
        is_timed = (
            like[0]
            and len(columns) > 1
            and any(
                ({top[column], second[column]} <= _TIMES or names_time(above.get(column, "")))
                and head[index][column] != head[index + 1][column]
                for column in columns[:3]
            )
        )
        is_bare = Kind.TEXT not in top and index > 0 and all(map(could_be_name, above.values()))
        if (is_timed and Kind.TEXT not in top) or (like == [True, True] and (is_timed or is_bare)):
            return index
    return None


def is_preamble(grid: Grid, rows: Rows, stop: int, start: int) -> bool:
    """A few rows, such as calibrations, before a far longer series."""
    is_short = stop - start < min(_SHORT_TABLE, (len(rows) - stop) / 10)
    return is_short and first_series_row(grid, rows[stop:]) is not None


def next_table(grid: Grid, rows: Rows, start: int) -> tuple[int, int] | None:
    """Where the table that has data at `start` stops, and where the next one's header is: indices in `rows`.

    The same headings again are a page break or a second file, unless the times start again too.
    """
    first, kinds = grid.row(rows[start], JUDGED_COLUMNS), kinds_in(grid, rows[start])
    columns = [column for column, kind in enumerate(kinds) if kind in DATA]
    if not columns:
        return None
    column = next((column for column in columns if first[column].lstrip("+-")[:1].isdigit()), columns[0])
    above = [_folded(grid, row) for row in range(max(rows[start] - _SEARCHED_ROWS, 0), rows[start])]
    rest, before = rows[start + 2 : -1], rows[start + 1 : -2]
    is_wider = grid.widths[rest] > len(first)
    suspects = (
        start + 2 + np.flatnonzero(~grid.starts_like_number(column, rest) | (is_wider & (rest > before + 1)))
    )
    stop = 0
    wordy: list[int] = []  # the rows without data since `stop`
    for previous, index in pairwise([0, *suspects[:_MOST_SUSPECTS].tolist()]):
        cells = grid.row(rows[index], JUDGED_COLUMNS)
        if previous != index - 1 or not wordy:
            stop, wordy = index, []
        if (
            rows[index] - rows[stop - 1] > 1
            and kind_of(cells[0]) is not Kind.DATE
            and len(times_in(cells, len(rows))) > 2
        ):
            return stop, index
        if any(kind_of(cell) in DATA and not could_be_name(cell) for cell in cells):
            wordy = []
            continue
        wordy.append(index)
        below = kinds_in(grid, rows[index + 1])
        for header in wordy:
            names = _folded(grid, rows[header])
            if names in above or not _heads(names, below):
                continue
            is_set_apart = rows[header] - rows[stop - 1] > 1
            is_alike = signature(below) == signature(kinds) and not names_time(names[0])
            if is_set_apart or (
                len(names) > 1 and (not is_alike or [names[0]] in (row[:1] for row in above))
            ):
                return stop, header
    return None


def _folded(grid: Grid, row: int) -> list[str]:
    cells = [cell.casefold() for cell in heading_cells(grid, row)[:JUDGED_COLUMNS]]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _heads(names: list[str], below: list[Kind]) -> bool:
    """A name over every number, though an index at the left may go without."""
    columns = [column for column, kind in enumerate(below) if kind in DATA and (column or names[:1] != [""])]
    return bool(columns) and all(
        column < len(names) and (could_be_name(names[column]) or names[column].isalpha())
        for column in columns
    )


def skip_other_table(lines: Rows, header: int | None, journal: Journal) -> None:
    remedy = f"Use --header {header} to read it." if header else ""
    journal.skip(lines, "of another table", remedy=remedy, data=False, weighty=len(lines) > 2)
