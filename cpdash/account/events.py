"""Changes grouped as a person would tell them: a dip is one event, and so is a ramp."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cpcore import Change
from cpdash.account import phrases
from cpdash.account.study import Study
from cpdash.formatting import amount

BRIEF = 12  # observations, or a twelfth of the series if that is more
RETURNED = 0.35  # of its depth, that an episode may end away from where it began


@dataclass(frozen=True, eq=False)
class Event:
    changes: tuple[Change, ...]
    verb: str
    rest: str
    weight: float
    """How far it moves the series, to rank it by."""

    @property
    def tentative(self) -> bool:
        return all(change.tentative for change in self.changes)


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
    after = f"after {phrases.when(study.series, change.tau - 1)}"
    slopes = "{} to {} {}".format(*phrases.slopes(study, change), study.calendar.unit)
    if change.kind == "spread":
        sides = " to ".join(
            amount(side, max(change.before, change.after)) for side in (change.before, change.after)
        )
        verb = "became more variable" if change.size > 0 else "became steadier"
        return Event((change,), verb, f"{after} (SD {sides})", abs(change.size))
    if change.kind == "slope":
        clock, tau = change._evidence.clock, change._evidence.tau
        reach = abs(change.size) * min(clock[-1] - clock[tau - 1], clock[tau - 1] - clock[0])
        return Event((change,), _turn(change, study.account.log), f"{after} (from {slopes})", reach)
    rest = f"by {phrases.move(study, change.before, change.after)} {after}"
    rest += f" (its slope going from {slopes})" * (change.kind == "both")
    earlier, later = change._evidence.tau, len(change._evidence.values) - change._evidence.tau
    # The last level may yet last, however fresh it is.
    span = earlier if change.tau + later == len(study.series) else min(earlier, later)
    weight = abs(change.size) * _lasting(span, study)
    return Event((change,), "rose" if change.size > 0 else "fell", rest, weight)


def _together(study: Study, group: tuple[Change, ...]) -> Event | None:
    """An episode, if the series comes back; a ramp, if it moves fast to a new level."""
    first, last, series = group[0], group[-1], study.series
    if any(change.kind == "spread" for change in group):
        return None
    course = study.account.trend[first.tau - 1 : last.tau + 1]
    start, furthest = float(course[0]), float(course[np.abs(course - course[0]).argmax()])
    steps = all(change.kind != "slope" for change in group)
    if steps and len(group) > 2:
        return None
    if steps:  # by their own sizes, which a trend does not blur
        start, furthest = first.before, first.after
    net = first.size + last.size if steps else float(course[-1]) - start
    if abs(net) < RETURNED * abs(furthest - start):
        span = f"from {phrases.when(series, first.tau)} to {phrases.when(series, last.tau - 1)}"
        weight = abs(furthest - start) * _lasting(len(course), study)
        verb = "surged" if furthest > start else "dipped"
        return Event(
            group,
            verb,
            f"by {phrases.move(study, start, furthest)} in one episode {span}",
            weight,
        )
    pace = net / len(course)
    if (
        steps
        or abs(net) < 0.8 * np.ptp(course)
        or max(first.slope_before / pace, last.slope_after / pace) > 0.25
    ):
        return None
    span = f"between {phrases.when(series, first.tau - 1)} and {phrases.when(series, last.tau)}"
    return Event(
        group, "rose" if net > 0 else "fell", f"by {phrases.move(study, start, start + net)} {span}", abs(net)
    )


def events(study: Study) -> Iterator[Event]:
    changes, brief = study.account.changes, max(BRIEF, len(study.series) / BRIEF)
    while changes:
        groups = (changes[:size] for size in range(min(len(changes), 4), 1, -1))
        close = (
            group for group in groups if group[-1].tau - group[0].tau <= brief * (1 + len(group[2:]) / 2)
        )
        event = next(filter(None, (_together(study, group) for group in close)), None) or _single(
            study, changes[0]
        )
        yield event
        changes = changes[len(event.changes) :]
