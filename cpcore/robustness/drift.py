"""The second opinion: would a change survive if the noise were a slow drift under white noise?

A fitted step absorbs such memory, so that its residuals look innocent. Here the noise is fitted afresh with
the change and without it, by likelihood, from a family that runs from white noise to a random walk.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.linalg import lapack

from cpcore.arrays import TINY, Floats, Ints
from cpcore.models.shapes import Shape

MOST_CELLS = 1_000
OVER_A_LINE = 3.84  # of LR, the 5% point of χ²₁: a faint trend is the smoothest drift, and much like a step
_RATIOS = (0.002, 0.008, 0.03, 0.1, 0.3, 1.0, 5.0)  # of the drift's shocks to the white noise, in variance
_NOISES = [
    (0.0, 0.0),
    *((phi, 1e3) for phi in (0.2, 0.4, 0.6, 0.8, 0.9)),
    *((phi, ratio) for phi in (0.8, 0.9, 0.96, 0.99) for ratio in _RATIOS),
    (0.995, 1e3),
]


def firm_gain(n: int, of_spread: bool = False) -> float:
    """The LR that drift alone seldom gives a change. The sizes of shocks are skewed, and need more."""
    return 2 * float(np.log(min(n, MOST_CELLS))) + 2 + 2.5 * of_spread


def cell_starts(n: int, cuts: Sequence[int] = ()) -> Ints:
    """Single values if they are few enough, else blocks laid evenly between the `cuts`."""
    width = -(-n // MOST_CELLS)
    stretches = pairwise([0, *sorted(set(cuts)), n])
    starts = [np.linspace(a, b, max(round((b - a) / width), 1), endpoint=False) for a, b in stretches]
    return np.concatenate(starts).round().astype(np.intp)


def drift_grams(columns: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """For each noise, the columns' products under its inverse covariance, and its log determinant.

    `weights` are the inverse variances of the white part. Once quasi-differenced, the sum is tridiagonal.
    """
    white, grams, determinants = np.median(weights) / weights, [], []
    for phi, ratio in _NOISES:
        differenced = np.concatenate([columns[:1], columns[1:] - phi * columns[:-1]])
        diagonal = white + ratio + np.append(ratio * phi**2 / (1 - phi**2), phi**2 * white[:-1])
        pivots, multipliers, _ = lapack.dpttrf(diagonal, -phi * white[:-1])
        grams.append(differenced.T @ lapack.dpttrs(pivots, multipliers, differenced)[0])
        determinants.append(np.log(pivots).sum())
    return np.array(grams), np.array(determinants)


def least_deviance(grams: Floats, determinants: Floats, kept: Sequence[int], n: int) -> float:
    """−2 log likelihood of the last column regressed on the `kept` ones, under its best noise."""
    inside, across = grams[:, kept][:, :, kept], grams[:, kept, -1]
    norms = np.sqrt(np.maximum(np.einsum("kii->ki", inside), TINY))
    inside = inside / norms[:, :, None] / norms[:, None, :] + 1e-12 * np.eye(len(kept))
    explained = np.sum(across / norms * np.linalg.solve(inside, (across / norms)[..., None])[..., 0], axis=-1)
    rss = np.maximum(grams[:, -1, -1] - explained, 1e-11 * grams[:, -1, -1] + TINY)
    return float(np.min(n * np.log(rss) + determinants))


def is_firm(y: Floats, scale: Floats, shape: Shape, tau: int, of_spread: bool) -> bool:
    """Whether a change at `tau` beats both drift alone and a line, where the noise has this local `scale`."""
    n = len(y)
    starts = cell_starts(n, [tau])
    sizes = np.diff(starts, append=n)
    raw = (np.ones(n), shape.clock(n), shape.feature(n, tau), y)
    columns = np.column_stack([np.add.reduceat(column, starts) / sizes for column in raw])
    grams = drift_grams(
        columns, sizes**2 / np.add.reduceat(np.maximum(scale / scale.max(), 1e-3) ** 2, starts)
    )
    base = [0, 1][: shape.parameters]
    without, line, within = (least_deviance(*grams, kept, len(starts)) for kept in (base, [0, 1], [*base, 2]))
    return without - within >= firm_gain(n, of_spread) and line - within >= OVER_A_LINE
