"""When each observation was made: in typical steps, and by the calendar where there are dates."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta, tzinfo
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cpcore.arrays import Floats, Ints
from cpcore.clock.feasts import FEASTS, places_round
from cpcore.clock.spacing import PARTS_OF_YEAR, SAME_LENGTH, is_whole, steps, ticks

DAY = 86_400.0
YEAR = 365.25 * DAY
CALENDAR = (DAY / 24, DAY, 7 * DAY, YEAR)  # the cycles that dates suggest, in seconds
ABOUT_A_DAY = 0.1  # of a day, for readings that are taken at much the same hour
WORKING_SHARE = 5 / 7  # of the days

Dates = NDArray[np.datetime64]


@dataclass(frozen=True, eq=False)
class Timeline:
    clock: Floats
    """Typical steps since the first observation."""
    cycles: dict[float, Floats] = field(default_factory=dict)
    """For each calendar period that the spacing can show, in steps: the cycles gone by at each time."""
    dates: Dates | None = None
    """The times on the local clock, if they are dates and have not been pooled."""
    seconds: float = 0.0
    """In a typical step; 0 if the times are no dates."""
    year: float | None = None
    """The period, among `cycles`, that is a year."""
    step: float = 1.0
    """The usual gap: more than 1 where observations have been pooled."""
    summer_time: bool = False
    """Whether the cycles have been moved by an hour each summer, since the series keeps to such a clock."""

    def __getitem__(self, rows: Ints | slice) -> "Timeline":
        cycles = {period: phase[rows] for period, phase in self.cycles.items()}
        dates = None if self.dates is None else self.dates[rows]
        return replace(self, clock=self.clock[rows], cycles=cycles, dates=dates)

    @property
    def dated(self) -> bool:
        return self.seconds > 0

    @cached_property
    def days(self) -> Dates | None:
        """The dates, if there is one observation a day."""
        is_daily = abs(self.seconds / DAY - 1) < ABOUT_A_DAY
        return self.dates.astype("datetime64[D]") if is_daily and self.dates is not None else None

    @cached_property
    def day_numberings(self) -> list[Ints]:
        """Each day's place in its year, under each way of fixing a holiday. Empty unless there are `days`."""
        if self.days is None:
            return []
        return [*_day_keys(self.days), *(places_round(feast, self.days) for feast in FEASTS)]

    @property
    def span(self) -> float:
        return float(self.clock[-1] - self.clock[0]) + self.step

    def calendar_period(self, period: float) -> float | None:
        """The calendar's period that is meant by this one, as a year is by 365 days or 52 weeks."""
        return next((each for each in self.cycles if abs(period / each - 1) < 0.005), None)

    def comes_twice(self, period: float) -> bool:
        """Whether the times span two such periods, or all but."""
        return self.span > 1.95 * period

    def filled(self, values: Floats, present: Ints, period: float | None = None) -> Floats:
        """A value at every time, from those at the `present` rows: the nearest, or at the nearest phase."""
        order = self.clock
        if period:  # the times at one place in the cycle follow one another, far from those at any other
            order = order + 1e3 * self.span * (ticks(self.phase(period) * round(period)) % round(period))
        known = np.argsort(order[present], kind="stable")
        whole = np.interp(order, order[present][known], values[known])
        whole[present] = values
        return whole

    def phase(self, period: float) -> Floats:
        """The cycles of that length gone by at each time."""
        own = self.calendar_period(period)
        return self.cycles[own] if own else self.clock / period


def make_timeline(x: object, times: ArrayLike | None, n: int) -> tuple[Timeline, bool]:
    """The timeline, oldest first, and whether the caller's order is the reverse."""
    instants, local = _instants(_usable_index(x) if times is None else times)
    newest_first = instants is not None and instants.shape == (n,) and _descends(instants)
    if instants is not None and local is not None and newest_first:
        instants, local = instants[::-1], local[::-1]
    clock = steps(instants, n)
    if not clock.any():  # times that are all the same say nothing
        return Timeline(steps(None, n)), False
    dated = local is not None and local.dtype.kind == "M"
    return (_calendar(clock, np.asarray(local)) if dated else Timeline(clock)), newest_first


@dataclass(frozen=True, eq=False)
class Clocks:
    """The caller's times, in the caller's order."""

    local: NDArray[Any]
    universal: Dates | None = None
    """The same in UTC, if they have a time zone."""
    zone: tzinfo | None = None


def clocks_of(x: object, times: Any) -> Clocks | None:
    """The times that `make_timeline` would use, if there are any."""
    times = _usable_index(x) if times is None else times
    return None if times is None else _clocks(times)


def _descends(times: NDArray[Any]) -> bool:
    return times.dtype.kind in "iufMm" and bool(times[0] > times[-1] and (times[1:] <= times[:-1]).all())


