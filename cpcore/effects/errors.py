"""How far a forecast may be out by chance: Student's law, moved and with one tail lengthened."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from cpcore.arrays import Floats

SLIGHTEST_SKEW = 1e-6  # stands for none, since the cube-root formula divides by it


class Errors(NamedTuple):
    """Of what would have been seen less what was expected, on the scale of the fit; one, or several."""

    sds: Floats
    centres: Floats
    """Below 0 on the log scale, where a value is usually less than its mean."""
    skewness: Floats
    """It lengthens the tail on its own side. The other stays, since a sample tells little of a short tail."""
    freedom: float

    def each(self, change: Callable[[Floats], Floats]) -> "Errors":
        return Errors(change(self.sds), change(self.centres), change(self.skewness), self.freedom)

    def bounds(self, level: float) -> Floats:
        """The low ones, and the high."""
        t = float(special.stdtrit(self.freedom, (1 + level) / 2))
        low, high = (np.maximum(_skewed(t, side * self.skewness), t) for side in (-1, 1))
        return np.asarray(self.centres + self.sds * np.array([-low, high]))

    def pvalues(self, errors: Floats | float) -> Floats:
        """Two-sided, so that an error is beyond its bounds just when its p-value is below 1 − level."""
        t = (errors - self.centres) / self.sds
        evened = np.minimum(_unskewed(np.abs(t), np.sign(t) * self.skewness), np.abs(t))
        return np.asarray(2 * special.stdtr(self.freedom, -evened))


def _skewed(t: float, skewness: Floats) -> Floats:
    """The standardised gamma law's quantile for that of a symmetric law, by Wilson and Hilferty's cube."""
    g = np.maximum(skewness, SLIGHTEST_SKEW)
    return np.where(skewness > 0, 2 / g * ((1 + g * (t - g / 6) / 6) ** 3 - 1), t)


def _unskewed(t: Floats, skewness: Floats) -> Floats:
    """The inverse of that."""
    g = np.maximum(skewness, SLIGHTEST_SKEW)
    return np.where(skewness > 0, 6 / g * (np.cbrt(1 + g * t / 2) - 1) + g / 6, t)
