"""In a long series the known parts are fitted first, and taken out, since pooling would blur them.

So many values leave little doubt about their coefficients.
"""

from dataclasses import replace

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes.data import Data
from cpcore.changes.known.choice import fit_strengths
from cpcore.changes.known.estimates import Estimate, estimates, total
from cpcore.changes.known.term import Part
from cpcore.changes.model import Model, best, fit_process
from cpcore.changes.process import Process
from cpcore.changes.search import stepless_start
from cpcore.changes.short_seasons import less_seasons, short_periods
from cpcore.changes.weights import reweigh

ROUNDS = 2  # the first frees the values that were taken for spikes, and the second refits the rest to that


def without_known(data: Data, known: int) -> tuple[Data, dict[Part, Estimate]]:
    """The data less its known parts, and their estimates, which come from the first `known` values."""
    found = estimates(_fitted(data[:known]), data.terms) if data.terms else {}
    if not found:
        return replace(data, terms=()), {}
    values = data.values - total(found, data.n)
    past = values[:known]
    if data.assumptions.outliers:
        past = data.marked[:known].tamed(past, data.timeline.clock[:known])
    return replace(data, values=values, tame=np.append(past, values[known:]), terms=()), found


def _fitted(data: Data) -> Model:
    """The terms beside drift, with the short seasons out of both sides (Frisch, Waugh and Lovell)."""
    periods = short_periods(data)

    def adjusted(columns: Floats) -> Floats:
        return np.array([less_seasons(data, column, periods) for column in columns])

    tame = less_seasons(data, data.tame, periods)
    terms = tuple(term._replace(columns=adjusted(term.columns)) for term in data.terms)
    start = stepless_start(replace(data, values=data.values - data.tame + tame, tame=tame, terms=terms))
    if not any(term.part.source == "controls" for term in terms):
        return _settled(start)
    return best(
        _settled(start), _settled(fit_strengths(replace(start, process=Process())))
    )  # they may leave no drift


def _settled(model: Model) -> Model:
    for _ in range(ROUNDS):
        model = fit_strengths(fit_process(reweigh(model)))
    return model
