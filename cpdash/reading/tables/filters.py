"""Keep the rows that carry a given label."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from cpdash.reading.cells import Cells, Kind, Mask, spellings_of
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.limits import check_series
from cpdash.reading.names import locate
from cpdash.reading.options import ALL, FREQUENCY, ReadOptions
from cpdash.reading.tables.table import Table


def choose_rows(table: Table, options: ReadOptions, journal: Journal) -> Table:
    where = tuple(pair for pair in options.where if pair[0] != FREQUENCY or FREQUENCY in table.names)
    if options.row is not None:
        where += (_filter_for_row(table, str(options.row)),)
    if options.out_of is not None:
        table = replace(table, out_of=locate(options.out_of, table.names, "column", "out-of"))
    return apply_filters(table, where, journal)


def apply_filters(table: Table, where: tuple[tuple[str, str], ...], journal: Journal) -> Table:
    for wanted, value in where:
        column = locate(wanted, table.names, "column", "where")
        cells, name = table.label_cells(column), table.names[column]
        labels, keep = table.labels(column), _labelled(cells, value)
        chosen = (cells[int(keep.argmax())].as_py(),) if keep.any() else (ALL,) * (value == ALL)
        journal.filters[name] = Choice(labels, chosen, are_series=not table.columns[column].is_flag)
        if not chosen:
            message = f"No row has {quote(value)} under {quote(name)}, which holds {listing(labels)}."
            raise ReadError(f"{message} Use --where with one of those.")
        if keep.any():
            written = table.cells(column).filter(keep)
            journal.note(_kept(written, table, name, value))
            table = table.take(keep)
    return table


def groups(table: Table, column: int, journal: Journal) -> Iterator[tuple[str, Table, Journal]]:
    """Each label of a column, with what `apply_filters` would make of it, in one pass over the rows."""
    cells, name = table.label_cells(column), table.names[column]
    coded, written = cells.dictionary_encode(), table.cells(column)
    check_series(len(coded.dictionary))
    labels, codes = tuple(coded.dictionary.to_pylist()), coded.indices.to_numpy()
    members = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    for label, rows in zip(labels, members, strict=True):
        own = journal.fork()
        own.filters[name] = Choice(labels, (label,))
        own.note(_kept(written.take(rows), table, name, label))
        yield label, table.take(rows), own


def _kept(written: Cells, table: Table, name: str, label: str) -> str:
    spellings = set(pc.unique(written).to_pylist())
    ways = len(spellings - {""})
    also = f", written in {ways} ways that look alike" * (ways > 1)
    also += ", or is blank below it" * (ways > 0 and "" in spellings)
    return f"Kept the {len(written):,} of {len(table):,} rows where {quote(name)} is {quote(label)}{also}."


def _filter_for_row(table: Table, wanted: str) -> tuple[str, str]:
    """A series named as a row is looked for in every column of labels."""
    for column in table.columns:
        if column.share(Kind.TEXT) > 0.5 and _labelled(table.cells(column.position), wanted).any():
            return column.name, wanted
    raise ReadError(
        f"No row is labelled {quote(wanted)}, and the times don't run across the top. Use --column instead."
    )


def _labelled(cells: Cells, label: str) -> Mask:
    """Exactly, or else in any case and spacing, as a message would show it."""
    found = np.asarray(pc.equal(cells, label))
    return found if found.any() else np.asarray(pc.is_in(cells, spellings_of(label, cells)))
