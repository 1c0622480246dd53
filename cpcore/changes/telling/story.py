"""What to say of an account, and in what order. The words are left to the caller."""

from dataclasses import dataclass, replace

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes.long_series import SHORTEST
from cpcore.changes.result import Account, background_of, is_gradual, is_jump, is_unclear
from cpcore.changes.telling.course import Course, course_of
from cpcore.changes.telling.items import Item, items
from cpcore.changes.telling.legs import Leg, legs
from cpcore.changes.telling.taste import A_WHILE, PLAIN


@dataclass(frozen=True, eq=False, kw_only=True)
class Story:
    n: int
    sudden: list[Item]
    """The most notable first."""
    course: Course
    ends_wildly: bool
    """The last value alone stands apart."""

    @property
    def on_a_line(self) -> bool:
        """Whether a firm and lasting change is plain beside a straight trend. They are then told together."""
        heaviest = max((item.weight for item in self.sudden if item.lasts), default=0)
        return self.course.kind == "line" and 0 < PLAIN * self.course.weight < heaviest

    @property
    def news(self) -> list[Item | Course]:
        """The first of `ranked`. If that is a line, a firm and lasting change in it is as much the news."""
        first, *rest = self.ranked
        is_line = isinstance(first, Course) and first.kind == "line"
        return [first, *(item for item in rest[:1] if is_line and isinstance(item, Item) and item.lasts)]

    @property
    def ranked(self) -> list[Item | Course]:
        """All that there is to mention, the news first. It is never empty."""
        is_mentioned = not self.sudden or (self.course.weight and not self.on_a_line)
        things: list[Item | Course] = [*self.sudden, self.course] if is_mentioned else [*self.sudden]
        return sorted(things, key=_notability, reverse=True)

    @property
    def lead(self) -> Item | None:
        """The most notable item that claims something sudden."""
        return next((item for item in self.sudden if not all(map(is_gradual, item.changes))), None)

    def held_between(self, earlier: Leg, later: Leg) -> bool:
        """Whether the trend paused between two legs that are named one after the other."""
        is_interrupted = any(earlier.end < item.start <= later.start for item in self.sudden)
        return later.start - earlier.end > A_WHILE * self.n and not is_interrupted


def story_of(account: Account, x: Floats, clock: Floats) -> Story:
    """For the account of x, which runs oldest first with no value missing. `clock` is in typical steps."""
    unclear = list(filter(is_unclear, account.changes))
    other_steps = [each.tau for each in (*unclear, *background_of(account).denied) if is_jump(each)]
    account = replace(account, changes=tuple(each for each in account.changes if each not in unclear))
    sudden = list(items(account, clock, other_steps))
    recoveries = [item.recovery for item in sudden if item.recovery]
    untold = [leg for leg in legs(account, x) if not any(map(leg.is_told_by, recoveries))]
    return Story(
        n=len(x),
        sudden=sorted(sudden, key=_notability, reverse=True),
        course=course_of(account, untold, clock),
        ends_wildly=_ends_wildly(account, x),
    )


def _notability(thing: Item | Course) -> tuple[bool, float]:
    """What is firm comes before what is tentative, and then what moves the series furthest."""
    return not thing.tentative, thing.weight


def _ends_wildly(account: Account, x: Floats) -> bool:
    leaves_a_constant = len(x) >= SHORTEST and not np.ptp(x[:-1]) and x[-1] != x[0]
    is_lone_outlier = len(x) - 1 in account.outliers and not background_of(account).bursts
    return bool(leaves_a_constant or is_lone_outlier)
