"""Changes grouped as a person would tell them: a dip is one thing, and so is a ramp."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes.result import Account, Change, is_gradual, is_jump
from cpcore.changes.telling.legs import Leg, leg_between
from cpcore.changes.telling.taste import BRIEF, NOTICEABLE

# In a long series the eye groups changes that are further apart than `BRIEF`.
CLOSE_SHARE = 1 / 12  # of the series: a month in a year
CLOSE_TO_SPACING = 1 / 4  # of the changes' mean spacing, or many regular steps would all be grouped
LARGEST_GROUP = 4  # changes: the corners of a flat-bottomed dip
RETURNED = 0.35  # of its depth: an episode that ends so near its start has come two thirds of the way back
ONE_WAY = 0.8  # of its range must be gained by a ramp: as elsewhere, a fifth the other way would be plain
FLAT_BESIDE = 0.25  # of a ramp's pace: with a steeper trend beside it, it is only part of that trend
RECOVERED = 0.5  # of a jump: a trend that wins back more than this is then nearer to its old course
BLIP = 1 / 50  # of the series: a briefer level looks like a spike in a chart, and counts for less


@dataclass(frozen=True, eq=False)
class Item:
    """One thing to mention.

    An episode comes back, and a ramp goes quickly to a new level. A crash is a jump, either way, that the
    trend then undoes.
    """

    form: Literal["change", "episode", "ramp", "crash"]
    changes: tuple[Change, ...]
    before: float
    after: float
    """For an episode, the furthest level that it reached."""
    weight: float
    """How far it moves the series, to rank it by."""
    recovery: Leg | None = None
    """For a crash, the way back."""

    @property
    def start(self) -> int:
        """Its first observation."""
        return self.changes[0].tau

    @property
    def firm(self) -> bool:
        return not all(change.tentative for change in self.changes)

    @property
    def lasts(self) -> bool:
        """Whether it is firm, and is not undone."""
        return self.firm and self.form in ("change", "ramp")

    @property
    def tentative(self) -> bool:
        """Whether drift could have done it. A swing that is told as gradual needs no such hedge."""
        return all(change.tentative and not is_gradual(change) for change in self.changes)


def items(account: Account, clock: Floats, other_steps: Sequence[int] = ()) -> Iterator[Item]:
    """In time order, all but the drift's turns, which are told as its legs.

    `other_steps` are the τ of steps that are in the trend, and are no item. They are no gradual recovery.
    """
    changes = tuple(each for each in account.changes if not (each.kind == "slope" and account.gradual))
    if not changes:
        return
    close = max(BRIEF, len(clock) * min(CLOSE_SHARE, CLOSE_TO_SPACING / len(changes)))
    while changes:
        crash = _crash(account.trend, clock, changes, other_steps)
        item = crash or _opening_group(account.trend, changes, close) or _alone(account, clock, changes[0])
        yield item
        changes = changes[len(item.changes) :]


def _crash(
    trend: Floats, clock: Floats, changes: tuple[Change, ...], other_steps: Sequence[int]
) -> Item | None:
    """The first change with the bends of its recovery, if it is a jump that is undone before the next."""
    jump, *later = changes
    if not is_jump(jump):
        return None
    bends = list(takewhile(lambda change: change.kind == "slope", later))
    steps = [*(change.tau for change in later if is_jump(change)), *other_steps]
    stop = min((tau for tau in steps if tau > jump.tau), default=len(trend))
    rows = np.arange(jump.tau, stop)
    old_course = jump.slope_before * (clock[rows] - clock[jump.tau])
    share_undone = (trend[jump.tau] + old_course - trend[rows]) / jump.size
    most = min(share_undone.max(), 1)
    if most <= RECOVERED:
        return None

    recovery = leg_between(trend, jump.tau, int(rows[np.argmax(share_undone >= most - NOTICEABLE)]))
    if not recovery.unbroken or -recovery.size / jump.size <= RECOVERED:
        return None
    # The bend at which the recovery levels off comes a little after the eye takes it to be over.
    own_bends = [bend for bend in bends if bend.tau <= recovery.end + BRIEF]
    weight = abs(jump.size) * _lasting(recovery.end - recovery.start + 1, len(trend))
    return Item("crash", (jump, *own_bends), jump.before, jump.after, weight, recovery)


def _opening_group(trend: Floats, changes: tuple[Change, ...], close: float) -> Item | None:
    """The largest episode or ramp that starts with the first change. Each pair in it may take up `close`."""
    for count in range(min(len(changes), LARGEST_GROUP), 1, -1):
        group = changes[:count]
        moves_level = all(change.kind not in ("spread", "season") for change in group)
        is_close = group[-1].tau - group[0].tau <= close * count / 2
        if moves_level and is_close and (item := _as_one(trend, group)):
            return item
    return None


def _lasting(observations: int, n: int) -> float:
    """The share of its weight that a level keeps, so that a blip ranks below a lasting change of its size."""
    return min(observations / (BLIP * n), 1)


def _as_one(trend: Floats, group: tuple[Change, ...]) -> Item | None:
    """The group as an episode if the series comes back, or as a ramp if it goes quickly to a new level."""
    first, last = group[0], group[-1]
    course = trend[first.tau - 1 : last.tau + 1]
    all_jumps = all(map(is_jump, group))
    # Jumps are measured by their own sizes, which a trend does not blur.
    start = first.before if all_jumps else float(course[0])
    reached = np.cumsum([change.size for change in group]) if all_jumps else course - start
    depth, net = float(reached[np.abs(reached).argmax()]), float(reached[-1])
    # Jumps with long levels between them are separate changes, unless two of them just go out and back.
    are_separate = all_jumps and last.tau - first.tau > BRIEF * (len(group) - 1)

    if abs(net) < RETURNED * abs(depth) and (len(group) == 2 or not are_separate):
        return Item("episode", group, start, start + depth, abs(depth) * _lasting(len(course), len(trend)))
    if are_separate or not net or abs(net) < ONE_WAY * np.ptp(course):
        return None
    pace = net / len(course)
    if max(first.slope_before / pace, last.slope_after / pace) > FLAT_BESIDE:
        return None
    return Item("ramp", group, start, start + net, abs(net))


def _alone(account: Account, clock: Floats, change: Change) -> Item:
    """Its weight is how far it takes the series off its course, between the sudden changes on either side."""
    n = len(clock)
    others = [each.tau for each in account.changes if each is not change and not is_gradual(each)]
    first = max((tau for tau in others if tau < change.tau), default=0)
    stop = min((tau for tau in others if tau > change.tau), default=n)

    weight = abs(change.size)
    if change.kind == "season":
        weight /= 2  # a range moves each way
    elif change.kind == "slope":
        weight *= np.diff(clock[[first, change.tau - 1, stop - 1]]).min()
    elif is_jump(change):
        lasts_after = n if stop == n else stop - change.tau  # the last level may yet last, however fresh
        weight *= _lasting(min(change.tau - first, lasts_after), n)
    return Item("change", (change,), change.before, change.after, weight)
