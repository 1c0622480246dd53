"""Changes grouped as a person would tell them: a dip is one event, and so is a ramp."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cpcore import Change
from cpcore.clock import steps
from cpdash.answers.account import sizes
from cpdash.answers.account.legs import Leg
from cpdash.answers.account.study import Study
from cpdash.answers.phrases import between, level, roughly, when

BRIEF = 12  # observations, or a twelfth of the series if that is more
RETURNED = 0.35  # of its depth, that an episode may end away from where it began


@dataclass(frozen=True, eq=False)
class Event:
    start: int
    """Its first observation."""
    verb: str
    rest: str
    weight: float
    """How far it moves the series, to rank it by."""
    changes: tuple[Change, ...] = ()
    leg: Leg | None = None
    """In place of changes, for a gradual rise or fall."""

    @property
    def tentative(self) -> bool:
        """Whether drift could have done it. A turn or a swing that is told as gradual needs no such hedge."""
        return bool(self.changes) and all(c.tentative and not sizes.is_gradual(c) for c in self.changes)


def from_to(study: Study, leg: Leg) -> str:
    """Such as "from 7.2 to 15.4 million between December 2007 and October 2009"."""
    before, after = (
        roughly(study.series, float(study.account.trend[row]), leg.size) for row in (leg.start, leg.end)
    )
    if " " in after:
        before = before.removesuffix(after[after.index(" ") :])
    return f"from {before} to {after} {between(study.series, leg.start, leg.end)}"


def gradual(study: Study, leg: Leg) -> Event:
    return Event(leg.start, "rose" if leg.size > 0 else "fell", from_to(study, leg), abs(leg.size), leg=leg)


def _turn(change: Change, in_proportion: bool) -> str:
    before, after = change.slope_before, change.slope_after
    if abs(after) < abs(before) / 10:
        return "levelled off"
    if abs(before) < abs(after) / 10:
        return "began to rise" if after > 0 else "began to fall"
    if before * after < 0:
        return "turned up" if after > 0 else "turned down"
    up, down = ("grew", "shrank") if in_proportion else ("rose", "fell")
    return f"{up if after > 0 else down} {'faster' if abs(after) > abs(before) else 'more slowly'}"


def _lasting(observations: int, study: Study) -> float:
    """A blip ranks below a lasting change of the same size."""
    return min(50 * observations / len(study.series), 1)


def _single(study: Study, change: Change) -> Event:
    n, date = len(study.series), when(study.series, sizes.first_row(change))
    others = [each.tau for each in study.account.changes if each is not change and not sizes.is_gradual(each)]
    first = max((tau for tau in others if tau < change.tau), default=0)
    last = min((tau for tau in others if tau > change.tau), default=n)
    slopes = "{} to {} {}".format(*sizes.slopes(study, change), study.calendar.unit)
    sides = " to ".join(
        level(study.series, side, max(change.before, change.after)) for side in (change.before, change.after)
    )
    weight = abs(change.size)
    if change.kind == "spread":
        verb = "became more variable" if change.size > 0 else "became steadier"
        rest = f"from {date} (SD {sides})"
    elif change.kind == "season":
        verb, weight = f"had a {'wider' if change.size > 0 else 'narrower'} seasonal swing", weight / 2
        rest = f"from about {date}" if sizes.is_gradual(change) else f"from {date} ({sides})"
    elif change.kind == "slope":
        clock = steps(study.series.times, n)[[first, change.tau - 1, last - 1]]
        verb, rest = _turn(change, study.account.log), f"after {date} (from {slopes})"
        weight *= np.diff(clock).min()
    else:
        verb = "rose" if change.size > 0 else "fell"
        rest = f"by {sizes.move(study, change.before, change.after)} from {date}"
        rest += f" (its slope going from {slopes})" * (change.kind == "both")
        # The last level may yet last, however fresh it is.
        weight *= _lasting(min(change.tau - first, n if last == n else last - change.tau), study)
    return Event(change.tau, verb, rest, weight, (change,))


def _together(study: Study, group: tuple[Change, ...]) -> Event | None:
    """An episode, if the series comes back; a ramp, if it moves fast to a new level."""
    first, last, series = group[0], group[-1], study.series
    if any(change.kind in ("spread", "season") for change in group):
        return None
    course = study.account.trend[first.tau - 1 : last.tau + 1]
    start, furthest = float(course[0]), float(course[np.abs(course - course[0]).argmax()])
    jumps, net = all(map(sizes.is_jump, group)), float(course[-1] - course[0])
    if jumps:  # by their own sizes, which a trend does not blur
        reached = np.cumsum([change.size for change in group])
        start, furthest, net = first.before, first.before + reached[np.abs(reached).argmax()], reached[-1]
    strides = jumps and last.tau - first.tau <= BRIEF * (len(group) - 1)
    if abs(net) < RETURNED * abs(furthest - start) and (strides or not jumps or len(group) == 2):
        span = f"from {when(series, first.tau)} to {when(series, last.tau - 1)}"
        weight = abs(furthest - start) * _lasting(len(course), study)
        rest = f"by {sizes.move(study, start, furthest)} in one episode {span}"
        return Event(first.tau, "surged" if furthest > start else "dipped", rest, weight, group)
    pace = net / len(course) or np.inf
    flat_beside = max(first.slope_before / pace, last.slope_after / pace) <= 0.25
    if (jumps and not strides) or abs(net) < 0.8 * np.ptp(course) or not flat_beside:
        return None
    span = between(series, first.tau - 1, last.tau)
    rest = f"by {sizes.move(study, start, start + net)}{f' in {len(group)} steps' * jumps} {span}"
    return Event(first.tau, "rose" if net > 0 else "fell", rest, abs(net), group)


def events(study: Study) -> Iterator[Event]:
    """All but the drift's turns, which are told as its rises and falls."""
    changes = tuple(c for c in study.account.changes if not (c.kind == "slope" and study.account.gradual))
    brief = max(BRIEF, len(study.series) / max(BRIEF, 4 * len(changes)))
    while changes:
        groups = (changes[:size] for size in range(min(len(changes), 4), 1, -1))
        close = (each for each in groups if each[-1].tau - each[0].tau <= brief * (1 + len(each[2:]) / 2))
        together = filter(None, (_together(study, group) for group in close))
        yield (event := next(together, None) or _single(study, changes[0]))
        changes = changes[len(event.changes) :]
