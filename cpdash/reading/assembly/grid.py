"""The hours, days, weeks, … or years that a series has a row for, where its times fall on such a grid."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpdash.reading.cells import YEARS
from cpdash.reading.options import Period
from cpdash.series import Series

HOUR, DAY, WEEK = (np.timedelta64(1, unit) for unit in ("h", "D", "W"))
LENGTHS: dict[Period, np.timedelta64] = {"hour": HOUR, "day": DAY, "week": WEEK}
MONTHS: dict[Period, int] = {"month": 1, "quarter": 3, "year": 12}
CYCLES: dict[Period, int] = {"hour": 24, "day": 7}  # the hours of a day, and the days of a week
_SHORTEST_MONTH = 25 * DAY  # from one month's last working day to the next one's, with holidays


class Grid(NamedTuple):
    period: Period
    places: NDArray[np.int64]
    """Of each row, in periods since the first."""


def grid_of(series: Series) -> Grid | None:
    """None if a time repeats, or the times are moments that name no period."""
    times = series.times
    if not series.has_dates:
        are_years = times.dtype.kind == "i" and YEARS.start <= times[0] and times[-1] < YEARS.stop
        is_yearly = series.time_name and are_years and np.diff(times).min() == 1
        return Grid("year", times - times[0]) if is_yearly else None
    shortest = np.diff(times).min()
    for period, length in LENGTHS.items():
        if shortest == length:
            is_aligned = times[0] == times[0].astype("datetime64[h]" if period == "hour" else "datetime64[D]")
            places, rests = np.divmod(times - times[0], length)
            return Grid(period, places) if is_aligned and not rests.any() else None
    if shortest >= _SHORTEST_MONTH:
        months = times.astype("datetime64[M]").astype(np.int64)
        for period, span in MONTHS.items():
            places, rests = np.divmod(months - months[0], span)
            if np.diff(places).min() == 1 and not rests.any():
                return Grid(period, places)
    return None


def every_time(series: Series, grid: Grid) -> NDArray[Any]:
    """The time of each period from the first to the last, whether or not it has a row."""
    first, places = series.times[0], np.arange(grid.places[-1] + 1)
    if not series.has_dates:
        return np.asarray(first + places)
    if grid.period in LENGTHS:
        return np.asarray(first + places * LENGTHS[grid.period])
    month = first.astype("datetime64[M]")
    months = month + places * MONTHS[grid.period]
    ends = (months + 1).astype(first.dtype) - DAY
    times = ends if first == ends[0] else np.minimum(months + (first - month), ends)
    times[grid.places] = series.times
    return np.asarray(times)


def instants_of(times: NDArray[Any]) -> NDArray[np.datetime64]:
    """Numbers are taken as years."""
    if times.dtype.kind == "M":
        return times.astype("datetime64[us]")
    years, fractions = np.divmod(times.astype(np.float64).clip(YEARS.start, YEARS.stop), 1)
    starts = (years.astype(np.int64) - 1970).astype("datetime64[Y]").astype("datetime64[us]")
    return np.asarray(starts + (fractions * 365 * 86_400).astype("timedelta64[s]"))
