"""What `effect` returns. The fields with a leading underscore may change."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from cpcore.arrays import Floats
from cpcore.single.intervals import Interval
from cpcore.validation import number

WIDEST_LOG_BAND = 100  # so that its exponential stays finite, times any value that `as_series` accepts


@dataclass(frozen=True, eq=False, kw_only=True)
class Effect:
    observed: Floats = field(repr=False)
    expected: Floats = field(repr=False)
    """For each observation from start to end, in the caller's order: as it was, and had nothing happened."""
    size: float
    """The mean of observed minus expected. Rates are weighted by their trials."""
    total: float
    """The sum of the same. For a rate, in successes."""
    percent: float | None
    """Of what was expected; None unless that is above 0 by more than its standard error."""
    pvalue: float
    """Two-sided, for a start that was known before the data were seen."""
    periods: tuple[float, ...]
    holidays: bool
    gradual: bool
    log: bool
    """What the forecast allows for: seasons, holidays, drift, and movements in proportion."""
    _baseline: float = field(repr=False)
    _count: float = field(repr=False)
    """The mean of what was expected, and the observations or trials that it is over."""
    _error: float = field(repr=False)
    _errors: Floats = field(repr=False)
    """The standard errors of that mean and of each forecast, on the scale of the fit."""
    _freedom: int = field(repr=False)

    def _band(self, middle: Floats | float, error: Floats | float, level: float) -> Floats:
        """The low and the high bound: middle ± t · error or, on the log scale, middle · exp(± t · error)."""
        t = special.stdtrit(self._freedom, (1 + number(level, "level", 0, 1)) / 2)
        offsets = np.multiply.outer([-t, t], error)
        if self.log:
            return np.asarray(middle * np.exp(np.minimum(offsets, WIDEST_LOG_BAND)))
        return np.asarray(middle + offsets)

    def expected_interval(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """The bounds within which each observation would have lain, with probability `level`."""
        low, high = self._band(self.expected, self._errors, level)
        return low, high

    def size_interval(self, level: float = 0.95) -> Interval:
        """An interval for `size`, with confidence `level`."""
        baselines = self._band(self._baseline, self._error, level)
        high, low = (self.size + (self._baseline - baselines)).tolist()  # the more expected, the less effect
        return Interval(low, high)

    def total_interval(self, level: float = 0.95) -> Interval:
        """An interval for `total`, with confidence `level`."""
        return Interval(*(self._count * end for end in self.size_interval(level)))

    def percent_interval(self, level: float = 0.95) -> Interval | None:
        """An interval for `percent`; None unless all that might have been expected is above 0."""
        baselines = self._band(self._baseline, self._error, level)
        if baselines[0] <= 0:
            return None
        mean_observed = self._baseline + self.size
        percents = 100 * (mean_observed / baselines - 1)
        return Interval(*sorted(percents.tolist()))


def with_closed_times(effect: Effect, count: int) -> Effect:
    """The effect with its means taken over so many more values, which are all 0 and were expected to be."""
    share = effect._count / (effect._count + count)
    return replace(
        effect,
        size=share * effect.size,
        _baseline=share * effect._baseline,
        _count=effect._count + count,
        _error=effect._error if effect.log else share * effect._error,
    )
