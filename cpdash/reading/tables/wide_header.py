"""Recognise a wide table by its row of times."""

import re
from itertools import pairwise, zip_longest

from cpdash.reading.cells import DATA, NUMERIC, Kind, kind_of, names_time, part_of_date
from cpdash.reading.formats import Grid
from cpdash.reading.journal import Rows
from cpdash.reading.options import ReadOptions

_SEARCHED_ROWS = 40
# R writes X1990, the FAO Y1990, and the World Bank 1990 [YR1990]; 1990* is provisional.
_DRESSED_YEAR = re.compile(r"(?:[XYF]|FY ?|yr_?|_)?(\d{4})(?: ?\[YR\d{4}\]| ?\([a-z]\)|[*pe]|\.0)?")


def find_times_across(grid: Grid, rows: Rows, options: ReadOptions) -> int | None:
    """The index in `rows` of the row of times."""
    for index, row in enumerate(rows[:-1][:_SEARCHED_ROWS]):
        cells, below = grid.row(row), grid.row(rows[index + 1])
        if with_periods(cells, below):
            return index
        above = grid.row(rows[index - 1]) if index and rows[index - 1] == row - 1 else []
        times = times_in(cells, len(rows) - index)
        tops_a_table = not above and kind_of(below[0]) is Kind.TEXT and len(below) == len(cells)
        if len(times) > 2 or (times and tops_a_table):
            names_a_column = options.row is None and str(options.column) in cells
            is_tier = _heads_times_down(grid, rows[index + 1 : index + 3])
            return (
                None if names_a_column or is_tier or _runs_down(above, cells, below, list(times)) else index
            )
        if sum(kind_of(cell) in DATA for cell in cells[:20]) > 2:
            break
    return None


def with_periods(years: list[str], periods: list[str]) -> list[str] | None:
    """Two rows of headings as one, if a year spans the months or quarters under it."""
    joined, year, dated = [], "", 0
    for top, period in zip_longest(years, periods, fillvalue=""):
        year = top or year
        is_period = kind_of(year) is Kind.YEAR and kind_of(period) is Kind.TEXT and len(period) < 12
        joined.append(f"{year} {period}" if is_period else period or top)
        dated += kind_of(joined[-1]) is Kind.DATE and kind_of(period) is Kind.TEXT
    return joined if dated > 2 else None


def times_in(cells: list[str], height: int) -> dict[int, str]:
    """By column, if the row is labels and then times in order; otherwise nothing."""
    texts = [match[1] if (match := _DRESSED_YEAR.fullmatch(cell)) else cell for cell in cells]
    kinds = [kind_of(text) for text in texts]
    times = {column: texts[column] for column, kind in enumerate(kinds) if kind in DATA}
    if len(times) < 2 or len(set(times.values())) < 0.9 * len(times):
        return {}
    if kinds[min(times) :].count(Kind.TEXT) > 2 * len(times):
        return {}
    if Kind.NUMBER in kinds and not _counts_across(cells, list(times.values()), height):
        return {}
    if all(kinds[column] in NUMERIC for column in times):
        steps = sorted(int(b) - int(a) for a, b in pairwise(times.values()))
        if steps[0] <= 0 <= steps[-1] or abs(steps[len(steps) // 2]) > 10:
            return {}
    return times


def _counts_across(cells: list[str], numbers: list[str], height: int) -> bool:
    """Plain numbers are times only over a table that is much wider than it is high: t, 1, 2, 3."""
    if len(numbers) <= max(2 * height, 3) or not all(number.isdecimal() for number in numbers):
        return False
    if part_of_date(cells[0]) == "year" and len(numbers) == 12:
        return False  # the months, over a column of years
    first = int(numbers[0])
    return names_time(cells[0]) or (first < 2 and int(numbers[-1]) == first + len(numbers) - 1)


def _heads_times_down(grid: Grid, rows: Rows) -> bool:
    """A row of headings and then a time at the left: any years above these only group the columns."""
    if len(rows) < 2:
        return False
    return DATA.isdisjoint(grid.kinds(rows[0])) and grid.kinds(rows[1])[0] in (Kind.DATE, Kind.CLOCK)


def _runs_down(above: list[str], cells: list[str], below: list[str], columns: list[int]) -> bool:
    """Whether the row belongs to an ordinary table after all."""
    headings = {above[column] for column in columns if column < len(above)}
    is_headed = len(headings) == len(columns) and all(kind_of(heading) is Kind.TEXT for heading in headings)
    has_dates_at_left = columns[0] > 0 and kind_of(below[0]) in (Kind.DATE, Kind.CLOCK)
    is_one_of_many = len(times_in(below, len(below))) == len(columns) and not cells[0][:1].isalpha()
    return is_headed or has_dates_at_left or is_one_of_many
