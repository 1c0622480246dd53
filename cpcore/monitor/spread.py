"""How far the past's errors of prediction spread, and how well that is known."""

from dataclasses import replace

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes.model import Model
from cpcore.changes.weights import KNEE
from cpcore.monitor.scores import Noise
from cpcore.monitor.usual import Usual

GAUSSIAN_KURTOSIS = 3.0  # lighter tails than this are not counted on
SCALE_ROUNDS = 8  # of Huber's scale, each of which goes most of the way that is left


def noise_of(usual: Usual, limit: float) -> Noise:
    """With the σ at which the past's scores, cut off at `limit` SDs, have a variance of σ²."""
    sigma = max(_huber_scale(usual.past, limit), usual.whole.data.floor)
    return Noise(usual.whole, sigma, limit)


def freedom_of(past: Model) -> float:
    """That of the χ² which is as variable as σ̂². With a kurtosis κ, m values give 2m/(κ − 1)."""
    scores = np.clip(_errors(past) / _huber_scale(past, KNEE), -KNEE, KNEE)
    kurtosis = max(float(np.mean(scores**4)), GAUSSIAN_KURTOSIS)
    return 2 * past.data.n / (kurtosis - 1)


def _errors(model: Model) -> Floats:
    """The innovations, with a wild value's at its full size."""
    tame = replace(model, weights=model.weights._replace(wild=np.zeros(model.data.n)))
    inflation = model.covariance.innovation_sds / tame.covariance.innovation_sds
    return np.asarray(model.solution.innovations * inflation)


def _huber_scale(model: Model, limit: float) -> float:
    errors, sigma, freedom = _errors(model), model.sigma, model.design.freedom(model.data.n)
    for _ in range(SCALE_ROUNDS):
        sigma = float(np.sqrt(np.minimum(errors**2, (limit * sigma) ** 2).sum() / freedom))
    return max(sigma, model.data.floor)
