"""A spread that varies through a series, as a few constant stretches."""

from itertools import pairwise

import numpy as np

from cpcore.arrays import TINY, Floats

SHORTEST = 5
MOST_CUTS = 12
GAUSSIAN_DISPERSION = 0.5  # the variance of Gaussian sizes over their squared mean, nearly
UNEVEN_SPREAD = 9.0  # a low penalty, for when missing a change in spread costs more than imagining one


def spread_cuts(residuals: Floats, penalty: float) -> list[int]:
    """Binary segmentation of the residuals' sizes, while the best cut's LR passes `penalty`."""
    cuts: list[int] = []
    pending = [(0, len(residuals))]
    while pending and len(cuts) < MOST_CUTS:
        start, stop = pending.pop(0)
        gain, tau = _best_cut(np.abs(residuals[start:stop]))
        if gain > penalty:
            cuts.append(start + tau)
            pending += [(start, start + tau), (start + tau, stop)]
    return sorted(cuts)


def _best_cut(sizes: Floats) -> tuple[float, int]:
    """By a gamma quasi-likelihood, whose dispersion allows for heavy tails."""
    n = len(sizes)
    if n < 2 * SHORTEST or not sizes.any():
        return 0.0, 0
    sizes = sizes / sizes.mean() + 0.05  # or a few ties would be a stretch with no spread at all
    taus = np.arange(SHORTEST, n - SHORTEST + 1, n // 20_000 + 1)
    sums = np.cumsum(sizes)
    before, after = sums[taus - 1] / taus, (sums[-1] - sums[taus - 1]) / (n - taus)
    gains = n * np.log(sums[-1] / n) - taus * np.log(before) - (n - taus) * np.log(after)
    best = int(gains.argmax())
    relative = sizes / np.repeat([before[best], after[best]], [taus[best], n - taus[best]])
    return 2 * float(gains[best]) / max(float(relative.var()), GAUSSIAN_DISPERSION), int(taus[best])


def local_scale(residuals: Floats, cuts: list[int]) -> Floats:
    """The root mean square of each value's stretch."""
    bounds = [0, *cuts, len(residuals)]
    scales = [np.sqrt(np.mean(np.square(residuals[start:stop]))) for start, stop in pairwise(bounds)]
    return np.repeat(np.maximum(scales, 1e-9 * max(scales) + TINY), np.diff(bounds))
