"""What to say of an account, and in what order. The words are left to the caller."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes.long_series import SHORTEST
from cpcore.changes.result import Account, background_of, every_change, is_gradual, is_jump
from cpcore.changes.telling.items import Item, items
from cpcore.changes.telling.legs import Leg, legs, settles_after

A_WHILE = 0.1  # of the series: its start, its latest part, or a pause that is worth a word
MOST_TOLD = 3  # things in one sentence, which then still fits two lines
TENTATIVE_WEIGHT = 0.5  # a tentative change is about as likely as not
FEW_LEGS = 2  # a firm drift with no more legs than this is told by them, setbacks and all
SHOWING_LINE = 0.05  # of the trend's range: a line that climbs less is not worth a word beside the changes


class Course(NamedTuple):
    """What the trend did, for a series with nothing more to tell."""

    kind: Literal["line", "wandering", "creep", "small changes", "level"]
    levels: tuple[float, ...] = ()
    """The first and the last of a creep, the one level, or else the lowest and the highest."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Story:
    n: int
    sudden: list[Item]
    """The most notable first."""
    legs: list[Leg]
    """All the gradual rises and falls, in time order."""
    named_legs: list[Leg]
    """Those whose dates and sizes can be given, the largest first."""
    settled_at: float | None
    """The level round which the series stayed, if one leg is the story."""
    course: Course
    on_a_line: bool
    """The changes are on a straight trend that shows beside them."""
    ends_wildly: bool
    """The last value alone stands apart."""

    @property
    def legs_complete(self) -> bool:
        """Whether the named legs are few, and are all there is to say of the gradual movement."""
        return self.settled_at is not None or len(self.named_legs) == len(self.legs) <= MOST_TOLD

    @property
    def latest(self) -> Item | None:
        """The last item, if it is so near the end that it is told first."""
        last = max(self.sudden, key=lambda item: item.start, default=None)
        return last if last and last.start >= (1 - A_WHILE) * self.n else None

    @property
    def lead(self) -> Item | None:
        """The largest item that claims something sudden; of the firm ones, if there are any."""
        claims = (item for item in self.sudden if not all(map(is_gradual, item.changes)))
        return max(claims, key=lambda item: (item.firm, item.weight), default=None)

    def held_between(self, earlier: Leg, later: Leg) -> bool:
        """Whether the trend paused between two legs that follow one another."""
        return later.start - earlier.end > A_WHILE * self.n


def story_of(account: Account, x: Floats, clock: Floats) -> Story:
    """For the account of x, which runs oldest first with no value missing. `clock` is in typical steps."""
    all_legs = legs(account, x)
    named_legs, settled_at = _named_legs(account, all_legs)
    climb = abs(background_of(account).slope) * (clock[-1] - clock[0])
    line_shows = climb > SHOWING_LINE * np.ptp(account.trend)
    return Story(
        n=len(x),
        sudden=sorted(items(account, clock), key=_notability, reverse=True),
        legs=all_legs,
        named_legs=named_legs,
        settled_at=settled_at,
        course=_course(account, all_legs),
        on_a_line=bool(account.changes and line_shows and _is_straight(account)),
        ends_wildly=_ends_wildly(account, x),
    )


def _notability(item: Item) -> float:
    return TENTATIVE_WEIGHT * item.weight if item.tentative else item.weight


def _named_legs(account: Account, all_legs: list[Leg]) -> tuple[list[Leg], float | None]:
    """The legs to name, and the level at which the series settled if one of them is the story."""
    all_will_do = len(all_legs) <= FEW_LEGS and background_of(account).wanders
    named = [leg for leg in all_legs if leg.unbroken or all_will_do]
    named.sort(key=lambda leg: abs(leg.size), reverse=True)
    if named and len(all_legs) > 1 and not any(map(is_jump, every_change(account))):
        largest = named[0]
        if settles_after(account.trend, largest, all_legs):
            return [largest], float(account.trend[largest.end :].mean())
    return named, None


def _is_straight(account: Account) -> bool:
    bends = any(change.kind in ("slope", "both") for change in every_change(account))
    return bool(background_of(account).slope) and not (bends or account.gradual)


def _course(account: Account, all_legs: list[Leg]) -> Course:
    """The first of these descriptions that is true of the trend."""
    trend = account.trend
    extremes = float(trend.min()), float(trend.max())
    if _is_straight(account):
        return Course("line")
    if any(is_jump(each) or each.kind == "slope" for each in background_of(account).too_small):
        return Course("small changes", extremes)
    if all_legs:
        return Course("wandering", extremes)
    if account.gradual:
        a_while = int(A_WHILE * len(trend)) + 1
        first, last = float(np.median(trend[:a_while])), float(np.median(trend[-a_while:]))
        if abs(last - first) > np.median(background_of(account).spread):
            return Course("creep", (first, last))
    return Course("level", (float(np.median(trend)),))


def _ends_wildly(account: Account, x: Floats) -> bool:
    leaves_a_constant = len(x) >= SHORTEST and not np.ptp(x[:-1]) and x[-1] != x[0]
    is_lone_outlier = len(x) - 1 in account.outliers and not background_of(account).bursts
    return bool(leaves_a_constant or is_lone_outlier)
