"""Tables that hold several series together, told apart by their columns of labels."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cpdash.reading.assembly.timeline import Timeline
from cpdash.reading.cells import ABSENT, Kind, Words, is_currency, kind_of, names_currency, names_time
from cpdash.reading.errors import Question
from cpdash.reading.journal import Choice, Journal, for_shell, listing, quote
from cpdash.reading.options import ALL, ReadOptions
from cpdash.reading.tables import Column, Table

_Codes = NDArray[Any]
"""For each row, the number of its time or its label, counting from 0."""
_JUDGED_ROWS = 20_000


def ask_which_key(table: Table, options: ReadOptions, journal: Journal) -> None:
    """Raise a Question if the file itself says that these rows are of several series."""
    keys = [table.columns[key] for key in table.keys if key not in table.drivers]
    keys = [column for column in keys if column.name not in journal.filters]
    if varying := list(_codes(table, keys, len(table))):
        raise _question("several series", varying, table, options, journal)


def ask_which_series(timeline: Timeline, value: int | None, options: ReadOptions, journal: Journal) -> None:
    """Raise a Question if labels split the rows into series, unless the rows are meant to be pooled."""
    table, taken = timeline.table, (*timeline.columns, value)
    free = [c for c in table.candidates if c.position not in taken and c.name not in journal.filters]
    found = certain = in_turn = []
    if free and len(table) >= 4 and (timeline.columns or options.time is None):
        times = np.arange(len(table)) if timeline.is_regular else pd.factorize(timeline.times)[0]
        if timeline.row_names is not None:  # labels that share a commit are series, but its runs are not
            times = pd.factorize(timeline.row_names)[0]
            free = [column for column in free if not column.counts_runs]
        names = [column for column in free if names_series(column)]
        found = certain = _complete_split(table, free, times)
        if not found and all(label != ALL for _, label in options.where):
            found = _partial_split(table, names, times)
            if not found:
                found = in_turn = _split_by_values(timeline, names, value)
    units = [] if value is None else [c for c in _varying_units(table, table.columns[value]) if c in free]
    if found and not (options.per or value is None or (timeline.name and timeline.is_regular)):
        raise _question(
            "several series", found, table, options, journal, per=not units, turns=bool(in_turn and not units)
        )
    if units:
        raise _question("values in several units", units, table, options, journal)
    for column in found[:1]:
        labels = table.labels(column.position)
        journal.filters[column.name] = Choice(labels, (ALL,), are_series=not column.is_flag)
        journal.note(
            f"Took the rows of every {quote(column.name)} together: {listing(labels, 3)}. "
            f"Use {column.where_flag(labels[0])} to choose one.",
            weighty=value is not None and (bool(certain) or not options.per),
        )


def _question(
    what: str,
    by: list[Column],
    table: Table,
    options: ReadOptions,
    journal: Journal,
    *,
    per: bool = False,
    turns: bool = False,
) -> Question:
    """Labels that take `turns` may be of one series, as the machines that run a benchmark are."""
    name, labels = by[0].name, table.labels(by[0].position)
    journal.filters[name] = Choice(labels)
    others = f" (and by {listing(column.name for column in by[1:])})" if by[1:] else ""
    pool = f"--per {journal.likely_period}" if per and journal.likely_period else by[0].where_flag(ALL)
    flag = by[0].position + 1 if name.startswith("-") else name if name.isalnum() else for_shell(name)
    allow = f" If they take turns in one series, --driver {flag} allows for that." * turns
    return Question(
        f"The table holds {what}, told apart by {quote(name)}{others}: {listing(labels, 3)}. "
        f"Use {by[0].where_flag(labels[0])} to choose one, or {pool} to take them together.{allow}",
        "where",
        {(*options.where, (name, label)): label for label in labels},
        name * turns,
    )


def _varying_units(table: Table, values: Column) -> list[Column]:
    """The column that gives the units of the values, if it gives more than one.

    That of "Converted amount" is "Converted currency". "Business unit" is no unit of sales.
    """
    fits = {}
    for column in (c for c in table.candidates if c.is_identifier or not c.is_numeric):
        is_money = column.mentions(Words.CURRENCY) or sum(map(is_currency, set(column.present))) > 1
        rest = set(column.words) - Words.CURRENCY - Words.UNIT - Words.UNIT_FILLER
        is_unit = column.mentions(Words.UNIT) and rest <= {*values.words, "price", "amount", "value"}
        if is_money or is_unit:
            shared, distance = len(rest & set(values.words)), abs(column.position - values.position - 0.5)
            fits[column] = (shared, shared - len(rest), -distance)
    if not fits or names_currency(values.heading):
        return []
    best = max(fits, key=fits.__getitem__)
    units = {unit.casefold() for unit in table.labels(best.position)}
    return [best] if sum(unit == "m" or kind_of(unit) not in ABSENT for unit in units) > 1 else []  # metres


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
    values = pd.Series(timeline.table.columns[value].rough_numbers(timeline.table.take(order).cells(value)))
    for column, code in _codes(timeline.table, columns, len(order) / 3).items():
        labels = code[order]
        turns = np.count_nonzero(np.diff(labels))
        within = values.groupby(labels).diff().abs().mean()
        if turns >= max(2 * _distinct(code), len(order) / 20) and within < values.diff().abs().mean() / 3:
            return [column]
    return []


def _codes(table: Table, columns: list[Column], most: float) -> dict[Column, _Codes]:
    """For those columns that have from two to `most` labels."""
    codes = {c: table.label_cells(c.position).dictionary_encode().indices.to_numpy() for c in columns}
    return {column: code for column, code in codes.items() if 1 < _distinct(code) <= most}


def _paired(keys: _Codes, codes: _Codes) -> _Codes:
    return np.asarray(pd.factorize(keys * _distinct(codes) + codes)[0])


def _distinct(codes: _Codes) -> int:
    return int(codes.max(initial=-1)) + 1


def _could_label(column: Column, rows_per_time: float) -> bool:
    if column.share(Kind.TEXT) > 0.5 or column.mentions(Words.LABEL | Words.FLAG):
        return True
    return column.variety <= 1.5 * rows_per_time and all(map(str.isdecimal, column.present))


def names_series(column: Column) -> bool:
    is_remark = column.mentions(Words.REMARK) or column.is_flag or column.part or names_time(column.heading)
    return column.is_identifier or (column.share(Kind.TEXT) > 0.5 and not is_remark)
