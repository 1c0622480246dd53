"""V, the covariance of drift, noise and wild errors over σ², in a form that whitens a series in O(n).

Differencing by Δ = (1 − B)(1 − ρB)(1 − φB) leaves a moving average of order 3 at most, whatever the variance
of each shock. Its covariance ΔVΔ' is banded, and so is its Cholesky factor L. The precision matrix is then

    P = V⁻¹ = Δ'(LL')⁻¹Δ

This does the work of a Kalman filter and smoother, in LAPACK's loops and not in Python's.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from cpcore.arrays import Floats
from cpcore.changes.process import Process, damping, interpolation_variance

NUGGET = 1e-9  # of a shock's variance, in every value, so that two at the same time need not be equal
JITTER = 1e-14  # of the diagonal: some fifty rounding errors, so that they cannot make the matrix singular


@dataclass(frozen=True, eq=False)
class Covariance:
    """Time runs along the last axis of all that it is applied to."""

    difference: Floats
    """The coefficients of Δ, from lag 0."""
    factor: Floats
    """The band of L, as LAPACK stores it: `factor[k, i]` is L[i + k, i]."""
    irregular: Floats
    """The variance of each ε."""
    phi: float

    @property
    def innovation_sds(self) -> Floats:
        """The diagonal of L: the SD, over σ, of the error in predicting each value from those before it."""
        return np.asarray(self.factor[0])

    @property
    def log_determinant(self) -> float:
        """log |V|, which is log |LL'| since |Δ| = 1."""
        return float(2 * np.log(self.innovation_sds).sum())

    def whiten(self, x: Floats) -> Floats:
        """L⁻¹Δx: the standardised errors of predicting each value from those before it."""
        differenced = np.array(x, dtype=np.float64, ndmin=2)
        for lag, coefficient in enumerate(self.difference[1:], 1):
            differenced[:, lag:] += coefficient * x[..., :-lag]
        solved, _ = lapack.dtbtrs(self.factor, differenced.T, uplo="L")
        return np.asarray(solved.T.reshape(x.shape))

    def whiten_transposed(self, z: Floats) -> Floats:
        """Δ'L'⁻¹z. Applied to a whitened x, it gives Px."""
        solved, _ = lapack.dtbtrs(self.factor, np.atleast_2d(z).T, uplo="L", trans="T")
        solved = solved.T.reshape(z.shape)
        result: Floats = solved.copy()
        for lag, coefficient in enumerate(self.difference[1:], 1):
            result[..., :-lag] += coefficient * solved[..., lag:]
        return result

    def loadings(self, shares: Floats) -> Floats:
        """The a for which the errors of forecasting the last values, times these shares, sum to a'e.

        Those values' innovations are e, and their errors Δ⁻¹Le, so a = L'Δ'⁻¹ · shares.
        """
        width, length = len(self.difference), len(shares)
        transposed_band = np.outer(self.difference[::-1], np.ones(length))
        summed = np.pad(linalg.solve_banded((0, width - 1), transposed_band, shares), (0, width))
        products = np.array([self.factor[k, -length:] * summed[k : k + length] for k in range(width)])
        return np.asarray(products.sum(axis=0))

    def smoothed_noise(self, smoothing_errors: Floats) -> Floats:
        """E(u | residuals r) = Var(u) Pr, given Pr. With A = 1 − φB, Var(u) = A⁻¹ Var(ε) A'⁻¹."""
        memory_band = np.outer([1, -self.phi], np.ones(len(smoothing_errors)))
        backward = linalg.solve_banded((0, 1), memory_band[::-1], smoothing_errors)
        smoothed_shocks = self.irregular * backward
        return np.asarray(linalg.solve_banded((1, 0), memory_band, smoothed_shocks))

    @cached_property
    def precisions(self) -> Floats:
        """The diagonal of P: the precision of each value given all the others."""
        return self._short_quadratic_forms(list(self.difference), offset=0)

    def truncated_squares(self, *terms: tuple[Floats, Floats]) -> Floats:
        """x'Px for each τ from 1 to n, where x is Σ a[τ − 1] · g in the first τ rows and 0 in the rest.

        The sum is over the `terms` (a, g). Whitening looks only backwards, so up to τ, x whitens as the
        whole of g does. What is left comes from the few rows after τ that Δ and L still reach.
        """
        width, n = self.factor.shape
        whitened = [(a, g, self.whiten(g)) for a, g in terms]
        up_to_tau = sum(a * b * np.cumsum(z * w) for a, _, z in whitened for b, _, w in whitened)

        overhang = np.zeros((width - 1, n))  # [j, τ − 1] is Δx − Lz in row τ + j, with z taken as 0 from τ on
        for a, g, z in whitened:
            for back in range(width - 1):  # from the row this far before the last that is kept
                carried = self.difference[back + 1 :, np.newaxis] * g - self.factor[back + 1 :] * z
                overhang[: len(carried), back:] += a[back:] * carried[:, : n - back]
        return np.asarray(up_to_tau + self._short_quadratic_forms(list(overhang), offset=1))

    def _short_quadratic_forms(self, entries: Sequence[Floats], offset: int) -> Floats:
        """v'(LL')⁻¹v for each i, where v is 0 but for `entries[k][i]` in row i + offset + k."""
        n = len(self.irregular)
        band = self._inverse_band[:, offset:]
        total = np.zeros(n)
        for k in range(len(entries)):
            for j in range(k + 1):
                copies = 1 if j == k else 2  # the matrix is symmetric
                total += copies * entries[j] * entries[k] * band[k - j, j : n + j]
        return total

    @cached_property
    def _inverse_band(self) -> Floats:
        """The band of S = (LL')⁻¹: `[k, i]` is S[i + k, i], and 0 beyond the matrix.

        Takahashi's recursion is S[i + k, i] + Σ_j S[i + k, i + j] L[i + j, i]/L[i, i] = [k = 0]/L[i, i]².
        With S[i + k, i] as unknown number i · width + k, that is itself a banded triangular system.
        """
        width, n = self.factor.shape
        unknowns = width * (n + width)
        system = np.zeros((width * width, unknowns))  # its upper band, with the diagonal in the last row
        system[-1] = 1
        right_side = np.zeros(unknowns)
        right_side[: width * n : width] = 1 / self.innovation_sds**2
        multipliers = self.factor / self.innovation_sds
        for k in range(width):
            for j in range(1, width):
                needed = min(j, k) * width + abs(j - k)  # S[i + k, i + j], counted from S[i, i]
                above_diagonal = needed - k
                system[-1 - above_diagonal, needed::width][: n - j] = multipliers[j, : n - j]
        solved, _ = lapack.dtbtrs(system, right_side[:, np.newaxis], uplo="U")
        return np.asarray(solved.reshape(-1, width).T)


