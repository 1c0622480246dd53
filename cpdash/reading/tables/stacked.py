"""Tables one under another: find where the first ends, by the headings of the next."""

import numpy as np

from cpdash.reading.cells import DATA, Kind, could_be_name, kind_of, names_time
from cpdash.reading.formats import Grid
from cpdash.reading.journal import Journal, Rows
from cpdash.reading.tables.data_rows import signature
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
    head = [grid.row(row) for row in rows[:_SEARCHED_ROWS]]
    kinds = [signature(list(map(kind_of, cells))) for cells in head]
    numeric = [index for index in range(headed, len(head) - 1) if Kind.NUMBER in kinds[index]]
    for index in numeric:
        two, three = (kinds[index : index + length] == [kinds[index]] * length for length in (2, 3))
        above, is_bare = head[index - 1] if index else [], Kind.TEXT not in kinds[index]
        if two and headed and index == numeric[0]:
            return index
        if (three or (two and is_bare)) and _have_times(above, head[index], head[index + 1]):
            return index
        if three and is_bare and above and all(map(could_be_name, above)):
            return index
    return None


def _have_times(headings: list[str], first: list[str], second: list[str]) -> bool:
    columns = _data_columns(first)
    return len(columns) > 1 and any(
        {kind_of(first[column]), kind_of(second[column])} <= _TIMES
        or any(map(names_time, headings[column : column + 1]))
        for column in columns[:3]
        if first[column] != second[column]
    )


def is_preamble(grid: Grid, rows: Rows, start: int, stop: int) -> bool:
    """A few rows, such as calibrations, before a far longer series."""
    is_short = stop - start < min(_SHORT_TABLE, (len(rows) - stop) / 10)
    return is_short and first_series_row(grid, rows[stop:]) is not None


def next_table(grid: Grid, rows: Rows, start: int) -> tuple[int, int] | None:
    """Where the table that has data at `start` stops, and where the next one's header is: indices in `rows`.

    The same headings again are a page break or a second file, unless the times start again too.
    """
    first = grid.row(rows[start])
    above = [_folded(grid, row) for row in range(max(rows[start] - _SEARCHED_ROWS, 0), rows[start])]
    wordy: list[int] = []  # the latest run of rows without data
    for index in _suspects(grid, rows, start, first):
        wordy = [*wordy, index] if wordy[-1:] == [index - 1] else [index]
        cells, stop = grid.row(rows[index]), wordy[0]
        is_wide = kind_of(cells[0]) is not Kind.DATE and len(times_in(cells, len(rows))) > 2
        if is_wide and rows[index] > rows[stop - 1] + 1:
            return stop, index
        if any(kind_of(cell) in DATA and not could_be_name(cell) for cell in cells):
            wordy = []
        below = grid.row(rows[index + 1])
        for header in wordy:
            names = _folded(grid, rows[header])
            if names in above or not _heads(names, _data_columns(below)):
                continue
            # With no gap or title before it, a row of words may be a row of data that has no values.
            is_unlike = len(names) > len(first) or any(map(_clash, first, below))
            is_familiar = names_time(names[0]) or any(row[:1] == names[:1] for row in above)
            if rows[header] > rows[stop - 1] + 1 or (len(names) > 1 and (is_unlike or is_familiar)):
                return stop, header
    return None


def _suspects(grid: Grid, rows: Rows, start: int, first: list[str]) -> list[int]:
    """Rows that have no number where the first has one, or are wider after a gap."""
    if not (columns := _data_columns(first)):
        return []
    column = next((column for column in columns if first[column].lstrip("+-")[:1].isdigit()), columns[0])
    rest, before = rows[start + 2 : -1], rows[start + 1 : -2]
    is_wider = (grid.widths[rest] > len(first)) & (rest > before + 1)
    found = np.flatnonzero(is_wider | ~grid.starts_like_number(column, rest))[:_MOST_SUSPECTS]
    return [start + 2 + int(index) for index in found]


def _clash(one: str, other: str) -> bool:
    kinds = {kind_of(one), kind_of(other)}
    return Kind.TEXT in kinds and not kinds.isdisjoint(DATA)


def _data_columns(cells: list[str]) -> list[int]:
    return [column for column, cell in enumerate(cells) if kind_of(cell) in DATA]


def _folded(grid: Grid, row: int) -> list[str]:
    cells = [cell.casefold() for cell in heading_cells(grid, row)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _heads(names: list[str], columns: list[int]) -> bool:
    """A name over each of these columns, though an index at the left may go without."""
    over = [names[c] if c < len(names) else "" for c in columns if c or names[:1] != [""]]
    return bool(over) and all(could_be_name(name) or name in ("x", "m") for name in over)


def skip_other_table(lines: Rows, header: int | None, journal: Journal) -> None:
    remedy = f"Use --header {header} to read it." if header else ""
    journal.skip(lines, "of another table", remedy=remedy, data=False, weighty=len(lines) > 2)
