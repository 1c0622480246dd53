"""The file's other series: what each is called, and its values, read once and only if they are wanted."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from cpdash.reading.assembly.outline import lay_out, read_series, select
from cpdash.reading.assembly.timeline import Timeline
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, Rows, plain
from cpdash.reading.names import position_of
from cpdash.reading.options import ALL, ReadOptions
from cpdash.reading.tables import Across, Table
from cpdash.series import Series

Labels = tuple[tuple[str, str], ...]
"""Pairs of a column and its label."""


class Place(NamedTuple):
    """Where a series is in its table."""

    labels: Labels
    column: str | None
    """Or the row, if the times run across the top. None for a count of rows."""


class Neighbours(NamedTuple):
    """The series that one could be compared with, by name. It is among them itself."""

    own: Place
    groups: dict[str, Place]
    """The same column under each label."""
    columns: dict[str, Place]
    """Each column that holds a series, under its own labels."""


def place_of(timeline: Timeline, value: int | None, journal: Journal) -> Place:
    if row := journal.choices.get("row", Choice(())).chosen:
        return Place((), row[0])
    picked = {name: each.chosen for name, each in journal.filters.items() if each.are_series}
    labels = tuple((name, chosen[0]) for name, chosen in picked.items() if chosen not in ((), (ALL,)))
    return Place(labels, None if value is None else timeline.table.names[value])


def name_of(labels: Labels) -> str:
    return " / ".join(label or "(blank)" for _, label in labels)


class OtherSeries:
    def __init__(self, found: Table | Across, options: ReadOptions, journal: Journal) -> None:
        self._found, self._journal = found, Journal(journal.unit, now=journal.now)
        self._all = found.widened() if isinstance(found, Across) else found
        self._is_turned = "row" in journal.choices
        self._options = replace(options, row=None, controls=(), holidays="")
        self._groups: dict[tuple[str, ...], tuple[Table, dict[Labels, Rows]]] = {}
        self._layouts: dict[Labels, tuple[Timeline, ReadOptions, Journal]] = {}
        self.known: dict[Place, Series | ReadError] = {}

    def beside(self, own: Place, measures: tuple[str, ...]) -> Neighbours:
        self._options = replace(self._options, column=own.column)  # so that the times are guessed alike
        if isinstance(self._all, Across):
            assert isinstance(self._found, Across)
            line = self._found.labels.rows[self._found.names.index(str(own.column))]
            own = Place((), self._all.names[int(np.searchsorted(self._all.labels.rows, line))])
            return Neighbours(own, {}, {name: Place((), name) for name in self._all.offered})
        if self._is_turned:
            return Neighbours(own, {}, {})
        every = self._split(own.labels)[1] if own.labels else {}
        if own.labels not in every:  # a label may be spelled otherwise in the rest of the table
            alike = (each for each in every if plain(name_of(each)) == plain(name_of(own.labels)))
            own = own._replace(labels=next(alike, own.labels))
        groups = {name_of(labels): own._replace(labels=labels) for labels in every}
        columns = {name: own._replace(column=name) for name in measures if name not in dict(own.labels)}
        return Neighbours(own, groups, columns)

    def by_any_name(self, near: Neighbours) -> dict[str, Place]:
        """Also a column that is no likely series, "B / cost", and "B" for "North / B" if that is clear."""
        is_plain = isinstance(self._all, Table) and near.own.column in (None, *self._all.names)
        names = self._all.names if is_plain and not self._is_turned else tuple(near.columns)
        columns = {name: near.own._replace(column=name) for name in names}
        both = {
            f"{group} / {column}": place._replace(column=column)
            for group, place in near.groups.items()
            for column in near.columns
        }
        short = [
            (name_of(tuple(pair for pair in place.labels if pair not in near.own.labels)), place)
            for place in near.groups.values()
        ]
        counts = Counter(name for name, _ in short)
        named = dict(near.groups)
        for name, place in (*columns.items(), *both.items(), *(e for e in short if counts[e[0]] == 1)):
            named.setdefault(name, place)
        return named

    def series(self, place: Place) -> Series | ReadError:
        if place not in self.known:
            try:
                self.known[place] = self._read(place)
            except ReadError as error:
                self.known[place] = ReadError(str(error))  # a traceback would keep the whole table alive
        return self.known[place]

    def _read(self, place: Place) -> Series:
        options, journal = self._options, self._journal.fork()
        if isinstance(self._all, Across):
            options = replace(options, column=None, row=place.column)
            table = select(self._all.choose(options, journal), options, journal)
            return read_series(*lay_out(table, options, journal), options, journal)
        if place.labels not in self._layouts:
            table, rows = self._split(place.labels)
            options = replace(options, where=(*self._unpicked(place.labels), *place.labels))
            table = select(table.take(rows[place.labels]), options, journal)
            self._layouts[place.labels] = lay_out(table, options, journal)[0], options, journal
        timeline, options, journal = self._layouts[place.labels]
        table = timeline.table
        value = None if place.column is None else table.positions[place.column]
        roles = {"times": timeline.columns, "denominators": (table.out_of,), "a driver": table.drivers}
        for role, columns in roles.items():
            if value is not None and value in columns:
                raise ReadError(f"It is the column of {role}.")
        return read_series(timeline, value, options, journal.fork())

    def _unpicked(self, labels: Labels) -> Labels:
        """The conditions that hold for every series, such as a status."""
        assert isinstance(self._all, Table)
        names, picked = self._all.names, [self._all.positions[name] for name, _ in labels]
        return tuple(pair for pair in self._options.where if position_of(pair[0], names) not in picked)

    def _split(self, like: Labels) -> tuple[Table, dict[Labels, Rows]]:
        """The rows under each set of labels in these columns, in the file's order."""
        assert isinstance(self._all, Table)
        table, by = self._all, tuple(name for name, _ in like)
        if not by:
            return table, {(): np.arange(len(table))}
        if by not in self._groups:
            cells = {str(key): table.label_cells(table.positions[name]) for key, name in enumerate(by)}
            grouped = pa.table(cells | {"row": np.arange(len(table))}).group_by(
                list(cells), use_threads=False
            )
            found = grouped.aggregate([("row", "list")])
            labels = zip(*(found[key].to_pylist() for key in cells), strict=True)
            members = sorted(zip(labels, found["row_list"].to_numpy(), strict=True), key=lambda e: e[1][0])
            self._groups[by] = table, {tuple(zip(by, each, strict=True)): rows for each, rows in members}
        return self._groups[by]