def _usable_index(x: object) -> Any:
    """A pandas Series' index, if it holds times in either order; None if it holds mere labels."""
    index = getattr(x, "index", None)
    times = _instants(index)[0] if hasattr(index, "dtype") else None
    if times is None or times.dtype.kind not in "iufMm" or not np.isfinite(times).all():
        return None
    if _descends(times):  # row numbers that count down show that the caller has turned the rows round
        return None if times.dtype.kind in "iu" and times[-1] < len(times) else index
    return index if (times[1:] >= times[:-1]).all() else None


def _instants(times: Any) -> tuple[NDArray[Any] | None, NDArray[Any] | None]:
    """The times as arrays: those that order them, and those on the local clock, which seasons follow."""
    if times is None:
        return None, None
    clocks = _clocks(times)
    if clocks.universal is None:
        return clocks.local, clocks.local
    time_of_day = clocks.local - clocks.local.astype("datetime64[D]")
    whole_days = (time_of_day == time_of_day[:1]).all()  # a day is a day, even when the clocks change
    return clocks.local if whole_days else clocks.universal, clocks.local


def _clocks(times: Any) -> Clocks:
    if isinstance(times, Clocks):
        return times
    if hasattr(times, "dtype") and not isinstance(times.dtype, np.dtype):  # one of pandas' own types
        times = getattr(times, "array", times)
    if hasattr(times, "asfreq") and hasattr(times, "start_time"):
        times = times.start_time
    if getattr(times, "tz", None) is not None:
        return Clocks(np.asarray(times.tz_localize(None)), np.asarray(times.tz_convert(None)), times.tz)

    # Polars and Arrow give NumPy their zoned times in UTC. As Python's dates, those keep the zone.
    if getattr(getattr(times, "dtype", None), "time_zone", None):
        times = times.to_list()
    elif getattr(getattr(times, "type", None), "tz", None):
        times = times.to_pylist()
    given = np.asarray(times)
    if given.dtype != object or not given.size or not all(isinstance(time, date) for time in given.flat):
        return Clocks(given)
    local, universal = (
        np.array(each, "datetime64[us]") for each in zip(*map(_naive, given.flat), strict=True)
    )
    zone = next((time.tzinfo for time in given.flat if getattr(time, "tzinfo", None)), None)
    return Clocks(local, universal if zone else None, zone)


def _naive(time: date) -> tuple[date, date]:
    """One of Python's own dates, on the local clock and the universal one."""
    if not isinstance(time, datetime):
        return time, time
    return time.replace(tzinfo=None), time.replace(tzinfo=None) - (time.utcoffset() or timedelta())


def _calendar(clock: Floats, dates: Dates) -> Timeline:
    days, months = dates.astype("datetime64[D]"), dates.astype("datetime64[M]")
    second = np.timedelta64(1, "s")
    seconds = (days - days[0]) / second + (dates - days) / second  # in two parts, lest nanoseconds overflow
    step = float(np.median(np.diff(seconds)[np.diff(clock) > 0] / np.diff(clock)[np.diff(clock) > 0]))
    mean_step = float(seconds[-1] / clock[-1])
    for count in PARTS_OF_YEAR:
        if is_whole(clock) and abs(mean_step * count / YEAR - 1) < SAME_LENGTH:
            return Timeline(clock, {float(count): clock / count}, dates, mean_step, float(count))
    if step > 29 * DAY:
        year = 12 / round(step / (YEAR / 12))
        phases = {year: (months - months[0]).astype(np.float64) / 12} if year >= 2 else {}
        return Timeline(clock, phases, dates, step, year)
    # Where the clock skips weekends, a week has five steps.
    share = WORKING_SHARE if abs(seconds[-1] - seconds[0]) / step > 1.2 * clock[-1] else 1
    periods = {round(share * length / step, 2): length for length in CALENDAR}
    cycles = {period: seconds / length for period, length in periods.items() if period >= 2}
    return Timeline(clock, cycles, dates, step, max(periods))


def date_in_year(days: Dates) -> Ints:
    """A number for each date, the same in every year."""
    months = days.astype("datetime64[M]")
    return np.asarray(31 * (months.astype(np.intp) % 12) + (days - months).astype(np.intp))


def _day_keys(days: Dates) -> list[Ints]:
    """Each day's number under each way of fixing a holiday: 4 July, fourth Thursday, last Monday."""
    months = days.astype("datetime64[M]")
    month, weekday = months.astype(np.intp) % 12, days.astype(np.intp) % 7
    since, until = (days - months).astype(np.intp), (months + 1 - days).astype(np.intp) - 1
    return [date_in_year(days), *(5 * (7 * month + weekday) + count // 7 for count in (since, until))]
