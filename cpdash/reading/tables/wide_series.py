"""Tables that run across the page: times along the top, and a series in each row."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cpdash.formatting import count
from cpdash.reading.cells import ABSENT, NUMERIC, Kind, kind_of, month_number, share
from cpdash.reading.errors import Question, ReadError
from cpdash.reading.formats import Grid
from cpdash.reading.journal import Choice, Journal, Rows, listing, quote
from cpdash.reading.names import distinct_names, locate, position_of
from cpdash.reading.options import ReadOptions
from cpdash.reading.tables.filters import apply_filters
from cpdash.reading.tables.stacked import skip_other_table
from cpdash.reading.tables.table import Table, from_grid
from cpdash.reading.tables.wide_header import times_in, with_periods

_MOST_SUSPECTS = 100


@dataclass(frozen=True)
class Across:
    grid: Grid
    times: dict[int, str]
    """By column."""
    labels: Table
    """A row for each series."""
    names: tuple[str, ...]
    denominators: int | None
    """The row that `out_of` names."""
    drivers: tuple[int, ...]
    """The rows that `drivers` names."""
    unfiltered: Table
    """`labels`, with the rows that `where` left out."""

    def widened(self) -> "Across":
        """With the other rows again, if `where` picked one alone."""
        if len(self.names) > 1:
            return self
        return replace(self, labels=self.unfiltered, names=_names(self.unfiltered, min(self.times)))

    @property
    def offered(self) -> tuple[str, ...]:
        taken = (self.denominators, *self.drivers)
        return tuple(name for row, name in enumerate(self.names) if row not in taken)

    def choose(self, options: ReadOptions, journal: Journal) -> Table:
        wanted, offered = options.row if options.row is not None else options.column, self.offered
        journal.choices["row"] = Choice(offered)
        if wanted is None and len(offered) > 1:
            raise Question(
                f"The table has {count(len(offered), 'row')} of series, with times across the top: "
                f"{listing(offered, 3)}. Use --row with a name or a position.",
                "row",
                dict(zip(offered, offered, strict=True)),
            )
        wanted = next(iter(offered), 1) if wanted is None else wanted
        row = _find_row(wanted, self.names, self.labels, "row")
        if row == self.denominators:
            raise ReadError(f"{quote(self.names[row])} can't be out of itself. Use --row to choose another.")
        for role, taken in (("values", row), ("denominators", self.denominators)):
            if taken is not None and taken in self.drivers:
                cause = f"{quote(self.names[taken])} can't be both the {role} and a driver."
                raise ReadError(f"{cause} Use --driver to choose another row.")
        journal.choices["row"] = Choice(offered, (self.names[row],))
        others = (name for other, name in enumerate(self.names) if other not in (row, self.denominators))
        journal.choices["driver"] = Choice(tuple(others), tuple(self.names[each] for each in self.drivers))
        chosen = () if self.denominators is None else (self.names[self.denominators],)
        journal.choices["out_of"] = Choice(self.names[:row] + self.names[row + 1 :], chosen)
        return self.turned(row, journal)

    def turned(self, row: int, journal: Journal) -> Table:
        """One series as an ordinary table: its times, its values, any denominators and any drivers."""
        journal.facts["Series"] = f"{journal.unit} {self.labels.lines[row]}"
        journal.unit, times = "column", list(self.times.values())
        headings, columns = ["year" if share(times, {Kind.YEAR}) == 1 else "time"], [pa.array(times)]
        for taken in (each for each in (row, self.denominators, *self.drivers) if each is not None):
            cells = self.grid.row(self.labels.rows[taken])
            headings.append(self.names[taken])
            columns.append(pa.array([cells[column] if column < len(cells) else "" for column in self.times]))
        table = self.labels.with_columns(headings, columns, np.array(list(self.times)) + 1)
        return replace(table, out_of=None if self.denominators is None else 2)


def read_across(grid: Grid, rows: Rows, top: int, options: ReadOptions, journal: Journal) -> Table | Across:
    headings = grid.row(rows[top])
    joined = with_periods(headings, grid.row(rows[top + 1]))
    headings, body = (joined, rows[top + 2 :]) if joined else (headings, rows[top + 1 :])
    times = times_in(headings, len(rows) - top)
    if not times:
        raise ReadError(
            "The times across the top repeat or are out of order. Use --header to name another line."
        )
    first, body = min(times), _under_these_times(grid, body, headings, journal)
    journal.facts["Header"] = f"{journal.at(grid.lines[rows[[top]]])}, with the times across the top"
    journal.skip(grid.lines[: rows[top]][~grid.blank[: rows[top]]], "above the data", data=False)

    # A row with no values keeps its place in the count if it is labelled like the rest; a footnote isn't.
    is_series = grid.is_filled(max(first - 1, 1), body) & (grid.widths[body] > first)
    for column in times:
        is_series |= grid.is_filled(column, body)
    journal.skip(grid.lines[body[~is_series]], "with no series", data=False)
    body = body[is_series]
    if not len(body):
        raise ReadError("The table has times across the top, but no numbers under them. Check the data.")

    unfiltered = from_grid(grid, headings[:first] or [""], body)
    labels = apply_filters(unfiltered, options.where, journal)
    is_open = options.row is options.column is options.out_of is None
    if options.drivers and is_open and first and _months_down(labels, times, Journal()):
        raise ReadError("A table of months by years has no column for a driver. Leave out --driver.")
    if is_open and first and (by_month := _months_down(labels, times, journal)):
        return by_month
    names = _names(labels, first)
    denominators = None if options.out_of is None else _find_row(options.out_of, names, labels, "out_of")
    drivers = dict.fromkeys(_find_row(wanted, names, labels, "driver") for wanted in options.drivers)
    return Across(grid, times, labels, names, denominators, tuple(drivers), unfiltered)


def _names(labels: Table, width: int) -> tuple[str, ...]:
    columns: list[list[str]] = [labels.cells(column).to_pylist() for column in range(width)]
    return distinct_names(_row_names(columns, len(labels)), "row")


def _under_these_times(grid: Grid, body: Rows, headings: list[str], journal: Journal) -> Rows:
    """The rows above the next table that has other times across its top."""
    labels = grid.column(0, body[1:])
    after_gap = (np.diff(body) > 1) | ~grid.is_filled(1, body[:-1])
    for index in 1 + np.flatnonzero(after_gap | np.asarray(pc.equal(labels, headings[0])))[:_MOST_SUSPECTS]:
        cells = grid.row(body[index])
        times = list(times_in(cells, len(body)).values())
        if cells[1:] != headings[1:] and share(times, {Kind.DATE, Kind.YEAR}) == 1:
            skip_other_table(grid.lines[body[index:]], grid.lines[body[index]], journal)
            return body[:index]
    return body


def _months_down(labels: Table, years: dict[int, str], journal: Journal) -> Table | None:
    """A row a month and a column a year make one monthly series."""
    months = [month_number(label) for label in labels.take(slice(20)).cells(0).to_pylist()]
    if list(filter(None, months)) != list(range(1, 13)) or share(list(years.values()), {Kind.YEAR}) < 1:
        return None
    journal.skip(np.delete(labels.lines, np.flatnonzero(months)), "beside the months", data=False)
    journal.choices["row"] = Choice(())
    journal.note("Read the twelve rows of months as one series. Use --row for a single one.")
    labels = labels.take(np.flatnonzero(months))
    times = pa.array([f"{year}-{month}" for year in years.values() for month in range(1, 13)])
    values = pa.concat_arrays([labels.cells(column) for column in years])
    return labels.with_columns(("month", "value"), (times, values), np.tile(labels.lines, len(years)))


def _row_names(columns: list[list[str]], height: int) -> list[str]:
    """As few label columns as tell the rows apart."""
    telling = [column for column in columns if len(set(column)) > 1 and share(column[:100], NUMERIC) < 0.5]
    telling = telling or [column for column in columns if kind_of(column[0]) not in ABSENT][:1]
    names = [""] * height
    for column in telling:
        longer = [f"{name} / {label}".strip(" /") for name, label in zip(names, column, strict=True)]
        names = longer if len(set(longer)) > len(set(names)) or not any(names) else names
    return names


def _find_row(wanted: str | int, names: tuple[str, ...], table: Table, option: str) -> int:
    """A row also answers to any one of its labels, such as a country code."""
    flag = option.replace("_", "-")
    if isinstance(wanted, str) and position_of(wanted, names) is None:
        columns = (table.cells(column).to_pylist() for column in range(len(table.names)))
        matches = [
            row
            for row, labels in enumerate(zip(*columns, strict=True))
            if any(wanted.casefold() in (label.casefold(), *label.casefold().split(",")) for label in labels)
        ]
        if len(matches) > 1:
            found = [names[row] for row in matches]
            message = f"{quote(wanted)} fits several rows: {listing(found)}. Use --{flag} with one in full."
            if option == "driver":  # no one answer could stand for several drivers
                raise ReadError(message)
            raise Question(message, option, dict(zip(found, found, strict=True)))
        if matches:
            return matches[0]
    return locate(wanted, names, "row", flag)
