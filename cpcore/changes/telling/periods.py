"""Which of the fit's seasons are mentioned, and in what order."""

import numpy as np

from cpcore.arrays import sample_rows
from cpcore.changes.fit import Fit
from cpcore.changes.weights import MOST_PHASES
from cpcore.clock import Timeline
from cpcore.clock.periods import means_by_phase

LOW_HARMONICS = (2, 3, 4)  # a season that fits so many times in another is part of that one's shape


def told_periods(fit: Fit, timeline: Timeline, given: float | None) -> tuple[float, ...]:
    """The period that was given, and then the others by the variance of their share of the seasons."""
    rows = sample_rows(fit.n)
    unexplained = fit.seasonal[rows]
    strengths = {}
    for period in sorted(set(fit.periods)):
        is_harmonic = any(order * period in fit.periods for order in LOW_HARMONICS)
        if period == given or not is_harmonic:
            share = means_by_phase(timeline[rows], unexplained, period, most=MOST_PHASES)
            unexplained = unexplained - share
            strengths[period] = np.inf if period == given else share.var()
    ranked = sorted(strengths, key=strengths.__getitem__, reverse=True)
    return tuple(map(whole_if_possible, ranked))


def whole_if_possible(period: float) -> float:
    """So that a week is written as 7, and not as 7.0."""
    return period if period % 1 else int(period)
