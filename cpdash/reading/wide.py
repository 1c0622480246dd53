"""Tables that run across the page: times along the top, and a series in each row."""

import re
from itertools import pairwise

import numpy as np
import pyarrow as pa

from cpdash.reading.errors import Question, ReadError
from cpdash.reading.grid import Grid
from cpdash.reading.journal import Choice, Journal, Rows, count, listing, quote
from cpdash.reading.kinds import ABSENT, DATA, NUMERIC, Kind, kind_of, share
from cpdash.reading.long import apply_filters
from cpdash.reading.options import ReadOptions
from cpdash.reading.table import Table, distinct_names, from_columns, locate, position_of
from cpdash.reading.vocabulary import names_time

_SEARCHED_ROWS = 40
# R writes X1990, the FAO Y1990, and the World Bank 1990 [YR1990]; 1990* is provisional.
_DRESSED_YEAR = re.compile(r"(?:[XYF]|FY ?|yr_?|_)?(\d{4})(?: ?\[YR\d{4}\]| ?\([a-z]\)|[*pe]|\.0)?")


def find_times_across(grid: Grid, rows: Rows, options: ReadOptions) -> int | None:
    """The index in `rows` of the row of times."""
    for index, row in enumerate(rows[:-1][:_SEARCHED_ROWS]):
        cells, below = grid.row(row), grid.row(rows[index + 1])
        if times := _time_cells(cells, len(rows) - index):
            columns = list(times)
            above = grid.row(rows[index - 1]) if index and rows[index - 1] == row - 1 else []
            headed = all(c < len(above) and kind_of(above[c]) is Kind.TEXT for c in columns) and len(set(above)) > len(columns)
            times_down = columns[0] > 0 and kind_of(below[0]) in (Kind.DATE, Kind.CLOCK)
            names_a_column = options.row is None and str(options.column) in cells
            more_times = len(_time_cells(below, len(rows))) == len(times) and not cells[0][:1].isalpha()
            return None if headed or times_down or names_a_column or more_times else index
        if sum(kind_of(cell) in DATA for cell in cells[:20]) > 2:
            break
    return None


def _time_cells(cells: list[str], height: int) -> dict[int, str]:
    """By column, if the row is labels and then times in order; otherwise nothing."""
    texts = [match[1] if (match := _DRESSED_YEAR.fullmatch(cell)) else cell for cell in cells]
    kinds = [kind_of(text) for text in texts]
    times = {column: texts[column] for column, kind in enumerate(kinds) if kind in (Kind.YEAR, Kind.DATE, Kind.CLOCK)}
    numbers = {column: texts[column] for column, kind in enumerate(kinds) if kind in NUMERIC}
    if Kind.NUMBER in kinds:  # t, 1, 2, 3
        is_counter = names_time(cells[0]) and len(numbers) == len(cells) - 1 > max(height, 3)
        times = numbers if is_counter and all(map(str.isdecimal, numbers.values())) else {}
    if len(times) < 3 or len(set(times.values())) < len(times) * 0.9:
        return {}
    if sum(kind is Kind.TEXT for kind in kinds[min(times) :]) > 2 * len(times):
        return {}
    if len(numbers) == len(times):
        steps = [int(b) - int(a) for a, b in pairwise(numbers.values())]
        if not (min(steps) > 0 or max(steps) < 0) or sorted(map(abs, steps))[len(steps) // 2] > 10:
            return {}
    return times


def read_across(grid: Grid, rows: Rows, top: int, options: ReadOptions, journal: Journal, *, native: bool) -> Table:
    headings = grid.row(rows[top])
    times = _time_cells(headings, len(rows) - top)
    first, body = min(times), rows[top + 1 :]
    journal.facts["Header"] = f"{journal.at(grid.lines[rows[[top]]])}, with the times across the top"
    journal.skip(grid.lines[:rows[top]][~grid.blank[: rows[top]]], "above the data", data=False)

    reaches_times = np.zeros(len(body), bool)
    for column in list(times)[:: len(times) // 100 + 1]:
        reaches_times |= np.asarray(grid.column(column, body).to_numpy(zero_copy_only=False) != "")
    is_series = reaches_times | (grid.widths[body] > first + 1) & (not native)
    journal.skip(grid.lines[body[~is_series]], "with no series", data=False)
    body = body[is_series]
    if not len(body):
        raise ReadError("The table has times across the top, but no numbers under them. Check the file.")

    labels = Table(tuple(headings[:first]) or ("",), grid.column, body, grid.lines[body], grid.separator, native)
    labels = apply_filters(labels, options.where, journal)
    row, name = _choose_row(labels, first, options, journal)
    cells = grid.row(labels.rows[row])
    values = [cells[column] if column < len(cells) else "" for column in times]
    journal.facts["Series"] = f"{journal.unit} {labels.lines[row]}"
    journal.unit = "column"
    time_name = "year" if share(list(times.values()), {Kind.YEAR}) == 1 else "time"
    columns = [pa.array(list(times.values())), pa.array(values)]
    return from_columns((time_name, name), columns, np.array(list(times)) + 1, labels)


def _choose_row(labels: Table, width: int, options: ReadOptions, journal: Journal) -> tuple[int, str]:
    columns: list[list[str]] = [labels.column(column).to_pylist() for column in range(width)]
    names = distinct_names(_row_names(columns, len(labels)), "row")
    wanted = options.row if options.row is not None else options.column
    journal.choices["row"] = Choice(names)
    if wanted is None and len(names) > 1:
        raise Question(
            f"The table has {count(len(names), 'row')} of series, with times across the top: {listing(names, 3)}. "
            "Use --row with a name or a position.",
            "row",
            dict(zip(names, names, strict=True)),
        )
    row = 0 if wanted is None else _find_row(wanted, names, columns)
    journal.choices["row"] = Choice(names, (names[row],))
    return row, names[row]


def _row_names(columns: list[list[str]], height: int) -> list[str]:
    """As few label columns as tell the rows apart."""
    telling = [column for column in columns if len(set(column)) > 1 and share(column[:100], NUMERIC) < 0.5]
    telling = telling or [column for column in columns if kind_of(column[0]) not in ABSENT][:1]
    names = [""] * height
    for column in telling:
        longer = [f"{name} / {label}".strip(" /") for name, label in zip(names, column, strict=True)]
        names = longer if len(set(longer)) > len(set(names)) or not any(names) else names
    return names


def _find_row(wanted: str | int, names: tuple[str, ...], columns: list[list[str]]) -> int:
    """A row also answers to any one of its labels, such as a country code."""
    if isinstance(wanted, str) and position_of(wanted, names) is None:
        matches = [
            row
            for row, labels in enumerate(zip(*columns, strict=True))
            if any(wanted.casefold() in (label.casefold(), *label.casefold().split(",")) for label in labels)
        ]
        if len(matches) > 1:
            found = [names[row] for row in matches]
            message = f"{quote(wanted)} fits several rows: {listing(found)}. Use --row with one in full."
            raise Question(message, "row", dict(zip(found, found, strict=True)))
        if matches:
            return matches[0]
    return locate(wanted, names, "row", "row")
