"""Tables that hold several series together, told apart by their columns of labels."""

import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cpdash.reading.assembly.timeline import Timeline
from cpdash.reading.cells import (
    LABEL_WORDS,
    REMARK_WORDS,
    Convention,
    Kind,
    mark_shown,
    names_time,
    parse_numbers,
)
from cpdash.reading.errors import Question
from cpdash.reading.journal import Choice, Journal, for_shell, listing, quote
from cpdash.reading.options import ALL, ReadOptions
from cpdash.reading.tables import Column, Table, label_cells, labels_in

_Codes = NDArray[Any]
"""For each row, the number of its time or its label, counting from 0."""
_JUDGED_ROWS = 20_000


def ask_which_series(timeline: Timeline, value: int | None, options: ReadOptions, journal: Journal) -> None:
    """Raise a Question if labels split the rows into series, unless the rows are meant to be pooled."""
    table = timeline.table
    free = [
        c
        for c in table.candidates
        if c.position not in (*timeline.columns, value) and c.name not in journal.filters
    ]
    if not free or len(table) < 4:
        return
    keys = np.arange(len(table)) if timeline.is_regular else pd.factorize(timeline.times)[0]
    names = [column for column in free if names_series(column)]
    is_pooled = any(label == ALL for _, label in options.where)
    found = certain = _complete_split(table, free, keys)
    if not (found or is_pooled):
        found = _partial_split(table, names, keys) or _split_by_values(timeline, names, value)
    if not found:
        return
    name, labels = found[0].name, labels_in(label_cells(table, found[0].position))
    condition = f"{found[0].position + 1 if re.search('=|^-', name) else name}="
    remedy = f"Use --where {for_shell(condition + labels[0])} to choose one"
    if options.per or value is None or (timeline.name and timeline.is_regular):
        journal.filters[name] = Choice(labels, (ALL,))
        journal.note(
            f"Took the rows of every {quote(name)} together: {listing(labels, 3)}. {remedy}.",
            weighty=value is not None and (bool(certain) or not options.per),
        )
        return
    journal.filters[name] = Choice(labels)
    others = f" (and by {listing(column.name for column in found[1:])})" if found[1:] else ""
    pool = (
        f"--per {journal.likely_period}" if journal.likely_period else f"--where {for_shell(condition + ALL)}"
    )
    raise Question(
        f"The table holds several series, told apart by {quote(name)}{others}: {listing(labels, 3)}. "
        f"{remedy}, or {pool} to take them together.",
        "where",
        {(*options.where, (name, label)): label for label in labels},
    )


def _complete_split(table: Table, columns: list[Column], keys: _Codes) -> list[Column]:
    """Labels that leave each time once in each series."""
    repeats = len(keys) - _distinct(keys)
    if repeats < max(len(keys) / 10, 2):
        return []
    codes = _codes(table, [c for c in columns if _could_label(c, len(keys) / _distinct(keys))], len(keys) / 2)
    needed: list[Column] = []
    while len(keys) - _distinct(keys) > repeats / 20:
        refined = {column: _paired(keys, code) for column, code in codes.items()}
        best = max(refined, key=lambda column: _distinct(refined[column]), default=None)
        if best is None or _distinct(refined[best]) == _distinct(keys):
            return []
        keys = refined[best]
        needed.append(best)
        del codes[best]
    return needed


def _partial_split(table: Table, columns: list[Column], keys: _Codes) -> list[Column]:
    """Labels that often share a time, though times repeat under each label too."""
    if _distinct(keys) > 0.9 * len(keys):
        return []
    codes = _codes(table, columns, len(keys) / 3)
    sharing = [c for c, code in codes.items() if _distinct(_paired(keys, code)) >= 1.2 * _distinct(keys)]
    return sorted(sharing, key=lambda column: _distinct(codes[column]))[:1]


def _split_by_values(timeline: Timeline, columns: list[Column], value: int | None) -> list[Column]:
    """Labels that take turns, where the values leap whenever the label changes and at no other time."""
    if not columns or value is None:
        return []
    order = np.argsort(timeline.times, kind="stable")
    order = order[max(len(order) - _JUDGED_ROWS, 0) // 2 :][:_JUDGED_ROWS]
    mark = mark_shown(timeline.table.columns[value].sample) or "."
    values = pd.Series(parse_numbers(timeline.table.take(order).cells(value), Convention(mark)).values).clip(
        -1e300, 1e300
    )
    for column, code in _codes(timeline.table, columns, len(order) / 3).items():
        labels = code[order]
        turns = np.count_nonzero(np.diff(labels))
        within = values.groupby(labels).diff().abs().mean()
        if turns >= max(2 * _distinct(code), len(order) / 20) and within < values.diff().abs().mean() / 3:
            return [column]
    return []


def _codes(table: Table, columns: list[Column], most: float) -> dict[Column, _Codes]:
    """For those columns that have from two to `most` labels."""
    codes = {c: label_cells(table, c.position).dictionary_encode().indices.to_numpy() for c in columns}
    return {column: code for column, code in codes.items() if 1 < _distinct(code) <= most}


def _paired(keys: _Codes, codes: _Codes) -> _Codes:
    return np.asarray(pd.factorize(keys * _distinct(codes) + codes)[0])


def _distinct(codes: _Codes) -> int:
    return int(codes.max(initial=-1)) + 1


def _could_label(column: Column, rows_per_time: float) -> bool:
    if column.share(Kind.TEXT) > 0.5 or LABEL_WORDS.intersection(column.words):
        return True
    return column.variety <= 1.5 * rows_per_time and all(map(str.isdecimal, column.present))


def names_series(column: Column) -> bool:
    is_remark = REMARK_WORDS.intersection(column.words) or column.part or names_time(column.heading)
    return column.is_identifier or (column.share(Kind.TEXT) > 0.5 and not is_remark)
