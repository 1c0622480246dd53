"""Test data made without cpcore, so that it cannot share a mistake with it. The tests use these too."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import signal

from cpcore.arrays import Floats

Maker = Callable[[np.random.Generator, int], Floats]
WARM_UP = 300
FEW_RESAMPLES = 399  # a bootstrap keeps its size with these, loses about a point of power, and is far quicker


def gaussian(rng: np.random.Generator, n: int) -> Floats:
    return rng.standard_normal(n)


def student(df: float) -> Maker:
    return lambda rng, n: rng.standard_t(df, n)


def exponential(rng: np.random.Generator, n: int) -> Floats:
    return rng.exponential(size=n)


def lognormal(rng: np.random.Generator, n: int) -> Floats:
    return rng.lognormal(size=n)


def arma(ar: Sequence[float], ma: Sequence[float] = (), innovations: Maker = gaussian) -> Maker:
    def make(rng: np.random.Generator, n: int) -> Floats:
        series = signal.lfilter([1.0, *ma], [1.0, *(-a for a in ar)], innovations(rng, n + WARM_UP))
        return np.asarray(series[WARM_UP:], dtype=np.float64)

    return make


def poisson(before: float, after: float | None = None) -> Maker:
    return lambda rng, n: rng.poisson(_halves(before, after or before, n)).astype(np.float64)


def negative_binomial(rng: np.random.Generator, n: int) -> Floats:
    """Mean 5, variance 17.5."""
    return rng.negative_binomial(2, 2 / 7, n).astype(np.float64)


def drifting_counts(rng: np.random.Generator, n: int) -> Floats:
    return rng.poisson(5 * np.exp(0.3 * arma([0.7])(rng, n))).astype(np.float64)


def _halves(before: float, after: float, n: int) -> Floats:
    return np.where(np.arange(n) < n // 2, before, after)


def step(size: float, noise: Maker = gaussian) -> Maker:
    return lambda rng, n: noise(rng, n) + _halves(0, size, n)


def widening(ratio: float, noise: Maker = gaussian) -> Maker:
    return lambda rng, n: noise(rng, n) * _halves(1, ratio, n)


def kink(size: float, noise: Maker = gaussian, fraction: float = 0.5) -> Maker:
    """On a line of slope 0.1."""
    return lambda rng, n: (
        noise(rng, n) + 0.1 * np.arange(n) + size * np.maximum(np.arange(1, n + 1) - int(fraction * n), 0)
    )


def slow_drift(rng: np.random.Generator, n: int) -> Floats:
    """Half of an AR(1) with φ = 0.9 and variance 1, under white noise."""
    return 0.5 * math.sqrt(1 - 0.9**2) * arma([0.9])(rng, n) + gaussian(rng, n)


def strong_drift(rng: np.random.Generator, n: int) -> Floats:
    """The same with shocks of variance 1."""
    return 0.5 * arma([0.9])(rng, n) + gaussian(rng, n)


def garch(rng: np.random.Generator, n: int) -> Floats:
    """GARCH(1,1) with α = 0.1 and β = 0.85."""
    values, variance = gaussian(rng, n + WARM_UP), 1.0
    for i in range(len(values)):
        values[i] *= np.sqrt(variance)
        variance = 0.05 + 0.1 * values[i] ** 2 + 0.85 * variance
    return values[WARM_UP:]


def spread_by(scale: Callable[[Floats], Floats], noise: Maker = gaussian) -> Maker:
    """`scale` gives the SD from the share of the series gone by."""
    return lambda rng, n: noise(rng, n) * scale(np.arange(n) / n)


def plus(signal: Callable[[Floats], Floats], noise: Maker = gaussian) -> Maker:
    """`signal` gives the mean from the index."""
    return lambda rng, n: noise(rng, n) + signal(np.arange(float(n)))


def fresh(size: float, run: int, noise: Maker = gaussian) -> Maker:
    return plus(lambda i: np.where(i >= len(i) - run, size, 0.0), noise)


_LATE_TRIPLE = spread_by(lambda u: np.where(u < 0.8, 1.0, 3.0))
NOISY_END = spread_by(lambda u: np.where(u < 0.95, 1.0, 3.0))
UNEQUAL_SPREADS: dict[str, tuple[str, Maker]] = {
    "SD × 3 in the last fifth": ("mean", _LATE_TRIPLE),
    "SD × 3 in the last twentieth": ("mean", NOISY_END),
    "SD × 2 in the last twentieth": ("mean", spread_by(lambda u: np.where(u < 0.95, 1.0, 2.0))),
    "SD × 5 from the middle": ("mean", widening(5)),
    "SD shrinks from 5 to 1": ("mean", spread_by(lambda u: 5 ** (1 - u))),
    "SD × 3 in the last fifth, AR(1) 0.5": (
        "ar1",
        spread_by(lambda u: np.where(u < 0.8, 1.0, 3.0), arma([0.5])),
    ),
    "line, SD × 3 in the last fifth": ("slope", kink(0, _LATE_TRIPLE)),
    "line, SD fans from 0.2 to 4": ("slope", kink(0, spread_by(lambda u: 0.2 + 3.8 * u))),
}


def faint_line(rise: float) -> Maker:
    return plus(lambda i: rise * i / len(i))


DRIFTS: dict[str, tuple[str, Maker]] = {
    "slow drift under white noise": ("mean", slow_drift),
    "strong drift under white noise": ("mean", strong_drift),
    "random walk": ("mean", arma([1.0])),
    **{f"a line that rises by {rise} in all": ("mean", faint_line(rise)) for rise in (1, 2, 3)},
    "line + slow drift": ("slope", kink(0, slow_drift)),
    "GARCH(1,1) (spread)": ("variance", garch),
    "GARCH(1,1) (level and spread)": ("meanvar", garch),
}

ROUGH_NULLS: dict[str, tuple[str, Maker]] = {
    "Gaussian": ("mean", gaussian),
    "AR(1), φ = 0.5": ("mean", arma([0.5])),
    "AR(1), φ = 0.8": ("mean", arma([0.8])),
    "MA(1), θ = 0.8": ("mean", arma([], [0.8])),
    "AR(2), 0.5 and 0.2": ("mean", arma([0.5, 0.2])),
    "ARMA(1,1), 0.8 and −0.5": ("mean", arma([0.8], [-0.5])),
    "t₃": ("mean", student(3)),
    "exponential": ("mean", exponential),
    "lognormal": ("mean", lognormal),
    "AR(1), φ = 0.8, t₃ shocks": ("ar1", arma([0.8], innovations=student(3))),
    "negative binomial": ("poisson", negative_binomial),
    "Poisson, rate 0.1": ("poisson", poisson(0.1)),
    "counts with an AR(1) rate": ("anscombe", drifting_counts),
    "t₃ (spread)": ("variance", student(3)),
    "AR(1), φ = 0.8 (spread)": ("variance", arma([0.8])),
    "t₃ (level and spread)": ("meanvar", student(3)),
    "exponential (level and spread)": ("meanvar", exponential),
    "AR(1), φ = 0.8 (level and spread)": ("meanvar", arma([0.8])),
    "line + AR(1), φ = 0.8": ("slope", kink(0, arma([0.8]))),
    "line + t₃": ("slope", kink(0, student(3))),
}
