"""The search for the best model, and for the rivals that decide what is firm."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from cpcore import engine
from cpcore.arrays import Floats
from cpcore.changes.data import Data, Event
from cpcore.changes.events import lr_profiles, plain_steps, select_events, with_best
from cpcore.changes.model import Model, Seasons, Weights, best, fit_evolution, fit_process
from cpcore.changes.process import Process
from cpcore.changes.season_search import choose_seasons
from cpcore.changes.seasons import with_recurring_steps
from cpcore.changes.weights import reweigh, weigh_wild
from cpcore.single.intervals import jump_drop, within_drop

WALK = Process(level=0.3)  # a start that follows any drift, and still sees a step
FAR_BEHIND = 5.0  # parameters: a scale this much worse at first look is searched no further
MOST_CONTESTED = 3  # the weakest events, each of which gets a search that may not use it


def improve(model: Model, banned: Iterable[Event] = ()) -> Model:
    """The best model met while fitting the events, the process and the weights in turn."""
    met = [reweigh(fit_process(select_events(model, banned)))]
    settled = abs(met[0].criterion - model.criterion) < 1
    while not settled and len(met) < 6:
        met.append(reweigh(fit_process(select_events(met[-1], banned))))
        settled = met[-1].criterion > best(*met[:-1]).criterion - 1
    return fit_evolution(best(*met))


def _first_events(data: Data, adjusted: Floats | None = None) -> tuple[Event, ...]:
    """The line, and the plain steps of a seasonally adjusted series."""
    taus = [] if adjusted is None else data.cuts or plain_steps(adjusted, 3, data.floor).tolist()
    return (*(Event(tau, "level") for tau in taus), *[data.line] * (data.assumptions.trend is not False))


def first_model(data: Data) -> Model:
    """A walk with the plain steps, no season, and little weight for the spikes."""
    ones, none, sigma = np.ones(data.n), np.zeros((0, data.n)), max(np.diff(data.tame).std() / 2, data.floor)
    y, wild, cost = weigh_wild(data, data.values - data.tame, ones, sigma)
    weights, seasons = Weights(y, wild, ones, ones, cost), Seasons((), none, none, ones == 0, 0 * ones)
    model = Model(data, weights, seasons, _first_events(data, data.tame))
    return replace(model, process=WALK) if data.assumptions.drift else model


def first_look(data: Data) -> Model:
    """The model from that start. Its seasons are chosen twice, since events that are not fitted hide them."""
    return improve(choose_seasons(improve(choose_seasons(first_model(data)))))


def _other_starts(model: Model) -> list[Model]:
    """The models reached, with the same seasons, from steps in white noise and from drift alone."""
    data = model.data
    model = model if model.seasons.holidays.any() else replace(model, weights=first_model(data).weights)
    adjusted = model.weights.y - model.seasonal - model.weights.wild * model.scores
    steps = replace(model, process=Process(), events=_first_events(data, adjusted))
    drift = fit_process(reweigh(fit_process(replace(model, events=_first_events(data)))))
    return [improve(steps), improve(drift)]


def nearby(event: Event, profile: Floats) -> set[Event]:
    """The events that count as the same one: those in its 95% interval, or just beyond."""
    low, high = within_drop(profile, event.tau, jump_drop(0.95))
    reach = 2 if event.kind == "level" else len(profile) // 50 + 2
    return {Event(tau, event.kind) for tau in range(max(low - reach, 1), min(high + reach, len(profile)) + 1)}


def explanations(scales: list[Data]) -> list[Model]:
    """The best model, then its rivals: those from other starts and scales, and those without a weak event."""
    found = looks = [first_look(data) for data in scales]
    engine.report(0.4)
    for model in looks:
        if model.criterion < best(*looks).criterion + FAR_BEHIND * model.data.price:
            found = [*found, *_other_starts(model)]
    engine.report(0.6)
    if (seasonal := with_recurring_steps(best(*found))) not in found:
        found += [improve(seasonal), *_other_starts(seasonal)]
    for _ in range(2):
        # A step may pay only once the drift that stood for it has gone.
        found.append(improve(fit_process(with_best(best(*found)))))
        profiles = lr_profiles(leader := best(*found))
        for event in sorted(profiles, key=lambda event: profiles[event][event.tau - 1])[:MOST_CONTESTED]:
            found.append(improve(fit_process(leader.without(event)), nearby(event, profiles[event])))
        if set(best(*found).events) <= set(leader.events):
            break
    return sorted(found, key=lambda model: model.criterion)
