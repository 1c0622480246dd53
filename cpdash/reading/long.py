"""Tables that hold several series one under another, told apart by their label columns."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from cpdash.reading.column import Column
from cpdash.reading.errors import Question, ReadError
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.kinds import Kind
from cpdash.reading.shapes import Cells
from cpdash.reading.table import Table, locate
from cpdash.reading.vocabulary import LABEL_WORDS

_MOST_CHOICES = 5_000


def apply_filters(table: Table, where: tuple[tuple[str, str], ...], journal: Journal) -> Table:
    for wanted, value in where:
        column = locate(wanted, table.names, "column", "where")
        cells, name = table.cells(column), table.names[column]
        labels = _labels(cells)
        journal.filters[name] = Choice(labels)
        keep = np.asarray(pc.equal(cells, value))
        if not keep.any():
            keep = np.asarray(pc.equal(pc.utf8_lower(cells), value.lower()))
        if not keep.any():
            message = f"No row has {quote(value)} under {quote(name)}, which holds {listing(labels)}."
            raise ReadError(f"{message} Use --where with one of those.")
        journal.filters[name] = Choice(labels, (cells[int(keep.argmax())].as_py(),))
        journal.notes.append(
            f"Kept the {keep.sum():,} of {len(table):,} rows where {quote(name)} is {quote(value)}."
        )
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


def ask_which_series(
    table: Table, times: NDArray[Any], used: list[int], where: tuple[tuple[str, str], ...], journal: Journal
) -> None:
    """Raise a Question if times repeat because the table holds several series."""
    known = ~pd.isna(times)
    keys = pd.factorize(times[known])[0]
    repeats = len(keys) - _distinct(keys)
    if repeats < max(len(keys) / 10, 2):
        return
    table = table.take(known)
    codes = {
        column: table.cells(column).dictionary_encode().indices.to_numpy()
        for column in range(len(table.names))
        if column not in used and _could_label(table.columns[column], len(keys) / _distinct(keys))
    }
    codes = {column: code for column, code in codes.items() if 1 < _distinct(code) <= len(keys) / 2}
    needed: list[int] = []
    while codes and len(keys) - _distinct(keys) > repeats / 20:
        refined = {column: pd.factorize(keys * _distinct(code) + code)[0] for column, code in codes.items()}
        best = max(refined, key=lambda column: _distinct(refined[column]))
        if _distinct(refined[best]) == _distinct(keys):
            break
        keys = refined[best]
        needed.append(best)
        del codes[best]
    if len(keys) - _distinct(keys) > repeats / 20:
        return  # several readings at a time, not several series
    name, labels = table.names[needed[0]], _labels(table.cells(needed[0]))
    journal.filters[name] = Choice(labels)
    others = f" (and by {listing(table.names[column] for column in needed[1:])})" if needed[1:] else ""
    raise Question(
        f"The table holds several series, told apart by {quote(name)}{others}: {listing(labels, 3)}. "
        f'Use --where "{name}={labels[0]}" to choose one.',
        "where",
        {(*where, (name, label)): label for label in labels},
    )


def _distinct(codes: NDArray[Any]) -> int:
    return int(codes.max(initial=-1)) + 1


def _labels(cells: Cells) -> tuple[str, ...]:
    return tuple(pc.unique(cells)[:_MOST_CHOICES].to_pylist())


def _could_label(column: Column, rows_per_time: float) -> bool:
    if column.share(Kind.TEXT) > 0.5 or LABEL_WORDS.intersection(column.words):
        return True
    return column.variety <= 1.5 * rows_per_time and all(map(str.isdecimal, column.present))
