"""A mark of no change makes an event there dearer. It is not forbidden, or it would only move next door.

An event that pays even so stays in the fit, so that the trend is true, and the telling leaves it out.
"""

from cpcore.changes.data import Event
from cpcore.changes.events import lr_profiles
from cpcore.changes.model import Model, fit_process
from cpcore.changes.search import improve, same_events

DENIAL_COST = 14.0  # the person's word counts as odds of e^(14/2), or about a thousand to one


def _denied(model: Model) -> dict[Event, set[Event]]:
    """Each event that might be at a mark of no change, with those that would count as the same."""
    same = {event: same_events(event, profile) for event, profile in lr_profiles(model).items()}
    denies = model.data.marked.denies
    return {event: own for event, own in same.items() if denies(min(own).tau, max(own).tau)}


def heeding_denials(models: list[Model]) -> list[Model]:
    """The models, of which the best comes first, ranked again with that cost."""
    leader = models[0]
    if not len(leader.data.marked.denials):
        return models
    for event, same in _denied(leader).items():
        models = [*models, improve(fit_process(leader.without(event)), banned=same)]
        leader = min(leader, models[-1], key=_criterion)
    ranked = sorted(models, key=_criterion)
    # One that is ahead only by a denied event is no rival to the best.
    return [model for model in ranked if model.criterion >= ranked[0].criterion]


def _criterion(model: Model) -> float:
    return model.criterion + DENIAL_COST * len(_denied(model))
