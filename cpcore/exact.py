"""The exact law of max LR for a change in mean with σ known.

The signed CUSUMs Z_τ form a Gaussian Markov chain. Given Z_τ, the chain before τ and the chain after it
are independent, and neither depends on the size of a change at τ. So one recursion, for the chance of
having crossed ±√c before τ, gives the tail probability and the whole power curve.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from cpcore.arrays import Floats
from cpcore.engine import report

LONGEST = 10_000
# Successive steps whose lengths differ by less than this share one kernel; it costs under 10⁻⁵.
KERNEL_TOLERANCE = 0.02


@lru_cache(maxsize=64)
def _half_rule(half: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes on [−1, 1]: the positive half, as everything integrated is even."""
    nodes, weights = special.roots_legendre(2 * half)
    return nodes[half:], weights[half:]


def _gaussian(z: Floats) -> Floats:
    return np.exp(-0.5 * np.minimum(z * z, 1000)) / float(np.sqrt(2 * np.pi))  # clipped: underflow is slow


def _advance(crossed: Floats, n: int, start: int, stop: int, bar: float, z: Floats, w: Floats) -> Floats:
    """Carry P(crossed before t | Z_t = z) from t = start to t = stop."""
    if start == stop:
        return crossed
    steps = np.diff(special.logit(np.arange(start, stop + 1) / n))  # the correlation is exp(−step/2)
    bands = np.floor(np.log(steps) / KERNEL_TOLERANCE)
    for alike in np.split(steps, np.flatnonzero(np.diff(bands)) + 1):
        step = alike.mean()
        spread = np.sqrt(-np.expm1(-step))
        source, target, edge = z / spread, np.exp(-step / 2) * z / spread, bar / spread
        outside = special.ndtr(target - edge) + special.ndtr(-target - edge)
        kernel = _gaussian(target[:, np.newaxis] - source)
        near = np.searchsorted(target, 9)  # only these nodes feel their mirror images
        kernel[:near, :near] += _gaussian(target[:near, np.newaxis] + source[:near])
        kernel *= w / spread
        for _ in alike:
            crossed = outside + np.einsum("ij,j->i", kernel, crossed)
        start += len(alike)
        report(start / stop)
    return crossed


@lru_cache(maxsize=512)
def crossing_curve(n: int, min_segment: int, threshold: float, tau: int) -> Callable[[Floats], Floats]:
    """P(max LR > threshold) as a function of √ν, the mean of Z_τ under a change at a searched `tau`."""
    bar = float(np.sqrt(threshold))
    unit_nodes, unit_weights = _half_rule(4 * int(3 + 0.19 * bar * np.sqrt(n)))
    z, w = bar * unit_nodes, bar * unit_weights
    near, far = sorted((tau, n - tau))  # reversing time swaps the two sides
    short = _advance(np.zeros_like(z), n, min_segment, near, bar, z, w)
    long = _advance(short, n, near, far, bar, z, w)
    either = w * (short + long - short * long)

    def curve(shift: Floats) -> Floats:
        mean = np.minimum(np.abs(shift), bar + 40)[..., np.newaxis]
        inside = ((_gaussian(z - mean) + _gaussian(z + mean)) * either).sum(axis=-1)
        return np.asarray(np.minimum(inside + two_sided_tail(bar, shift), 1))

    return curve


def two_sided_tail(bar: float, shift: Floats | float = 0.0) -> Floats:
    """P(|Z| > bar) for Z ~ N(shift, 1): the tail of a non-central χ²₁ at bar²."""
    return np.asarray(special.ndtr(shift - bar) + special.ndtr(-shift - bar))


def tail(n: int, min_segment: int, threshold: float) -> float:
    return float(crossing_curve(n, min_segment, threshold, n // 2)(np.zeros(())))
