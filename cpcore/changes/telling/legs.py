"""Gradual movement as a person would tell it: a few rises and falls, between the account's turns."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage

from cpcore.arrays import Floats
from cpcore.changes.arguments import USUAL_RANGE
from cpcore.changes.result import Account, Change, every_change, is_jump
from cpcore.changes.telling.taste import FLEETING, NOISE_BAND, NOTICEABLE

WORTH_TELLING = 0.25  # of the trend's range, so that there are seldom more than a few legs each way
SETBACK = 0.25  # of its own size: a leg that gives back more on the way is really several
OTHER_PACE = 3.0  # times faster or slower: at a smaller ratio two legs the same way look like one
MOMENT = 2 * FLEETING  # of the series: two legs that are over so soon are each too brief to be told alone
WIDEST_REACH = 500  # observations on each side, for a running median, whose time grows with its window
SETTLED_SHARE = 1 / 4  # of the series: it takes so long after a leg to say that the series stayed there


@dataclass(frozen=True)
class Leg:
    start: int
    end: int
    """Its first and last observations."""
    size: float
    unbroken: bool
    """It has no large setback."""

    @property
    def pace(self) -> float:
        return self.size / (self.end - self.start)

    def is_told_by(self, recovery: "Leg") -> bool:
        """Whether the two overlap, and the recovery is most of this leg's size."""
        overlaps = self.start < recovery.end and recovery.start < self.end
        return overlaps and recovery.size / self.size > 1 / 2

    def turns_into(self, later: "Leg") -> bool:
        """Whether the two meet at a peak or a trough."""
        return self.end == later.start and self.size * later.size < 0


def legs(account: Account, x: Floats) -> list[Leg]:
    """A drifting trend's rises and falls that last, and show beside its range, the noise and the seasons."""
    if not account.gradual:
        return []
    trend = account.trend
    fleeting = FLEETING * len(trend)
    lasting = ndimage.median_filter(trend, 2 * min(int(fleeting), WIDEST_REACH) + 1, mode="mirror")
    jumps = {change.tau: change for change in every_change(account) if is_jump(change)}
    turns = {change.tau - 1 for change in every_change(account) if change.kind == "slope"}
    if not turns and not jumps:
        turns = _inner_extremes(lasting)

    noise_sd = np.delete(x - account.fitted, account.outliers).std()
    swing = np.ptp(np.quantile(account.parts["seasons"], USUAL_RANGE))
    least = max(WORTH_TELLING * np.ptp(lasting), noise_sd, NOTICEABLE * swing)

    def is_told(leg: Leg) -> bool:
        lasts = leg.end - leg.start > fleeting or {leg.start, leg.end} <= turns
        return lasts and abs(leg.size) > least

    return list(filter(is_told, _between(trend, turns, jumps)))


def _inner_extremes(curve: Floats) -> set[int]:
    """The peak and the trough, unless they are as good as the ends."""
    ends, least = curve[[0, -1]], WORTH_TELLING * np.ptp(curve)
    extremes = int(curve.argmax()), int(curve.argmin())
    return {row for row in extremes if np.abs(ends - curve[row]).min() > least}


def leg_between(trend: Floats, start: int, end: int) -> Leg:
    size = float(trend[end] - trend[start])
    progress = np.sign(size) * trend[start : end + 1]
    setbacks = np.maximum.accumulate(progress) - progress
    return Leg(start, end, size, unbroken=bool(setbacks.max() <= SETBACK * abs(size)))


def _between(trend: Floats, turns: set[int], jumps: dict[int, Change]) -> list[Leg]:
    """All the legs between the turns, the jumps and the ends."""
    knots = sorted({0, len(trend) - 1, *turns, *jumps, *(tau - 1 for tau in jumps)})
    found: list[Leg] = []
    for start, end in pairwise(knots):
        if end in jumps:
            continue
        leg = leg_between(trend, start, end)
        after_firm_jump = start in jumps and not jumps[start].tentative  # a tentative one may be drift too
        if found and not after_firm_jump and _carries_on(found[-1], leg, len(trend)):
            leg = leg_between(trend, found.pop().start, end)
        found.append(leg)
    return found


def _carries_on(earlier: Leg, later: Leg, n: int) -> bool:
    """Whether the later goes on the same way, at much the same pace or with both over in a moment."""
    if earlier.size * later.size <= 0:
        return False
    same_pace = 1 / OTHER_PACE < earlier.pace / later.pace < OTHER_PACE
    return same_pace or later.end - earlier.start < MOMENT * n


def settles_after(trend: Floats, leg: Leg, all_legs: list[Leg]) -> bool:
    """Whether this leg is the story: all else is wandering round the levels before and after it."""
    rest_goes_one_way = any(
        each.unbroken and each.start == leg.end and each.end == len(trend) - 1 for each in all_legs
    )
    before, after = trend[: leg.start + 1], trend[leg.end :]
    gap = abs(after.mean() - before.mean())
    levels_differ = gap > NOISE_BAND * max(before.std(), after.std())
    goes_on = (after.mean() - trend[leg.end]) / leg.size > SETBACK
    return bool(
        levels_differ and not goes_on and len(after) > SETTLED_SHARE * len(trend) and not rest_goes_one_way
    )
