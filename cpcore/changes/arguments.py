"""From a caller's arguments to the `Data` that the model is fitted to."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from cpcore.arrays import Floats, Ints, sample
from cpcore.changes.data import Assumptions, Data
from cpcore.clock import Timeline, make_timeline
from cpcore.rates import as_rates, precisions
from cpcore.robustness.spikes import tamed
from cpcore.validation import as_series, flag, level_of_test, number


@dataclass(frozen=True, eq=False)
class Observations:
    """Oldest first, with NaN for a missing value."""

    values: Floats
    trials: Floats | None
    timeline: Timeline
    newest_first: bool
    """In the caller's array."""

    @property
    def present(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.values))

    def scales(self, rows: Ints, assumptions: Assumptions) -> list[Data]:
        """Those rows on each scale that is worth trying. Over a narrow range the log is all but straight."""
        x, timeline, log = self.values[rows], self.timeline[rows], assumptions.log
        precision = 1.0 if self.trials is None else precisions(x, self.trials[rows])
        tame = tamed(x, timeline.clock) if assumptions.outliers else x
        if log and (low := tame.min()) <= 0:
            raise ValueError(f"The log scale needs values above 0, and one is {low:g}; use the plain scale.")
        low, high = np.quantile(sample(tame), [0.05, 0.95])
        scales = [] if log else [Data(x, tame, timeline, assumptions, False, precision)]
        if log or (log is None and tame.min() > 0 and high > 1.15 * low and len(x) >= 10):
            logs = np.log(np.where(x > 0, x, 1e-9 * tame.min()))  # a spike may have no logarithm
            scales.append(Data(logs, np.log(tame), timeline, assumptions, True, precision))
        return scales


def observations(x: ArrayLike, times: ArrayLike | None, out_of: ArrayLike | None) -> Observations:
    values = as_series(x, missing=True)
    values, trials = (values, None) if out_of is None else as_rates(values, out_of)
    if np.isnan(values).all():
        raise ValueError("x is empty, or all NaN; pass at least one value.")
    timeline, newest_first = make_timeline(x, times, len(values))
    order = -1 if newest_first else 1
    return Observations(values[::order], None if trials is None else trials[::order], timeline, newest_first)


def checked(given: Assumptions, span: float) -> Assumptions:
    """The assumptions as plain values, for a series of `span` steps."""
    period = None if given.period is None else number(given.period, "season")
    if period is not None and not 2 <= period <= span / 2:
        raise ValueError(
            f"A season must be at least 2 steps long and come round twice in the series' {span:,.0f} steps, "
            f"and {period:g} does not; give another period, or none."
        )
    return replace(
        given,
        alpha=level_of_test(given.alpha),
        season=period or given.season,
        trend=flag(given.trend, "trend"),
        log=flag(given.log, "log"),
        outliers=bool(flag(given.outliers, "outliers")),
        memory=bool(flag(given.memory, "memory")),
        min_size=0.0 if given.min_size == 0 else number(given.min_size, "min_size", 0),
    )
