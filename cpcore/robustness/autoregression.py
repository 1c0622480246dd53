"""Short-memory noise as an autoregression, held as partial autocorrelations, for many series at once."""

import numpy as np

from cpcore.arrays import TINY, Floats, Ints, inner

# BIC stops early on a slowly fading memory, such as AR(1) plus white noise, and the variance comes out too
# small. Two more lags, where there is any memory at all, cut such false alarms from 16% to 6%.
EXTRA_LAGS = 2


def most_lags(n: int) -> int:
    return max(1, min(n // 15, round(1.5 * np.log(n)), 14))


def partial_autocorrelations(residuals: Floats, parameters: int, order: Ints | None = None) -> Floats:
    """Of the residuals of a fit with so many `parameters`; zero beyond `order`, chosen unless given."""
    n = residuals.shape[-1]
    lags = np.arange(1, most_lags(n) + 1)
    products = [inner(residuals[..., lag:], residuals[..., :-lag]) for lag in lags]
    acf = np.concatenate(products, axis=-1) / np.maximum(inner(residuals, residuals), TINY)

    # Durbin-Levinson.
    partial, coefficients, unexplained = np.empty_like(acf), acf[..., :0], np.ones_like(acf[..., :1])
    for done in range(len(lags)):
        latest = (acf[..., done : done + 1] - inner(coefficients, acf[..., :done][..., ::-1])) / unexplained
        partial[..., done : done + 1] = latest
        coefficients, unexplained = _extend(coefficients, latest), unexplained * (1 - latest**2)

    bic = np.cumsum(n * np.log1p(-(partial**2)) + np.log(max(n, 200)), axis=-1)
    chosen = np.where(bic.min(axis=-1) < 0, bic.argmin(axis=-1) + 1 + EXTRA_LAGS, 1)
    bias = (parameters * (1 + partial) + 2 * partial + (lags % 2 == 0)) / n  # to first order in 1/n
    kept = lags <= (chosen[..., np.newaxis] if order is None else order)
    return np.where(kept, np.clip(partial + bias, -0.98, 1 - 2 / n), 0.0)


def _extend(coefficients: Floats, partial: Floats) -> Floats:
    return np.concatenate([coefficients - partial * coefficients[..., ::-1], partial], axis=-1)


def lag_polynomial(partial: Floats) -> Floats:
    """1, −φ₁, −φ₂, … for one series."""
    coefficients = partial[:0]
    for latest in np.trim_zeros(partial, "b"):
        coefficients = _extend(coefficients, np.array([latest]))
    return np.concatenate([[1.0], -coefficients])


def inflation(partial: Floats) -> Floats:
    """The long-run variance over the marginal one: 1 + 2 Σ ρ_h."""
    return np.asarray(np.prod((1 + partial) / (1 - partial), axis=-1, keepdims=True))


def long_run_variance(residuals: Floats, parameters: int) -> Floats:
    variance = inner(residuals, residuals) / max(residuals.shape[-1] - parameters, 1)
    return variance * inflation(partial_autocorrelations(residuals, parameters))
