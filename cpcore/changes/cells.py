"""A series cut down to about a thousand weighted means, so that the search costs the same at any length."""

from dataclasses import dataclass

import numpy as np

from cpcore.arrays import Floats, Ints, mad
from cpcore.drift import MOST_CELLS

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
    n, sums = len(y), np.cumsum(y - y.mean())
    padded = np.concatenate([np.zeros(window), sums, np.full(window, sums[-1])])
    before = np.minimum(np.arange(1.0, n), window)
    after = before[::-1]
    jumps = (padded[2 * window : -1] - sums[:-1]) / after - (sums[:-1] - padded[: n - 1]) / before
    return np.asarray(jumps / np.sqrt(1 / before + 1 / after))


def highest_peaks(heights: Floats, window: int, most: int) -> Ints:
    """The τ of the highest values, no two within `window` of each other."""
    blocks = (
        np.pad(heights, (0, -len(heights) % window)).reshape(-1, window) if len(heights) > 5_000 else None
    )
    places = (
        np.arange(len(heights)) if blocks is None else blocks.argmax(axis=1) + window * np.arange(len(blocks))
    )
    if len(places) > 10 * most:
        places = places[np.argpartition(-heights[places], 10 * most)[: 10 * most]]
    peaks: list[int] = []
    for place in places[np.argsort(-heights[places], kind="stable")].tolist():
        if len(peaks) < most and all(abs(place - other) >= window for other in peaks):
            peaks.append(place)
    return np.array(peaks, dtype=np.intp) + 1


def plain_jumps(y: Floats) -> list[int]:
    """In a long series, the jumps that a block must not blur: those of a short episode, above all."""
    found: list[int] = []
    for window in (3, 24, 192):
        if len(y) > MOST_CELLS * max(window / 8, 1):
            jumps = local_jumps(y, window)
            sample = jumps[:: len(y) // 50_000 | 1]
            heights = np.abs(jumps - np.median(sample))
            limit = PLAIN_JUMP * max(mad(sample)[0], sample.std() / 2)
            fresh = [
                tau for tau in highest_peaks(heights, window, MOST_JUMPS).tolist() if heights[tau - 1] > limit
            ]
            found += [
                tau for tau in fresh if 1 < tau < len(y) - 1 and all(abs(tau - old) > window for old in found)
            ]
    return found
