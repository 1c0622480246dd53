"""Cells to a table: which rows are data, and what the columns are called."""

from cpdash.reading.tables.column import NO, YES, Column
from cpdash.reading.tables.filters import choose_rows, groups
from cpdash.reading.tables.find import find_table
from cpdash.reading.tables.stacked import skip_other_table
from cpdash.reading.tables.table import Table, spread
from cpdash.reading.tables.wide_series import Across

__all__ = [
    "NO",
    "YES",
    "Across",
    "Column",
    "Table",
    "choose_rows",
    "find_table",
    "groups",
    "skip_other_table",
    "spread",
]
