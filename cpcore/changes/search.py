"""The search for the best model, and for the rivals that decide what is firm.

Steps and drift can stand for each other, so the criterion has several local minima. The search descends from
several starts, and keeps every model that it reaches.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from cpcore import engine
from cpcore.arrays import Floats
from cpcore.changes.data import Data, Event
from cpcore.changes.events import lr_profiles, select_events, with_best
from cpcore.changes.known.choice import fit_strengths
from cpcore.changes.model import Model, best, fit_evolution, fit_process
from cpcore.changes.plain_steps import plain_steps
from cpcore.changes.process import Process
from cpcore.changes.season_search import choose_seasons, with_recurring_steps
from cpcore.changes.terms import Weights, no_seasons
from cpcore.changes.weights import reweigh, weigh_wild
from cpcore.single.intervals import jump_drop, within_drop

WALK = Process(level=0.3)  # a start that follows any drift, and still leaves a step standing out
SD_PER_MOVE = 0.5  # white noise has 0.71. A low guess only makes a spike count for less in the first round
SETTLED = 1.0  # a round that gains less than this, which is what one useless parameter gains, ends a descent
MOST_ROUNDS = 6  # of one descent, since reweighting need not converge
FAR_BEHIND = 5.0  # parameters: other starts seldom gain this much, so such a scale is searched no further
MOST_CONTESTED = 3  # of the weakest events. Each costs a descent, and stronger ones are seldom in doubt
MOST_STAIRS = 8  # steps: a model with more has not had them swallowed by its drift
MOST_CONTESTS = 2  # a contest may bring new events, which get one contest of their own

# Two events are the same one if each is in the other's interval, or this little beyond it.
SAME_EVENT_LEVEL = 0.95  # that of the intervals which are shown
SAME_EVENT_VALUES = 2  # since a sharp step's interval is a single τ
SAME_BEND_PARTS = 50  # of the series: a refit moves a bend or a swing by about one such part

AFTER_FIRST_LOOKS, AFTER_OTHER_STARTS = 0.4, 0.6  # roughly the shares of the time, for a progress bar


def improve(model: Model, banned: Iterable[Event] = ()) -> Model:
    """The best model met in a descent, which fits the events, the process and the weights in turn."""

    def one_round(start: Model) -> Model:
        return reweigh(fit_process(select_events(start, banned)))

    # The start is no candidate: it may hold banned events, or weights that were never fitted.
    met = [one_round(model)]
    settled = abs(met[0].criterion - model.criterion) < SETTLED
    while not settled and len(met) < MOST_ROUNDS:
        latest = one_round(met[-1])
        settled = latest.criterion > best(*met).criterion - SETTLED
        met.append(latest)
    return fit_strengths(fit_evolution(best(*met)), calendar=False)


def _line(data: Data) -> tuple[Event, ...]:
    return (data.line,) if data.assumptions.allows_slope else ()


def _plain_steps(data: Data, adjusted: Floats) -> tuple[Event, ...]:
    taus = data.cuts or plain_steps(adjusted, data.floor).tolist()
    return tuple(Event(tau, "level") for tau in taus if tau not in data.marked.taus)


def _tame_without_known(model: Model) -> Floats:
    """The values less the known parts, and then less their spikes: a day's promotion is none."""
    data = model.data
    if not model.terms:
        return data.tame
    values = data.values - model.known
    return data.marked.tamed(values, data.timeline.clock) if data.assumptions.outliers else values


def _first_weights(data: Data, tame: Floats, known: Floats | float = 0.0) -> Weights:
    """Equal weights, but for the spikes that a running median shows."""
    ones = np.ones(data.n)
    rough_sigma = max(SD_PER_MOVE * np.diff(tame).std(), data.floor)
    wild = weigh_wild(data, data.values - known - tame, ones, rough_sigma)
    return Weights(wild.y, wild.variances, scale=ones, by_phase=ones, cost=wild.cost)


def _with_first_weights(model: Model) -> Model:
    known = model.known if model.terms else 0.0
    return replace(model, weights=_first_weights(model.data, _tame_without_known(model), known))