@lru_cache
def _moving_averages(rho: float, phi: float) -> tuple[Floats, Floats]:
    """Δ, and the products θ[j] θ[j + k] of the moving average θ that it leaves of each kind of shock.

    They are indexed by the lag k, then j, then the kind: wild errors, ε, η and ζ.
    """
    walk, damped, memory = (np.trim_zeros(np.array([1, -root]), "b") for root in (1, rho, phi))
    # Each kind keeps the factors of Δ that its own filter does not cancel.
    factors = ((walk, damped, memory), (walk, damped), (damped, memory), (memory,))
    thetas = [reduce(np.convolve, each) for each in factors]
    difference = thetas[0]
    width = len(difference)
    padded = np.array([np.pad(theta, (0, 2 * width - len(theta))) for theta in thetas]).T
    products = np.array([padded[:width] * padded[lag : lag + width] for lag in range(width)])
    return difference, products


def make_covariance(process: Process, gaps: Floats, scale: Floats, noise: Floats, wild: Floats) -> Covariance:
    """V, in units in which a usual value has variance 1 given all the others.

    `scale` multiplies the variance of every shock, and `noise` that of ε. `wild` is the variance of a further
    error in each value; a very large one makes the value as good as missing.
    """
    n = len(gaps)
    rho = damping(n)
    unit = scale / interpolation_variance(process)

    # The noise and the slope start with their stationary variances.
    irregular = process.irregular * noise * unit
    irregular[0] /= 1 - process.phi**2
    slope = process.slope * gaps * unit
    slope[0] /= 1 - rho**2
    # The filters count observations, so what the slope adds over an unusual gap is a shock to the level.
    over_gaps = process.slope * (gaps - 1) ** 2 / (1 - rho**2)
    level = (process.level * gaps + over_gaps) * unit
    variances = np.array([wild + NUGGET * unit, irregular, level, slope])

    difference, products = _moving_averages(rho if process.slope else 0.0, process.phi)
    band = np.zeros((len(difference), n))  # of ΔVΔ'
    for back in range(len(difference)):
        band[:, back:] += products[:, back] @ variances[:, : n - back]
    band[0] *= 1 + JITTER
    factor, _ = lapack.dpbtrf(band, lower=1)
    return Covariance(difference, factor, irregular, process.phi)
