"""People misremember dates. If the series jumped just before the start, the past has the effect in it."""

from dataclasses import replace

import numpy as np

from cpcore.changes.data import Data, Event
from cpcore.changes.events import lr_profiles, select_events
from cpcore.changes.evidence import MARGIN
from cpcore.changes.model import Model, fit_process
from cpcore.changes.search import SAME_EVENT_LEVEL, improve
from cpcore.changes.telling.taste import BRIEF
from cpcore.changes.weights import reweigh
from cpcore.clock.timeline import DAY
from cpcore.effects.doubts import episode_ends
from cpcore.effects.forecast import extended
from cpcore.effects.question import LEAST_PAST
from cpcore.single.intervals import jump_drop

FEWEST_IN_REACH = 3  # values, however long each is: a date may be out by a quarter


def _reach(data: Data) -> int:
    """How many values a date may be out by: a fortnight's, or as many if there are no dates."""
    seconds = data.timeline.seconds * data.timeline.step
    return max(round(BRIEF * DAY / seconds), FEWEST_IN_REACH) if seconds else BRIEF


def jump_before_start(past: Model, whole: Data) -> int | None:
    """The τ of a firm step that is near the start but clearly before it, if the start has none of its own."""
    known = past.data.n
    earliest = max(known - _reach(whole), LEAST_PAST)
    model = _of_whole(past, whole, earliest)
    if not any(earliest <= step.tau < known for step in model.steps):  # as is usual, which spares a descent
        return None
    model = improve(model)
    near = [step for step in model.steps if earliest <= step.tau <= known + FEWEST_IN_REACH]
    if len(near) != 1 or near[0].tau >= known or near[0] in episode_ends(model):
        return None
    (step,) = near
    profile = lr_profiles(model)[step]
    is_firm = profile[step.tau - 1] > whole.cost(step) + MARGIN
    is_before = profile[step.tau - 1] - profile[known - 1] > jump_drop(SAME_EVENT_LEVEL)
    return step.tau if is_firm and is_before else None


def _of_whole(past: Model, whole: Data, earliest: int) -> Model:
    """The events of the past and the window together, from a step at the start and no other near it."""
    known = past.data.n
    recent = [event for event in past.sudden_events if event.tau >= earliest]
    model = extended(past.without(*recent), whole)
    y = np.append(past.weights.y + past.data.centre - whole.centre, whole.y[known:])
    events = tuple(sorted([*model.events, Event(known, "level")]))
    return select_events(
        reweigh(fit_process(replace(model, data=whole, weights=model.weights._replace(y=y), events=events)))
    )
