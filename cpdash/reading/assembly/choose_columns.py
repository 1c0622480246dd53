"""The columns of one series: as the options state them, or else as guessed."""

from dataclasses import replace
from itertools import combinations

from cpdash.reading.assembly.guess_time import guess_time
from cpdash.reading.assembly.guess_value import guess_value, holds_values, measures
from cpdash.reading.assembly.stack_months import period_columns, stack, stacked_name
from cpdash.reading.cells import Kind
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, quote
from cpdash.reading.names import locate, position_of
from cpdash.reading.options import NONE, ReadOptions
from cpdash.reading.tables import Table


def choose_columns(
    table: Table, options: ReadOptions, journal: Journal
) -> tuple[Table, int | None, list[int]]:
    """The table, stacked if its columns are months; its column of values, if any; and its columns of time."""
    periods = period_columns(table) if table.out_of is None else []
    offered = tuple(stacked_name(table, periods) for _ in periods[:1])
    offered += tuple(column.name for column in table.columns if holds_values(column))
    journal.choices["column"], journal.choices["time"] = Choice(offered), Choice(table.names)
    if periods and options.column in (None, offered[0]) and options.time is None:
        if table.drivers:
            raise ReadError(
                f"The columns {offered[0]} make one series, so a driver would need a value for each. "
                "Use --column for a single one, or leave out --driver."
            )
        journal.note(f"Read the columns {offered[0]} as one series. Use --column for a single one.")
        journal.choices["column"] = Choice(offered, offered[:1])
        return stack(table, periods), 1, [0]

    value = None if options.column is None else locate(options.column, table.names, "column", "column")
    if options.time is None:
        times = guess_time(table, value, counting=bool(options.per))
        _refuse_times_as_drivers(table, times, value, options)
    else:
        times = _stated_times(options.time, table)
    journal.choices["time"] = Choice(table.names, tuple(table.names[column] for column in times))
    journal.measures = () if periods else tuple(column.name for column in measures(table, times))
    if value is None and options.combine != "count":
        value = guess_value(table, times, options, journal)
    offered = tuple(name for name in offered if name not in journal.choices["time"].chosen)
    values, out_of = (() if column is None else (table.names[column],) for column in (value, table.out_of))
    roles = {"time": journal.choices["time"].chosen, "value": values, "denominator": out_of}
    for role, names in roles.items():
        if driven := [name for name in names if table.positions[name] in table.drivers]:
            raise _also_a_driver(driven[0], role)
    for one, other in combinations(roles, 2):
        if shared := set(roles[one]) & set(roles[other]):
            flags = "--time or --column" if other == "value" else "--out-of or --column"
            raise ReadError(f"{quote(shared.pop())} can't be both the {one} and the {other}. Use {flags}.")
    offered = tuple(name for name in offered if table.positions.get(name) not in table.drivers)
    journal.choices["column"] = Choice(tuple(name for name in offered if name not in out_of), values)
    others = tuple(name for name in offered[bool(periods) :] if name not in values)
    journal.choices["out_of"] = Choice(others, out_of)
    return table, value, times


def _refuse_times_as_drivers(table: Table, times: list[int], value: int | None, options: ReadOptions) -> None:
    """Without its dates, or a part of them, a table would be read in another order without a word."""
    dated = [c for c in table.drivers if table.columns[c].part or table.columns[c].share(Kind.DATE) > 0.5]
    usual = guess_time(replace(table, drivers={}), value, counting=bool(options.per)) if dated else []
    if set(times) < set(usual) and (lost := [column for column in usual if column in dated]):
        raise _also_a_driver(table.names[lost[0]], "time")


def _also_a_driver(name: str, role: str) -> ReadError:
    return ReadError(f"{quote(name)} can't be both the {role} and a driver. Use --driver to choose another.")


def _stated_times(wanted: str | int, table: Table) -> list[int]:
    if (position := position_of(wanted, table.names)) is not None:
        return [position]
    if str(wanted).lower() == NONE:
        return []
    inside = f"{wanted}.".casefold()  # as "commit.id" is, in nested JSON
    hashes = [c.position for c in table.columns if c.name.casefold().startswith(inside) and c.has_hashes]
    return hashes[:1] or [locate(part, table.names, "column", "time") for part in str(wanted).split(",")]
