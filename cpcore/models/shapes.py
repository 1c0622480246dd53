"""The two ways a signal can change, a step and a kink, as least-squares problems solved in O(n)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from cpcore.arrays import TINY, Floats, Ints, centre, inner


@dataclass(frozen=True, eq=False)
class Shape:
    parameters: int
    """Of the signal with no change. It is also the first τ at which a change can be told from none."""
    flatten: Callable[[Floats], Floats]
    """Residuals from the fit with no change."""
    sums: Callable[[Floats], Floats]
    """From those residuals, which it overwrites, their product with the regressor at each τ up to n.

    The last is of no use, but arithmetic on whole rows is several times faster than on all but one column.
    """
    variances: Callable[[int], Floats]
    """Of those sums, for unit noise in a series of length n."""
    feature: Callable[[int, int | Ints], Floats]
    """The regressor that a change at τ adds to a series of length n."""
    sign: int
    """Of the sums, when the change is upward."""
    times: Floats | None = None
    """In typical steps, for a kink in an unevenly spaced series."""

    def clock(self, n: int) -> Floats:
        return np.arange(float(n)) if self.times is None else self.times

    def contrasts(self, flat: Floats) -> Floats:
        """The signed unit-variance contrast at each τ. Overwrites `flat`."""
        norms = self.sign * np.sqrt(self.variances(flat.shape[-1]))
        return np.asarray(self.sums(flat) / norms)[..., :-1]

    def gains(self, flat: Floats) -> Floats:
        """The fall in the sum of squares at each τ: the contrast squared. Overwrites `flat`."""
        gains = self.sums(flat)
        gains *= gains
        gains /= self.variances(flat.shape[-1])
        return gains[..., :-1]

    def project(self, flat: Floats, tau: int | Ints) -> tuple[Floats, Floats]:
        """The size of a change at `tau`, and the residuals left once it is fitted."""
        feature = self.flatten(self.feature(flat.shape[-1], tau))
        size = inner(feature, flat) / np.maximum(inner(feature, feature), TINY)
        return size, flat - size * feature

    def best_fit(self, flat: Floats, min_segment: int) -> tuple[Floats, Ints, Floats]:
        """The gain at each τ, the best τ, and the residuals there."""
        gain = self.gains(flat.copy())
        searched = gain[..., min_segment - 1 : flat.shape[-1] - min_segment]
        tau = searched.argmax(axis=-1, keepdims=True) + min_segment
        return gain, tau, self.project(flat, tau)[1]


def _remembered(weights: Callable[[int], Floats]) -> Callable[[int], Floats]:
    """Keep the weights that a simulation asks for in every block, but never a long series' worth."""
    cached = lru_cache(maxsize=16)(weights)
    return lambda n: cached(n) if n <= 100_000 else weights(n)


@_remembered
def _step_variances(n: int) -> Floats:
    variances = np.arange(1.0, n + 1)
    variances *= np.arange(n - 1.0, -1, -1)
    variances *= 1 / n
    variances[-1] = np.inf
    return variances


def _step_sums(flat: Floats) -> Floats:
    # One run through all rows, to a new array: any other way, NumPy holds the interpreter lock as it sums.
    # Each row adds up to 0, so only rounding is carried into the next, and that is taken off again.
    sums = np.cumsum(flat, out=flat if flat.ndim == 1 else None).reshape(-1, flat.shape[-1])
    sums[1:] -= sums[:-1, -1:].copy()
    return sums.reshape(flat.shape)


def _step(n: int, tau: int | Ints) -> Floats:
    return (np.arange(n) >= tau).astype(np.float64)


def _detrend(x: Floats, times: Floats | None = None) -> Floats:
    time = np.arange(x.shape[-1]) - (x.shape[-1] - 1) / 2 if times is None else times - times.mean()
    flat = x - x.mean(axis=-1, keepdims=True)
    for _ in range(2):  # the second pass removes what rounding left of a steep line
        flat -= inner(flat, time) / max(inner(time, time)[0], TINY) * time
        flat -= flat.mean(axis=-1, keepdims=True)
    return np.asarray(flat)


@_remembered
def _kink_variances(n: int) -> Floats:
    tau = np.arange(1.0, n + 1)
    left, right = tau * (tau - 1), (n - tau) * (n - tau + 1)
    squared = left * right * (2 * tau * (n - tau + 1) - n + 1) / (6.0 * n * (n * n - 1.0))
    squared[[0, -1]] = np.inf  # a kink at either end is a line
    return np.asarray(squared)


def _kink_sums(flat: Floats) -> Floats:
    # The residuals are orthogonal to lines, so a hinge may open to either side of τ. Summing from the
    # nearer end keeps the small contrasts there from drowning in the rounding of the large ones.
    half = flat.shape[-1] // 2
    for part in (flat[..., : half - 1], flat[..., :half:-1]):
        np.cumsum(part, axis=-1, out=part)
        np.cumsum(part, axis=-1, out=part)
    zero = np.zeros_like(flat[..., :1])
    return np.concatenate([zero, flat[..., : half - 1], flat[..., half + 1 :], zero], axis=-1)


def _kink(n: int, tau: int | Ints) -> Floats:
    return np.maximum(np.arange(1.0, n + 1) - tau, 0)


STEP = Shape(1, centre, _step_sums, _step_variances, _step, sign=-1)
KINK = Shape(2, _detrend, _kink_sums, _kink_variances, _kink, sign=1)


def _left_hinges(times: Floats) -> tuple[Floats, Floats]:
    """For the hinge that opens to the left of each time: its squared length, and that less its line."""
    gaps, before = np.diff(times, prepend=times[0]), np.arange(float(len(times)))
    sums = np.cumsum(before * gaps)
    squares = np.cumsum(gaps * (2 * sums - before * gaps))
    time = times - times.mean()
    return squares, squares - sums**2 / len(times) - (time * sums - squares) ** 2 / inner(time, time)


def kink_at(times: Floats) -> Shape:
    """The kink for any times in order. As in `_kink_sums`, each hinge opens to its shorter side."""
    (left, left_variances), (right, right_variances) = _left_hinges(times), _left_hinges(-times[::-1])
    leftward, gaps = left < right[::-1], np.diff(times)
    variances = np.where(leftward, left_variances, right_variances[::-1])
    variances[variances <= 1e-12 * np.minimum(left, right[::-1])] = np.inf  # no more than a line

    def sums(flat: Floats) -> Floats:
        forward, backward = np.zeros_like(flat), np.zeros_like(flat)
        forward[..., 1:] = np.cumsum(np.cumsum(flat[..., :-1], axis=-1) * gaps, axis=-1)
        backward[..., -2::-1] = np.cumsum(np.cumsum(flat[..., :0:-1], axis=-1) * gaps[::-1], axis=-1)
        return np.where(leftward, forward, backward)

    def feature(n: int, tau: int | Ints) -> Floats:
        return np.asarray(np.maximum(times - times[tau - 1], 0))

    return Shape(2, partial(_detrend, times=times), sums, lambda n: variances, feature, 1, times)
