"""How much each optional term counts: the SD of its coefficients' prior, by the marginal likelihood.

Let C be the term's columns, and Q the precision with the rest of the design projected out. Let C'QC have the
eigenvalues λ, and let s be the scores C'Qy along its eigenvectors. With the prior N(0, σ²κ²) the deviance is

    misfit(S − Σ κ²s² / (1 + κ²λ)) + Σ log(1 + κ²λ)

plus what does not depend on κ, which is called the term's strength.
"""

from dataclasses import replace

import numpy as np

from cpcore.changes.known.controls import PASSING
from cpcore.changes.known.term import Term
from cpcore.changes.model import Model, best

# Values of κ²λ for the largest λ: from an effect that is lost in the noise, to one that leaves only rounding.
# The likelihood hardly feels a step of under two.
SIGNAL_RATIOS = np.geomspace(1, 1e14, 57)
LEAST_INFORMATION = 1e-9  # of C'PC: a term with no more left repeats what the model has


def fit_strengths(model: Model, calendar: bool = True) -> Model:
    """The model with each optional term in turn as strong as suits it, or left out if it does not pay.

    Without `calendar`, only those that the caller gave are tried.
    """
    for term in model.data.terms:
        if not term.required and (calendar or term.part.source != "calendar") and _has_footing(model, term):
            without = _with_strength(model, term, 0.0)
            strength = 1.0 if term.use == "offset" else _best_strength(without, term)
            model = best(model, without, _with_strength(without, term, strength))
    return model


def _has_footing(model: Model, term: Term) -> bool:
    """The passing moves only correct a blend, so there must be one."""
    return term.role != PASSING or any(each.part == term.part for each in model.terms)


def _with_strength(model: Model, term: Term, strength: float) -> Model:
    if model.strengths.get(term.name, 0.0) == strength:
        return model
    strengths = {**model.strengths, term.name: strength}
    return replace(model, strengths={name: each for name, each in strengths.items() if each})


def _best_strength(model: Model, term: Term) -> float:
    """For a term that the model lacks. It is 0 if no strength would pay the term's cost."""
    whitened = model.covariance.whiten(term.columns)
    information, scores = model.solution.projected(whitened)
    eigenvalues, directions = np.linalg.eigh(information)
    if eigenvalues[-1] <= LEAST_INFORMATION * np.sum(whitened**2):
        return 0.0

    variances = SIGNAL_RATIOS / eigenvalues[-1]  # κ²
    is_informed = eigenvalues > LEAST_INFORMATION * eigenvalues[-1]
    inflation = 1 + np.outer(variances, eigenvalues[is_informed])
    gains = variances * np.sum((scores @ directions[:, is_informed]) ** 2 / inflation, axis=1)
    squares = model.solution.squares
    deviances = model.misfit(np.maximum(squares - gains, 0)) + np.log(inflation).sum(axis=1)
    pays = deviances.min() + model.data.term_cost(term) < model.misfit(squares)
    return float(np.sqrt(variances[deviances.argmin()])) if pays else 0.0
