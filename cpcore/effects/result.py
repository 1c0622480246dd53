"""What `effect` returns. The fields with a leading underscore may change."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from cpcore.arrays import Floats
from cpcore.changes.known.explained import Contrast, Explained
from cpcore.single.intervals import Interval
from cpcore.validation import number, whole_number

WIDEST_LOG_BAND = 100  # so that its exponential stays finite, times any value that `as_series` accepts
LONGEST_WAIT = 1_000  # times the window's length


class Placebo(NamedTuple):
    control: Hashable | None
    """The one that was tested; None for the series itself, at an earlier date."""
    start: int
    """The position of its window's earliest value."""
    size: float
    """As if it were the series' own, at the level that was expected of that."""
    pvalue: float


@dataclass(frozen=True, eq=False)
class Basis:
    """What a forecast rests on. Positions are counted oldest first."""

    explained: Explained
    past_fitted: Floats
    """For each value before the window: the fit without its drift, or NaN if the value was not used."""
    jump_row: int | None = None
    """The first value after a jump that came just before the start."""
    skips_jump: bool = False
    """The values from then to the start were left out."""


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
    parts: Mapping[str, Floats] = field(repr=False)
    """What the trend, the seasons, each driver and so on add at each observation. They sum to `expected`."""
    drivers: tuple[Contrast, ...]
    weights: Mapping[Hashable, float]
    notes: tuple[str, ...]
    """As for an account."""
    _baseline: float = field(repr=False)
    _count: float = field(repr=False)
    """The mean of what was expected, and the observations or trials that it is over."""
    _error: float = field(repr=False)
    _errors: Floats = field(repr=False)
    """The standard errors of that mean and of each forecast, on the scale of the fit."""
    _freedom: float = field(repr=False)
    _past_freedom: int = field(repr=False)
    """The degrees of freedom of each: the first has the window's too."""
    _counts: Floats = field(repr=False)
    _running_errors: Floats = field(repr=False)
    """For each observation: what it counts for, and the standard error of the forecasts' mean so far."""
    _smearing: float = field(repr=False)
    _skew: float = field(repr=False)
    _running_skews: Floats = field(repr=False)
    """On the log scale, by how much the log of a value, of their mean, and of each mean so far, is usually
    below the log of what is expected of it. The bands are centred there."""
    _relative_error: Callable[[int], float] = field(repr=False)
    """The standard error for a window of so many observations, over this one's."""
    _basis: Basis = field(repr=False)
    _placebos: Callable[[], tuple[Placebo, ...]] = field(default=tuple, repr=False)
    _newest_first: bool = field(default=False, repr=False)

    @property
    def _size_error(self) -> float:
        return self._baseline * self._error if self.log else self._error

    @cached_property
    def _all_placebos(self) -> tuple[Placebo, ...]:
        return self._placebos()

    @property
    def placebos(self) -> Floats:
        """The sizes that the same test finds at earlier dates, and then on each control. Each takes a fit."""
        return np.array([placebo.size for placebo in self._all_placebos])

    def _band(
        self, middle: Floats | float, error: Floats | float, level: float, freedom: float = 0
    ) -> Floats:
        """The low and the high bound: middle ± t · error or, on the log scale, middle · exp(± t · error)."""
        t = special.stdtrit(freedom or self._freedom, (1 + number(level, "level", 0, 1)) / 2)
        offsets = np.multiply.outer([-t, t], error)
        if self.log:
            return np.asarray(middle * np.exp(np.minimum(offsets, WIDEST_LOG_BAND)))
        return np.asarray(middle + offsets)

    def _baselines(self, level: float) -> Floats:
        """The least and the greatest mean that might have been seen, had nothing happened."""
        return self._band(self._baseline * np.exp(-self._skew), self._error, level)

    def expected_interval(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """The bounds within which each observation would have lain, with probability `level`."""
        low, high = self._band(
            self.expected * np.exp(-self._smearing), self._errors, level, self._past_freedom
        )
        return low, high

    def size_interval(self, level: float = 0.95) -> Interval:
        """An interval for `size`, with confidence `level`."""
        baselines = self._baselines(level)
        high, low = (self.size + (self._baseline - baselines)).tolist()  # the more expected, the less effect
        return Interval(low, high)

    def total_interval(self, level: float = 0.95) -> Interval:
        """An interval for `total`, with confidence `level`."""
        return Interval(*(self._count * end for end in self.size_interval(level)))

    def percent_interval(self, level: float = 0.95) -> Interval | None:
        """An interval for `percent`; None unless all that might have been expected is above 0."""
        baselines = self._baselines(level)
        if baselines[0] <= 0:
            return None
        mean_observed = self._baseline + self.size
        percents = 100 * (mean_observed / baselines - 1)
        return Interval(*sorted(percents.tolist()))

    def cumulative(self, level: float = 0.95) -> tuple[Floats, Floats, Floats]:
        """At each observation: the `total` so far, and the bounds of its interval."""
        in_time = slice(None, None, -1 if self._newest_first else 1)
        counts = self._counts[in_time]
        observed = np.cumsum(counts * np.nan_to_num(self.observed[in_time]))
        expected = np.cumsum(counts * self.expected[in_time])
        errors = self._running_errors[in_time] * (1 if self.log else np.cumsum(counts))
        high, low = observed - self._band(expected * np.exp(-self._running_skews[in_time]), errors, level)
        return (observed - expected)[in_time], low[in_time], high[in_time]

    def detectable_size(self, power: float = 0.8, n: int | None = None, alpha: float = 0.05) -> float:
        """The smallest rise that the test would find with that `power`, in this window or one of n values."""
        chances = [1 - number(alpha, "alpha", 0, 1) / 2, number(power, "power", alpha, 1)]
        length = len(self.observed)
        n = length if n is None else whole_number(n, "n", 1, LONGEST_WAIT * length)
        error = self._error * (1 if n == length else self._relative_error(n))
        distance = error * special.stdtrit(self._freedom, chances).sum()
        return float(self._baseline * np.expm1(min(distance, WIDEST_LOG_BAND)) if self.log else distance)


def basis_of(effect: Effect) -> Basis:
    return effect._basis


def placebos_of(effect: Effect) -> tuple[Placebo, ...]:
    return effect._all_placebos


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
