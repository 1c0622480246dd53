"""What `effect` returns. The fields with a leading underscore may change."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from cpcore.arrays import Floats
from cpcore.changes.known.explained import Contrast, Explained
from cpcore.effects import summary
from cpcore.effects.errors import Errors
from cpcore.original import Original, required
from cpcore.single.intervals import Interval
from cpcore.summaries import Summary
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
    _counts: Floats = field(repr=False)
    """What each observation counts for."""
    _of_mean: Errors = field(repr=False)
    _of_each: Errors = field(repr=False)
    _of_means_so_far: Errors = field(repr=False)
    _relative_error: Callable[[int], float] = field(repr=False)
    """The standard error for a window of so many observations, over this one's."""
    _basis: Basis = field(repr=False)
    _placebos: Callable[[], tuple[Placebo, ...]] = field(default=tuple, repr=False)
    _newest_first: bool = field(default=False, repr=False)
    _original: Original | None = field(default=None, repr=False)
    _window: range = field(default=range(0), repr=False)
    """Its rows in the whole series, counted oldest first."""

    @property
    def residuals(self) -> Floats:
        """Observed minus expected, for each observation from start to end."""
        return self.observed - self.expected

    def table(self, level: float = 0.95) -> dict[str, list[Any]]:
        """A row for each observation from start to end, as columns that `pandas.DataFrame` takes."""
        return summary.table(self, required(self._original), level)

    def summary(self) -> Summary:
        """The forecast's model and the effect, as text."""
        return summary.summary(self, required(self._original))

    def _band(self, middle: Floats | float, offsets: Floats) -> Floats:
        """From offsets on the scale of the fit."""
        if self.log:
            return np.asarray(middle * np.exp(np.minimum(offsets, WIDEST_LOG_BAND)))
        return np.asarray(middle + offsets)

    def _baselines(self, level: float) -> Floats:
        """The least and the greatest mean that might have been seen, had nothing happened."""
        return self._band(self._baseline, self._of_mean.bounds(number(level, "level", 0, 1)))

    def expected_interval(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """The bounds within which each observation would have lain, with probability `level`."""
        low, high = self._band(self.expected, self._of_each.bounds(number(level, "level", 0, 1)))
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
        of_means = self._of_means_so_far.bounds(number(level, "level", 0, 1))[:, in_time]
        high, low = observed - self._band(expected, of_means if self.log else of_means * np.cumsum(counts))
        return (observed - expected)[in_time], low[in_time], high[in_time]

    def detectable_size(self, power: float = 0.8, n: int | None = None, alpha: float = 0.05) -> float:
        """The smallest rise that the test would find with that `power`, in this window or one of n values."""
        alpha, length = number(alpha, "alpha", 0, 1), len(self.observed)
        n = length if n is None else whole_number(n, "n", 1, LONGEST_WAIT * length)
        errors = self._of_mean
        needed = errors.bounds(1 - alpha)[1] - errors.centres
        margin = errors.sds * special.stdtrit(errors.freedom, number(power, "power", alpha, 1))
        distance = (needed + margin) * (1 if n == length else self._relative_error(n))
        return float(self._band(self._baseline, distance) - self._baseline if self.log else distance)

    @cached_property
    def _all_placebos(self) -> tuple[Placebo, ...]:
        return self._placebos()

    @property
    def placebos(self) -> Floats:
        """The sizes that the same test finds at earlier dates, and then on each control. Each takes a fit."""
        return np.array([placebo.size for placebo in self._all_placebos])


def basis_of(effect: Effect) -> Basis:
    return effect._basis


def window_of(effect: Effect) -> range:
    return effect._window


def placebos_of(effect: Effect) -> tuple[Placebo, ...]:
    return effect._all_placebos


def standard_error(effect: Effect) -> float:
    """Of the size."""
    return float(effect._of_mean.sds) * (effect._baseline if effect.log else 1)


def with_closed_times(effect: Effect, count: int) -> Effect:
    """The effect with its means taken over so many more values, which are all 0 and were expected to be."""
    share = effect._count / (effect._count + count)
    errors = effect._of_mean
    return replace(
        effect,
        size=share * effect.size,
        _baseline=share * effect._baseline,
        _count=effect._count + count,
        _of_mean=errors if effect.log else errors._replace(sds=share * errors.sds),
    )
