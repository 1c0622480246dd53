"""The covariance of drift and noise, in a form that whitens a series in O(n).

Differencing by Δ = (1 − B)(1 − ρB)(1 − φB) leaves a moving average of order 3 at most, whatever the variance
of each shock. Its covariance has a banded Cholesky factor L, so the inverse of the series' own is
P = Δ'(LL')⁻¹Δ.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce

import numpy as np
from scipy.linalg import lapack

from cpcore.arrays import Floats
from cpcore.changes.process import Process, damping, interpolation_variance


@lru_cache
def _filters(rho: float, phi: float) -> tuple[Floats, Floats]:
    """Δ, and `[k, j, c]`: what component c's shock, j values back, adds to the covariance at lag k."""
    walk, damped, memory = (np.trim_zeros(np.array([1, -root]), "b") for root in (1, rho, phi))
    factors = ((walk, damped, memory), (walk, damped), (damped, memory), (memory,))
    filters = [reduce(np.convolve, each) for each in factors]
    width = len(filters[0])
    padded = np.array([np.pad(each, (0, 2 * width - len(each))) for each in filters]).T
    return filters[0], np.array([padded[:width] * padded[lag : lag + width] for lag in range(width)])


@dataclass(frozen=True, eq=False)
class Covariance:
    """Time runs along the last axis of all that it is applied to."""

    difference: Floats
    """The coefficients of Δ."""
    factor: Floats
    """`factor[k, i]` is L[i + k, i]."""
    irregular: Floats
    """The variances of the irregular's shocks."""

    def whiten(self, rows: Floats) -> Floats:
        """L⁻¹Δx: the standardised errors of predicting each value from those before it."""
        differenced = np.array(rows, dtype=np.float64, ndmin=2)
        for lag, coefficient in enumerate(self.difference[1:], 1):
            differenced[:, lag:] += coefficient * rows[..., :-lag]
        return np.asarray(lapack.dtbtrs(self.factor, differenced.T, "L")[0].T.reshape(rows.shape))

    def unwhiten(self, rows: Floats) -> Floats:
        """The transpose of `whiten`, so that `unwhiten(whiten(x))` is Px."""
        solved = lapack.dtbtrs(self.factor, np.atleast_2d(rows).T, "L", "T")[0].T.reshape(rows.shape)
        result: Floats = solved.copy()
        for lag, coefficient in enumerate(self.difference[1:], 1):
            result[..., :-lag] += coefficient * solved[..., lag:]
        return result

    @cached_property
    def _inverse_band(self) -> Floats:
        """`[k, i]` is (LL')⁻¹[i + k, i]. Takahashi's recursion is itself a banded triangular system."""
        width, n = self.factor.shape
        system, right = np.zeros((width * width, width * (n + width))), np.zeros(width * (n + width))
        system[-1], right[: width * n : width] = 1, 1 / self.factor[0] ** 2
        for k in range(width):
            for j in range(1, width):
                column = min(j, k) * width + abs(j - k)
                system[k - column - 1, column::width][: n - j] = (self.factor[j] / self.factor[0])[: n - j]
        return np.asarray(lapack.dtbtrs(system, right[:, np.newaxis], "U")[0].reshape(-1, width).T)

    def _local_squares(self, entries: Sequence[Floats], start: int) -> Floats:
        """v'(LL')⁻¹v for each i, where v is 0 but for `entries[k][i]` at i + start + k."""
        band, n = self._inverse_band[:, start:], self.factor.shape[1]
        pairs = [(j, k, 1 + (j < k)) for k in range(len(entries)) for j in range(k + 1)]
        return np.asarray(sum(m * entries[j] * entries[k] * band[k - j, j : n + j] for j, k, m in pairs))

    @cached_property
    def precisions(self) -> Floats:
        """The diagonal of P: the precision of each value given all the others."""
        return self._local_squares(list(self.difference), 0)

    def leading_squares(self, *terms: tuple[Floats | float, Floats]) -> Floats:
        """x'Px for each τ from 1 to n, where x is Σ a[τ − 1]·g before τ and 0 after, over the terms (a, g).

        Up to τ, x whitens as the whole of g does. What remains depends on three values at the boundary.
        """
        width, n = self.factor.shape
        whitened = [(a, g, self.whiten(g)) for a, g in terms]
        before = sum(a * b * np.cumsum(z * w) for a, _, z in whitened for b, _, w in whitened)
        boundary = np.zeros((width - 1, n))
        for a, g, z in whitened:
            for back in range(width - 1):
                part = self.difference[back + 1 :, np.newaxis] * g - self.factor[back + 1 :] * z
                boundary[: len(part)] += a * np.hstack([np.zeros((len(part), back)), part])[:, :n]
        return np.asarray(before + self._local_squares(list(boundary), 1))


def make_covariance(process: Process, gaps: Floats, scale: Floats, noise: Floats, wild: Floats) -> Covariance:
    """The covariance, in units in which a usual value has variance 1 given all the others.

    `scale` multiplies the variance of every shock, and `noise` that of the irregular's. `wild` is the
    variance of a further error in each value; a very large one makes it as good as missing.
    """
    n, rho, variance = len(gaps), damping(len(gaps)), scale / interpolation_variance(process)
    irregular, slope = process.irregular * noise * variance, process.slope * gaps * variance
    irregular[0] /= 1 - process.phi**2
    slope[0] /= 1 - rho**2
    # The filters count observations, so what the slope adds over an unusual gap is a shock to the level.
    level = (process.level * gaps + process.slope * (gaps - 1) ** 2 / (1 - rho**2)) * variance
    difference, products = _filters(rho * bool(process.slope), process.phi)
    shocks = np.array([wild + 1e-9 * variance, irregular, level, slope])
    bands = np.zeros((len(difference), n))
    for back in range(len(difference)):
        bands[:, back:] += products[:, back] @ shocks[:, : n - back]
    bands[0] *= 1 + 1e-14  # so that rounding cannot make it singular
    return Covariance(difference, lapack.dpbtrf(bands, lower=1)[0], irregular)
