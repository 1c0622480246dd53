"""The automatic account of a series: one model, chosen by one criterion. docs/methods.md describes it."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from cpcore import engine
from cpcore.arrays import Floats, sample, sample_rows
from cpcore.changes.account import complete, confirmed
from cpcore.changes.choices import Choices
from cpcore.changes.draft import last_word
from cpcore.changes.result import Account, Change
from cpcore.changes.settle import settle
from cpcore.changes.sketch import draw_sketch
from cpcore.clock import steps
from cpcore.engine import Progress, Rng
from cpcore.robustness.spikes import despike
from cpcore.validation import as_series, level_of_test, number

__all__ = ["Account", "Change", "find_changes"]

LONG = 100_000  # observations, beyond which the scale is chosen on a sample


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
    """Every change in the level, slope or spread of `x`, allowing for its season, trend, outliers and noise.

    `times` are numbers or datetime64 values, in order. `season` (a period in typical steps, or False),
    `trend` and `log` are settled from the data unless given. Without `outliers` none is set aside, and
    without `memory` the noise is taken as independent. Changes below `min_size` are left out of the fit.
    """
    values = as_series(x).copy()
    if not len(values):
        raise ValueError("x is empty; pass at least one value.")
    clock = steps(times, len(values))
    if not clock.any():  # times that are all the same say nothing
        clock = steps(None, len(values))
    for name, value in (("trend", trend), ("log", log), ("outliers", outliers), ("memory", memory)):
        if not isinstance(value, bool | np.bool_ | None):
            raise ValueError(f"{name} must be True or False, not {value!r}.")
    choices = Choices(
        alpha=level_of_test(alpha),
        seed=rng if isinstance(rng, int) and rng >= 0 else engine.as_seed(rng),  # as `detect` would get it
        season=_checked_season(season, clock),
        trend=None if trend is None else bool(trend),
        log=None if log is None else bool(log),
        outliers=outliers,
        memory=memory,
        min_size=min_size and number(min_size, "min_size", 0),
    )
    with engine.reporting(progress):
        scales, sketches = _scales(values, log, outliers), []
        if len(scales) > 1 and len(values) > LONG:
            rows = sample_rows(len(values), 3_000)
            quick = replace(choices, season=False)
            scales = [
                min(scales, key=lambda each: draw_sketch(values[rows], clock[rows], each, quick).criterion)
            ]
        for done, logged in enumerate(scales):
            with engine.stage(0.7 * done / len(scales), 0.7 * (done + 1) / len(scales)):
                sketches.append(draw_sketch(values, clock, logged, choices))
        with engine.stage(0.7, 0.9):
            draft = last_word(values, confirmed(settle(sketches)))
        with engine.stage(0.9, 1.0):
            return complete(draft)


def _checked_season(season: float | bool | None, clock: Floats) -> float | bool | None:
    if season is None or isinstance(season, bool):
        return season
    period, span = number(season, "season"), clock[-1] + 1
    if not 2 <= period <= span / 2:
        raise ValueError(
            f"A season must be at least 2 steps long and come round twice in the series' {span:,.0f} steps, "
            f"and {period:g} does not; give another period, or none."
        )
    return period


def _scales(x: Floats, log: bool | None, outliers: bool) -> list[bool]:
    """Those worth trying. Over a narrow range the logarithm is as good as straight."""
    if log is False:
        return [False]
    tame = despike(x)[0] if outliers and 0 < np.count_nonzero(x <= 0) <= len(x) / 20 else x
    if log and tame.min() <= 0:
        raise ValueError(
            f"The log scale needs values above 0, and one is {tame.min():g}; use the plain scale."
        )
    if log:
        return [True]
    low, high = np.quantile(sample(tame), [0.05, 0.95])
    return [False, True] if tame.min() > 0 and high > 1.15 * low and len(x) >= 10 else [False]
