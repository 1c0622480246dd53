"""A continuous change in slope: a line against a line with a kink at point τ."""

from functools import partial

import numpy as np

from cpcore.arrays import TINY, Floats
from cpcore.models.base import Fit, Known, Model, Process
from cpcore.models.gaussian import for_differencing, least_squares_profile, residual_sigma, resolve_sigma
from cpcore.models.shapes import KINK, Shape, kink_at


def fit(shape: Shape, x: Floats, tau: int, known: Known) -> Fit:
    n = len(x)
    size, residuals = shape.project(shape.flatten(x), tau)
    level, times = x - residuals, shape.clock(n)
    bend = float(size[0])
    before = float((level[-1] - level[0] - bend * (times[-1] - times[tau - 1])) / times[-1])
    sigma = resolve_sigma(for_differencing(shape, x), known.sigma, residual_sigma(residuals, 3))
    # The kink is estimated too, so the error is that of two free lines.
    spans = (max(side.var() * len(side), TINY) for side in (times[:tau], times[tau - 1 :]))
    error = sigma * np.sqrt(sum(1 / span for span in spans))
    return Fit(before, before + bend, level, np.full(n, sigma), bend, error)


def generate(shape: Shape, noise: Floats, process: Process) -> Floats:
    return noise + process.size * shape.feature(noise.shape[-1], process.tau) if process.size else noise


def _model(shape: Shape) -> Model:
    return Model(
        name="slope",
        title="trend",
        quantity="slope",
        profile=partial(least_squares_profile, shape),
        fit=partial(fit, shape),
        generate=partial(generate, shape),
        contrasts=lambda x, known: shape.contrasts(shape.flatten(x)),
        shape=shape,
        at_times=lambda times: _model(kink_at(times)),
        options=("sigma",),
        least_length=3,
    )


SLOPE = _model(KINK)
