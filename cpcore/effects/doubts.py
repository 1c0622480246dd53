"""A model that was chosen for its fit to the past is too sure of the future. These allow for that."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from cpcore.arrays import centre
from cpcore.changes.data import Data, Event
from cpcore.changes.evidence import MARGIN
from cpcore.changes.known.controls import AVERAGE, CONTROLS, DEPARTURES
from cpcore.changes.model import Model, fit_process
from cpcore.changes.process import Process
from cpcore.changes.weights import reweigh
from cpcore.effects.forecast import placebo_errors
from cpcore.effects.outliers import usual_wild_errors

EXCEPTIONAL = 5.0  # SDs: heavy tails give smaller moves, so such an event may happen again by itself
LEFT_OVER = 0.25  # of the step out: a step back that misses by less has undone it, to the eye
UNLIKE = 5.0  # times the series' σ²: a control that is fitted so much worse is no guide to its errors
OVERLAP = 1.5  # overlapping stretches tell as much of a variance as so many times the separate ones
LEAST_FREEDOM = 10  # however long the window, since shorter stretches say something of drift too
BEYOND_CHANCE = 2.0  # standard errors: a right model then keeps its own variance about 39 times in 40


def episode_ends(model: Model) -> set[Event]:
    """Both steps of each episode, after which the series was back where it had been, as after a campaign."""
    ends: set[Event] = set()
    for out, back in pairwise(model.steps):
        left_over = abs(model.sizes[out] + model.sizes[back])
        if out not in ends and left_over < LEFT_OVER * abs(model.sizes[out]):
            ends |= {out, back}
    return ends


def drifting_rival(model: Model) -> Model:
    """The model with drift left to explain its bends, its smaller events and, unless that is firm, its line.

    A series that has moved by itself may move again, and the chosen model would hold it to its course. An
    episode is no sign of that, since drift would not come back to the very level that it left.
    """
    given = model.data.assumptions
    if not given.allows_drift or given.trend:
        return model

    sds = model.sigma * np.sqrt(model.weights.scale)
    ordinary = [
        event
        for event in model.without(*episode_ends(model)).sudden_events
        if event.kind == "slope" or abs(model.sizes[event]) < EXCEPTIONAL * sds[event.tau]
    ]
    if model.has_line:
        lineless = _refitted_without(model, [*ordinary, model.data.line])
        if lineless.criterion < model.criterion + MARGIN:
            return lineless
    return _refitted_without(model, ordinary) if ordinary else model


def _refitted_without(model: Model, events: list[Event]) -> Model:
    """Two rounds, since the process and the weights depend on each other."""
    once = reweigh(fit_process(model.without(*events)))
    return reweigh(fit_process(once))


def freedom(models: list[Model], length: int, pooled: int) -> float:
    """The test's degrees of freedom: the `pooled` ones, unless any of the models has drift or memory.

    Those are known only from stretches as long as the window, of which the past has few.
    """
    if all(model.process == Process() for model in models):
        return pooled
    return min(max(OVERLAP * models[0].data.n / length, LEAST_FREEDOM), pooled)


def excess_variance(model: Model, length: int) -> float:
    """How many times the model's variance its own past errors have had, in forecasting a mean of m values.

    The error in the sum of the next m = `length` values is a'e, where e are their innovations and W'a = 1.
    So at each time in the past there is a standardised error z = a'e / (σ|a|), whose variance should be 1.
    For overlapping sums, mean(z²) has a variance of about 4m/3n. The result is

        max(1, mean(z²) − 2√(4m/3n))
    """
    n = model.data.n
    if n < 2 * length or not model.data.assumptions.memory:
        return 1.0
    loadings = model.covariance.loadings(np.ones(length))  # a
    outliers = centre(usual_wild_errors(model)) / model.sigma
    errors = np.correlate(model.solution.innovations / model.sigma, loadings) + np.correlate(
        outliers, np.ones(length)
    )
    z = errors / np.sqrt(loadings @ loadings + length * outliers.var())
    standard_error = np.sqrt(4 * length / 3 / n)
    return max(float(np.mean(z**2) - BEYOND_CHANCE * standard_error), 1.0)


def excess_in_controls(model: Model, whole: Data) -> float:
    """How many times the model's variance the controls' errors have, in forecasting this very window.

    Each control's departure from their average is forecast as the series is, and its error is standardised.
    Nothing happened to them, so for J controls mean(z²) should be 1, with a variance of 2/J. The result is

        max(1, mean(z²) − 2√(2/J))
    """
    terms = {term.role: term for term in whole.terms if term.part == CONTROLS}
    if DEPARTURES not in terms or not any(term.part == CONTROLS for term in model.terms):
        return 1.0
    others = tuple(term for term in whole.terms if term.part != CONTROLS)
    data = replace(whole, terms=(*others, terms[AVERAGE]._replace(use="required")))
    departures, shares = terms[DEPARTURES].columns, terms[AVERAGE].mixes
    assert shares is not None
    z, variances = placebo_errors(model, data, departures / np.sqrt(shares.T))
    if not len(z := z[variances < UNLIKE * model.sigma**2]):
        return 1.0
    return max(float(np.mean(z**2) - BEYOND_CHANCE * np.sqrt(2 / len(z))), 1.0)
