"""The exact law of max LR for a change in mean with σ known.

The signed CUSUMs Z_τ form a Gaussian Markov chain. Given Z_τ, the chain before τ and the chain after it
are independent, and neither depends on the size of a change at τ. So one recursion, for the chance of
having crossed ±√c before τ, gives the tail probability and the whole power curve.
"""

import math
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
    exponent = np.maximum(-0.5 * z * z, -500)  # clipped, because underflow is slow
    return np.exp(exponent - 0.5 * math.log(2 * math.pi))


def _transitions(steps: Floats, bar: float, z: Floats, w: Floats) -> tuple[Floats, Floats]:
    """For each step back in time from each node: the chance of lying outside, and of each node inside."""
    step = steps[:, np.newaxis]
    spread = np.sqrt(-np.expm1(-step))
    source, target, edge = z / spread, np.exp(-step / 2) * z / spread, bar / spread
    kernels = _gaussian(target[..., np.newaxis] - source[:, np.newaxis])
    near = int((target < 9).sum(axis=1).max())  # only these nodes feel their mirror images
    kernels[:, :near, :near] += _gaussian(target[:, :near, np.newaxis] + source[:, np.newaxis, :near])
    kernels *= (w / spread)[:, np.newaxis]
    return special.ndtr(target - edge) + special.ndtr(-target - edge), kernels


def _advance(crossed: Floats, n: int, start: int, stop: int, bar: float, z: Floats, w: Floats) -> Floats:
    """Carry P(crossed before t | Z_t = z) from t = start to t = stop."""
    if start == stop:
        return crossed
    steps = np.diff(special.logit(np.arange(start, stop + 1) / n))  # the correlation is exp(−step/2)
    firsts = np.flatnonzero(np.diff(np.floor(np.log(steps) / KERNEL_TOLERANCE), prepend=np.inf))
    repeats = np.diff(firsts, append=len(steps))
    shared, batch = np.add.reduceat(steps, firsts) / repeats, max(1, 2**15 // len(z) ** 2)
    for first in range(0, len(shared), batch):
        some = slice(first, first + batch)
        for outside, kernel, count in zip(*_transitions(shared[some], bar, z, w), repeats[some], strict=True):
            for _ in range(count):
                crossed = outside + np.einsum("ij,j->i", kernel, crossed)
        report(firsts[first] / len(steps))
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
