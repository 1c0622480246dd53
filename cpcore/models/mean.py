"""A change in mean: LR_τ = C_τ²/σ², or n log(RSS₀/RSS₁) when σ is unknown."""

from functools import partial

import numpy as np

from cpcore.arrays import Floats
from cpcore.models.base import Fit, Known, Model, Process, two_levels
from cpcore.models.gaussian import least_squares_profile, residual_sigma, resolve_sigma
from cpcore.models.shapes import STEP


def fit(x: Floats, tau: int, known: Known) -> Fit:
    n = len(x)
    before, after = float(x[:tau].mean()), float(x[tau:].mean())
    level = two_levels(before, after, tau, n)
    sigma = resolve_sigma(x, known.sigma, residual_sigma(x - level, 2))
    error = sigma * np.sqrt(1 / tau + 1 / (n - tau))
    return Fit(before, after, level, np.full(n, sigma), after - before, error)


def generate(noise: Floats, process: Process) -> Floats:
    if process.size:
        noise[..., process.tau :] += process.size
    return noise


MEAN = Model(
    name="mean",
    title="level",
    quantity="mean",
    profile=partial(least_squares_profile, STEP),
    fit=fit,
    generate=generate,
    contrasts=lambda x, known: STEP.contrasts(STEP.flatten(x)),
    options=("sigma",),
)
