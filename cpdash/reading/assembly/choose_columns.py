"""The columns of one series: as the options state them, or else as guessed."""

from itertools import combinations

from cpdash.reading.assembly.guess_time import guess_time
from cpdash.reading.assembly.guess_value import guess_value, holds_values, measures
from cpdash.reading.assembly.stack_months import period_columns, stack, stacked_name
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
        journal.note(f"Read the columns {offered[0]} as one series. Use --column for a single one.")
        journal.choices["column"] = Choice(offered, offered[:1])
        return stack(table, periods), 1, [0]

    value = None if options.column is None else locate(options.column, table.names, "column", "column")
    if options.time is None:
        times = guess_time(table, value, counting=bool(options.per))
    else:
        times = _stated_times(options.time, table)
    journal.choices["time"] = Choice(table.names, tuple(table.names[column] for column in times))
    journal.measures = () if periods else tuple(column.name for column in measures(table, times))
    if value is None and options.combine != "count":
        value = guess_value(table, times, options, journal)
    offered = tuple(name for name in offered if name not in journal.choices["time"].chosen)
    values, out_of = (() if column is None else (table.names[column],) for column in (value, table.out_of))
    roles = {"time": journal.choices["time"].chosen, "value": values, "denominator": out_of}
    for one, other in combinations(roles, 2):
        if shared := set(roles[one]) & set(roles[other]):
            flags = "--time or --column" if other == "value" else "--out-of or --column"
            raise ReadError(f"{quote(shared.pop())} can't be both the {one} and the {other}. Use {flags}.")
    journal.choices["column"] = Choice(tuple(name for name in offered if name not in out_of), values)
    others = tuple(name for name in offered[bool(periods) :] if name not in values)
    journal.choices["out_of"] = Choice(others, out_of)
    return table, value, times


def _stated_times(wanted: str | int, table: Table) -> list[int]:
    if (position := position_of(wanted, table.names)) is not None:
        return [position]
    if str(wanted).lower() == NONE:
        return []
    return [locate(part, table.names, "column", "time") for part in str(wanted).split(",")]
