"""A stretch of a series, with its effect."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import cpcore
from cpcore import Effect
from cpcore.changes import Assumptions, Explained
from cpcore.effects import LEAST_PAST, Basis, basis_of
from cpdash.answers.account.study import keywords
from cpdash.answers.calendar import Calendar, calendar_of
from cpdash.answers.phrases import dates
from cpdash.formatting import count
from cpdash.series import Series

_LATEST = {"hour": 24, "day": 7, "week": 4, "month": 3, "quarter": 2, "year": 3}
_OF_THE_PAST = ("season", "trend", "log", "outliers", "memory")


@dataclass(frozen=True, eq=False)
class Comparison:
    series: Series
    start: int
    stop: int
    """The rows compared."""
    latest: bool
    """They were chosen as the last few, and not by a date."""
    assumptions: Assumptions
    effect: Effect

    @property
    def missing(self) -> int:
        """How many rows newer than the latest values have no value."""
        return self.series.newest_missing if self.latest else 0

    @property
    def basis(self) -> Basis:
        return basis_of(self.effect)

    @property
    def known(self) -> Explained:
        return self.basis.explained

    @property
    def is_clear(self) -> bool:
        return self.effect.pvalue <= self.assumptions.alpha

    @property
    def is_constant(self) -> bool:
        """The past and the stretch hold one value, so an interval would show only the model's least noise."""
        return not np.ptp(self.series.values[: self.stop])

    @property
    def level(self) -> float:
        """Of the intervals, so that they exclude 0 just when the effect is clear."""
        return 1 - self.assumptions.alpha

    @cached_property
    def calendar(self) -> Calendar:
        return calendar_of(self.series)


def options_for(assumptions: Assumptions) -> dict[str, Any]:
    """The keywords of `cpcore.effect` that are not at their defaults."""
    return {name: value for name, value in keywords(assumptions).items() if name in _OF_THE_PAST}


def usual_latest(series: Series) -> int:
    """How many observations "the latest" are: a week of days, or the like."""
    calendar = calendar_of(series)
    if calendar.daily and series.has_dates:  # five, if it has working days only
        return int(np.count_nonzero(series.times > series.times[-1] - np.timedelta64(7, "D")))
    return _LATEST.get(calendar.grain, 5)


def compare(
    series: Series, start: int, stop: int, assumptions: Assumptions, latest: bool = False
) -> Comparison:
    """Raises ValueError, with a message fit for the user, if those rows can't be compared with a past."""
    if not 0 < assumptions.alpha < 1:
        raise ValueError(f"alpha must lie between 0 and 1, not {assumptions.alpha:g}.")
    if start >= stop:
        span = dates(series, 0, len(series) - 1)
        raise ValueError(f"There are no observations then; the series runs from {span}.")
    start = int(np.searchsorted(series.times, series.times[max(start, 0)]))  # rows of one time go together
    if start < LEAST_PAST:
        remedy = "take fewer" if latest else "choose a later start"
        raise ValueError(
            f"That leaves {count(start, 'earlier observation')}, and a forecast needs {LEAST_PAST}; {remedy}."
        )
    known = series.window(0, stop)
    data = known.for_cpcore()
    first = known.time_for_cpcore(start) if known.offsets is not None else data["times"][start]
    found = cpcore.effect(**data, start=first, **options_for(assumptions))
    return Comparison(series, start, stop, latest, assumptions, found)
