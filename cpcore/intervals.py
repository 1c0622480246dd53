"""Intervals for when a change happened and how large it is, allowing for the search that found it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from cpcore.arrays import Floats
from cpcore.autoregression import long_run_variance, partial_autocorrelations
from cpcore.calibration import exact_calibration
from cpcore.long_series import proxy_of
from cpcore.models.base import Known
from cpcore.models.mean import MEAN
from cpcore.planning import invert, power_curve
from cpcore.search import Search
from cpcore.shapes import KINK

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
    """How many times more variable the data are than the model supposes: one by one, and summed."""

    marginal: float
    long_run: float


def dispersion(influence: Floats, parameters: int) -> Dispersion:
    """The long-run figure is widened, as Student's t would, for the error in estimating it."""
    partial = np.trim_zeros(partial_autocorrelations(influence, parameters), "b")
    df = 2 * len(influence) / (2 + np.sum(4 / (1 - partial**2)))  # from the variance of its logarithm
    widening = special.stdtrit(max(df, 2), 0.975) / special.ndtri(0.975)
    long_run = long_run_variance(influence, parameters)[0] * widening**2
    return Dispersion(float(np.mean(influence**2)), float(long_run))


def likelihood_drop(search: Search, level: float) -> float:
    """How far below its peak the LR lies at the true τ, with probability `level`."""
    if search.model.shape is KINK:
        return KINK_ALLOWANCE * float(special.chdtri(1, 1 - level))
    # Each side of a jump is a random walk with drift, whose maximum is exponential: 7.35 at 95%.
    return -2 * math.log(1 - math.sqrt(level))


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
    signal = invert(lambda shift: float(curve(np.asarray(shift))), power, 30)
    return signal + math.sqrt(max(threshold, least)) - math.sqrt(least)


def signal_quantiles(
    search: Search, tau: int, alpha: float, strength: float, detected: bool
) -> tuple[float, Callable[[float], float]]:
    """The observed peak in standard errors, and the confidence quantiles of the signal √ν behind it.

    `strength` is √(statistic / threshold), which places any model's peak on the scale of the mean model.
    The quantiles invert the exact law of the peak, given detection if there was one, for a change at `tau`.
    """
    chain, threshold = _mean_chain(search, alpha)
    peak = math.sqrt(threshold) * strength
    capped = max(min(peak, max(STRONG, math.sqrt(threshold) + 5)), 1e-3)
    as_high, over = power_curve(chain, capped**2, tau), power_curve(chain, threshold, tau)

    def solve(probability: float, conditional: bool) -> float:
        def chance(shift: float) -> float:
            at = np.asarray(shift)
            return float(as_high(at) / over(at) if conditional else as_high(at))

        return invert(chance, probability, capped + 40)

    def quantile(probability: float) -> float:
        signal = solve(probability, detected)
        if probability > 0.5:
            # Given a bare detection, or a very flat series, the upper limit would collapse to zero.
            signal = max(signal, float(special.ndtri(probability)))
        if peak > capped:
            signal += peak - capped + (capped - solve(0.5, False)) * (1 - capped / peak)
        return signal

    return peak, quantile
