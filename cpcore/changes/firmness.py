"""The second opinion on a whole layout."""

from collections.abc import Sequence

import numpy as np

from cpcore.arrays import TINY
from cpcore.changes.cells import Cells
from cpcore.changes.layout import PHIS, Layout, fit_layout, regressors
from cpcore.robustness.drift import drift_grams, firm_gain, least_deviance

SLOW_ALLOWANCE = 16.0  # of LR, times φ²; set so that a random walk seldom has a firm change
UNSEEN = 0.02  # of the noise's variance: a tentative change that explains less is not worth a word


def firm_breaks(cells: Cells, layout: Layout) -> list[bool]:
    """Which breaks survive when slow drift may take the place of each, the weakest first."""
    if not layout.breaks:
        return []
    columns = np.column_stack([regressors(cells, layout), cells.y - cells.y.mean()])
    grams = drift_grams(columns / np.maximum(np.abs(columns).max(axis=0), TINY), cells.weights**2)
    owners = [-1] * (1 + layout.sloped) + [
        i for i, each in enumerate(layout.breaks) for _ in range(each.jump + each.bend)
    ]

    # The breaks were placed where they gain most, which in slow noise is worth a good deal.
    bar = firm_gain(len(cells)) + SLOW_ALLOWANCE * fit_layout(cells, layout, PHIS).phi ** 2

    def criterion(kept: Sequence[int]) -> float:
        used = [column for column, owner in enumerate(owners) if owner < 0 or owner in kept]
        cost = sum(layout.breaks[i].parameters for i in kept) / 3 * bar
        return least_deviance(*grams, used, len(cells)) + cost

    kept = list(range(len(layout.breaks)))
    for _ in range(2):
        for weak in sorted(kept, key=lambda i: criterion([j for j in kept if j != i])):
            kept = min([j for j in kept if j != weak], kept, key=criterion)
    kept = min([], kept, key=criterion)
    return [i in kept for i in range(len(layout.breaks))]
