"""Rows that the file itself marks as invalid."""

import numpy as np
import pandas as pd

from cpdash.formatting import count
from cpdash.reading.cells import Floats
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.options import ALL
from cpdash.reading.tables import Table


def report_invalid_rows(table: Table, value: int, values: Floats, journal: Journal) -> None:
    """Point out the rows whose flag says that they are bad, or that share a flag and are all zero."""
    known = np.isfinite(values)
    for column in table.flags:
        if column.position == value or column.name in journal.filters:
            continue
        labels = pd.Series(table.label_cells(column.position).filter(known), dtype="str")
        groups = pd.Series(values[known] == 0).groupby(labels).agg(["size", "mean"])
        are_zeros = (groups["mean"] == 1) & (groups["size"] > 1) & (groups["mean"].min() < 0.5)
        is_bad = are_zeros | np.array([column.says_invalid(label) for label in groups.index], bool)
        if is_bad.any() and not is_bad.all():
            lines, good = table.lines[known][labels.isin(groups.index[is_bad])], groups["size"][~is_bad]
            journal.filters[column.name] = Choice(table.labels(column.position), (ALL,), are_series=False)
            journal.warn(
                f"Kept {count(len(lines), 'row')} that may be invalid, where {quote(column.name)} is "
                f"{listing(groups.index[is_bad], 3)} ({journal.at(lines)}). "
                f"Use {column.where_flag(str(good.idxmax()))} to leave out all but the rows marked so."
            )
