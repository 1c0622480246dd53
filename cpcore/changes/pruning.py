"""Drops the terms that pay their way in the criterion, but that no sensible person would report."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cpcore.arrays import TINY, Floats
from cpcore.changes.cells import Cells
from cpcore.changes.layout import Break, Layout, regressors

FAR = 3.0  # SDs of the residuals: a term that moves the fit so far is plain, however little it explains


@dataclass(frozen=True, eq=False)
class Support:
    """For each jump and bend in turn, by least squares."""

    squares: Floats
    """How much of the sum of squares it explains."""
    wald: Floats
    """Its χ² when each residual stands for its own variance, so that a wild value counts for little."""
    reach: Floats
    """The range of what it adds to the fit: for a jump between levels, its size."""
    explained: float
    unexplained: float


def support(cells: Cells, layout: Layout) -> Support:
    columns = regressors(cells, layout) * cells.weights[:, np.newaxis]
    y = (cells.y - np.average(cells.y, weights=cells.weights**2)) * cells.weights
    basis, triangle = np.linalg.qr(columns / np.maximum(np.linalg.norm(columns, axis=0), TINY))
    residuals = y - basis @ (basis.T @ y)
    # Each row is the part of one regressor that the others leave, at unit length.
    own = np.linalg.pinv(triangle)[1 + layout.sloped :] @ basis.T
    own /= np.maximum(np.linalg.norm(own, axis=1, keepdims=True), TINY)
    sizes, unexplained = own @ y, float(residuals @ residuals)
    variances = own**2 @ np.square(residuals / (1 - np.minimum(np.sum(basis**2, axis=1), 0.9)))
    reach = np.abs(sizes) * np.ptp(own / cells.weights, axis=1)
    return Support(
        sizes**2, sizes**2 / (variances + cells.floor), reach, float(y @ y) - unexplained, unexplained
    )


def prune(cells: Cells, layout: Layout, merit: Callable[[Support], Floats]) -> Layout:
    """Drops the term of least `merit`, and refits, until all have a merit of 1 or more."""
    while layout.breaks and (merits := merit(support(cells, layout))).min() < 1:
        kept = iter(np.arange(len(merits)) != merits.argmin())
        breaks = [
            Break(at, jump and bool(next(kept)), bend and bool(next(kept)))
            for at, jump, bend in layout.breaks
        ]
        layout = layout._replace(breaks=tuple(each for each in breaks if each.jump or each.bend))
    return layout
