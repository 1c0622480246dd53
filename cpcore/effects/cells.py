"""A long series at the grain that its window calls for: freed of short seasons, pooled, and cut short."""

from dataclasses import dataclass

import numpy as np

from cpcore.arrays import Floats, Ints
from cpcore.changes.data import Data
from cpcore.changes.long_series import LONGEST, cells_of, without_short_seasons

MOST_CELLS = 750  # in the window, whose covariance is a dense matrix
FEWEST_CELLS = 8  # in the window, when it is pooled only to reach further back


@dataclass(frozen=True, eq=False)
class Cells:
    whole: Data
    """One value a cell."""
    known: int
    """The number of them that are the past."""
    starts: Ints
    """The first observation of each of the window's cells, counted from the window's first."""
    seasonal: Floats
    """What was taken from each of the window's observations."""
    periods: tuple[float, ...] = ()
    holidays: bool = False
    within: float = 0.0
    """The variance of the past's observations about their cells."""

    @property
    def past(self) -> Data:
        return self.whole[: self.known]

    def sums(self, window: Floats) -> Floats:
        return np.add.reduceat(window, self.starts)

    def spread_out(self, values: Floats) -> Floats:
        """For each of the window's observations, the value of its cell."""
        return np.repeat(values, np.diff(self.starts, append=len(self.seasonal)))


def as_cells(whole: Data, known: int) -> Cells:
    """`known` observations are the past, and the rest the window."""
    length = whole.n - known
    width = max(-(-length // MOST_CELLS), min(-(-known // LONGEST), length // FEWEST_CELLS))
    first, starts = max(known - LONGEST * width, known % width), np.arange(0, length, width)
    if width == 1 and (not first or whole.timeline.days is not None):  # the model sees every season itself
        return Cells(whole[first:], known - first, starts, np.zeros(length))
    adjusted, seasonal, periods, holidays = without_short_seasons(whole)
    adjusted, bounds = adjusted[first:], np.append(np.arange(0, whole.n - first, width), whole.n - first)
    within = float(adjusted.tame[: known - first].reshape(-1, width).var(axis=1).mean())
    cells = adjusted if width == 1 else cells_of(adjusted, bounds, width)
    return Cells(
        cells,
        (known - first) // width,
        starts,
        seasonal[known:],
        tuple(periods),
        bool(holidays.any()),
        within,
    )
