"""Checks that involve the clock: seasons, and the spacing of the observations."""

import numpy as np
from scipy import special

from cpcore.arrays import TINY, Floats, Ints, centre, inner
from cpcore.checks.finding import LEVEL, Finding
from cpcore.checks.residuals import lag_one

PERIODS = (*range(2, 61), 96, 144, 168, 288, 365)  # beyond 60: a day or a week in common steps, and a year
ENOUGH = 20_000  # points; a season too faint to show in these cannot matter


def _typical_gap(gaps: Floats) -> float:
    return float(np.median(gaps[gaps > 0])) if (gaps > 0).any() else 1.0


def ticks(times: Floats) -> Ints:
    """Each observation's place on a regular grid, so that a missing one does not shift the seasons."""
    gaps = np.diff(times)
    steps = np.clip(np.rint(gaps / _typical_gap(gaps)), 1, 1e9)
    return np.concatenate([[0], np.cumsum(steps)]).astype(np.intp)


def seasonal_pattern(residuals: Floats, grid: Ints, period: int) -> Floats:
    """Each observation's seasonal offset: the mean residual at its place in the cycle."""
    phase = grid % period
    return np.asarray(np.bincount(phase, centre(residuals)) / np.maximum(np.bincount(phase), 1))[phase]


def seasonality(residuals: Floats, grid: Ints) -> Finding | None:
    """An F test of each period, once short memory is filtered out, with a Bonferroni allowance."""
    residuals, grid = residuals[-ENOUGH:], grid[-ENOUGH:]
    periods = [period for period in PERIODS if 3 * period <= len(residuals)]
    white = centre(residuals[1:] - max(lag_one(centre(residuals)), 0) * residuals[:-1])
    n, total = len(white), max(float(inner(white, white)[0]), TINY)
    found = []
    for period in periods:
        seasons = len(np.unique(grid[1:] % period))
        unexplained = max(1 - float(inner(white, seasonal_pattern(white, grid[1:], period))[0]) / total, 1e-12)
        if seasons > 1 and special.betainc((n - seasons) / 2, (seasons - 1) / 2, unexplained) < LEVEL / len(periods):
            found.append((n * np.log(unexplained) + 3 * seasons, period))  # the penalty rules out multiples
    return Finding("seasonal", min(found)[1]) if found else None


def spacing(times: Floats) -> Finding | None:
    """Uneven times. `positions` bounds the longest stretch with no great gap, if there are such gaps."""
    gaps = np.diff(times)
    ratio = gaps / _typical_gap(gaps)
    great = np.flatnonzero(ratio > max(7, len(times) / 100)) + 1
    if len(great):
        bounds = np.concatenate([[0], great, [len(times)]])
        longest = int(np.diff(bounds).argmax())
        return Finding("uneven", float(ratio.max()), (int(bounds[longest]), int(bounds[longest + 1])))
    irregular = np.mean(np.abs(ratio - 1) > 0.3) > 0.3  # weekends and the odd missing row stay under this
    return Finding("uneven", float(ratio.max())) if irregular else None
