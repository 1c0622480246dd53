"""Choose the row of column names from the rows above the data."""

import re

from cpdash.reading.cells import ABSENT, Kind, could_be_name, kind_of, names_time, words
from cpdash.reading.formats import COMMENT, NO_SEPARATOR, Grid
from cpdash.reading.tables.data_rows import Pattern

_SEARCHED_ROWS = 40
_UNIT = re.compile(
    r"[(\[].*[)\]]|in .*|.?|°.*|deg.*|volts?|percent|pct|bps|pp[mb]|hpa"
    r"|[kcm]?[mgsl][23²³]?(/\w+)?|units?|usd|eur|gbp|\d+[sdn]",
    re.I,
)


def heading_cells(grid: Grid, row: int) -> list[str]:
    cells = grid.row(row)
    if grid.comment[row] and (mark := COMMENT.match(cells[0])):
        cells[0] = cells[0][mark.end() :].strip()
        if grid.separator == " " and not cells[0]:
            del cells[0]
    return cells


def find_header(grid: Grid, first: int, pattern: Pattern, wanted: str) -> tuple[list[int], list[str]]:
    """The header's rows and its headings, or nothing. `wanted` is a name that the user expects in it."""
    above = [row for row in range(max(first - _SEARCHED_ROWS, 0), first) if not grid.blank[row]]
    plain = [row for row in above if not grid.comment[row]]
    for candidates in (plain, [row for row in above[-3:] if grid.comment[row]]):
        scores = {row: _score(grid, row, pattern, wanted) for row in candidates}
        best = max(reversed(candidates), key=lambda row: scores[row], default=None)
        if best is not None and scores[best] > 0:
            return _with_continuation(grid, best, first)
    return [], []


def _score(grid: Grid, row: int, pattern: Pattern, wanted: str) -> float:
    cells, width, key = heading_cells(grid, row), len(pattern.typical), pattern.key
    lacks_one = len(cells) == width - 1 and pattern.typical[-1] not in ABSENT
    if lacks_one and (width > 2 or cells[0].isidentifier()):
        cells = ["", *cells]  # R writes no heading over its row names
    key_cell = cells[key] if key < len(cells) else ""
    timed = any(map(names_time, cells[: key + 2]))
    names_key = timed and len(words(key_cell)) == 1  # "Date,2019" and not "Release date,2019-01-31"
    first = 1 if key == 0 and len(pattern.columns) > 1 else 0  # metadata have a label there too
    names = {cell for cell in cells[first:width] if _is_name(cell, names_key or not key_cell)}
    surplus = sum(map(bool, cells[width:]))
    if not names or (grid.comment[row] and (surplus or len(names) < width / 2 - 1)):
        return 0
    units = sum(bool(_UNIT.fullmatch(name)) for name in names)
    score = len(names) - 0.4 * units - min(0.2 * surplus, 0.5) + 0.7 * timed - 0.2 * key_cell.endswith(":")
    is_wanted = wanted.casefold() in map(str.casefold, names)
    return score + 0.3 * (words(key_cell) == ("title",)) + 100 * is_wanted


def _is_name(cell: str, may_be_data: bool) -> bool:
    kind = kind_of(cell)
    return cell.isalpha() if kind in ABSENT else may_be_data or kind is Kind.YEAR or could_be_name(cell)


def _with_continuation(grid: Grid, row: int, first: int) -> tuple[list[int], list[str]]:
    """Headings in the comments of aligned text may run on to the next line."""
    cells = heading_cells(grid, row)
    if grid.separator == NO_SEPARATOR and grid.comment[row] and row + 1 < first and grid.comment[row + 1]:
        below = heading_cells(grid, row + 1)
        if len(below) == len(cells) and below.count("") > cells.count(""):
            return [row, row + 1], [" ".join(pair).strip() for pair in zip(cells, below, strict=True)]
    return [row], cells
