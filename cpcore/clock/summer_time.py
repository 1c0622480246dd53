"""A series may keep to another clock than its times are written on. The two part by an hour in summer."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cpcore.arrays import TINY, Floats, sample_rows
from cpcore.clock.periods import means_by_phase
from cpcore.clock.timeline import DAY, Dates, Timeline

HOUR = DAY / 24
HOURS = 24  # the places in the day that are compared
COST = HOURS / 2  # parameters, as for a daily season of any shape. Chance gains about two


class Sunday(NamedTuple):
    """The first Sunday from a day of a month, and the hour on it, in UTC, at which the clocks move."""

    month: int
    day: int
    hour: int

    def of(self, years: Dates) -> Dates:
        first = (years.astype("datetime64[M]") + self.month - 1).astype("datetime64[D]") + self.day - 1
        sundays = np.busday_offset(first, 0, roll="forward", weekmask="Sun")
        return np.asarray(sundays + np.timedelta64(self.hour, "h"))


# When the clocks go forward, and back: in Europe, in North America, and in south-eastern Australia.
RULES = (
    (Sunday(3, 25, 1), Sunday(10, 25, 1)),
    (Sunday(3, 8, 8), Sunday(11, 1, 7)),
    (Sunday(10, 1, -8), Sunday(4, 1, -8)),
)


def _in_summer(dates: Dates, forward: Sunday, back: Sunday) -> Floats:
    """1 where the clocks are forward, and otherwise 0."""
    first, last = dates[[0, -1]].astype("datetime64[Y]")
    years = np.arange(first - 1, last + 1)
    hours = dates.astype("datetime64[h]")
    moves_forward, moves_back = (each.of(years).searchsorted(hours, "right") for each in (forward, back))
    return np.asarray(moves_forward - moves_back + (back.month < forward.month), dtype=np.float64)


def _moved(timeline: Timeline, hours: Floats) -> Timeline:
    steps = hours * HOUR / timeline.seconds
    cycles = {period: phase + steps / period for period, phase in timeline.cycles.items()}
    return replace(timeline, cycles=cycles, summer_time=True)


def on_own_clock(timeline: Timeline, values: Floats, price: float) -> Timeline:
    """The timeline with its cycles on the clock that the values keep to, if that gains more than it costs.

    Offices keep local time, though logged in UTC. A nightly job keeps UTC, though logged in local time.
    NaN is a missing value, and `price` is that of a parameter.
    """
    day = timeline.calendar_period(DAY / timeline.seconds) if 0 < timeline.seconds <= HOUR else None
    rows = np.flatnonzero(~np.isnan(np.diff(values)))
    rows = rows[sample_rows(len(rows))]
    if timeline.dates is None or not day or not len(rows):
        return timeline
    sampled, moves = timeline[rows], np.diff(values)[rows]  # in which neither drift nor steps hide the day

    def deviance(hours: Floats) -> float:
        errors = moves - means_by_phase(_moved(sampled, hours), moves, day, most=HOURS)
        return len(rows) * float(np.log(errors @ errors + TINY))

    rivals = [(rule, sign) for rule in RULES for sign in (1.0, -1.0)]
    deviances = [deviance(sign * _in_summer(timeline.dates[rows], *rule)) for rule, sign in rivals]
    if min(deviances) + COST * price >= deviance(np.zeros(len(rows))):
        return timeline
    rule, sign = rivals[int(np.argmin(deviances))]
    return _moved(timeline, sign * _in_summer(timeline.dates, *rule))
