"""Noise with unit variance: Gaussian or t, independent or autoregressive."""

from dataclasses import dataclass

import numpy as np

from cpcore.arrays import Floats
from cpcore.validation import number


@dataclass(frozen=True, kw_only=True)
class Noise:
    """Stationary noise of variance 1.

    `phi` is its lag-1 autocorrelation, as an AR(1) process. `df` gives the innovations a t distribution
    with that many degrees of freedom; they are Gaussian without it.
    """

    phi: float = 0.0
    df: float | None = None

    def __post_init__(self) -> None:
        number(self.phi, "phi", -1, 1)
        if self.df is not None:
            number(self.df, "df", 2)


def draw_noise(noise: Noise, rng: np.random.Generator, rows: int, n: int) -> Floats:
    if noise.df is None:
        draws = rng.standard_normal((rows, n))
    else:
        draws = rng.standard_t(noise.df, (rows, n)) * np.sqrt(1 - 2 / noise.df)
    if noise.phi == 0:
        return draws
    draws[:, 1:] *= np.sqrt(1 - noise.phi**2)  # the first keeps the marginal variance: a stationary start
    return autoregress(draws, np.array([1, -noise.phi]))


def autoregress(innovations: Floats, polynomial: Floats) -> Floats:
    from scipy.signal import lfilter  # slow to import, and most pages never need it

    return np.asarray(lfilter([1.0], polynomial, innovations), dtype=np.float64)
