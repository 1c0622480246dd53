"""Cells to a table: which rows are data, and what the columns are called."""

from cpdash.reading.tables.column import Column
from cpdash.reading.tables.filters import (
    apply_filters,
    filter_for_row,
    groups,
    label_cells,
    labels_in,
    where_flag,
)
from cpdash.reading.tables.find import find_table
from cpdash.reading.tables.stacked import skip_other_table
from cpdash.reading.tables.table import Table, from_columns, spread
from cpdash.reading.tables.wide_series import Across

__all__ = [
    "Across",
    "Column",
    "Table",
    "apply_filters",
    "filter_for_row",
    "find_table",
    "from_columns",
    "groups",
    "label_cells",
    "labels_in",
    "skip_other_table",
    "spread",
    "where_flag",
]
