"""A continuous change in slope: a line against a line with a kink at point τ."""

from functools import partial

import numpy as np

from cpcore.arrays import Floats
from cpcore.models.base import Fit, Known, Model, Process
from cpcore.models.gaussian import least_squares_profile, residual_sigma, resolve_sigma
from cpcore.shapes import KINK


def fit(x: Floats, tau: int, known: Known) -> Fit:
    n = len(x)
    size, residuals = KINK.project(KINK.flatten(x), tau)
    level = x - residuals
    before = float(level[tau - 1] - level[0]) / (tau - 1)
    sigma = resolve_sigma(x, known.sigma, residual_sigma(residuals, 3))
    # The kink is estimated too, so the error is that of two free lines.
    error = sigma * np.sqrt(sum(12 / (k**3 - k) for k in (tau, n - tau + 1)))
    return Fit(before, before + float(size[0]), level, np.full(n, sigma), float(size[0]), error)


def generate(noise: Floats, process: Process) -> Floats:
    return noise + process.size * KINK.feature(noise.shape[-1], process.tau) if process.size else noise


SLOPE = Model(
    name="slope",
    title="trend",
    quantity="slope",
    profile=partial(least_squares_profile, KINK),
    fit=fit,
    generate=generate,
    contrasts=lambda x, known: KINK.contrasts(KINK.flatten(x)),
    shape=KINK,
    options=("sigma",),
    least_length=3,
)
