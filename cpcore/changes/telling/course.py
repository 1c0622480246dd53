"""What the trend did between its changes, as one thing to mention."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes.result import Account, background_of, every_change, is_jump
from cpcore.changes.telling.legs import Leg, leg_between, settles_after
from cpcore.changes.telling.taste import A_WHILE, MOST_TOLD

FEW_LEGS = 2  # a firm drift with no more legs than this is told by them, setbacks and all
SHOWING_LINE = 0.05  # of the trend's range: a line that climbs less is not worth a word beside the changes


@dataclass(frozen=True, eq=False)
class Course:
    kind: Literal["line", "legs", "wandering", "creep", "small changes", "level"]
    levels: tuple[float, ...] = ()
    """The first and the last of a creep, the one level that it kept or settled at, or else its extremes."""
    weight: float = 0.0
    """How far it moves the series, to rank it by; 0 if it is worth a word only when nothing else is."""
    tentative: bool = False
    """Steady noise would do about as well."""
    legs: tuple[Leg, ...] = ()
    """The rises and falls to name, in time order."""
    other_legs: int = 0
    """How many more there were."""


def course_of(account: Account, legs: list[Leg], clock: Floats) -> Course:
    """The first of these descriptions that is true of the trend."""
    trend, background = account.trend, background_of(account)
    extremes = float(trend.min()), float(trend.max())
    if _is_straight(account):
        span, start = clock[-1] - clock[0], trend[0]
        climb = abs(
            start * np.expm1(background.slope / start * span) if account.log else background.slope * span
        )
        return Course("line", weight=climb if climb > SHOWING_LINE * np.ptp(trend) else 0)
    if legs:
        return _settling(account, legs) or _by_legs(account, _from_peak_to_trough(account, legs))
    if any(is_jump(each) or each.kind == "slope" for each in background.too_small + background.denied):
        return Course("small changes", extremes)
    if account.gradual and not account.changes:
        a_while = int(A_WHILE * len(trend)) + 1
        first, last = float(np.median(trend[:a_while])), float(np.median(trend[-a_while:]))
        if abs(last - first) > np.median(background.spread):
            return Course("creep", (first, last))
    return Course("level", (float(np.median(trend)),))


def _is_straight(account: Account) -> bool:
    bends = any(change.kind in ("slope", "both") for change in every_change(account))
    return bool(background_of(account).slope) and not (bends or account.gradual)


def _settling(account: Account, legs: list[Leg]) -> Course | None:
    """The largest leg alone, if all the others are only wandering round the levels before and after it."""
    trend, largest = account.trend, max(legs, key=lambda leg: abs(leg.size))
    has_jumps = any(map(is_jump, every_change(account)))
    if len(legs) == 1 or has_jumps or not largest.unbroken or not settles_after(trend, largest, legs):
        return None
    settled_at = float(trend[largest.end :].mean())
    return Course("legs", (settled_at,), abs(largest.size), not background_of(account).wanders, (largest,))


def _from_peak_to_trough(account: Account, legs: list[Leg]) -> list[Leg]:
    """Where the trend goes both ways, a change of pace is no news, so legs that run on are joined."""
    if len({leg.size > 0 for leg in legs}) < 2:
        return legs
    firm_jumps = {each.tau for each in every_change(account) if is_jump(each) and not each.tentative}
    joined = legs[:1]
    for leg in legs[1:]:
        runs_on = leg.start <= joined[-1].end + 1 and leg.start not in firm_jumps
        if runs_on and leg.size * joined[-1].size > 0:
            joined[-1] = leg_between(account.trend, joined[-1].start, leg.end)
        else:
            joined.append(leg)
    return joined


def _by_legs(account: Account, legs: list[Leg]) -> Course:
    """All the legs if they are few. Otherwise the largest, with the one that it undoes or that undoes it."""
    trend, tentative = account.trend, not background_of(account).wanders
    all_will_do = len(legs) == 1 or (len(legs) <= FEW_LEGS and not tentative)
    plain = [leg for leg in legs if leg.unbroken or all_will_do]
    weight = max(abs(leg.size) for leg in plain or legs)
    if not plain:
        return Course("wandering", (float(trend.min()), float(trend.max())), weight, tentative)

    largest = max(plain, key=lambda leg: abs(leg.size))
    if not len(plain) == len(legs) <= MOST_TOLD:
        beside = [leg for leg in plain if largest.turns_into(leg) or leg.turns_into(largest)]
        partners = sorted(beside, key=lambda leg: abs(leg.size))[-1:]
        plain = sorted([largest, *partners], key=lambda leg: leg.start)
    return Course("legs", (), weight, tentative, tuple(plain), other_legs=len(legs) - len(plain))
