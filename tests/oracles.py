"""Slow, plain answers to check the fast ones against."""

import numpy as np
from scipy import linalg, stats


def _rss(design, x):
    return np.sum((x - design @ np.linalg.lstsq(design, x)[0]) ** 2)


def _regression(x, null, added, sigma, phi=0.0):
    root = linalg.cholesky(linalg.toeplitz(phi ** np.arange(len(x))), lower=True)
    x, null, full = (linalg.solve(root, each) for each in (x, null, np.column_stack([null, added])))
    before, after = _rss(null, x), _rss(full, x)
    return len(x) * np.log(before / after) if sigma is None else (before - after) / sigma**2


def brute_force_lr(x, tau, model, sigma=None, mean=None, phi=None):
    i, ones = np.arange(1, len(x) + 1), np.ones((len(x), 1))
    if model in ("mean", "ar1"):
        return _regression(x, ones, i > tau, sigma, phi or 0.0)
    if model == "slope":
        return _regression(x, np.column_stack([ones, i]), np.maximum(i - tau, 0), sigma)
    if model == "anscombe":
        return _regression(2 * np.sqrt(x + 3 / 8), ones, i > tau, 1.0)
    centre = x.mean() if mean is None else mean
    log_likelihood = {
        "poisson": lambda part: stats.poisson.logpmf(part, part.mean()),
        "variance": lambda part: stats.norm.logpdf(part, centre, np.sqrt(np.mean((part - centre) ** 2))),
        "meanvar": lambda part: stats.norm.logpdf(part, part.mean(), part.std()),
    }[model]
    return 2 * (log_likelihood(x[:tau]).sum() + log_likelihood(x[tau:]).sum() - log_likelihood(x).sum())


def margin(share, *totals):
    """Three and a half standard errors of a share, or of its gap from another simulation's."""
    return 3.5 * np.sqrt(share * (1 - share) * sum(1 / total for total in totals))
