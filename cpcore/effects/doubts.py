"""A model that was chosen for its fit to the past is too sure of the future. These two allow for that."""

from dataclasses import replace

import numpy as np

from cpcore.changes.data import Event
from cpcore.changes.evidence import MARGIN
from cpcore.changes.model import Model, fit_process
from cpcore.changes.weights import deletions, reweigh
from cpcore.effects.forecast import window_whitening

EXCEPTIONAL = 5.0  # SDs: heavy tails give smaller moves, so such an event may happen again by itself
ACCIDENTS = 2  # outliers. So few say nothing of the future, and count for no more than the next largest error
WILDEST = 20.0  # SDs: the most that an outlier counts for, or three typing errors would hide any effect
BEYOND_CHANCE = 2.0  # standard errors: a right model then keeps its own variance about 39 times in 40


def drifting_rival(model: Model) -> Model:
    """The model with drift left to explain its bends, its smaller events and, unless that is firm, its line.

    A series that has moved by itself may move again, and the chosen model would hold it to its course.
    """
    given = model.data.assumptions
    if not given.allows_drift or given.trend:
        return model

    sds = model.sigma * np.sqrt(model.weights.scale)
    ordinary = [
        event
        for event in model.sudden_events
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
    unweighted = _with_outliers_counted(model)
    loadings = np.linalg.solve(window_whitening(unweighted, length).T, np.ones(length))  # a
    innovations = unweighted.solution.innovations / model.sigma
    z = np.correlate(innovations, loadings / np.linalg.norm(loadings))
    standard_error = np.sqrt(4 * length / 3 / n)
    return max(float(np.mean(z**2) - BEYOND_CHANCE * standard_error), 1.0)


def _with_outliers_counted(model: Model) -> Model:
    """The model with full weight for wild values, up to a limit, since the window may hold some too."""
    y, weights = model.data.y, model.weights
    errors = deletions(model).errors
    sds = model.sigma * np.sqrt(weights.scale)
    largest_first = np.sort(np.abs(errors) / sds)[::-1]
    limits = min(largest_first[ACCIDENTS], WILDEST) * sds
    drawn_in = y - errors + np.clip(errors, -limits, limits)
    counted = weights._replace(y=np.where(weights.wild > 0, drawn_in, y), wild=np.zeros(len(y)))
    return replace(model, weights=counted)