def stepless_start(data: Data) -> Model:
    """A wandering level with a line and what the caller knows, and no season."""
    process = WALK if data.assumptions.allows_drift else Process()
    model = Model(data, _first_weights(data, data.tame), no_seasons(data.n), _line(data), process)
    model = fit_strengths(model, calendar=False)  # a feast would stand in for a season that is yet to come
    return _with_first_weights(model) if model.terms else model


def first_model(data: Data) -> Model:
    """The first start: the same, with the plain steps that are left."""
    model = stepless_start(data)
    return replace(model, events=_plain_steps(data, _tame_without_known(model)) + model.events)


def first_look(data: Data) -> Model:
    """The descent from that start. Seasons are chosen twice, since events that are not fitted hide them."""
    model = improve(fit_strengths(choose_seasons(first_model(data))))
    return improve(fit_strengths(choose_seasons(model)))


def _from_other_starts(model: Model) -> list[Model]:
    """The descents, with the model's seasons, from steps in white noise and from drift with no step."""
    data = model.data
    if not model.seasons.on_holiday.any():  # the first weights would take the holidays for spikes again
        model = _with_first_weights(model)
    adjusted = model.weights.y - model.explained - model.wild_errors
    only_steps = replace(model, process=Process(), events=_plain_steps(data, adjusted) + _line(data))
    only_drift = fit_process(reweigh(fit_process(replace(model, events=_line(data)))))
    return [improve(only_steps), improve(only_drift)]


def _as_staircase(model: Model) -> list[Model]:
    """The descent from steps alone in white noise, if that can stand in for the model's gradual movement.

    A line or a drift follows a staircase well enough that no one of its steps pays, so all must come at once.
    """
    is_walk = model.process.level > model.process.irregular  # a step would stand out from any such drift
    if not model.is_gradual or is_walk or len(model.steps) > MOST_STAIRS or model.data.assumptions.trend:
        return []
    slopes = [Event(tau, "slope") for tau in range(1, model.data.n + 1)]
    stairs = reweigh(
        select_events(replace(model, process=Process(), events=tuple(model.steps)), banned=slopes)
    )
    if stairs.criterion > model.criterion + FAR_BEHIND * model.data.price:
        return []
    stairs = improve(stairs, banned=slopes)
    return [] if stairs.is_gradual else [stairs]


def same_events(event: Event, profile: Floats) -> set[Event]:
    """The events that count as this one, given its LR profile."""
    low, high = within_drop(profile, event.tau, jump_drop(SAME_EVENT_LEVEL))
    beyond = SAME_EVENT_VALUES
    if event.kind != "level":
        beyond += len(profile) // SAME_BEND_PARTS
    first, last = max(low - beyond, 1), min(high + beyond, len(profile))
    return {Event(tau, event.kind) for tau in range(first, last + 1)}


def _without_weak_events(model: Model) -> list[Model]:
    """For each of the model's weakest events, the descent that may not use it."""
    profiles = lr_profiles(model)
    weakest_first = sorted(profiles, key=lambda event: profiles[event][event.tau - 1])
    return [
        improve(fit_process(model.without(event)), banned=same_events(event, profiles[event]))
        for event in weakest_first[:MOST_CONTESTED]
    ]


def explanations(scales: list[Data]) -> list[Model]:
    """Every model that the search reaches on any of the scales, the best first."""
    first_looks = [first_look(data) for data in scales]
    engine.report(AFTER_FIRST_LOOKS)

    found = list(first_looks)
    for model in first_looks:
        if model.criterion < best(*first_looks).criterion + FAR_BEHIND * model.data.price:
            found += _from_other_starts(model)
    engine.report(AFTER_OTHER_STARTS)

    # Only now are the steps known well enough to see whether some come round with a season.
    leader = best(*found)
    recurring = with_recurring_steps(leader)
    if recurring is not leader:
        found += [improve(recurring), *_from_other_starts(recurring)]

    for _ in range(MOST_CONTESTS):
        # A step may pay only once the drift that stood for it has gone, so the next best is forced in.
        found.append(improve(fit_process(with_best(best(*found), "level"))))
        leader = best(*found)
        found += _without_weak_events(leader)
        if set(best(*found).events) <= set(leader.events):
            break

    leader = best(*found)
    found += _as_staircase(leader)
    if best(*found) is not leader:
        found += _without_weak_events(best(*found))
    return sorted(found, key=lambda model: model.criterion)
