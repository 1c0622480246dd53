"""Steps so large that local means show them, with no model. The search starts from them."""

import numpy as np
from scipy import ndimage

from cpcore.arrays import Floats, Ints, sample
from cpcore.changes.data import SHORTEST_SEGMENT

NARROWEST_WINDOW = 3  # values on each side: the fewest in which a step differs from a spike
PLAIN_STEP = 5.0  # standard errors, which noise passes about once in two million places

# Steps may be everywhere, so the contrasts' SD comes from the smaller ones alone.
TRIMMING = 3.0  # medians of their sizes, which is two SDs of a Gaussian
SD_PER_TRIMMED_MEDIAN = 1.55  # of the sizes of Gaussian values, trimmed so


def step_contrasts(y: Floats, window: int) -> Floats:
    """For τ from 1 to n − 1: the sum of the `window` values after τ, less the sum of those before it."""
    mirrored = np.pad(y - y.mean(), (window + 1, window), "symmetric")
    sums = np.cumsum(mirrored)
    contrasts = (sums[2 * window :] - 2 * sums[window:-window] + sums[: -2 * window])[1:-1]
    return np.asarray(contrasts - np.median(sample(contrasts)))  # a steady slope adds the same to each


def plain_steps(y: Floats, floor: float, window: int = NARROWEST_WINDOW, limit: float = PLAIN_STEP) -> Ints:
    """The τ at which the sums of `window` values on each side differ by over `limit` standard errors.

    This is the moving-sum (MOSUM) statistic. `floor` is the least SD that the noise may be taken to have.
    """
    heights = np.abs(step_contrasts(y, window))
    usual = sample(heights)
    usual = usual[usual <= TRIMMING * np.median(usual)]
    standard_error = max(SD_PER_TRIMMED_MEDIAN * np.median(usual), floor * np.sqrt(2 * window))

    peaks = heights == ndimage.maximum_filter1d(heights, 2 * window - 1)
    taus = 1 + np.flatnonzero(peaks & (heights > limit * standard_error))
    first_of_its_peak = np.diff(taus, prepend=-window) >= window
    inside = np.minimum(taus, len(y) - taus) >= SHORTEST_SEGMENT
    return np.asarray(taus[first_of_its_peak & inside])
