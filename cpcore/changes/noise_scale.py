"""How the noise's spread varies: with the level, as that of counts and prices does, and in stretches."""

from dataclasses import dataclass

import numpy as np

from cpcore.arrays import TINY, Floats
from cpcore.robustness.scale import local_scale, spread_cuts

CUT_PARAMETERS = 3.0
QUIETEST = 0.35  # of the overall spread: a standstill must not outweigh all the rest


@dataclass(frozen=True, eq=False)
class NoiseScale:
    by_level: Floats
    """The part of `values` that follows the level."""
    values: Floats
    power: float
    """The SD, in the units of the data, is proportional to the level raised to this."""
    parameters: float


def steady_scale(n: int, logged: bool) -> NoiseScale:
    return NoiseScale(np.ones(n), np.ones(n), float(logged), 0.0)


def sparse_scale(departures: Floats) -> NoiseScale:
    """That of counts, from the fit's departures from a value at which most of the series sits.

    There a fitted scale would chase each run of ties.
    """
    sizes = np.abs(departures) / (np.abs(departures).max() + TINY) + TINY
    values = np.sqrt(np.maximum(sizes, 0.3 * sizes.mean()))
    return NoiseScale(
        np.ones_like(values), values, 0.5 * float(departures.mean() > 0), float(np.ptp(values) > 0)
    )


def fit_scale(shocks: Floats, level: Floats | None, logged: bool, price: float) -> NoiseScale:
    """`level` is the fit in the units of the data, if they are never negative."""
    stride = len(shocks) // 50_000 | 1
    sample, tried = shocks[::stride], []
    floored = (
        np.ones_like(shocks)
        if level is None
        else np.maximum(level, 1e-3 * level.max() if logged else 0.3 * level.mean()) + TINY
    )
    for power in (0.0, 0.5, 1.0) if floored.max() > 1.3 * floored.min() else (float(logged),):
        by_level = (floored[::stride] / floored.max()) ** (power - logged)
        relative = sample / by_level
        cuts = spread_cuts(relative, CUT_PARAMETERS * price)
        stretches = np.maximum(local_scale(relative, cuts), QUIETEST * relative.std())
        parameters = CUT_PARAMETERS * len(cuts) + (power != logged)
        # Absolute values, so that heavy tails do not decide it.
        deviance = 2 * np.sum(np.log(by_level * stretches)) + 2 * len(sample) * np.log(
            np.mean(np.abs(relative) / stretches) + TINY
        )
        tried.append((1.5 * deviance + price * parameters, power, parameters, stretches))
    _, power, parameters, stretches = min(tried, key=lambda each: each[0])
    by_level = (floored / floored.max()) ** (power - logged)
    values = by_level * np.repeat(stretches / stretches.max(), stride)[: len(shocks)]
    return NoiseScale(by_level, values, power, parameters)
