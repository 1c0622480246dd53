"""A change in the rate of Poisson counts."""

import numpy as np
from scipy import special

from cpcore.arrays import EPSILON, TINY, Floats, centre, splits
from cpcore.models.base import Fit, Known, Model, Process, two_levels

LARGEST_RATE = 1e6  # counts are Gaussian long before this, so the null distribution stops depending on it


def profile(x: Floats, known: Known) -> Floats:
    # 2 Σ observed × log(observed / expected), through log1p of the excess so that large counts keep digits.
    tau = splits(x.shape[-1])
    rate = np.maximum(x.mean(axis=-1, keepdims=True), TINY)
    sums = np.cumsum(x, axis=-1)
    before = sums[..., :-1]
    excess = np.cumsum(centre(x)[..., :-1], axis=-1) / rate
    lr = before * np.log1p(np.maximum(excess / tau, EPSILON - 1))
    lr += (sums[..., -1:] - before) * np.log1p(np.maximum(excess / -tau[::-1], EPSILON - 1))
    return np.asarray(np.maximum(2 * lr, 0))


def fit(x: Floats, tau: int, known: Known) -> Fit:
    n = len(x)
    before, after = float(x[:tau].mean()), float(x[tau:].mean())
    level = two_levels(before, after, tau, n)
    early, late = max(before * tau, 0.5), max(after * (n - tau), 0.5)  # half an event stands in for none
    log_ratio = np.log(late / (n - tau)) - np.log(early / tau)
    return Fit(before, after, level, np.sqrt(level), log_ratio, np.sqrt(1 / early + 1 / late))


def _counts(noise: Floats, rate: float) -> Floats:
    """The Poisson quantile of each Gaussian value, so that counts glide as the rate moves."""
    if not 0 <= rate <= 2 * LARGEST_RATE:
        raise ValueError(f"rate + size must be from 0 to {LARGEST_RATE:g}, not {rate:g}.")
    reach = 12 * np.sqrt(rate) + 20
    counts = np.arange(max(0, int(rate - reach)), rate + reach)
    return np.asarray(counts[0] + np.searchsorted(-special.ndtri(special.pdtrc(counts, rate)), noise))


def generate(noise: Floats, process: Process) -> Floats:
    before = _counts(noise[..., : process.tau], process.rate)
    return np.concatenate([before, _counts(noise[..., process.tau :], process.rate + process.size)], axis=-1)


def null_process(x: Floats, known: Known) -> Process:
    rate = float(x.mean())
    if (
        rate > 20 or x.sum() > 1_000
    ):  # the exact total no longer matters, so similar series share a simulation
        rate = min(float(f"{rate:.{2 if rate > 20 else 3}g}"), LARGEST_RATE)
    return Process(rate=rate, fixed_total=True)


def stabilise(x: Floats) -> Floats:
    """The Anscombe transform."""
    return 2 * np.sqrt(x + 3 / 8)


def _log_ratio(score: Floats, rise: float) -> float:
    """The rate is nearly proportional to the transform's squared mean, less that at a rate of zero."""
    level = score.mean()
    return float(np.log1p(rise * (2 * level + rise) / max(level**2 - 3 / 2, TINY)))


POISSON = Model(
    name="poisson",
    title="rate of counts",
    quantity="rate",
    profile=profile,
    fit=fit,
    generate=generate,
    null_process=null_process,
    scores=lambda x, known: [stabilise(x)],
    score_effect=_log_ratio,
    counts=True,
    ratio=True,
)
