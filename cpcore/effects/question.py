"""What `effect` is asked: a series, the rows in question, and what to assume."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cpcore.arrays import Bools, Ints
from cpcore.changes.arguments import Observations, checked
from cpcore.changes.data import Assumptions

LEAST_PAST = 5  # observations: a level, a slope, and three degrees of freedom for the noise


@dataclass(frozen=True, eq=False)
class Question:
    given: Observations
    first: int
    stop: int
    """The rows of the window, counted oldest first."""
    assumed: Assumptions
    past_stop: int | None = None
    """The row after the last that is learned from, if that is before the `first`."""

    @cached_property
    def closed(self) -> Bools:
        """The rows at times when the series is always 0, unless only such times are asked about."""
        closed = self.given.closed(self.assumed, self.stop).rows
        is_all = (closed | np.isnan(self.given.values))[self.first : self.stop].all()
        return np.zeros_like(closed) if is_all else closed

    @cached_property
    def series(self) -> Observations:
        """With the rows that cannot be used as missing."""
        series = self.given.without(self.closed)
        self._check(series.present)
        series = series.prepared(self.assumed, self.first, self.stop)
        self._check(series.present, " that have their drivers and a control")
        return series

    @cached_property
    def before(self) -> Ints:
        present = self.series.present
        return present[present < (self.past_stop or self.first)]

    @cached_property
    def during(self) -> Ints:
        present = self.series.present
        return present[(self.first <= present) & (present < self.stop)]

    @property
    def assumptions(self) -> Assumptions:
        return checked(self.assumed, self.series.timeline[self.before].span)

    def _check(self, present: Ints, usable: str = "") -> None:
        if (known := np.count_nonzero(present < self.first)) < LEAST_PAST:
            raise ValueError(
                f"A forecast needs at least {LEAST_PAST} values{usable} before start, and there are {known}; "
                "choose a later start."
            )
        if not np.any((self.first <= present) & (present < self.stop)):
            lack = "lacks a driver, or every control" if usable else "is missing"
            raise ValueError(f"Every value from start to end {lack}; choose other times.")
