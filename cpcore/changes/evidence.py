"""One change alone between its neighbours, where the single-change tests and intervals apply."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from cpcore.arrays import TINY, Floats, is_negligible
from cpcore.changes.choices import Choices
from cpcore.models.base import Fit
from cpcore.robustness.robust import LEAST_LENGTH
from cpcore.search import Search, make_search, observed_profile
from cpcore.single.detection import Detection, detect
from cpcore.single.intervals import Dispersion, Interval, Span, dispersion, likelihood_drop, within_drop

LEAST_ALPHA = 1e-5  # that a simulation can serve


def single_test(values: Floats, clock: Floats, model: str, choices: Choices) -> Detection:
    robust = choices.memory and len(values) >= LEAST_LENGTH
    least = 2 if not robust and len(values) >= 4 else None  # one value is never a segment
    return detect(
        values,
        model,
        alpha=max(choices.alpha, LEAST_ALPHA),
        min_segment=least,
        robust=robust,
        times=clock,
        rng=choices.seed,
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence:
    start: int = 0
    tau: int = 1
    """Counted from `start`."""
    values: Floats
    """The residuals, with this change put back."""
    clock: Floats
    model: str
    choices: Choices
    log_level: float | None = None
    """If the values are logs, the series' level at the change."""
    on_trend: bool = False
    """A jump between fitted slopes, which makes it twice as uncertain as one between levels."""
    firm: bool = True
    """It survived the second opinion, among all the changes."""
    whole: Detection | None = None
    """The test of the whole series, when this is its only change: all then comes from that."""

    @cached_property
    def test(self) -> Detection:
        return self.whole or single_test(self.values, self.clock, self.model, self.choices)

    @cached_property
    def textbook(self) -> Detection:
        return single_test(self.test._x, self.clock, self.model, replace(self.choices, memory=False))

    @property
    def tentative(self) -> bool:
        # A lone change has the test's own second opinion; among others, the whole layout's.
        alone = self.whole is not None or self.model == "variance"
        return not self.firm or not self.test.detected or (alone and self.test.tentative)

    def location(self, level: float) -> Span:
        if self.whole:
            return self.whole.location_interval(level)
        drop = likelihood_drop(self._search, level) * self._dispersion.location * (1 + self.on_trend)
        low, high = within_drop(observed_profile(self.values, self._search), self.tau, drop)
        return Span(self.start + low, self.start + high)

    def size(self, level: float, before: float, after: float) -> Interval:
        size, n = after - before, len(self.values)
        if self.whole and not self.log_level and self.model == "mean":
            return self.whole.size_interval(level)
        quantile = float(special.stdtrit(max(n - 3, 1), (1 + level) / 2)) * math.sqrt(self._dispersion.size)
        reach = quantile * self._fit.standard_error * (1 + self.on_trend)
        if self.model == "variance":
            reach = quantile * math.sqrt(before**2 / self.tau / 2 + after**2 / (n - self.tau) / 2)
        elif self.log_level:  # each side's error is in proportion to its own level
            share = self.tau / n
            reach *= (
                self.log_level
                if self.model == "slope"
                else math.sqrt(before**2 * (1 - share) + after**2 * share)
            )
        return Interval(size - reach, size + reach)

    @cached_property
    def _search(self) -> Search:
        return make_search(len(self.values), self.model, None, times=self.clock)

    @cached_property
    def _fit(self) -> Fit:
        return self._search.model.fit(self.values, self.tau, self._search.known)

    @cached_property
    def _dispersion(self) -> Dispersion:
        model, residuals = self._search.model, self.values - self._fit.level
        if not self.choices.memory or len(residuals) < LEAST_LENGTH or is_negligible(residuals, self.values):
            return Dispersion(1.0, 1.0)
        return dispersion(
            model.influence(residuals / np.maximum(self._fit.spread, TINY)), model.shape, self.tau
        )
