"""The account of a series: one model is fitted by one criterion, and then told. See docs/methods.md."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cpcore import engine
from cpcore.changes.account import make_account
from cpcore.changes.arguments import Observations, checked, observations
from cpcore.changes.callers import in_callers_terms, in_time_order
from cpcore.changes.closed import Closed
from cpcore.changes.data import Assumptions
from cpcore.changes.known.explained import Contrast, Explained
from cpcore.changes.known.hints import likely_drivers, unusualness
from cpcore.changes.long_series import fit_series
from cpcore.changes.marks.mark import MARK_KINDS, Mark, MarkKind
from cpcore.changes.marks.placing import END_OF
from cpcore.changes.result import (
    Account,
    Background,
    Change,
    background_of,
    evidence_of,
    is_given,
    is_gradual,
    is_jump,
    is_unclear,
    one_of_many,
)
from cpcore.changes.short_series import SHORT
from cpcore.changes.telling.course import Course
from cpcore.changes.telling.items import Item
from cpcore.changes.telling.legs import Leg
from cpcore.changes.telling.periods import whole_if_possible
from cpcore.changes.telling.story import Story, story_of
from cpcore.changes.telling.taste import MOST_TOLD
from cpcore.engine import Progress, Rng

__all__ = [
    "END_OF",
    "MARK_KINDS",
    "MOST_TOLD",
    "SHORT",
    "Account",
    "Assumptions",
    "Background",
    "Change",
    "Contrast",
    "Course",
    "Explained",
    "Item",
    "Leg",
    "Mark",
    "MarkKind",
    "Story",
    "background_of",
    "evidence_of",
    "find_changes",
    "in_time_order",
    "is_given",
    "is_gradual",
    "is_jump",
    "is_unclear",
    "likely_drivers",
    "one_of_many",
    "story_of",
    "unusualness",
]


def find_changes(
    x: ArrayLike,
    times: ArrayLike | None = None,
    *,
    out_of: ArrayLike | None = None,
    alpha: float = 0.05,
    season: float | bool | None = None,
    trend: bool | None = None,
    log: bool | None = None,
    outliers: bool = True,
    memory: bool = True,
    min_size: float = 0.0,
    drivers: Any = None,
    controls: Any = None,
    holidays: Any = None,
    marks: Sequence[Mark] | None = None,
    rng: Rng = 0,
    progress: Progress | None = None,
) -> Account:
    """The account of a series: its changes, and the trend, seasons and outliers that they are judged against.

    Parameters
    ----------
    x : the values. NaN is a missing one. A pandas Series brings its index as `times`.
    times : numbers, dates or periods, oldest or newest first. Dates bring the calendar's seasons.
    out_of : the trials of which x are the successes. The account is then of the rate; 0 is a missing value.
    alpha : the level of the tests. It does not move the criterion.
    season : a period in typical steps that the series has, perhaps among others; False for none.
    trend : True for a slope; False for neither slope nor drift. Worked out unless given.
    log : whether to fit on the log scale. Worked out unless given.
    outliers : False gives wild values their full weight.
    memory : False takes the noise as independent, and allows no drift.
    min_size : smaller changes, in the units of x, go unreported. The fit still follows them.
    drivers : what x answers to, as a mapping or data frame from names to numbers, flags or labels.
    controls : other series that move with x but did not change, as a mapping, a data frame or a 2-D array.
    holidays : a mapping from dates to names, such as holidays.US(). False turns the calendar off.
    marks : what is known of particular times: changes, values to ignore, holidays, and where nothing changed.
    rng : the seed of the tests' simulations, as in SciPy.
    progress : called with the fraction done. Raise from it to cancel.
    """
    seed = rng if isinstance(rng, int) and rng >= 0 else engine.as_seed(rng)  # as `detect` would get it
    series = observations(x, times, out_of, drivers, controls, holidays, marks)
    given = Assumptions(alpha, season, trend, log, outliers, memory, min_size, seed, holidays is not False)
    assumptions = checked(given, series.timeline.span)
    closed = series.closed(assumptions)
    n = len(series.values)
    series = series.without(closed.rows).prepared(assumptions, first=n, stop=n)
    present = series.present
    with engine.reporting(progress), engine.stage(0, 1):
        scales = series.scales(present, assumptions)
        fit = fit_series(scales)
        account = make_account(series.values[present], scales[0], fit, series.knowledge[present])
    is_in_callers_rows = len(present) == n and not series.newest_first
    account = account if is_in_callers_rows else _in_callers_rows(account, series, closed)
    return in_callers_terms(account, series.original)


def _in_callers_rows(account: Account, series: Observations, closed: Closed) -> Account:
    """The account of the values that are present, oldest first, with positions in the caller's array."""
    n, present, timeline = len(series.values), series.present, series.timeline
    # Where each of those values is, and the τ that comes just before it in time.
    rows = n - 1 - present if series.newest_first else present
    taus = rows + 1 if series.newest_first else rows

    def placed(changes: tuple[Change, ...]) -> tuple[Change, ...]:
        return tuple(replace(each, tau=int(taus[each.tau]), _places=taus) for each in changes)

    trend = timeline.filled(account.trend, present)
    shortest_period = min(account.periods, default=None)
    parts = {name: timeline.filled(each, present, shortest_period) for name, each in account.parts.items()}
    parts["trend"] = trend
    fitted = np.sum(list(parts.values()), axis=0)
    parts["seasons"] = parts["seasons"] - closed.rows * fitted
    periods = tuple(dict.fromkeys([*account.periods, *map(whole_if_possible, closed.periods)]))
    background = background_of(account)
    background = replace(
        background,
        spread=series.in_callers_order(timeline.filled(background.spread, present)),
        too_small=placed(background.too_small),
        closed=np.flatnonzero(series.in_callers_order(closed.rows)),
        rival_steps=tuple(taus[list(background.rival_steps)].tolist()),
        explained=background.explained.in_rows(rows),
        denied=placed(background.denied),
        unexplained=background.unexplained._replace(taus=taus[background.unexplained.taus]),
    )
    return replace(
        account,
        changes=placed(account.changes),
        outliers=tuple(sorted(rows[list(account.outliers)].tolist())),
        period=periods[0] if periods else None,
        periods=periods,
        fitted=series.in_callers_order(np.where(closed.rows, 0, fitted)),
        trend=series.in_callers_order(trend),
        parts={name: series.in_callers_order(values) for name, values in parts.items()},
        _background=background,
    )
