"""From a caller's arguments to the `Data` that the model is fitted to."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cpcore.arrays import Bools, Floats, Ints, sample
from cpcore.changes.closed import Closed, closed_times
from cpcore.changes.data import SHORTEST_PERIOD, Assumptions, Data
from cpcore.clock import Timeline, make_timeline
from cpcore.rates import as_rates, precisions
from cpcore.robustness.spikes import tamed
from cpcore.validation import as_series, flag, level_of_test, number

USUAL_RANGE = (0.05, 0.95)  # quantiles, so that a few odd values do not widen the range
LOG_RATIO = 1.15  # of the usual range's ends: over a narrower one the log is all but a straight line
NEAR_ZERO = 1e-9  # of the lowest tame value: it stands for a spike at or below 0, which stays a spike


@dataclass(frozen=True, eq=False)
class Observations:
    """A caller's series, oldest first, with NaN for a missing value."""

    values: Floats
    trials: Floats | None
    """For a rate, the denominator of each value."""
    timeline: Timeline
    newest_first: bool
    """Whether the caller's array runs the other way."""

    @property
    def present(self) -> Ints:
        """The rows that have a value."""
        return np.flatnonzero(~np.isnan(self.values))

    def closed(self, assumptions: Assumptions, stop: int | None = None) -> Closed:
        """The times before row `stop` at which the series is always 0. That is a kind of season."""
        if not assumptions.allows_seasons or self.trials is not None:
            return Closed(np.zeros(len(self.values), dtype=bool))
        known = self if stop is None else self.without(np.arange(len(self.values)) >= stop)
        return closed_times(known.values, self.timeline)

    def without(self, rows: Bools) -> "Observations":
        """The series with those values missing."""
        return replace(self, values=np.where(rows, np.nan, self.values)) if rows.any() else self

    def in_callers_order(self, values: NDArray[Any]) -> NDArray[Any]:
        return values[::-1] if self.newest_first else values

    def precision(self, rows: Ints) -> Floats | float:
        """The weight of each of those rows, which differs only for a rate."""
        return 1.0 if self.trials is None else precisions(self.values[rows], self.trials[rows])

    def scales(self, rows: Ints, assumptions: Assumptions) -> list[Data]:
        """Those rows on each scale that is worth trying, the plain one first. The criterion will choose."""
        x, timeline = self.values[rows], self.timeline[rows]
        tame = tamed(x, timeline.clock) if assumptions.outliers else x
        plain = Data(x, tame, timeline, assumptions, log=False, precision=self.precision(rows))
        if assumptions.log:
            return [_logged(plain)]
        if assumptions.log is None and _log_may_fit(tame):
            return [plain, _logged(plain)]
        return [plain]


def _log_may_fit(tame: Floats) -> bool:
    low, high = np.quantile(sample(tame), USUAL_RANGE)
    return bool(tame.min() > 0 and high > LOG_RATIO * low)


def _logged(plain: Data) -> Data:
    lowest = plain.tame.min()
    if lowest <= 0:
        raise ValueError(f"The log scale needs values above 0, and one is {lowest:g}; use the plain scale.")
    positive = np.where(plain.values > 0, plain.values, NEAR_ZERO * lowest)
    return replace(plain, values=np.log(positive), tame=np.log(plain.tame), log=True)


def observations(x: ArrayLike, times: ArrayLike | None, out_of: ArrayLike | None) -> Observations:
    """The caller's series, checked and put in time order."""
    values, trials = as_series(x, missing=True), None
    if out_of is not None:
        values, trials = as_rates(values, out_of)
    if np.isnan(values).all():
        raise ValueError("x is empty, or all NaN; pass at least one value.")
    timeline, newest_first = make_timeline(x, times, len(values))
    if newest_first:
        values = values[::-1]
        trials = None if trials is None else trials[::-1]
    return Observations(values, trials, timeline, newest_first)


def checked(given: Assumptions, span: float) -> Assumptions:
    """The assumptions as plain Python values, checked against a series of `span` steps."""
    period = None if given.period is None else number(given.period, "season")
    if period is not None and not SHORTEST_PERIOD <= period <= span / 2:
        raise ValueError(
            f"A season must be at least 2 steps long and come round twice in the series' {span:,.0f} steps, "
            f"and {period:g} does not; give another period, or none."
        )
    return replace(
        given,
        alpha=level_of_test(given.alpha),
        season=period or given.season,
        trend=flag(given.trend, "trend"),
        log=flag(given.log, "log"),
        outliers=bool(flag(given.outliers, "outliers")),
        memory=bool(flag(given.memory, "memory")),
        min_size=0.0 if given.min_size == 0 else number(given.min_size, "min_size", 0),
    )
