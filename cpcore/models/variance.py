"""A change in variance about a fixed mean, which is given or is the mean of the whole series."""

import numpy as np

from cpcore.arrays import EPSILON, TINY, Floats, centre
from cpcore.models.base import Fit, Known, Model, Process, two_levels
from cpcore.models.spread import log_spread_ratio, spread_score, variance_lr


def _deviations(x: Floats, known: Known) -> Floats:
    return centre(x) if known.mean is None else x - known.mean


def profile(x: Floats, known: Known) -> Floats:
    squares = np.square(_deviations(x, known))
    left = np.cumsum(squares, axis=-1)
    right = np.cumsum(squares[..., :0:-1], axis=-1)[..., ::-1]  # not total − left, which loses a quiet end
    return variance_lr(x, left[..., :-1], right, left[..., -1:], tied_lr=0.0)


def fit(x: Floats, tau: int, known: Known) -> Fit:
    n = len(x)
    before, after = (float(np.sqrt(np.mean(side**2))) for side in np.split(_deviations(x, known), [tau]))
    level = np.full(n, x.mean() if known.mean is None else known.mean)
    floor = EPSILON * max(before, after) + TINY
    log_ratio = np.log(max(after, floor) / max(before, floor))
    error = np.sqrt(0.5 / tau + 0.5 / (n - tau))
    return Fit(before, after, level, two_levels(before, after, tau, n), log_ratio, error)


def generate(noise: Floats, process: Process) -> Floats:
    if process.size <= -1:
        raise ValueError("size must be above -1: it is added to a standard deviation of 1.")
    noise[..., process.tau :] *= 1 + process.size
    return noise


VARIANCE = Model(
    name="variance",
    title="spread",
    quantity="standard deviation",
    profile=profile,
    fit=fit,
    generate=generate,
    scores=lambda x, known: [spread_score(_deviations(x, known))],
    score_effect=log_spread_ratio,
    influence=lambda residuals: (residuals**2 - 1) / np.sqrt(2),
    options=("mean",),
    least_length=3,
    spreads=True,
    ratio=True,
)
