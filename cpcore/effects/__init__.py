"""The effect of something that happened at a known time: the data, less the past's forecast of them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cpcore.arrays import Floats
from cpcore.changes.arguments import observations
from cpcore.changes.data import Assumptions
from cpcore.changes.marks.mark import Mark
from cpcore.effects.comparison import answer
from cpcore.effects.ordered import in_time_order
from cpcore.effects.question import LEAST_PAST, Question
from cpcore.effects.result import Basis, Effect, Placebo, basis_of, placebos_of, window_of
from cpcore.effects.window import rows_affected

__all__ = [
    "LEAST_PAST",
    "Basis",
    "Effect",
    "Placebo",
    "basis_of",
    "effect",
    "in_time_order",
    "placebos_of",
    "window_of",
]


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
    drivers: Any = None,
    controls: Any = None,
    holidays: Any = None,
    marks: Sequence[Mark] | None = None,
) -> Effect:
    """How far the values from `start` to `end` are from what those before led one to expect.

    Parameters
    ----------
    x, times, out_of : the series, as for `find_changes`.
    start, end : the first and the last time affected, or 0-based positions if there are no times.
        `end` defaults to the last. Later values are not used.
    season, trend, log, outliers, memory : what to assume of the past, as for `find_changes`.
    drivers, controls, holidays : what else is known, as for `find_changes`. The forecast uses them too.
    marks : as for `find_changes`. Only the changes before `start` are fitted; "no change" has no bearing.
    """
    series = observations(x, times, out_of, drivers, controls, holidays, marks)
    first, stop = rows_affected(x, times, len(series.values), start, end)
    given = Assumptions(
        season=season, trend=trend, log=log, outliers=outliers, memory=memory, calendar=holidays is not False
    )
    question = Question(series, first, stop, given)
    found = _in_callers_rows(answer(question), question)
    return replace(found, _original=series.original, _window=range(first, stop))


def _in_callers_rows(found: Effect, question: Question) -> Effect:
    """From the values that were used, oldest first, to all of the window in the caller's order."""
    series, window = question.given, slice(question.first, question.stop)
    closed, used = question.closed[window], question.during - question.first
    shortest_period = min(found.periods, default=None)

    def for_each_row(values: Floats) -> Floats:
        filled = series.timeline[window].filled(values, used, shortest_period)
        return series.in_callers_order(np.where(closed, 0, filled))

    counts = np.zeros(len(closed))
    counts[used] = found._counts
    latest_used = np.maximum(used.searchsorted(np.arange(len(closed)), "right") - 1, 0)
    return replace(
        found,
        observed=series.in_callers_order(series.values[window]).copy(),
        expected=for_each_row(found.expected),
        parts={name: for_each_row(values) for name, values in found.parts.items()},
        _counts=series.in_callers_order(counts),
        _of_each=found._of_each.each(for_each_row),
        _of_means_so_far=found._of_means_so_far.each(
            lambda values: series.in_callers_order(values[latest_used])
        ),
        _newest_first=series.newest_first,
    )
