"""A spread that varies through a series, as a few constant stretches."""

import math
from itertools import pairwise

import numpy as np

from cpcore.arrays import TINY, Floats, Ints, inner
from cpcore.models.shapes import Shape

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
    if n < 2 * SHORTEST or sizes.mean() < TINY:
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


def scale_round(residuals: Floats, tau: int, spikes: Ints) -> Floats:
    """The local scale. A noisy end easily passes for a change at `tau`, so there suspicion is enough."""
    n, cuts, restored = len(residuals), spread_cuts(residuals, UNEVEN_SPREAD), residuals.copy()
    restored[spikes] = 4 * residuals.std()  # among other large values, they were the noise's own
    short, late = min(tau, n - tau), tau > n / 2
    lengths = np.arange(max(short, 4), min(short + 10, n // 2) + 1)
    if short <= n / 8:
        sums = np.cumsum(np.square(restored[::-1] if late else restored))
        ends, rests = sums[lengths - 1] / lengths, (sums[-1] - sums[lengths - 1]) / (n - lengths)
        ratios = np.maximum(ends / (rests + 1e-12 * ends + TINY), 1)
        gains = lengths * (ratios - 1 - np.log(ratios))
        best = gains.argmax()
        if ratios[best] > 1.8 and (lengths[best] == short or gains[best] > 4):
            cut = int(n - lengths[best] if late else lengths[best])
            return local_scale(restored, sorted({cut, *(each for each in cuts if (each < cut) == late)}))
    return local_scale(residuals, cuts)


def discount(scale: Floats, shape: Shape) -> Floats:
    """How many times more variable than usual the contrast at each τ may be, from a noisy stretch nearby."""
    lengths = np.diff(np.flatnonzero(np.diff(scale, prepend=0, append=0)))
    variances = np.square(scale / scale.max())
    variances /= variances.mean()
    # The noisier stretches raise the false alarms, so each is put at about the 99% upper limit of its SD.
    variances *= np.square(1 + (variances > 1) * np.repeat(1.65 / np.sqrt(lengths), lengths))
    # A quiet stretch earns no credit: in skewed noise those are the low ones.
    return np.maximum(contrast_variances(shape, variances), 1)


def contrast_variances(shape: Shape, variances: Floats) -> Floats:
    """Of the contrast at each τ, where the noise is independent and has these variances."""
    n, clock = len(variances), shape.clock(len(variances))
    early = _left_variances(variances, clock - clock[0], shape.parameters - 1)
    late = _left_variances(variances[::-1], clock[-1] - clock[::-1], shape.parameters - 1)[::-1]
    # Each is accurate near its own end. A step's later side starts after τ, and a hinge's at it.
    sums = np.where(clock[:-1] < clock.mean(), early[:-1], late[1:] if shape.parameters == 1 else late[:-1])
    return np.asarray(sums / shape.variances(n)[:-1])


def _left_variances(variances: Floats, times: Floats, degree: int) -> Floats:
    """Of the noise's product with (time left until τ)^degree, less that regressor's fit with no change."""

    def products(values: Floats, power: int) -> Floats:
        terms = (
            math.comb(power, k) * times ** (power - k) * np.cumsum(values * (-times) ** k, axis=-1)
            for k in range(power + 1)
        )
        return np.asarray(sum(terms))

    basis = np.array([np.ones_like(times), (times - times.mean()) / times.std()][: degree + 1])
    fits, weighted = products(basis, degree) / len(times), basis * variances
    fitted = np.einsum("at,ab,bt->t", fits, inner(weighted, basis[:, np.newaxis])[..., 0], fits)
    return np.asarray(
        products(variances, 2 * degree) - 2 * np.sum(fits * products(weighted, degree), 0) + fitted
    )
