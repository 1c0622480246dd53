"""What is usual for a series: the account's model of its earlier values, carried on over the latest."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cpcore.arrays import lag_one
from cpcore.changes.arguments import Observations
from cpcore.changes.data import PLACE_COSTS, Assumptions, Data
from cpcore.changes.events import with_best
from cpcore.changes.evidence import MARGIN
from cpcore.changes.known.knowledge import Knowledge
from cpcore.changes.model import Model, best
from cpcore.changes.process import Process
from cpcore.changes.search import explanations, first_look, first_model, improve
from cpcore.changes.weights import KNEE, LARGEST_VARIANCE
from cpcore.effects.forecast import extended

FEWEST = 20  # values: with fewer, the noise is too poorly known to say that all is well
# The model is learned again once in so many values, so that the answer does not flicker from look to look.
RELEARNED_EVERY = 10
UNSEEN = 10  # of the latest values at least, so that a step is found before it can pass for noise
TRUSTED = 60  # of the first values: enough to show a drift, which is then taken to be usual
MILD_PHI = 0.5  # stronger memory is seldom overlooked, and could stand for a step that is plain to the eye
MOST_PHI = 0.9  # the long-run variance is then 19 times the noise's, and beyond it φ is too poorly known


class Usual(NamedTuple):
    past: Model
    """Of the values that it was learned from."""
    whole: Model
    """The same over all the values. The later ones have no weight yet."""
    allows_gradual: bool


def learned_from(n: int) -> int:
    """How many of n values the model is learned from."""
    return max((n - UNSEEN) // RELEARNED_EVERY * RELEARNED_EVERY, FEWEST)


def last_accepted(data: Data) -> int:
    """The τ of the last marked change, or 0. A person has accepted all that comes before it."""
    return max(data.marked.taus, default=0)


def learn(series: Observations, assumptions: Assumptions) -> Usual:
    if assumptions.season is None and not series.timeline.dated:
        assumptions = replace(assumptions, season=False)  # commits have none, and memory can pass for one
    present = series.present
    known = learned_from(len(present))
    # The later values have no say in the scale. They do in the terms, since a driver may take a new label.
    bare = replace(series, knowledge=Knowledge(marked=series.knowledge.marked))
    scales = bare.scales(present[:known], assumptions, present[known:])
    wholes = [_with_knowledge(data, series.knowledge[present]) for data in scales]
    pasts = [replace(data, terms=whole.terms)[:known] for data, whole in zip(scales, wholes, strict=True)]

    trusted = [data[: max(TRUSTED, last_accepted(wholes[0]))] for data in pasts]
    allows_gradual = _moves_gradually(trusted) if assumptions.trend is None else assumptions.trend
    past = _with_clear_steps(best_model(pasts) if allows_gradual else steady_model(pasts))
    whole = next(data for data in wholes if data.log == past.data.log)
    return Usual(past, _carried_on(past, whole), allows_gradual)


def _with_knowledge(data: Data, knowledge: Knowledge) -> Data:
    marked = knowledge.marked
    data = replace(data, tame=marked.tamed(data.values, data.timeline.clock), marked=marked)
    return replace(data, terms=knowledge.terms(data, data.n))


def best_model(scales: list[Data]) -> Model:
    """The account's fit."""
    if scales[0].is_constant:
        return replace(first_model(scales[0]), events=(), process=Process())
    return explanations(scales)[0]


def steady_model(scales: list[Data]) -> Model:
    """The same with no slope and no drift, which needs few starts. But memory may stand for a step."""
    scales = [replace(data, assumptions=replace(data.assumptions, trend=False)) for data in scales]
    if scales[0].is_constant:
        return best_model(scales)
    model = best(*map(first_look, scales))
    return best(model, improve(_with_further_step(model))) if model.process.phi > 0 else model


def _with_further_step(model: Model) -> Model:
    return with_best(replace(model, process=Process()), "level")


def _moves_gradually(scales: list[Data]) -> bool:
    """Whether a line or a drift is firm: steps in steady noise will not do in its place.

    One step is spared the cost of its place. A line has none to pay, and would swallow a faint step.
    """
    model = best_model(scales)
    if not model.is_gradual:
        return False
    steady = steady_model(scales)
    if steady.sigma <= steady.data.floor:  # the steps leave nothing to explain
        return False
    stepped = steady if steady.steps else _with_further_step(steady)
    return model.criterion + MARGIN < min(steady.criterion, stepped.criterion - PLACE_COSTS["level"])


def _with_clear_steps(model: Model) -> Model:
    """Less the steps that mild memory could stand for. A false one hides the memory, and seems clear."""
    model = _with_memory(model)
    while model.steps:
        faintest = min(model.steps, key=lambda step: abs(model.sizes[step]) / model.standard_errors[step])
        rival = _with_memory(model.without(faintest), most=max(MILD_PHI, model.process.phi))
        if rival.deviance - model.deviance >= model.data.cost(faintest):
            break
        model = _with_memory(rival)
    return model


def _with_memory(model: Model, most: float = MOST_PHI) -> Model:
    """The model with φ estimated whether or not it pays. One too faint to pay still multiplies the alarms."""
    if model.process.drifts or not model.data.assumptions.memory:
        return model
    white = replace(model, process=Process())
    seen = lag_one(np.clip(white.solution.innovations / white.sigma, -KNEE, KNEE))
    levels = 1 + len(model.events) + len(model.data.marked.taus)
    bias = (1 + 3 * seen) * levels / model.data.n  # Kendall's, once for each level
    return replace(model, process=Process(phi=float(np.clip(seen + bias, 0, most))))


def _carried_on(past: Model, whole: Data) -> Model:
    model, known = extended(past, whole), past.data.n
    y = np.append(past.weights.y + past.data.centre - whole.centre, whole.y[known:])
    wild = np.append(past.weights.wild, np.full(whole.n - known, LARGEST_VARIANCE))
    return replace(model, data=whole, weights=model.weights._replace(y=y, wild=wild))
