"""A long series at the grain that its window calls for: freed of short seasons, pooled, and cut short."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from cpcore.arrays import Floats, Ints
from cpcore.changes.data import Data
from cpcore.changes.holidays import Found
from cpcore.changes.known.estimates import Estimate
from cpcore.changes.known.long_series import without_known
from cpcore.changes.known.term import Part
from cpcore.changes.long_series import LONGEST
from cpcore.changes.pooling import cells_of
from cpcore.changes.short_seasons import short_seasons

MOST_CELLS = 750  # in the window, whose covariance is a dense matrix: two years of days are not pooled
FEWEST_CELLS = 8  # in the window, when it is pooled only to reach further back, so that it keeps some shape


@dataclass(frozen=True, eq=False)
class Cells:
    """The past and the window. In a short series each cell is one observation."""

    whole: Data
    """One value a cell."""
    known: int
    """The number of them that are the past."""
    first: int
    """The number of observations before the first cell, which are too old to be used."""
    width: int
    """The observations in a cell."""
    starts: Ints
    """The first observation of each of the window's cells, counted from the window's first."""
    past_seasonal: Floats
    seasonal: Floats
    """The seasons that were taken from each of the past's observations, and of the window's."""
    estimates: Mapping[Part, Estimate] = field(default_factory=dict)
    """Of the known parts that were taken from all the observations."""
    periods: tuple[float, ...] = ()
    holidays: Found | None = None
    """The seasons and the holidays that were taken."""
    variance_within: float = 0.0
    """The variance of the past's observations about their cells."""

    @property
    def past(self) -> Data:
        return self.whole[: self.known]

    def sums(self, window: Floats) -> Floats:
        """For each of the window's cells, the sum over its observations."""
        return np.add.reduceat(window, self.starts)

    def means(self, window: Floats, weights: Floats) -> Floats:
        return self.sums(weights * window) / self.sums(weights)

    def spread_out(self, values: Floats) -> Floats:
        """For each of the window's observations, the value of its cell."""
        return np.repeat(values, np.diff(self.starts, append=len(self.seasonal)))


def _width(known: int, length: int) -> int:
    """The observations in a cell: enough for the window's sake, and for the past's if the window allows."""
    for_window = math.ceil(length / MOST_CELLS)
    for_past = math.ceil(known / LONGEST)
    return max(for_window, min(for_past, length // FEWEST_CELLS))


def as_cells(whole: Data, known: int) -> Cells:
    """`known` observations are the past, and the rest the window."""
    length = whole.n - known
    width = _width(known, length)
    past_cells = min(known // width, LONGEST)
    first = known - past_cells * width  # what is earlier is left out
    starts = np.arange(0, length, width)

    # Unpooled, the model sees every season itself if it has the whole past, or years of days.
    if width == 1 and (first == 0 or whole.timeline.days is not None):
        return Cells(whole[first:], past_cells, first, width, starts, np.zeros(known), np.zeros(length))

    rest, estimates = without_known(whole, known)
    seasons = short_seasons(rest)  # the window has a share in these means, as one cycle among many
    kept = seasons.adjusted[first:]
    bounds = np.append(np.arange(0, kept.n, width), kept.n)
    past_by_cell = kept.tame[: past_cells * width].reshape(past_cells, width)
    return Cells(
        whole=kept if width == 1 else cells_of(kept, bounds, width),
        known=past_cells,
        first=first,
        width=width,
        starts=starts,
        past_seasonal=seasons.seasonal[:known],
        seasonal=seasons.seasonal[known:],
        estimates=estimates,
        periods=seasons.periods,
        holidays=seasons.found_holidays if seasons.on_holiday.any() else None,
        variance_within=float(past_by_cell.var(axis=1).mean()),
    )
