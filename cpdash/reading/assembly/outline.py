"""A table to a series: choose its columns, read them, and keep the rows that have a time and a value."""

import numpy as np

from cpdash.reading.assembly.guess_time import guess_time
from cpdash.reading.assembly.guess_value import guess_value
from cpdash.reading.assembly.parse_values import read_values
from cpdash.reading.assembly.spacing import report_gaps, report_repeats, time_order
from cpdash.reading.assembly.stack_months import period_columns, stack, stacked_name
from cpdash.reading.assembly.timed_rows import FREQUENCY, read_timeline
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, quote
from cpdash.reading.names import locate, position_of
from cpdash.reading.options import NONE, ReadOptions
from cpdash.reading.tables import Table, apply_filters, filter_for_row
from cpdash.series import Series

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 8, 30


def assemble(table: Table, options: ReadOptions, journal: Journal) -> Series:
    if not len(table):
        raise ReadError("The file has headings but no rows of data. Check that it was saved in full.")
    _preview(table, journal)
    if is_wide := "row" in journal.choices:  # already cut down to one series and its times
        value, time_columns = 1, [] if options.time == NONE else [0]
    else:
        table, value, time_columns = _choose(table, options, journal)

    timeline = read_timeline(table, time_columns, value, options, journal)
    table = timeline.table
    values = read_values(table, value, options, journal)
    order = time_order(timeline.times, journal)
    times, values, lines = timeline.times[order], values[order], table.lines[order]
    kept = np.isfinite(values)
    if kept.sum() < 2:
        raise ReadError(
            f"The series {quote(table.names[value])} has {'only one' if kept.any() else 'no'} usable value, "
            f"and a change needs two or more. Use --{'row' if is_wide else 'column'} to choose another."
        )
    if timeline.name:
        report_repeats(times[kept], lines[kept], journal)
        report_gaps(times, lines, timeline.precision, timeline.dated, journal)
    journal.facts["Rows used"] = (
        f"{kept.sum():,}, in {journal.unit}s {lines[kept].min()} to {lines[kept].max()}"
    )
    rivals = [c for c in table.columns if c.is_numeric and c.position not in (value, *time_columns)]
    return Series(
        values=values[kept],
        times=times[kept],
        value_name=table.names[value] if table.headings[value] or rivals else "value",
        time_name=timeline.name,
        notes=tuple(journal.notes),
        skipped=journal.rows_skipped,
        precision=timeline.precision,
        dated=timeline.dated,
        warnings=tuple(journal.warnings),
    )


def _preview(table: Table, journal: Journal) -> None:
    top = table.take(slice(_PREVIEW_ROWS))
    journal.preview = {
        name: top.cells(column).to_pylist() for column, name in enumerate(top.names[:_PREVIEW_COLUMNS])
    }
    journal.preview_lines = top.lines.tolist()


def _choose(table: Table, options: ReadOptions, journal: Journal) -> tuple[Table, int, list[int]]:
    """The rows of one series, its column of values and its columns of time."""
    where = tuple(pair for pair in options.where if pair[0] != FREQUENCY or FREQUENCY in table.names)
    if options.row is not None:
        where += (filter_for_row(table, str(options.row)),)
    table = apply_filters(table, where, journal)

    periods = period_columns(table)
    offered = tuple(stacked_name(table, periods) for _ in periods[:1])
    offered += tuple(column.name for column in table.columns if column.is_numeric)
    journal.choices["column"], journal.choices["time"] = Choice(offered), Choice(table.names)
    if periods and options.column in (None, offered[0]) and options.time is None:
        journal.note(f"Read the columns {offered[0]} as one series. Use --column for a single one.")
        journal.choices["column"] = Choice(offered, offered[:1])
        return stack(table, periods), 1, [0]

    value = None if options.column is None else locate(options.column, table.names, "column", "column")
    times = guess_time(table, value) if options.time is None else _stated_times(options.time, table)
    journal.choices["time"] = Choice(table.names, tuple(table.names[column] for column in times))
    if value is None:
        value = guess_value(table, times, journal)
    if value in times:
        raise ReadError(
            f"{quote(table.names[value])} can't be both the time and the value. Use --time or --column."
        )
    offered = tuple(name for name in offered if name not in journal.choices["time"].chosen)
    journal.choices["column"] = Choice(offered, (table.names[value],))
    return table, value, times


def _stated_times(wanted: str | int, table: Table) -> list[int]:
    if (position := position_of(wanted, table.names)) is not None:
        return [position]
    if str(wanted).lower() == NONE:
        return []
    return [locate(part, table.names, "column", "time") for part in str(wanted).split(",")]
