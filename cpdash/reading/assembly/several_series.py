"""Tables that hold several series one under another, told apart by their label columns."""

from typing import Any

import pandas as pd
from numpy.typing import NDArray

from cpdash.reading.cells import LABEL_WORDS, Kind
from cpdash.reading.errors import Question
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.tables import Column, Table, labels_in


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
    name, labels = table.names[needed[0]], labels_in(table.cells(needed[0]))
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


def _could_label(column: Column, rows_per_time: float) -> bool:
    if column.share(Kind.TEXT) > 0.5 or LABEL_WORDS.intersection(column.words):
        return True
    return column.variety <= 1.5 * rows_per_time and all(map(str.isdecimal, column.present))
