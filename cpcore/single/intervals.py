"""Intervals for when a change happened and how large it is, allowing for the search that found it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from cpcore.arrays import TINY, Floats
from cpcore.laws.calibration import exact_calibration
from cpcore.laws.long_series import proxy_of
from cpcore.laws.planning import invert, power_curve
from cpcore.models.base import Known
from cpcore.models.mean import MEAN
from cpcore.models.shapes import STEP, Shape
from cpcore.robustness.autoregression import long_run_variance, partial_autocorrelations
from cpcore.robustness.scale import UNEVEN_SPREAD, local_scale, spread_cuts
from cpcore.search import Search

STRONG = 9.0  # a peak, in standard errors, beyond which only a fading bias from the search remains
# For a kink the drop is χ²₁ in the limit. Among detections that covers too seldom; this much more does not.
KINK_ALLOWANCE = 1.3


class Interval(NamedTuple):
    low: float
    high: float


class Span(NamedTuple):
    low: int
    high: int


class Dispersion(NamedTuple):
    """How many times more variable each estimate is than the model supposes."""

    location: float
    size: float


def dispersion(influence: Floats, shape: Shape, tau: int) -> Dispersion:
    """From the noise's memory, widened as Student's t would for the error in it, and its spread by place."""
    n, parameters = len(influence), shape.parameters + 1
    partial = np.trim_zeros(partial_autocorrelations(influence, parameters), "b")
    df = 2 * n / (2 + np.sum(4 / (1 - partial**2)))  # from the variance of its logarithm
    widening = special.stdtrit(max(df, 2), 0.975) / special.ndtri(0.975)
    long_run = float(long_run_variance(influence, parameters)[0] * widening**2)

    scale = local_scale(influence, spread_cuts(influence, UNEVEN_SPREAD))
    relative = np.square(scale / scale.max())
    relative /= relative.mean()
    weighted = np.average(relative, weights=np.square(shape.flatten(shape.feature(n, tau))) + TINY)
    # Location hangs on the few points nearest the change, which negative memory does not steady.
    nearby = relative[max(tau - 5, 0) : tau + 5].max()
    return Dispersion(
        max(long_run, float(np.mean(influence**2))) * max(nearby, 1), long_run * max(weighted, 1)
    )


def likelihood_drop(search: Search, level: float) -> float:
    """How far below its peak the LR lies at the true τ, with probability `level`."""
    return jump_drop(level) if search.model.shape is STEP else kink_drop(level)


def jump_drop(level: float) -> float:
    # Each side of a jump is a random walk with drift, whose maximum is exponential: 7.35 at 95%.
    return -2 * math.log(1 - math.sqrt(level))


def kink_drop(level: float) -> float:
    return KINK_ALLOWANCE * float(special.chdtri(1, 1 - level))


def within_drop(profile: Floats, tau: int, drop: float) -> Span:
    """The span of the splits whose LR is within `drop` of that at `tau`."""
    close = np.flatnonzero(profile >= profile[tau - 1] - drop) + 1
    return Span(int(close[0]), int(close[-1]))


def _mean_chain(search: Search, alpha: float) -> tuple[Search, float]:
    """The same search under the one model whose law is known exactly, and its threshold."""
    chain = Search(MEAN, search.n, search.min_segment, Known(sigma=1.0))
    return chain, exact_calibration(chain, proxy_of(chain), alpha).threshold


def detectable_signal(search: Search, alpha: float, power: float, threshold: float) -> float:
    """The mid-series signal √ν that crosses `threshold`, or the mean model's if higher, with `power`."""
    chain, least = _mean_chain(search, alpha)
    curve = power_curve(chain, least, search.n // 2)
    signal = invert(curve, power, 30)
    threshold = max(threshold, least)
    if search.known.sigma is None and not search.model.counts:
        # With the spread estimated, LR grows only as the logarithm of the signal.
        threshold = search.n * math.expm1(min(threshold / search.n, 50))
    return signal + math.sqrt(threshold) - math.sqrt(least)


@dataclass(frozen=True)
class Selection:
    """A peak that was searched for, on the scale of the mean model: in standard errors."""

    chain: Search
    threshold: float
    tau: int
    peak: float
    detected: bool

    def _solve(self, peak: float, probability: float, given_detection: bool) -> float:
        as_high, over = (power_curve(self.chain, bar, self.tau) for bar in (peak**2, self.threshold))
        return invert(
            (lambda s: as_high(s) / over(s)) if given_detection else as_high, probability, peak + 40
        )

    def signal(self, probability: float) -> float:
        """The signal √ν at `tau` under which a peak this high has that probability, given any detection."""
        capped = max(min(self.peak, max(STRONG, math.sqrt(self.threshold) + 5)), 1e-3)
        signal = self._solve(capped, probability, self.detected)
        if probability > 0.5:
            # Given a bare detection, or a very flat series, the upper limit would collapse to zero.
            signal = max(signal, float(special.ndtri(probability)))
        if self.peak > capped:
            bias = capped - self._solve(capped, 0.5, given_detection=False)
            signal += self.peak - capped + bias * (1 - capped / self.peak)
        return signal

    def shrinkage(self) -> float:
        """The factor that makes the estimated size median-unbiased."""
        return self.signal(0.5) / self.peak if self.peak > 0 else 0.0


def selection(search: Search, tau: int, alpha: float, strength: float, detected: bool) -> Selection:
    """`strength` is √(statistic / threshold), which places any model's peak on the mean model's scale."""
    chain, threshold = _mean_chain(search, alpha)
    return Selection(chain, threshold, tau, math.sqrt(threshold) * strength, detected)
