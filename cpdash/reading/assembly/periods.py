"""A row an event or a transaction: make one value of all the rows in each hour, day, week, … or year."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cpdash.formatting import count
from cpdash.reading.assembly.drivers import by_place
from cpdash.reading.assembly.grid import instants_of
from cpdash.reading.assembly.timeline import Timeline
from cpdash.reading.assembly.unfinished import is_under_way
from cpdash.reading.cells import YEARS
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal
from cpdash.reading.limits import MAX_ROWS
from cpdash.reading.options import Combine, Period, ReadOptions
from cpdash.series import Precision, Series

_CODES: dict[Period, str] = {"hour": "h", "day": "D", "week": "W", "month": "M", "quarter": "Q", "year": "Y"}
"""What pandas calls each period. Its weeks start on Monday."""
_FINEST: dict[Precision, Period] = {"Y": "year", "Q": "quarter", "M": "month", "D": "day"}
_PRINTED: dict[str, Precision] = {"h": "m", "D": "D", "W": "D", "M": "M", "Q": "Q", "Y": "Y"}
_NEIGHBOURS = 24
_Integers = NDArray[np.int64]


def offer_periods(timeline: Timeline, options: ReadOptions, journal: Journal) -> None:
    """Record the periods that these times allow, and the one to suggest if they are a log's."""
    ends = instants_of(np.array([timeline.times.min(), timeline.times.max()]))
    lengths = {period: int(np.ptp(_numbers(ends, period))) + 1 for period in _allowed(timeline)}
    lengths = {period: length for period, length in lengths.items() if 2 <= length <= MAX_ROWS}
    journal.choices["per"] = Choice(tuple(lengths), (options.per,) if options.per else ())
    journal.likely_period = None if timeline.is_regular else _likely_period(lengths, len(timeline.times))


def _likely_period(lengths: dict[Period, int], rows: int) -> Period | None:
    """The finest that gives each period a few rows, unless that would leave too few periods."""
    for period, coarser in pairwise(lengths):
        each = rows / lengths[period]
        if (each >= 5 and lengths[period] <= 1000) or lengths[coarser] < (20 if each >= 1 else 5):
            return period
    return next(reversed(lengths), None)


def by_period(
    log: Series, period: Period, combine: Combine, options: ReadOptions, journal: Journal
) -> Series:
    """The result has every period. Like the rows of `log`, those with no value have NaN."""
    if period not in (allowed := _allowed(log) if log.time_name else []):
        raise ReadError(
            f"Times such as {log.label(0)} can't be put into {period}s. "
            + (f"Use --per {allowed[0]}." if allowed else "Use --time to name a column of dates.")
        )
    instants, trials = instants_of(log.times), log.trials
    numbers = _numbers(instants, period)
    places, length = numbers - numbers[0], int(numbers[-1] - numbers[0]) + 1
    if not 2 <= length <= MAX_ROWS:
        raise ReadError(
            f"The rows span {count(length, period)}, and a series needs from 2 to {MAX_ROWS:,}. "
            f"Use --per with a {'shorter' if length < 2 else 'longer'} period."
        )
    edges, rows = _starts(numbers[0] + np.arange(length + 1), period), np.bincount(places)
    groups = pd.Series(log.values).groupby(places)
    # Rows that all lack a value don't add up to zero.
    combined = (groups.sum(min_count=1) if combine == "sum" else groups.agg(combine)).reindex(range(length))
    is_total = combine in ("count", "sum") and trials is None and options.gaps != "missing"
    latest = np.searchsorted(places, np.arange(length), side="right") - 1
    series = replace(
        log.with_columns(lambda entries: by_place(entries, places)),
        offsets=log.offsets[latest] if period == "hour" and log.offsets is not None else None,
        turns=None,
        values=np.where(is_total & (rows == 0), 0, combined.to_numpy(np.float64)),
        times=edges[:-1].astype("datetime64[Y]").astype(np.int64) + 1970 if period == "year" else edges[:-1],
        precision=_PRINTED[_CODES[period]],
        trials=None if trials is None else np.bincount(places, np.nan_to_num(trials)).astype(float),
    )
    done = "Counted" if combine == "count" else f"Took the {combine} of"
    journal.note(f"{done} the {count(len(log), 'row')} by {period}{', from Monday' * (period == 'week')}.")
    _report_empty(series, places, period, "count as zero" if is_total else "are left out", journal)

    for end, which, verb, offsets, distances in (
        (0, "first", "start", instants - edges[places], places),
        (-1, "last", "stop", (edges[places + 1] - instants)[::-1], length - 1 - places[::-1]),
    ):
        if which == "last" and (options.unfinished or is_under_way(series, journal.now)):
            continue  # `without_unfinished` has the say
        lacks_rows, lacks_many = _shortfall(offsets, distances)
        subject = f"The {which} {period}, {series.label(end)},"
        cause = f"partial: the rows {verb} at {log.label(end)}."
        if lacks_many:
            series.values[end] = np.nan
            fate = f"It was left out, with its {count(rows[end], 'row')}, so as not to pass for a change."
            remedy = " Use --unfinished keep to analyse it." * (which == "last")
            journal.warn(f"{subject} is {cause} {fate}{remedy}")
        elif lacks_rows:
            journal.note(f"{subject} may be {cause} It was kept.", weighty=length < 4)
    if np.isfinite(series.values).sum() < 2:
        raise ReadError(f"Fewer than two whole {period}s have a value. Use --per with a shorter period.")
    return series


