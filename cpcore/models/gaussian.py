"""What the models with one common σ share: how σ is found, and how it turns a contrast into an LR."""

from collections.abc import Callable

import numpy as np

from cpcore.arrays import EPSILON, TINY, Floats, inner, is_negligible, mad, rounding_error
from cpcore.models.base import Known, Sigma
from cpcore.models.shapes import Shape

# A perfect fit has an infinite LR. Flooring RSS₁/RSS₀ here keeps it finite, about 72 n.
PERFECT_FIT = EPSILON**2


def mad_sigma(x: Floats, phi: float | Floats = 0.0) -> Floats:
    """The marginal σ from the MAD of differences, whose variance is 2(1 − φ)σ²."""
    spread = mad(np.diff(x))
    if x.ndim == 1 and spread[0] <= rounding_error(x.min(), x.max()):
        raise ValueError(
            "The MAD of differences is 0, because over half of the differences are equal, so "
            "sigma='mad' cannot scale this series; leave sigma unknown, or give its value."
        )
    return np.asarray(spread / np.sqrt(2 * (1 - phi)))


def resolve_sigma(x: Floats, sigma: Sigma, estimate: float, phi: float = 0.0) -> float:
    if sigma is None:
        return estimate
    return float(mad_sigma(x, phi)[0]) if isinstance(sigma, str) else sigma


def scale_by_sigma(gain: Floats, x: Floats, sigma: float | str, phi: float | Floats = 0.0) -> Floats:
    if sigma != 1:
        gain /= np.square(mad_sigma(x, phi) if isinstance(sigma, str) else sigma)
    return gain


def log_rss_ratio(gain: Floats, rss: Floats, rss_at: Callable[[int], float]) -> Floats:
    """n log(RSS₀/RSS₁), in place of `gain` = RSS₀ − RSS₁."""
    n = gain.shape[-1] + 1
    gain *= -1 / np.maximum(rss, 1e-290)
    # Where the fit is all but perfect the subtraction has no digits left, so refit the best few splits.
    refits = {}
    if gain.min() < 1e-7 - 1:
        if gain.ndim == 1:
            close = np.flatnonzero(gain < 1e-7 - 1)
            refits = {i: rss_at(i + 1) / rss[0] for i in close[np.argsort(gain[close])[:8]]}
        np.maximum(gain, EPSILON - 1, out=gain)
    np.log1p(gain, out=gain)
    for index, ratio in refits.items():
        gain[index] = np.log(max(ratio, PERFECT_FIT))
    gain *= -n
    return gain


def least_squares_profile(shape: Shape, x: Floats, known: Known) -> Floats:
    def rss_at(tau: int) -> float:
        residuals = shape.project(shape.flatten(x), tau)[1]
        return 0.0 if is_negligible(residuals, x) else float(inner(residuals, residuals)[0])

    flat = shape.flatten(x)
    rss = inner(flat, flat) if known.sigma is None else np.asarray(TINY)
    gain = shape.gains(flat)
    if known.sigma is None:
        return log_rss_ratio(gain, rss, rss_at)
    return scale_by_sigma(gain, for_differencing(shape, x), known.sigma)


def for_differencing(shape: Shape, x: Floats) -> Floats:
    """At uneven times a line has uneven differences, which the MAD must not take for noise."""
    return x if shape.times is None else shape.flatten(x)


def residual_sigma(residuals: Floats, parameters: int) -> float:
    return float(np.sqrt(inner(residuals, residuals)[0] / max(len(residuals) - parameters, 1)))
