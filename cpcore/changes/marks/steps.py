"""The size of each marked change. Its place is given, so it gets a t-test, and pays for no search.

A marked step costs nothing, so it takes the credit for any drift too faint to pay its own way. Its standard
error therefore allows for other models m, each as far as it is likely:

    error² = Σ wₘ (errorₘ² + (sizeₘ − size)²)          wₘ ∝ exp(−criterionₘ/2), with no price on drift
"""

from dataclasses import replace

import numpy as np
from scipy import linalg, special

from cpcore.arrays import Floats
from cpcore.changes.data import Data
from cpcore.changes.model import MARKED_BLOCK, Model
from cpcore.changes.process import Process, level_variances
from cpcore.changes.result import Evidence

MOST_RIVALS = 3  # sets of events. Each costs a fit for every walk, and the rest have next to no weight


def marked_step(data: Data, tau: int, size: float, error: float, freedom: int) -> Evidence:
    t, alpha = size / error, data.assumptions.alpha
    pvalue = float(2 * special.stdtr(freedom, -abs(t)))
    return Evidence(
        tau=tau,
        kind="level",
        size=size,
        error=error,
        taus=np.array([tau]),
        profile=np.array([t**2]),
        bar=float(special.stdtrit(freedom, 1 - alpha / 2)) ** 2,
        pvalue=pvalue,
        tentative=pvalue > alpha,
        label=data.marked.label(tau),
        freedom=freedom,
    )


def marked_steps(model: Model, rivals: list[Model]) -> tuple[Evidence, ...]:
    """`rivals` are the search's other models, the best first."""
    data = model.data
    if not data.marked.taus:
        return ()
    models = [model, *_with_walks(model, rivals)]
    criteria = np.array([each.criterion - data.price * _drift_parameters(each.process) for each in models])
    weights = special.softmax(-criteria / 2)
    sizes, variances = np.array([_estimates(each) for each in models]).swapaxes(0, 1)
    errors = np.sqrt(weights @ (variances + (sizes - sizes[0]) ** 2))
    return tuple(
        marked_step(data, tau, float(size), float(error), model.design.freedom(data.n))
        for tau, size, error in zip(data.marked.taus, sizes[0], errors, strict=True)
    )


def _with_walks(model: Model, rivals: list[Model]) -> list[Model]:
    """The model and its closest rivals, each with a wandering level of every variance."""
    if not model.data.assumptions.allows_drift:
        return []
    by_events: dict[object, Model] = {}
    for each in (model, *rivals):
        if each.data.log == model.data.log:
            by_events.setdefault(each.events, each)
    return [
        replace(each, process=Process(phi=phi, level=float(variance)))
        for each in list(by_events.values())[:MOST_RIVALS]
        for phi in {each.process.phi, 0.0}
        for variance in level_variances(model.data.n)
    ]


def _drift_parameters(process: Process) -> int:
    return process.parameters - bool(process.phi)


def _estimates(model: Model) -> tuple[Floats, Floats]:
    """The marked steps' coefficients, and their variances σ² diag (X'PX + Λ)⁻¹."""
    is_marked = model.design.named(MARKED_BLOCK)
    picks = np.eye(len(is_marked))[:, is_marked]
    whitened = linalg.solve_triangular(model.solution.lower, picks, lower=True)
    return model.solution.coefficients[is_marked], model.sigma**2 * np.sum(whitened**2, axis=0)
