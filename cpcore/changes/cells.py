"""A series cut down to about a thousand weighted means, so that the search costs the same at any length."""

from dataclasses import dataclass

import numpy as np

from cpcore.arrays import Floats, Ints, mad, sample
from cpcore.robustness.drift import MOST_CELLS

MOST_JUMPS = 40
PLAIN_JUMP = 7.0  # robust standard errors


@dataclass(frozen=True, eq=False)
class Cells:
    y: Floats
    times: Floats
    knots: Floats
    """The time of the last observation before each cell: where a bend there turns."""
    weights: Floats
    """Square roots of the precisions, with a geometric mean of 1."""
    starts: Ints
    """The first observation of each cell, then the length of the series."""
    floor: float
    """A sum of squares that is no more than rounding."""
    waves: tuple[Floats, ...] = ()
    """Further regressors, which every fit includes and none reports."""

    def __len__(self) -> int:
        return len(self.y)

    @property
    def price(self) -> float:
        """Of one parameter: BIC's, kept up in a short series, whose noise is poorly known."""
        return float(np.log(max(self.starts[-1], 100)))


def make_cells(y: Floats, clock: Floats, scale: Floats, starts: Ints) -> Cells:
    """`scale` is the noise's local SD, in any unit."""
    precision = np.square(scale.min() / scale)
    totals = np.add.reduceat(precision, starts)
    means, times = (np.add.reduceat(values * precision, starts) / totals for values in (y, clock))
    weights = np.sqrt(totals / np.exp(np.log(totals).mean()))
    floor = float(np.sum(weights**2) * (1e-15 * np.abs(means).max() + 1e-9 * np.ptp(means) + 1e-120) ** 2)
    return Cells(means, times, clock[np.maximum(starts - 1, 0)], weights, np.append(starts, len(y)), floor)


def local_jumps(y: Floats, window: int) -> Floats:
    """At each τ, the mean of the next `window` values less that of the last, for noise of variance 1."""
    sums = np.cumsum(np.pad(y - y.mean(), (window + 1, window), "symmetric"))
    return np.asarray(
        (sums[2 * window :] - 2 * sums[window:-window] + sums[: -2 * window])[1:-1] / np.sqrt(2 * window)
    )


def highest_peaks(heights: Floats, window: int, most: int, least: float = 0.0) -> Ints:
    """The τ of the `most` highest values above `least`, of those with none higher within `window`."""
    places = np.flatnonzero(heights > least)
    around = np.clip(places[:, np.newaxis] + np.arange(1 - window, window), 0, len(heights) - 1)
    places = places[heights[around].max(axis=1) == heights[places]]
    return np.asarray(places[np.argsort(-heights[places], kind="stable")[:most]] + 1)


def plain_jumps(y: Floats) -> list[int]:
    """In a long series, the jumps that a block must not blur: those of a short episode, above all."""
    found: list[int] = []
    for block in (1, 8, 64):
        if len(y) > MOST_CELLS * block:
            jumps = local_jumps(y[: len(y) // block * block].reshape(-1, block).mean(axis=1), 3)
            usual = sample(jumps)
            limit = PLAIN_JUMP * max(mad(usual)[0], usual.std() / 2)
            taus = (block * highest_peaks(np.abs(jumps - np.median(usual)), 3, MOST_JUMPS, limit)).tolist()
            found += [
                tau
                for tau in taus
                if 1 < tau < len(y) - 1 and all(abs(tau - old) > 3 * block for old in found)
            ]
    return found
