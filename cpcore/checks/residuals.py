"""Checks on the noise: its memory, its tails, its dispersion and its ties."""

import numpy as np
from scipy import special

from cpcore.arrays import TINY, Floats, centre, kurtosis, lag_one, mad
from cpcore.checks.finding import LEVEL, Finding


def autocorrelation(residuals: Floats) -> Finding | None:
    """Positive only: negative memory makes the textbook test cautious, not wrong."""
    n, rho = len(residuals), lag_one(centre(residuals))
    limit = max(-special.ndtri(LEVEL) / np.sqrt(n) - 2 / n, 0.05)
    return Finding("autocorrelation", rho) if rho > limit else None


def outliers(residuals: Floats) -> Finding | None:
    n = len(residuals)
    distance = np.abs(residuals - np.median(residuals)) / max(mad(residuals)[0], residuals.std() / 2, TINY)
    # The MAD is about as steady as the SD of 0.45 n points.
    limit = -float(special.stdtrit(0.45 * n, LEVEL / 2 / n))
    if distance.max() <= limit and kurtosis(residuals) > 3 + max(5 * np.sqrt(24 / n), 0.5):
        limit = 3.5  # heavy tails, though no one value is out of reach
    wild = np.flatnonzero(distance > limit)
    return Finding("outliers", float(distance.max()), tuple(wild.tolist())) if len(wild) else None


def excess_counts(x: Floats, rate: Floats) -> Finding | None:
    """Counts that vary more than Poisson ones: throughout, or else at a few points."""
    seen = rate > 0
    chance = np.where(x > rate, special.pdtrc(np.maximum(x - 1, 0), rate), special.pdtr(x, rate))
    wild = np.flatnonzero(chance < LEVEL / len(x))
    pearson = np.where(seen, (x - rate) ** 2, 0) / np.maximum(rate, TINY)
    tame = np.delete(pearson, wild)
    # Beside the χ² limit, a margin for its skew at low rates.
    df = max(len(tame) - 2, 1)
    limit = special.chdtri(df, LEVEL) + 1 / x.mean()
    if len(wild) > max(2, len(x) / 50) or tame.sum() > max(limit, 1.2 * df):
        return Finding("overdispersion", float(pearson.sum() / max(seen.sum() - 2, 1)))
    return Finding("outliers", float(np.sqrt(pearson.max())), tuple(wild.tolist())) if len(wild) else None


def ties(x: Floats) -> Finding | None:
    commonest = int(np.unique(x, return_counts=True)[1].max())
    return Finding("ties", commonest / len(x)) if commonest >= max(8, len(x) / 4) else None
