"""How large a change the robust test needs, found by adding changes to series like the one in hand.

No formula serves: the change inflates the memory that the bootstrap fits, and so raises its own threshold.
"""

import numpy as np

from cpcore.arrays import TINY, Floats, inner
from cpcore.robustness import robust
from cpcore.robustness.autoregression import inflation, long_run_variance
from cpcore.search import Search

SERIES, BOOTSTRAPPED, ROUNDS = 400, 6, 3


def detectable_effect(x: Floats, search: Search, alpha: float, power: float, detected: bool) -> float:
    """The mid-series change found with probability `power`, on the scale of `Fit.effect`."""
    model, flats = search.model, robust.flat_scores(x, search)
    # A detected change is no part of the noise.
    sieves = [robust.fit_sieve(flat, search, 0.0 if detected else 1.0) for flat in flats]
    proxy, replicate = robust.replicator(sieves, search)
    shape = proxy.model.shape
    noise, *others = replicate(np.random.default_rng(0), min(SERIES, 400_000 // proxy.n + 50))
    noise *= _typical_residual(flats[0], search) / _typical_residual(shape.flatten(noise), proxy)

    first = model.scores(x, search.known)[0]
    feature = shape.feature(proxy.n, proxy.n // 2)
    pattern = feature * (1 + noise / (first.mean() + TINY)) if model.spreads and model.ratio else feature
    # The size is scaled to an estimate of the noise, so each series gets one that errs as another's does.
    estimates = np.sqrt(long_run_variance(shape.flatten(noise), shape.parameters)[::-1]) + TINY
    pattern = pattern * (estimates / np.median(estimates)) ** 1.5  # its threshold errs the same way
    size = 5 * float(np.median(estimates)) / _length(proxy)
    tried: list[tuple[float, float]] = []
    for _ in range(ROUNDS):  # the secant method, in logarithms
        scores = [shape.flatten(score) for score in (noise + size * pattern, *others)]
        peaks = proxy.searched(robust.robust_profile(scores, proxy)).max(axis=-1)
        strengths = np.log(peaks + TINY) - _log_thresholds(scores[0], sieves, proxy, search, alpha)
        tried.append((np.log(size), float(np.quantile(strengths, 1 - power))))
        run, rise = np.subtract(tried[-1], tried[0])
        size *= np.exp(np.clip(-tried[-1][1] / (np.clip(rise / run, 0.7, 3) if run else 1.5), -1, 1))
    return model.score_effect(first, float(size) * _length(proxy) / _length(search))


def _log_thresholds(
    flat: Floats, sieves: list[robust.Sieve], proxy: Search, search: Search, alpha: float
) -> Floats:
    """Each row's own, by regression on its memory among a few rows that are bootstrapped."""
    memory = robust.null_memory(flat, proxy.model.shape.best_fit(flat, proxy.min_segment)[2], proxy)
    amounts = np.log(inflation(memory)[:, 0])
    rows = np.argsort(amounts)[(np.arange(BOOTSTRAPPED) * 2 + 1) * len(flat) // (2 * BOOTSTRAPPED)]
    own = (robust.fit_sieve(flat[row], proxy) for row in rows)
    bars = [
        robust.bootstrap([sieve, *sieves[1:]], search, alpha, seed, 199).threshold
        for seed, sieve in enumerate(own)
    ]
    powers = np.vander(np.clip(amounts, *amounts[rows[[0, -1]]]), 3)
    return np.asarray(powers @ np.linalg.lstsq(powers[rows], np.log(np.array(bars) + TINY))[0])


def _typical_residual(flat: Floats, search: Search) -> float:
    residuals = search.model.shape.best_fit(flat, search.min_segment)[2]
    return float(np.sqrt(np.median(inner(residuals, residuals)) / search.n)) + TINY


def _length(search: Search) -> float:
    """Of the regressor for a change of size 1 in the middle."""
    return float(np.sqrt(min(search.model.shape.variances(search.n)[search.n // 2 - 1], 1e300)))
