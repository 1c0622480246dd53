"""Array types, and the few reductions that every kernel uses. Time runs along the last axis."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

EPSILON = float(np.finfo(np.float64).eps)
TINY = float(np.finfo(np.float64).tiny)


def inner(a: Floats, b: Floats) -> Floats:
    """The inner product over time, keeping that axis. Not BLAS, whose threads would fight ours."""
    products: Floats = np.einsum("...i,...i->...", a, b)
    return products[..., np.newaxis]


def centre(x: Floats) -> Floats:
    mean = x.mean(axis=-1, keepdims=True)
    centred: Floats = x - mean
    # Around a large offset the mean is rounded, and a cumulative sum would pile that error up.
    if np.abs(mean).max() > 100 * np.abs(centred[..., 0]).mean():
        centred -= centred.mean(axis=-1, keepdims=True)
    return centred


def splits(n: int) -> Floats:
    """Every τ from 1 to n − 1, as floats so that products cannot overflow."""
    return np.arange(1.0, n)


def rounding_error(low: float, high: float) -> float:
    """Differences below this, among values from `low` to `high`, come from floating point alone."""
    return 4 * EPSILON * max(abs(low), abs(high)) + 1e-13 * (high - low)


def is_negligible(residuals: Floats, x: Floats) -> bool:
    return bool(inner(residuals, residuals)[0] <= len(x) * rounding_error(x.min(), x.max()) ** 2)


def sample_rows(n: int, most: int = 50_000) -> Ints | slice:
    """All rows, or so many scattered ones, in order. They follow the golden ratio, so suit no season."""
    return slice(None) if n <= most else _scattered(n, most)


@lru_cache(maxsize=8)
def _scattered(n: int, most: int) -> Ints:
    rows = np.arange(most)
    return ((rows + rows * 0.6180339887 % 1) * (n / most)).astype(np.intp)


def sample(x: Floats) -> Floats:
    """Enough of a long series for a median or a quantile."""
    return x[sample_rows(len(x))]


def mad(x: Floats) -> Floats:
    """The median absolute deviation, scaled as in R to estimate a Gaussian σ."""
    deviations = np.abs(x - np.median(x, axis=-1, keepdims=True))
    return np.asarray(1.4826 * np.median(deviations, axis=-1, keepdims=True))


def kurtosis(x: Floats) -> float:
    """3 for Gaussian values."""
    return float(np.mean(np.square(np.square(centre(x) / max(x.std(), TINY)))))


def lag_one(residuals: Floats) -> float:
    """The lag-1 autocorrelation of values whose mean is 0."""
    return float(inner(residuals[1:], residuals[:-1])[0] / max(inner(residuals, residuals)[0], TINY))


def shocks(residuals: Floats, phi: float | None = None) -> Floats:
    """What positive lag-1 memory, their own unless given, leaves unexplained."""
    phi = min(max(lag_one(residuals) if phi is None else phi, 0), 0.99)
    return np.append(residuals[0] * np.sqrt(1 - phi**2), residuals[1:] - phi * residuals[:-1])
