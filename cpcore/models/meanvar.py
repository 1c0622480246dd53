"""A change in mean and variance together."""

import numpy as np

from cpcore.arrays import TINY, Floats, centre
from cpcore.models import mean, variance
from cpcore.models.base import Fit, Known, Model, two_levels
from cpcore.models.gaussian import PERFECT_FIT
from cpcore.models.spread import spread_score, variance_lr


def _running_squares(x: Floats) -> Floats:
    """The sum of squares of each prefix about its own mean."""
    shifted = x - x[..., :1]  # near every prefix's values, so little cancels, and ties give exactly 0
    sums = np.cumsum(shifted, axis=-1)
    return np.asarray(np.cumsum(shifted**2, axis=-1) - sums**2 / np.arange(1.0, x.shape[-1] + 1))


def profile(x: Floats, known: Known) -> Floats:
    forward = _running_squares(x)
    left, total = forward[..., :-1], np.maximum(forward[..., -1:], TINY)
    right = _running_squares(x[..., :0:-1])[..., ::-1]
    # Where ties leave a side no variance, the evidence for a change in mean alone still counts.
    mean_only = -x.shape[-1] * np.log(np.clip((left + right) / total, PERFECT_FIT, 1))
    return variance_lr(x, left, right, total, tied_lr=mean_only)


def fit(x: Floats, tau: int, known: Known) -> Fit:
    n = len(x)
    before, after = float(x[:tau].mean()), float(x[tau:].mean())
    early, late = float(x[:tau].std()), float(x[tau:].std())
    error = np.sqrt(early**2 / (tau - 1) + late**2 / (n - tau - 1))
    level, spread = two_levels(before, after, tau, n), two_levels(early, late, tau, n)
    return Fit(before, after, level, spread, after - before, error)


MEANVAR = Model(
    name="meanvar",
    title="level and spread",
    quantity="mean",
    profile=profile,
    fit=fit,
    generate=lambda noise, process: mean.generate(variance.generate(noise, process), process),
    scores=lambda x, known: [x, spread_score(centre(x))],
    least_segment=2,
    least_length=4,
    dimension=2,
    spreads=True,
)
