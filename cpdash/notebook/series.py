"""A caller's values and times as a `Series`, which is what the reader would have made of them."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpcore.original import Original
from cpdash.answers.calendar import Calendar, calendar_of
from cpdash.charts.stretches import STYLES
from cpdash.series import Ignored, PlacedMark, Precision, Series

_DATES = "datetime64[us]"  # as the reader gives them
_PRECISIONS: tuple[Precision, ...] = ("D", "m", "s", "ms")
_DURATIONS = {"days": np.timedelta64(1, "D"), "hours": np.timedelta64(1, "h")}
_SECOND = np.timedelta64(1, "s")
_CALENDAR_QUARTERS = "Q-DEC"  # pandas' name. A fiscal year's are dated by their first month


def series_of(original: Original) -> Series:
    """With its marks, and without the rows that are missing or ignored."""
    order = original.in_time_order
    every = _every_row(original)
    marks = tuple(
        PlacedMark(mark.kind, mark.label, every.times[first], every.times[stop - 1])
        for mark, (first, stop) in original.marks.items()
        if mark.kind in STYLES and first < stop  # the result itself has the changes and the holidays
    )
    has_value = ~np.isnan(every.values)
    whole, is_ignored = replace(every.take(has_value), marks=marks), original.is_ignored[order][has_value]
    return replace(whole.take(~is_ignored), ignored=Ignored(whole, is_ignored)) if is_ignored.any() else whole


def _every_row(original: Original) -> Series:
    """Oldest first, and dated as `Change.time` is: on its own clock, by label, or by position from 0."""
    rows = original.in_time_order
    trials = None if original.trials is None else original.trials[rows]
    name = original.name or "value"
    series = Series(
        original.values[rows], rows, name if trials is None else f"{name} (rate)", "", trials=trials
    )
    times = original.clocks.local if original.clocks else None
    if isinstance(original.labels, range) and times is None:
        return series
    if times is None or (times == times[0]).all():
        names = np.array([str(original.label(row)) for row in rows])
        return replace(series, row_names=names, row_noun=original.time_name)
    if times.dtype.kind == "M":
        times = times.astype(_DATES)
        precision = _precision(original, times)
        return replace(series, times=times[rows], time_name=original.time_name or "Date", precision=precision)
    if times.dtype.kind == "m":
        units = (name for name, length in _DURATIONS.items() if np.ptp(times) > 2 * length)
        unit = next(units, "seconds")
        time_name = f"{original.time_name or 'Time'} ({unit})"
        return replace(series, times=times[rows] / _DURATIONS.get(unit, _SECOND), time_name=time_name)
    are_positions = np.array_equal(times, np.arange(len(times)))
    return replace(series, times=times[rows], time_name=original.time_name or "Time" * (not are_positions))


def _precision(original: Original, dates: NDArray[Any]) -> Precision:
    if getattr(original.label(0), "freqstr", "") == _CALENDAR_QUARTERS:
        return "Q"
    return next((unit for unit in _PRECISIONS if (dates == dates.astype(f"datetime64[{unit}]")).all()), "us")


def calendar_as_fitted(original: Original) -> Calendar:
    """From every row, since a missing value still marks a step. A local clock may go back, so UTC counts."""
    rows = original.in_time_order
    series = _every_row(original)
    if original.clocks and original.clocks.universal is not None and series.has_dates:
        series = replace(series, times=original.clocks.universal[rows].astype(_DATES))
    return calendar_of(series)
