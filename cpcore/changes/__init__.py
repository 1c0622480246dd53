"""The account of a series: one model is fitted by one criterion, and then told. See docs/methods.md."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from cpcore import engine
from cpcore.arrays import Floats, Ints, sample
from cpcore.changes.account import make_account
from cpcore.changes.data import Assumptions, Data
from cpcore.changes.long_series import fit_series
from cpcore.changes.result import Account, Background, Change, background_of, evidence_of
from cpcore.clock import Timeline, make_timeline
from cpcore.engine import Progress, Rng
from cpcore.robustness.spikes import tamed
from cpcore.validation import as_series, flag, level_of_test, number

__all__ = ["Account", "Assumptions", "Background", "Change", "background_of", "evidence_of", "find_changes"]


def find_changes(
    x: ArrayLike,
    times: ArrayLike | None = None,
    *,
    alpha: float = 0.05,
    season: float | bool | None = None,
    trend: bool | None = None,
    log: bool | None = None,
    outliers: bool = True,
    memory: bool = True,
    min_size: float = 0.0,
    rng: Rng = 0,
    progress: Progress | None = None,
) -> Account:
    """The account of a series: its changes, and the trend, seasons and outliers that they are judged against.

    Parameters
    ----------
    x : the values. NaN is a missing one. A pandas Series brings its index as `times`.
    times : numbers, dates or periods, oldest or newest first. Dates bring the calendar's seasons.
    alpha : the level of the tests. It does not move the criterion.
    season : a period in typical steps that the series has, perhaps among others; False for none.
    trend : True for a slope; False for neither slope nor drift. Worked out unless given.
    log : whether to fit on the log scale. Worked out unless given.
    outliers : False gives wild values their full weight.
    memory : False takes the noise as independent, and allows no drift.
    min_size : smaller changes, in the units of x, are left out of the fit.
    rng : the seed of the tests' simulations, as in SciPy.
    progress : called with the fraction done. Raise from it to cancel.
    """
    values = as_series(x, missing=True)
    if np.isnan(values).all():
        raise ValueError("x is empty, or all NaN; pass at least one value.")
    timeline, newest_first = make_timeline(x, times, len(values))
    assumptions = Assumptions(
        alpha=level_of_test(alpha),
        season=_checked_season(season, timeline.span),
        trend=flag(trend, "trend"),
        log=flag(log, "log"),
        outliers=bool(flag(outliers, "outliers")),
        memory=bool(flag(memory, "memory")),
        min_size=0.0 if min_size == 0 else number(min_size, "min_size", 0),
        rng=rng if isinstance(rng, int) and rng >= 0 else engine.as_seed(rng),  # as `detect` would get it
    )
    ordered = values[::-1] if newest_first else values
    present = np.flatnonzero(~np.isnan(ordered))
    seen, kept = ordered[present], timeline[present]
    with engine.reporting(progress), engine.stage(0, 1):
        account = make_account(seen, kept, fit_series(_scales(seen, kept, assumptions)), assumptions)
    in_place = len(seen) == len(values) and not newest_first
    return account if in_place else _in_callers_rows(account, timeline, present, newest_first)


def _checked_season(season: float | bool | None, span: float) -> float | bool | None:
    if season is None or isinstance(season, bool):
        return season
    period = number(season, "season")
    if not 2 <= period <= span / 2:
        raise ValueError(
            f"A season must be at least 2 steps long and come round twice in the series' {span:,.0f} steps, "
            f"and {period:g} does not; give another period, or none."
        )
    return period


def _scales(x: Floats, timeline: Timeline, assumptions: Assumptions) -> list[Data]:
    """The series on each scale that is worth trying. Over a narrow range the log is as good as straight."""
    tame, log = tamed(x, timeline.clock) if assumptions.outliers else x, assumptions.log
    if log and (least := tame.min()) <= 0:
        raise ValueError(f"The log scale needs values above 0, and one is {least:g}; use the plain scale.")
    low, high = np.quantile(sample(tame), [0.05, 0.95])
    scales = [] if log else [Data(x, tame, timeline, assumptions, False)]
    if log or (log is None and tame.min() > 0 and high > 1.15 * low and len(x) >= 10):
        logs = np.log(np.where(x > 0, x, 1e-9 * tame.min()))  # a spike may have no logarithm
        scales.append(Data(logs, np.log(tame), timeline, assumptions, True))
    return scales


def _in_callers_rows(account: Account, timeline: Timeline, present: Ints, newest_first: bool) -> Account:
    """The account of the values that are `present`, oldest first, with positions in the caller's array."""
    n, order = len(timeline.clock), -1 if newest_first else 1
    splits, rows = (n - present, n - 1 - present) if newest_first else (present, present)
    trend = timeline.filled(account.trend, present)
    seasonal = timeline.filled(account.fitted - account.trend, present, min(account.periods, default=None))
    changes = tuple(replace(each, tau=int(splits[each.tau]), _places=splits) for each in account.changes)
    spread = timeline.filled(account._background.spread, present)[::order]
    background = replace(account._background, spread=spread)
    account = replace(account, changes=changes, outliers=tuple(sorted(rows[[*account.outliers]].tolist())))
    return replace(account, fitted=(trend + seasonal)[::order], trend=trend[::order], _background=background)
