"""A caller's values and times as a `Series`, which is what the reader would have made of them."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpcore.arrays import Ints
from cpcore.given import Given
from cpdash.answers.calendar import Calendar, calendar_of
from cpdash.series import Precision, Series

_DATES = "datetime64[us]"  # as the reader gives them
_PRECISIONS: tuple[Precision, ...] = ("D", "m", "s", "ms")
_DURATIONS = {"days": np.timedelta64(1, "D"), "hours": np.timedelta64(1, "h")}
_SECOND = np.timedelta64(1, "s")
_CALENDAR_QUARTERS = "Q-DEC"  # pandas' name. A fiscal year's are dated by their first month


def series_of(given: Given, rows: Ints) -> Series:
    """Those rows, dated as `Change.time` is: on their own clock, by their labels, or by position from 0."""
    trials = None if given.trials is None else given.trials[rows]
    name = given.name or "value"
    series = Series(given.values[rows], rows, name if trials is None else f"{name} (rate)", "", trials=trials)
    times = given.clocks.local if given.clocks else None
    if isinstance(given.labels, range) and times is None:
        return series
    if times is None or (times == times[0]).all():
        names = np.array([str(given.label(row)) for row in rows])
        return replace(series, row_names=names, row_noun=given.time_name)
    if times.dtype.kind == "M":
        times = times.astype(_DATES)
        precision = _precision(given, times)
        return replace(series, times=times[rows], time_name=given.time_name or "Date", precision=precision)
    if times.dtype.kind == "m":
        units = (name for name, length in _DURATIONS.items() if np.ptp(times) > 2 * length)
        unit = next(units, "seconds")
        time_name = f"{given.time_name or 'Time'} ({unit})"
        return replace(series, times=times[rows] / _DURATIONS.get(unit, _SECOND), time_name=time_name)
    are_positions = np.array_equal(times, np.arange(len(times)))
    return replace(series, times=times[rows], time_name=given.time_name or "Time" * (not are_positions))


def _precision(given: Given, dates: NDArray[Any]) -> Precision:
    if getattr(given.label(0), "freqstr", "") == _CALENDAR_QUARTERS:
        return "Q"
    return next((unit for unit in _PRECISIONS if (dates == dates.astype(f"datetime64[{unit}]")).all()), "us")


def calendar_as_fitted(given: Given) -> Calendar:
    """From every row, since a missing value still marks a step. A local clock may go back, so UTC counts."""
    rows = given.in_time_order
    series = series_of(given, rows)
    if given.clocks and given.clocks.universal is not None and series.has_dates:
        series = replace(series, times=given.clocks.universal[rows].astype(_DATES))
    return calendar_of(series)
