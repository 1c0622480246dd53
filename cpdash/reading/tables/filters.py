"""Keep the rows that carry a given label."""

import numpy as np
import pyarrow.compute as pc

from cpdash.reading.cells import Cells, Kind
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.names import locate
from cpdash.reading.tables.table import Table

_MOST_CHOICES = 5_000


def apply_filters(table: Table, where: tuple[tuple[str, str], ...], journal: Journal) -> Table:
    for wanted, value in where:
        column = locate(wanted, table.names, "column", "where")
        cells, name = table.cells(column), table.names[column]
        labels = labels_in(cells)
        journal.filters[name] = Choice(labels)
        keep = np.asarray(pc.equal(cells, value))
        if not keep.any():
            keep = np.asarray(pc.equal(pc.utf8_lower(cells), value.lower()))
        if not keep.any():
            message = f"No row has {quote(value)} under {quote(name)}, which holds {listing(labels)}."
            raise ReadError(f"{message} Use --where with one of those.")
        journal.filters[name] = Choice(labels, (cells[int(keep.argmax())].as_py(),))
        journal.note(f"Kept the {keep.sum():,} of {len(table):,} rows where {quote(name)} is {quote(value)}.")
        table = table.take(keep)
    return table


def filter_for_row(table: Table, wanted: str) -> tuple[str, str]:
    """A series named as a row is looked for in every column of labels."""
    for column in table.columns:
        is_label = column.share(Kind.TEXT) > 0.5
        if is_label and pc.any(pc.equal(pc.utf8_lower(table.cells(column.position)), wanted.lower())).as_py():
            return column.name, wanted
    raise ReadError(
        f"No row is labelled {quote(wanted)}, and the times don't run across the top. Use --column instead."
    )


def labels_in(cells: Cells) -> tuple[str, ...]:
    return tuple(pc.unique(cells)[:_MOST_CHOICES].to_pylist())