def _report_empty(series: Series, places: _Integers, period: Period, fate: str, journal: Journal) -> None:
    """A long silence in a busy log is more often a stray date, or an outage, than a true zero."""
    runs = np.maximum(np.diff(places) - 1, 0)
    if runs.any():
        journal.note(
            f"The {period}s with no rows {fate}: {runs.sum():,} of {len(series):,}. "
            f"The longest stretch, of {runs.max():,}, comes after {series.label(places[runs.argmax()])}.",
            weighty=runs.max() > max(len(series) / 10, 10 * len(series) / len(places), 2),
        )


def _shortfall(offsets: NDArray[np.timedelta64], distances: _Integers) -> tuple[bool, bool]:
    """Whether an end period lacks rows, and whether it lacks more than chance would explain.

    Row 0 is the outermost. `offsets` are from the outer edge of each row's period, and `distances` count
    periods inwards. The whole periods nearby show how many rows usually come in the part not covered, so
    a shop that opens at nine doesn't lack its night.
    """
    width = min(int(distances[-1]) - 1, _NEIGHBOURS)
    nearby = (distances >= 1) & (distances <= width)
    usual = np.bincount(distances[nearby], minlength=width + 1)[1:]
    missed = np.count_nonzero(offsets[nearby if width else distances > 0] < offsets[0]) / max(width, 1)
    if not width or not missed:
        return bool(missed), False
    noise = min(np.sqrt(usual.mean()), 0.89 * np.abs(np.diff(usual)).mean() if width > 1 else np.inf)
    expected = max(usual.mean(), usual[:3].mean())  # the rate may have risen lately
    return True, bool(min(missed, expected - np.count_nonzero(distances == 0)) > max(2 * noise, 0.5))


def _allowed(timeline: Timeline | Series) -> list[Period]:
    """A period can't be finer than the times are."""
    periods, times = list(_CODES), timeline.times
    if times.dtype.kind != "M":
        return ["year"] if YEARS.start <= times.min() and times.max() < YEARS.stop else []
    return periods[periods.index(_FINEST.get(timeline.precision, "hour")) :] if timeline.dated else ["hour"]


def _numbers(instants: NDArray[np.datetime64], period: Period) -> _Integers:
    return np.asarray(pd.DatetimeIndex(instants).to_period(_CODES[period]).astype(np.int64))


def _starts(numbers: _Integers, period: Period) -> NDArray[np.datetime64]:
    return np.asarray(pd.PeriodIndex.from_ordinals(numbers, freq=_CODES[period]).start_time, "datetime64[us]")
