"""The rows and columns of one series: as the options state them, or else as guessed."""

from cpdash.reading.assembly.guess_time import guess_time
from cpdash.reading.assembly.guess_value import guess_value, holds_values
from cpdash.reading.assembly.stack_months import period_columns, stack, stacked_name
from cpdash.reading.assembly.timed_rows import FREQUENCY
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, quote
from cpdash.reading.names import locate, position_of
from cpdash.reading.options import NONE, ReadOptions
from cpdash.reading.tables import Table, apply_filters, filter_for_row


def choose_columns(
    table: Table, options: ReadOptions, journal: Journal
) -> tuple[Table, int | None, list[int]]:
    """The rows of one series, its column of values if it has one, and its columns of time."""
    where = tuple(pair for pair in options.where if pair[0] != FREQUENCY or FREQUENCY in table.names)
    if options.row is not None:
        where += (filter_for_row(table, str(options.row)),)
    table = apply_filters(table, where, journal)

    periods = period_columns(table)
    offered = tuple(stacked_name(table, periods) for _ in periods[:1])
    offered += tuple(column.name for column in table.columns if holds_values(column))
    journal.choices["column"], journal.choices["time"] = Choice(offered), Choice(table.names)
    if periods and options.column in (None, offered[0]) and options.time is None:
        journal.note(f"Read the columns {offered[0]} as one series. Use --column for a single one.")
        journal.choices["column"] = Choice(offered, offered[:1])
        return stack(table, periods), 1, [0]

    value = None if options.column is None else locate(options.column, table.names, "column", "column")
    times = (
        guess_time(table, value, counting=bool(options.per))
        if options.time is None
        else _stated_times(options.time, table)
    )
    journal.choices["time"] = Choice(table.names, tuple(table.names[column] for column in times))
    if value is None and options.combine != "count":
        value = guess_value(table, times, options, journal)
    if value is not None and value in times:
        raise ReadError(
            f"{quote(table.names[value])} can't be both the time and the value. Use --time or --column."
        )
    offered = tuple(name for name in offered if name not in journal.choices["time"].chosen)
    journal.choices["column"] = Choice(offered, () if value is None else (table.names[value],))
    return table, value, times


def _stated_times(wanted: str | int, table: Table) -> list[int]:
    if (position := position_of(wanted, table.names)) is not None:
        return [position]
    if str(wanted).lower() == NONE:
        return []
    return [locate(part, table.names, "column", "time") for part in str(wanted).split(",")]
