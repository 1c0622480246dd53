"""The account's sizes, rates and p-values in words."""

import math

import numpy as np

from cpcore import Change
from cpcore.changes import Item, evidence_of, is_gradual, is_jump
from cpdash.answers.account.study import Study
from cpdash.answers.phrases import date, dates, differences, has_true_zero, per_cent, roughly, signed_per_cent
from cpdash.formatting import p_value

GAP = 3  # typical steps: a weekend in daily data is no gap, and anything longer is


def is_turn(change: Change) -> bool:
    return change.kind == "slope" and is_gradual(change)


def first_row(change: Change) -> int:
    """The observation that dates a change: the one that a bend is at, or the first after any other."""
    return change.tau - (change.kind == "slope")


def follows_a_gap(study: Study, row: int) -> bool:
    """Whether a jump before this observation could have come on any of many dates."""
    return bool(study.clock[row] - study.clock[row - 1] > GAP)


def dated(study: Study, change: Change) -> str:
    """Its date, for a label or a cell. A jump that came in a gap has the whole gap."""
    row = first_row(change)
    in_a_gap = is_jump(change) and follows_a_gap(study, row)
    return dates(study.series, row - 1, row) if in_a_gap else date(study.series, row)


def rose_or_fell(size: float) -> str:
    return "rose" if size > 0 else "fell"


def possible(study: Study, level: float, row: int | None = None) -> float:
    """A fitted level as it may be told: within the range of the data.

    If it is the level at a `row`, and nothing varies between the jumps on either side, it is that very value.
    """
    values = study.series.values
    if row is not None:
        jumps = [change.tau for change in study.account.changes if is_jump(change)]
        start = max((tau for tau in jumps if tau <= row), default=0)
        stop = min((tau for tau in jumps if tau > row), default=len(values))
        if stop - start > 1 and not np.ptp(values[start:stop]):
            return float(values[row])
    return float(np.clip(level, values.min(), values.max()))


def least(study: Study) -> str:
    """The least size of interest, as it was typed; for a rate, in points."""
    size = study.assumptions.min_size
    return f"{size:,g}" if study.series.trials is None else f"{100 * size:g} points"


def sides(study: Study, change: Change) -> tuple[float, float]:
    """What it went from, and to."""
    if not is_jump(change):
        return change.before, change.after
    return possible(study, change.before, change.tau - 1), possible(study, change.after, change.tau)


def sizes_allowed(study: Study, change: Change) -> tuple[float, float]:
    """Its size interval, widened to hold the size that is told if keeping `sides` possible has moved that."""
    (before, after), (low, high) = sides(study, change), change.size_interval()
    return (min(low, after - before), max(high, after - before)) if is_jump(change) else (low, high)


def ends(study: Study, item: Item) -> tuple[float, float]:
    """What an episode or a ramp went from, and the furthest that it went."""
    rows = np.arange(item.start, item.changes[-1].tau + 1)
    furthest = rows[np.abs(study.account.trend[rows] - item.after).argmin()]
    return possible(study, item.before, item.start - 1), possible(study, item.after, furthest)


def proportion(study: Study, before: float, after: float) -> float | None:
    """The change as a share of what came before, where that is a natural way to put it."""
    if before <= 0:
        return None
    if not has_true_zero(study.series, study.account.outliers):
        return None
    return after / before - 1 if 0.005 <= abs(after / before - 1) < 10 else None


def move(study: Study, before: float, after: float) -> str:
    """How far, without the direction: "248 (23%)", or on the log scale just "23%"."""
    far, share = abs(after - before), proportion(study, before, after)
    size = differences(study.series, far, signed=False) if far < 1e6 else roughly(study.series, far, far / 10)
    return size if share is None else per_cent(share) if study.account.log else f"{size} ({per_cent(share)})"


def rate(study: Study, slope: float, level: float, signed: bool = True, scale: float | None = None) -> str:
    """A slope in the calendar's unit, which is left for the caller to name; on the log scale, in per cent."""
    steps = study.calendar.steps
    if not study.account.log or abs(slope * steps) >= 5 * level:
        pace = slope * steps if signed else abs(slope * steps)
        return differences(study.series, pace, scale=scale and scale * steps, signed=signed)
    growth = math.expm1(slope / level * steps)
    return signed_per_cent(growth) if signed or not growth else per_cent(growth)


def slopes(study: Study, change: Change) -> tuple[str, str]:
    level = float(study.account.trend[change.tau - 1])
    levels = (change.before, change.after) if is_jump(change) else (level, level)
    scale = max(abs(change.slope_before), abs(change.slope_after))
    return (
        rate(study, change.slope_before, levels[0], scale=scale),
        rate(study, change.slope_after, levels[1], scale=scale),
    )


def calibrated_p(study: Study) -> str:
    """The p-value of the whole story, if it can be taken at face value; else nothing.

    That holds for the single-change test on a series with no season, where drift is no rival.
    """
    test, changes = study.background.test, study.account.changes
    if study.among > 1 or not test or not test.tau:
        return ""
    if study.account.periods or test.tentative or len(changes) != test.detected:
        return ""
    agrees = evidence_of(changes[0]).test is not None if changes else test.pvalue > study.assumptions.alpha
    own = not changes or changes[0].kind != "spread"
    return p_value(test.pvalue, test.n_resamples) if agrees and own else ""
