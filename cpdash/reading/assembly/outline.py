"""A table to a series: choose its columns, read them, and keep the rows that have a time and a value."""

from dataclasses import replace
from typing import get_args

import numpy as np

from cpdash.reading.assembly.choose_columns import choose_columns
from cpdash.reading.assembly.guess_time import report_unread_times
from cpdash.reading.assembly.parse_values import read_values
from cpdash.reading.assembly.periods import by_period
from cpdash.reading.assembly.spacing import report_gaps, report_repeats, time_order
from cpdash.reading.assembly.timed_rows import read_timeline
from cpdash.reading.errors import Question, ReadError
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.options import NONE, Combine, ReadOptions
from cpdash.reading.tables import Table
from cpdash.series import Series

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 8, 30


def assemble(table: Table, options: ReadOptions, journal: Journal) -> Series:
    if not len(table):
        raise ReadError("The file has headings but no rows of data. Check that it was saved in full.")
    if options.combine and not options.per:
        raise ReadError("There is no period to combine the rows in. Use --per with --combine.")
    _preview(table, journal)
    value: int | None
    if is_wide := "row" in journal.choices:  # already cut down to one series and its times
        value, time_columns = 1, [] if options.time == NONE else [0]
    else:
        table, value, time_columns = choose_columns(table, options, journal)
    value = None if options.combine == "count" else value

    timeline = read_timeline(table, time_columns, value, options, journal)
    table = timeline.table
    if value is None and (not options.per or options.combine not in (None, "count")):
        raise _no_values(table, options, journal)
    if options.time is None and not (timeline.times.dtype.kind == "M" and timeline.is_regular):
        report_unread_times(table, time_columns, journal)
    values = np.ones(len(table)) if value is None else read_values(table, value, options, journal)
    order = time_order(timeline.times, journal, matters=not options.per)
    times, values, lines = timeline.times[order], values[order], table.lines[order]
    name, precision, kept = _value_name(table, value, time_columns), timeline.precision, np.isfinite(values)
    if kept.sum() < 2:
        raise ReadError(
            f"The series {quote(name)} has {'only one' if kept.any() else 'no'} usable value, "
            f"and a change needs two or more. Use --{'row' if is_wide else 'column'} to choose another."
        )
    journal.facts["Rows used"] = (
        f"{kept.sum():,}, in {journal.unit}s {lines[kept].min()} to {lines[kept].max()}"
    )

    if options.per:
        combine = _how_to_combine(name, value, options, journal)
        combined = by_period(replace(timeline, times=times), values, options.per, combine, journal)
        times, values, precision = combined.times, combined.values, combined.precision
        name = f"{name} per {options.per}" if value is None else f"{name} ({combine} per {options.per})"
        kept = np.isfinite(values)
        if kept.sum() < 2:
            raise ReadError(
                f"Fewer than two whole {options.per}s have a value. Use --per with a shorter period."
            )
    elif timeline.name:
        report_repeats(times[kept], lines[kept], journal)
        report_gaps(times, lines, precision, timeline.dated, journal)
    return Series(
        values=values[kept],
        times=times[kept],
        value_name=name,
        time_name=timeline.name,
        notes=tuple(journal.notes),
        skipped=journal.rows_skipped,
        precision=precision,
        dated=timeline.dated,
        warnings=tuple(journal.warnings),
    )


def _value_name(table: Table, value: int | None, times: list[int]) -> str:
    if value is None:
        return "events"
    rivals = any(c.is_numeric and c.position not in (value, *times) for c in table.columns)
    return table.names[value] if table.headings[value] or rivals else "value"


def _no_values(table: Table, options: ReadOptions, journal: Journal) -> ReadError:
    cause = f"No column holds numbers to analyse: the file has {listing(table.names)}."
    if options.per:
        return ReadError(f"{cause} Use --combine count, or --column to name the values.")
    if not (period := journal.likely_period):
        return ReadError(f"{cause} Use --column, --separator or --header if it was misread.")
    periods = {choice: f"Count per {choice}" for choice in journal.choices["per"].among}
    remedy = f"Use --per {period} to count the rows in each {period}, or --column to name the values."
    return Question(f"{cause} {remedy}", "per", dict(periods.items()))


def _how_to_combine(name: str, value: int | None, options: ReadOptions, journal: Journal) -> Combine:
    combine = options.combine or ("count" if value is None else "mean")
    if options.combine is None and value is not None:
        journal.warn(f"Took the mean of {quote(name)}, not its sum or a count. Use --combine to choose.")
    has_values = value is not None or any(journal.choices.get("column", Choice(())).among)
    journal.choices["combine"] = Choice(get_args(Combine) if has_values else (), (combine,))
    return combine


def _preview(table: Table, journal: Journal) -> None:
    top = table.take(slice(_PREVIEW_ROWS))
    journal.preview = {
        name: top.cells(column).to_pylist() for column, name in enumerate(top.names[:_PREVIEW_COLUMNS])
    }
    journal.preview_lines = top.lines.tolist()
