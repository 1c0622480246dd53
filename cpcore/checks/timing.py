"""Checks that involve the clock: seasons, and the spacing of the observations."""

import numpy as np
from scipy import special

from cpcore.arrays import TINY, Floats, Ints, centre, inner, kurtosis
from cpcore.checks.finding import LEVEL, Finding
from cpcore.validation import whole_number

PERIODS = (*range(2, 61), 96, 144, 168, 288, 365)  # beyond 60: a day or a week in common steps, and a year
ENOUGH = 20_000  # points; a season too faint to show in these cannot matter


def _typical_gap(gaps: Floats) -> float:
    return float(np.median(gaps[gaps > 0])) if (gaps > 0).any() else 1.0


def ticks(times: Floats) -> Ints:
    """Each observation's place on a regular grid, so that a missing one does not shift the seasons."""
    gaps = np.diff(times)
    steps = np.clip(np.rint(gaps / _typical_gap(gaps)), 1, 1e9)
    return np.concatenate([[0], np.cumsum(steps)]).astype(np.intp)


def _seasonal_means(residuals: Floats, grid: Ints, period: int) -> Floats:
    """The mean residual at each place in the cycle."""
    phase = grid % period
    seen = np.maximum(np.bincount(phase, minlength=period), 1)
    return np.asarray(np.bincount(phase, centre(residuals), period) / seen)


def _innovations(now: Floats, last: Floats) -> float:
    """The sum of squares left once each value is regressed on the one before."""
    left = now - inner(now, last) / max(inner(last, last)[0], TINY) * last
    return max(float(inner(left, left)[0]), TINY)


def seasonality(residuals: Floats, grid: Ints) -> Finding | None:
    """An F test of each period, allowing for lag-1 memory and for the number of periods tried."""
    residuals, grid = residuals[-ENOUGH:], grid[-ENOUGH:][1:]
    now, last, n = centre(residuals[1:]), centre(residuals[:-1]), len(grid)
    cycles = max(3, 2 * (kurtosis(residuals) - 3))  # rare large values need more cycles to average out
    periods = [period for period in PERIODS if cycles * period <= n + 1]
    total, found = _innovations(now, last), []
    for period in periods:
        seasons = np.count_nonzero(np.bincount(grid % period))
        adjusted = (values - _seasonal_means(values, grid, period)[grid % period] for values in (now, last))
        share = min(max(_innovations(*adjusted) / total, 1e-12), 1)
        chance = special.betainc((n - seasons - 1) / 2, (seasons - 1) / 2, share) if seasons > 1 else 1
        if chance < LEVEL / 2 / len(periods):
            found.append((n * np.log(share) + 3 * seasons, period))  # the penalty rules out multiples
    return Finding("seasonal", min(found)[1]) if found else None


def spacing(times: Floats) -> Finding | None:
    """Uneven times. `positions` bounds the longest stretch with no great gap, if there are such gaps."""
    gaps = np.diff(times)
    ratio = gaps / _typical_gap(gaps)
    great = np.flatnonzero(ratio > max(7, len(times) / 100, 5 * np.quantile(ratio, 0.9, method="lower"))) + 1
    if len(great):
        bounds = np.concatenate([[0], great, [len(times)]])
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
