"""The spacing of the observations, and taking a season out of them."""

import numpy as np

from cpcore.arrays import Floats, Ints, centre
from cpcore.checks.finding import Finding
from cpcore.validation import whole_number


def _seasonal_means(residuals: Floats, grid: Ints, period: int) -> Floats:
    """The mean residual at each place in the cycle."""
    phase = grid % period
    seen = np.maximum(np.bincount(phase, minlength=period), 1)
    return np.asarray(np.bincount(phase, centre(residuals), period) / seen)


def spacing(clock: Floats) -> Finding | None:
    """Uneven times. `positions` bounds the longest stretch with no great gap, if there are such gaps."""
    ratio = np.diff(clock)
    great = np.flatnonzero(ratio > max(7, len(clock) / 100, 5 * np.quantile(ratio, 0.9, method="lower"))) + 1
    if len(great):
        bounds = np.concatenate([[0], great, [len(clock)]])
        longest = int(np.diff(bounds).argmax())
        return Finding("uneven", float(ratio.max()), (int(bounds[longest]), int(bounds[longest + 1])))
    irregular = np.mean(np.abs(ratio - 1) > 0.3) > 0.3  # weekends and the odd missing row stay under this
    return Finding("uneven", float(ratio.max())) if irregular else None


def remove_season(x: Floats, grid: Ints, period: int) -> Floats:
    """Classical decomposition: the pattern is taken round a moving average, so a change stays out of it."""
    period = whole_number(period, "The season's period", 2, max(len(x) // 2, 2))
    if len(x) < 2 * period:
        raise ValueError(f"Removing a season of {period} steps needs at least {2 * period} observations.")
    flat = centre(x)
    sums = np.cumsum(np.concatenate([[0], flat]))
    average = (sums[period:] - sums[:-period]) / period
    if period % 2 == 0:  # an even window is centred between two points
        average = (average[1:] + average[:-1]) / 2
    inside = slice(period // 2, period // 2 + len(average))
    return x - _seasonal_means(flat[inside] - average, grid[inside], period)[grid % period]
