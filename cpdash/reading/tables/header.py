"""Choose the row of column names from the rows above the data."""

import re
from collections import Counter

from cpdash.reading.cells import ABSENT, Kind, could_be_name, kind_of, names_time, words
from cpdash.reading.formats import COMMENT, NO_SEPARATOR, Grid
from cpdash.reading.names import distinct_names, position_of
from cpdash.reading.tables.data_rows import Pattern

_SEARCHED_ROWS = 40
_LONGEST_LINE = 200
"""Longer lines above the data are prose, and are kept away from the patterns."""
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


def lines_above(grid: Grid, first: int) -> tuple[str, ...]:
    """The text of the rows above the data, without separators or the marks of comments."""
    rows = range(max(first - _SEARCHED_ROWS, 0), first)
    return tuple(" ".join(filter(None, heading_cells(grid, row)))[:_LONGEST_LINE] for row in rows)


def find_header(grid: Grid, first: int, pattern: Pattern, wanted: str) -> tuple[list[int], list[str]]:
    """The header's rows and its headings, or nothing. `wanted` is a name that the user expects in it."""
    above = [row for row in range(max(first - _SEARCHED_ROWS, 0), first) if not grid.blank[row]]
    plain = [row for row in above if not grid.comment[row]]
    for candidates in (plain, [row for row in above[-3:] if grid.comment[row]]):
        scores = {row: _score(grid, row, pattern, wanted) for row in candidates}
        best = max(reversed(candidates), key=lambda row: scores[row], default=None)
        if best is not None and scores[best] > 0:
            if grid.comment[best]:
                return _with_continuation(grid, best, first)
            rows, joined = _with_tiers(grid, best, plain, pattern)
            is_wanted_alone = _has_column(grid.row(best), wanted) and not _has_column(joined, wanted)
            return ([best], grid.row(best)) if is_wanted_alone else (rows, joined)
    return [], []


def _has_column(headings: list[str], name: str) -> bool:
    return not name.isdecimal() and position_of(name, distinct_names(headings, "column")) is not None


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
    if grid.separator == NO_SEPARATOR and row + 1 < first and grid.comment[row + 1]:
        below = heading_cells(grid, row + 1)
        if len(below) == len(cells) and below.count("") > cells.count(""):
            return [row, row + 1], [" ".join(pair).strip() for pair in zip(cells, below, strict=True)]
    return [row], cells


def _with_tiers(grid: Grid, row: int, plain: list[int], pattern: Pattern) -> tuple[list[int], list[str]]:
    """Join the rows above and below to the header, for as long as they tell more of its columns apart."""
    rows, headings = [row], grid.row(row)
    if grid.separator == " ":  # its cells needn't line up from row to row
        return rows, headings
    for step in (1, -1):
        tier = row + step
        while tier in plain:
            cells = grid.row(tier)
            joined = _joined(headings, cells, pattern) if step > 0 else _joined(cells, headings, pattern)
            if _alike(joined, pattern) >= _alike(headings, pattern):
                break
            rows, headings, tier = sorted([*rows, tier]), joined, tier + step
    return rows, headings


def _alike(headings: list[str], pattern: Pattern) -> int:
    """How many columns of data have no heading of their own."""
    over = [headings[column] if column < len(headings) else "" for column in pattern.columns]
    return len(over) - len(set(over))


def _joined(upper: list[str], lower: list[str], pattern: Pattern) -> list[str]:
    """An upper heading is written once, at the left of its group, and so also heads the blanks after it."""
    width = max(len(upper), len(lower))
    upper, lower = ([*cells, *[""] * (width - len(cells))] for cells in (upper, lower))
    uses = Counter(filter(None, lower))
    repeated = [column for column, heading in enumerate(lower) if uses[heading] > 1]
    start = min(repeated, default=0)
    # A heading that is centred over its group doesn't show where the group begins.
    is_at_left = any(upper[min(start, pattern.key + 1) : start + 1])
    joined, group = [], ""
    for column, (own, heading) in enumerate(zip(upper, lower, strict=True)):
        group = own or group * is_at_left
        if uses[heading] > 1:
            parts = [group, heading]
        elif column <= pattern.key or names_time(heading):  # the times are known by their heading as it is
            parts = [own if names_time(own) and not names_time(heading) else heading or own]
        else:
            parts = [own, heading]
        joined.append(" ".join(dict.fromkeys(filter(None, parts))))
    return joined
