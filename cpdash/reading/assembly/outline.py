"""A table to a series: choose its columns, read them, and keep the rows that have a time and a value."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cpdash.reading.assembly.absent_zeros import are_small_counts, with_absent_zeros
from cpdash.reading.assembly.choose_columns import choose_columns
from cpdash.reading.assembly.drivers import drivers_of, offer_drivers, with_drivers
from cpdash.reading.assembly.flags import report_invalid_rows
from cpdash.reading.assembly.guess_time import report_unread_times
from cpdash.reading.assembly.holidays import report_holidays
from cpdash.reading.assembly.parse_values import read_trials, read_values
from cpdash.reading.assembly.periods import by_period
from cpdash.reading.assembly.running_totals import increments, is_running_total
from cpdash.reading.assembly.several_series import ask_which_key
from cpdash.reading.assembly.spacing import report_gaps, report_repeats, time_order
from cpdash.reading.assembly.timed_rows import read_timeline
from cpdash.reading.assembly.timeline import Timeline
from cpdash.reading.assembly.unfinished import newest_missing, without_future_zeros, without_unfinished
from cpdash.reading.errors import OneValueError, Question, ReadError
from cpdash.reading.journal import Choice, Journal, Rows, listing, quote
from cpdash.reading.names import locate
from cpdash.reading.options import NONE, Combine, Period, ReadOptions
from cpdash.reading.tables import Table, choose_rows
from cpdash.series import Series


def with_named_drivers(table: Table, options: ReadOptions, journal: Journal) -> Table:
    if table.drivers or not options.drivers or not len(table):
        return table
    if "row" in journal.choices:  # they were rows, and come after the values and any denominators
        return with_drivers(table, range((table.out_of or 1) + 1, len(table.names)), options, journal)
    columns = [locate(wanted, table.names, "column", "driver") for wanted in options.drivers]
    return with_drivers(table, columns, options, journal)


def select(table: Table, options: ReadOptions, journal: Journal) -> Table:
    """The rows that the options ask for."""
    if not len(table):
        raise ReadError("The table has headings but no rows of data. Check that it is complete.")
    if options.combine and not options.per:
        raise ReadError("There is no period to combine the rows in. Use --per with --combine.")
    if options.out_of is not None and options.combine not in (None, "sum"):
        raise ReadError(f"A rate is one sum over another, not a {options.combine}. Use --combine sum.")
    table = with_named_drivers(table, options, journal)
    return table if "row" in journal.choices else choose_rows(table, options, journal)


def lay_out(table: Table, options: ReadOptions, journal: Journal) -> tuple[Timeline, int | None]:
    """The rows that have times, and the column of values if there is one."""
    ask_which_key(table, options, journal)
    value: int | None
    if "row" in journal.choices:  # already cut down to one series and its times
        value, time_columns = 1, [] if options.time == NONE else [0]
    else:
        table, value, time_columns = choose_columns(table, options, journal)
    value = None if options.combine == "count" else value
    if "row" not in journal.choices:
        offer_drivers(table, [value, *time_columns], journal)
    timeline = read_timeline(table, time_columns, value, options, journal)
    if timeline.row_names is not None:
        offer_drivers(table, [value, *timeline.columns], journal)
    if value is None and (not options.per or options.combine not in (None, "count") or options.out_of):
        raise _no_values(timeline.table, options, journal)
    if options.time is None and not (timeline.times.dtype.kind == "M" and timeline.is_regular):
        report_unread_times(timeline.table, time_columns, journal)
    return timeline, value


def read_series(
    timeline: Timeline,
    value: int | None,
    options: ReadOptions,
    journal: Journal,
    spare: Mapping[str, NDArray[Any]] | None = None,
) -> Series:
    table, out_of = timeline.table, timeline.table.out_of
    values = np.ones(len(table)) if value is None else read_values(table, value, options, journal)
    if value is not None:
        report_invalid_rows(table, value, values, journal)
    order = time_order(timeline.times, journal, matters=not options.per)
    trials = None if out_of is None else read_trials(table, out_of, values, options, journal)
    lines = table.lines[order]
    name, kept = _value_name(timeline, value), np.isfinite(values)
    if kept.sum() < 2:
        flag = "row" if "row" in journal.choices else "column"
        raise (OneValueError if kept.any() else ReadError)(
            f"The series {quote(name)} has {'only one' if kept.any() else 'no'} usable value, "
            f"and a change needs two or more. Use --{flag} to choose another."
        )
    series = Series(
        values,
        timeline.times,
        name,
        timeline.name,
        precision=timeline.precision,
        dated=timeline.dated,
        date_order=timeline.date_order,
        trials=trials,
        trials_name="" if out_of is None else table.names[out_of],
        drivers=drivers_of(table),
        spare=spare or {},
        holidays=options.holidays,
        offsets=timeline.offsets,
        row_names=timeline.row_names,
        row_noun="" if timeline.row_names is None else table.names[timeline.columns[0]],
    ).take(order)
    series = replace(series, turns=None if options.per else _turns(series))
    if options.increments and (value is None or out_of is not None):
        raise ReadError("A rate or a count of rows has no increments. Leave out --increments.")
    series = without_future_zeros(series, lines, options.future_zeros, journal)
    series = replace(series, newest_missing=newest_missing(series, journal.now))
    used = lines[: len(series)][np.isfinite(series.values)]
    journal.facts["Rows used"] = f"{len(used):,}, in {journal.unit}s {used.min()} to {used.max()}"
    if options.increments:
        series = increments(series, journal, per_step=not (options.per or timeline.looks_like_events))
        # A total that is carried forward into the future gains nothing there.
        series = without_future_zeros(series, lines[: len(series)], options.future_zeros, journal)
    if options.per:
        return _finished(_combined(series, options.per, value, options, journal), journal)
    series = replace(series, looks_like_events=timeline.looks_like_events)
    return _finished(_row_by_row(series, lines[: len(series)], options, journal), journal)


def _turns(series: Series) -> NDArray[np.int64] | None:
    if series.row_names is None and (series.times[1:] != series.times[:-1]).all():
        return None
    codes = pd.factorize(series.times if series.row_names is None else series.row_names)[0]
    return pd.Series(codes).groupby(codes).cumcount().to_numpy().astype(np.int64)


def _combined(
    rows: Series, period: Period, value: int | None, options: ReadOptions, journal: Journal
) -> Series:
    if options.increments:  # the first row has none, so its period may be partial
        rows = rows.window(int(np.isfinite(rows.values).argmax()), len(rows))
    combine: Combine = "sum"
    if rows.trials is None:
        combine = _how_to_combine(rows.value_name, value, options, journal)
        how = f" per {period}" if value is None else f" ({combine} per {period})"
        rows = replace(rows, value_name=rows.value_name + how)
    adds_up = combine in ("count", "sum")
    if not adds_up:  # absent zeros make no difference to a total
        rows = with_absent_zeros(rows, options.gaps, journal)
    series = by_period(rows, period, combine, options, journal)
    return without_unfinished(series, options.unfinished, journal, adds_up=adds_up and rows.trials is None)


def _row_by_row(rows: Series, lines: Rows, options: ReadOptions, journal: Journal) -> Series:
    is_total = not options.increments and is_running_total(rows)
    is_counter = is_total or options.increments  # which goes on counting through a gap
    series = rows if is_counter and not options.gaps else with_absent_zeros(rows, options.gaps, journal)
    if rows.time_name and series is rows:
        kept = np.isfinite(rows.values)
        report_repeats(rows.times[kept], lines[kept], journal)
        may_be_zeros = not (is_counter or options.gaps) and are_small_counts(rows)
        report_gaps(rows, lines, journal, may_be_zeros=may_be_zeros)
    series = replace(series, looks_like_running_total=is_total)
    adds_up = not is_total and rows.trials is None
    return without_unfinished(series, options.unfinished, journal, adds_up=adds_up)


def _finished(series: Series, journal: Journal) -> Series:
    """Without the rows that have no value, and with the account of its reading."""
    series = series.take(np.isfinite(series.values))
    if series.trials is not None:
        series = replace(series, values=series.values / series.trials)
    report_holidays(series, journal)
    notes, warnings = tuple(journal.notes), tuple(journal.warnings)
    labels = (f"{name}: {', '.join(each.chosen)}" for name, each in journal.filters.items() if each.chosen)
    series = replace(series, picked_by=tuple(labels))
    return replace(series, notes=notes, warnings=warnings, skipped=journal.rows_skipped)


def _value_name(timeline: Timeline, value: int | None) -> str:
    table = timeline.table
    if value is None:
        return "events"
    if table.out_of is not None:
        return f"{table.names[value]} per {table.names[table.out_of]}"
    rivals = (c.is_numeric and c.position not in (value, *timeline.columns) for c in table.columns)
    return table.names[value] if table.headings[value] or any(rivals) else "value"


def _no_values(table: Table, options: ReadOptions, journal: Journal) -> ReadError:
    cause = f"No column holds numbers to analyse: the table has {listing(table.names)}."
    if numeric := [table.names[column] for column in table.drivers if table.columns[column].is_numeric]:
        return ReadError(
            f"No column of numbers is left to analyse: {listing(numeric)} can't be both the value and "
            "a driver. Use --driver to choose another."
        )
    if table.out_of is not None:
        return ReadError(f"No column of numbers is left to divide by {quote(table.names[table.out_of])}.")
    if options.per:
        return ReadError(f"{cause} Use --combine count, or --column to name the values.")
    if not (period := journal.likely_period):
        return ReadError(f"{cause} Use --column, --separator or --header if it was misread.")
    periods: dict[object, str] = {choice: f"Count per {choice}" for choice in journal.choices["per"].among}
    remedy = f"Use --per {period} to count the rows in each {period}, or --column to name the values."
    return Question(f"{cause} {remedy}", "per", periods)


def _how_to_combine(name: str, value: int | None, options: ReadOptions, journal: Journal) -> Combine:
    combine = options.combine or ("count" if value is None else "sum" if options.increments else "mean")
    if options.combine is None and combine == "mean":
        journal.warn(f"Took the mean of {quote(name)}, not its sum or a count. Use --combine to choose.")
    has_values = value is not None or any(journal.choices.get("column", Choice(())).among)
    journal.choices["combine"] = Choice(get_args(Combine) if has_values else (), (combine,))
    return combine
