"""A row a year, and a column a month or quarter: read as one series."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cpdash.reading.cells import Kind, month_number
from cpdash.reading.tables import Table


def period_columns(table: Table) -> list[int]:
    """The twelve months or four quarters, if the table has them beside a column of years."""
    if _year_column(table) is None:
        return []
    months = [month_number(name) or _number(r"(\d\d?)", name) for name in table.names]
    quarters = [_number(r"(?:q|qtr|quarter) ?(\d)", name) for name in table.names]
    for numbers, length in ((months, 12), (quarters, 4)):
        periods = sorted((number, column) for column, number in enumerate(numbers) if number)
        if [number for number, _ in periods] == list(range(1, length + 1)):
            return [column for _, column in periods]
    unnamed = len(table.names) == 13 and not any(table.headings) and _year_column(table) == 0
    is_grid = unnamed and all(column.is_numeric for column in table.columns) and table.columns[0].steps.all()
    return list(range(1, 13)) if is_grid else []


def stacked_name(table: Table, columns: list[int]) -> str:
    return f"{table.names[columns[0]]} to {table.names[columns[-1]]}" if any(table.headings) else "Jan to Dec"


def stack(table: Table, columns: list[int]) -> Table:
    years = pc.replace_substring_regex(table.cells(_year_column(table) or 0), r"\.0$", "")
    prefix = "-" if len(columns) == 12 else "-Q"
    times = [pc.binary_join_element_wise(years, f"{prefix}{n + 1}", "") for n in range(len(columns))]
    by_year = np.arange(len(table) * len(columns)).reshape(len(columns), -1).T.ravel()
    stacked = [pa.concat_arrays(parts).take(by_year) for parts in (times, list(map(table.cells, columns)))]
    headings = ("month" if len(columns) == 12 else "quarter", stacked_name(table, columns))
    return table.with_columns(headings, stacked, np.repeat(table.lines, len(columns)))


def _year_column(table: Table) -> int | None:
    return next((column.position for column in table.columns if column.share(Kind.YEAR) > 0.8), None)


def _number(pattern: str, name: str) -> int:
    return int(match[1]) if (match := re.fullmatch(pattern, name, re.I)) else 0
