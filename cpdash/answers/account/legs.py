"""Gradual movement as a person would tell it: a few rises and falls, between the account's turns."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage

from cpcore.arrays import Floats
from cpdash.answers.account.sizes import is_jump
from cpdash.answers.account.study import Study

WORTH_TELLING = 0.25  # of the trend's range
SETBACK = 0.25  # of its own size: a leg that gives back more on the way is really several


@dataclass(frozen=True)
class Leg:
    start: int
    end: int
    """Its first and last observations."""
    size: float
    unbroken: bool

    @property
    def pace(self) -> float:
        return self.size / (self.end - self.start)


def _leg(trend: Floats, start: int, end: int) -> Leg:
    size = float(trend[end] - trend[start])
    course = np.sign(size) * trend[start : end + 1]
    return Leg(start, end, size, bool((np.maximum.accumulate(course) - course).max() <= SETBACK * abs(size)))


def legs(study: Study) -> list[Leg]:
    """The rises and falls of a drifting trend that show beside its range, the noise and the seasons."""
    account, trend = study.account, study.account.trend
    if not account.gradual:
        return []
    jumps = {change.tau for change in account.changes if is_jump(change)}
    turns = {change.tau - 1 for change in account.changes if change.kind == "slope"}
    brief = len(trend) / 10
    lasting = ndimage.median_filter(trend, min(int(brief / 2), 500) * 2 + 1, mode="mirror")
    if not turns and not jumps:  # the peak and the trough, unless they are as good as the ends
        ends, extremes = lasting[[0, -1]], (int(lasting.argmax()), int(lasting.argmin()))
        turns = {
            row for row in extremes if np.abs(ends - lasting[row]).min() > WORTH_TELLING * np.ptp(lasting)
        }
    found: list[Leg] = []
    for start, end in pairwise(sorted({0, len(trend) - 1, *turns, *jumps, *(tau - 1 for tau in jumps)})):
        if end not in jumps:
            leg = _leg(trend, start, end)
            # One that carries on at much the same pace, or within a moment, is the same leg.
            ratio = found[-1].pace / (leg.pace or np.inf) if found and found[-1].end == start else 0
            if 1 / 3 < ratio < 3 or (ratio > 0 and end - found[-1].start < brief):
                leg = _leg(trend, found.pop().start, end)
            found.append(leg)
    scatter = np.delete(study.series.values - account.fitted, account.outliers).std()
    swing = np.ptp(np.quantile(account.fitted - trend, [0.05, 0.95]))
    least = max(WORTH_TELLING * np.ptp(lasting), scatter, swing / 10)
    lasts = (leg for leg in found if leg.end - leg.start > brief / 2 or {leg.start, leg.end} <= turns)
    return [leg for leg in lasts if abs(leg.size) > least]


def settles_after(study: Study, leg: Leg, moves: list[Leg]) -> bool:
    """Whether this leg is the story: all else is wandering round the levels before and after it."""
    if any(move.unbroken and (move.start, move.end + 1) == (leg.end, len(study.series)) for move in moves):
        return False  # the rest goes one way, which is no wandering
    before, after = study.account.trend[: leg.start + 1], study.account.trend[leg.end :]
    gap, scatter = abs(after.mean() - before.mean()), max(before.std(), after.std())
    return bool(gap > 3 * scatter and len(after) > len(study.series) / 4 and gap > abs(leg.size) / 3)
