"""Keep the rows that carry a given label."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cpdash.reading.cells import Cells, Kind, Mask, Words
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, for_shell, listing, plain, quote
from cpdash.reading.limits import check_series
from cpdash.reading.names import locate
from cpdash.reading.options import ALL
from cpdash.reading.tables.column import Column
from cpdash.reading.tables.table import Table

_MOST_CHOICES = 5_000


def apply_filters(table: Table, where: tuple[tuple[str, str], ...], journal: Journal) -> Table:
    for wanted, value in where:
        column = locate(wanted, table.names, "column", "where")
        cells, name = label_cells(table, column), table.names[column]
        labels, keep = labels_in(cells), _labelled(cells, value)
        chosen = (cells[int(keep.argmax())].as_py(),) if keep.any() else (ALL,) * (value == ALL)
        journal.filters[name] = Choice(labels, chosen, are_series=not table.columns[column].is_flag)
        if not chosen:
            message = f"No row has {quote(value)} under {quote(name)}, which holds {listing(labels)}."
            raise ReadError(f"{message} Use --where with one of those.")
        if keep.any():
            journal.note(_kept(int(keep.sum()), table, name, value, not cells.equals(table.cells(column))))
            table = table.take(keep)
    return table


def groups(table: Table, column: int, journal: Journal) -> Iterator[tuple[str, Table, Journal]]:
    """Each label of a column, with what `apply_filters` would make of it, in one pass over the rows."""
    cells, name = label_cells(table, column), table.names[column]
    coded, is_filled = cells.dictionary_encode(), not cells.equals(table.cells(column))
    check_series(len(coded.dictionary))
    labels, codes = tuple(coded.dictionary.to_pylist()), coded.indices.to_numpy()
    members = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    for label, rows in zip(labels, members, strict=True):
        own = journal.fork()
        own.filters[name] = Choice(labels, (label,))
        own.note(_kept(len(rows), table, name, label, is_filled))
        yield label, table.take(rows), own


def _kept(rows: int, table: Table, name: str, label: str, is_filled: bool) -> str:
    blanks = ", or is blank below it" * is_filled
    return f"Kept the {rows:,} of {len(table):,} rows where {quote(name)} is {quote(label)}{blanks}."


def filter_for_row(table: Table, wanted: str) -> tuple[str, str]:
    """A series named as a row is looked for in every column of labels."""
    for column in table.columns:
        is_label = column.share(Kind.TEXT) > 0.5
        if is_label and pc.any(pc.equal(pc.utf8_lower(table.cells(column.position)), wanted.lower())).as_py():
            return column.name, wanted
    raise ReadError(
        f"No row is labelled {quote(wanted)}, and the times don't run across the top. Use --column instead."
    )


def label_cells(table: Table, column: int) -> Cells:
    """A column's cells. A label that is written only where it changes, as if merged, is filled down."""
    cells = table.cells(column)
    blank = pc.equal(cells, "")
    is_remark = table.columns[column].mentions(Words.REMARK)
    if is_remark or not len(cells) or blank[0].as_py() or pc.mean(blank).as_py() < 0.5:
        return cells
    written = cells.filter(pc.invert(blank))
    if pc.any(pc.equal(written[1:], written[:-1])).as_py():
        return cells
    return pc.fill_null_forward(pc.if_else(blank, None, cells))


def where_flag(column: Column, label: str) -> str:
    """The flag that keeps the rows with this label, ready for the shell."""
    name = column.position + 1 if re.search("=|^-", column.name) else column.name
    return f"--where {for_shell(f'{name}={label}')}"


def labels_in(cells: Cells) -> tuple[str, ...]:
    return tuple(pc.unique(cells)[:_MOST_CHOICES].to_pylist())


def _labelled(cells: Cells, label: str) -> Mask:
    """Exactly, or else in any case and spacing, as a message would show it."""
    found = np.asarray(pc.equal(cells, label))
    if found.any():
        return found
    wanted = plain(label).lower()
    alike = [text for text in pc.unique(cells).to_pylist() if plain(text).lower() == wanted]
    return np.asarray(pc.is_in(cells, pa.array(alike, pa.string())))
