"""The effect of something that happened at a known time: the data, less the past's forecast of them."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from cpcore.arrays import Floats
from cpcore.changes.arguments import checked, observations
from cpcore.changes.data import Assumptions
from cpcore.effects.comparison import LEAST_PAST, compare
from cpcore.effects.result import Effect, with_closed_times
from cpcore.effects.window import rows_affected

__all__ = ["LEAST_PAST", "Effect", "effect"]


def effect(
    x: ArrayLike,
    times: ArrayLike | None = None,
    *,
    start: object,
    end: object = None,
    out_of: ArrayLike | None = None,
    season: float | bool | None = None,
    trend: bool | None = None,
    log: bool | None = None,
    outliers: bool = True,
    memory: bool = True,
) -> Effect:
    """How far the values from `start` to `end` are from what those before led one to expect.

    Parameters
    ----------
    x, times, out_of : the series, as for `find_changes`.
    start, end : the first and the last time affected, or 0-based positions if there are no times.
        `end` defaults to the last. Later values are not used.
    season, trend, log, outliers, memory : what to assume of the past, as for `find_changes`.
    """
    series = observations(x, times, out_of)
    first, stop = rows_affected(x, times, len(series.values), start, end)
    given = Assumptions(season=season, trend=trend, log=log, outliers=outliers, memory=memory)
    closed = series.closed(given, stop).rows
    if (closed | np.isnan(series.values))[first:stop].all():  # then only closed times are asked about
        closed = np.zeros_like(closed)
    present = series.without(closed).present
    before = present[present < first]
    during = present[(first <= present) & (present < stop)]
    if len(before) < LEAST_PAST:
        raise ValueError(
            f"A forecast needs at least {LEAST_PAST} values before start, and there are {len(before)}; "
            "choose a later start."
        )
    if not len(during):
        raise ValueError("Every value from start to end is missing; choose other times.")
    found = compare(series, before, during, checked(given, series.timeline[before].span))
    found = with_closed_times(found, int(closed[first:stop].sum()))

    def for_each_row(values: Floats) -> Floats:
        """From the values that are present, oldest first, to all of the window in the caller's order."""
        shortest_period = min(found.periods, default=None)
        filled = series.timeline[first:stop].filled(values, during - first, shortest_period)
        return series.in_callers_order(np.where(closed[first:stop], 0, filled))

    return replace(
        found,
        observed=series.in_callers_order(series.values[first:stop]).copy(),
        expected=for_each_row(found.expected),
        _errors=for_each_row(found._errors),
    )
