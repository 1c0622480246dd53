"""The noise's SD at each observation, and the changes in it that the robust variance test confirms."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes.calibrated import evidence_from, single_change_test
from cpcore.changes.data import FLOOR_OF_RANGE, Assumptions, parameter_price
from cpcore.changes.fit import Fit
from cpcore.changes.result import Evidence
from cpcore.changes.telling.taste import MOST_SPREAD_CHANGES
from cpcore.changes.weights import STRETCH_COST, sd_by_level
from cpcore.robustness.scale import local_scale, spread_cuts

SPREAD_SHARE = 0.1  # of α, so that it adds little to the false alarms of the test for a step
ROUNDING = 10 * FLOOR_OF_RANGE  # of the fit's range: a smaller shock is the arithmetic's, and not the series'


class Spread(NamedTuple):
    sds: Floats
    """On the scale of the fit."""
    changes: list[Evidence]
    too_many: bool
    """The changes are too many for the telling to list, so none was tested."""


def fit_spread(fit: Fit, step_taus: list[int], memory: float, given: Assumptions) -> Spread:
    """Changes are sought between the steps, since a new level may well bring a new spread.

    `memory` is the lag-1 autocorrelation r of the residuals.
    """
    # What the level explains of the spread is no change in it.
    scale = sd_by_level(fit.natural(fit.trend), fit.power_on_own_scale)
    is_rounding = np.abs(fit.shocks) < ROUNDING * np.ptp(fit.fitted)
    shocks = np.where(is_rounding | fit.is_outlier, 0, fit.shocks) / scale
    if fit.process.phi and not fit.process.drifts:
        # From the SD of an AR(1)'s shocks to that of its values. The grid of φ is too coarse for this.
        scale = scale * (1 - memory**2) ** -0.5

    penalty = STRETCH_COST * parameter_price(fit.n)
    cuts = [
        start + cut
        for start, stop in pairwise([0, *step_taus, fit.n])
        for cut in spread_cuts(shocks[start:stop], penalty)
    ]
    too_many = len(cuts) > MOST_SPREAD_CHANGES
    bounds = sorted([0, *step_taus, *cuts, fit.n])
    tested = [] if too_many else [_tested(shocks, scale, cut, bounds, given) for cut in cuts]
    confirmed = [change for change in tested if change]

    sds = local_scale(shocks, sorted([*step_taus, *(change.tau for change in confirmed)])) * scale
    changes = [replace(change, sides=sds[[change.tau - 1, change.tau]]) for change in confirmed]
    return Spread(sds, changes, too_many)


def _tested(
    shocks: Floats, scale: Floats, cut: int, bounds: list[int], given: Assumptions
) -> Evidence | None:
    """The change at the cut, if the test finds one between the bounds on either side of it."""
    place = bounds.index(cut)
    start, stop = bounds[place - 1], bounds[place + 1]
    test = single_change_test(shocks[start:stop], "spread", None, given, SPREAD_SHARE)
    if not test.detected:
        return None
    sds = local_scale(shocks[start:stop], [cut - start])[[0, -1]] * scale[cut]
    counts = np.array([cut - start, stop - cut])
    error = np.sqrt(np.sum(sds**2 / counts) / 2)  # the SD s of m Gaussian values has the variance s²/2m
    return evidence_from(test, "spread", cut, float(error), start)
