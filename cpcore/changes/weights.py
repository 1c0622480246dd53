"""Each observation's weight: less if it is wild, at a noisy level, on a noisy day or in a noisy stretch."""

from dataclasses import replace

import numpy as np

from cpcore.arrays import TINY, Bools, Floats
from cpcore.changes.data import Data
from cpcore.changes.model import Model, Weights
from cpcore.robustness.scale import local_scale, spread_cuts
from cpcore.robustness.spikes import spike_limit

KNEE = 2.5  # SDs. The noise is Gaussian within it, and has the tails of about t₅ beyond it
OUTLIER = 4.0  # parameters: the most that one value can cost, however wild
STRETCH = 4.0  # parameters: the cost of a change in spread, above a step's so that it hides none
QUIETEST = 0.15  # of the overall SD: a standstill must not outweigh all the rest


def weigh_wild(data: Data, errors: Floats, variances: Floats, sigma: float) -> tuple[Floats, Floats, float]:
    """The values as drawn in, their further variances and the cost of those, given `deletion_errors`."""
    kept = np.clip(errors, *np.outer([-1e3, 1e3], sigma * np.sqrt(variances)))
    inflation = np.maximum((kept / (KNEE * sigma)) ** 2 / variances, 1)
    # The determinant has already charged log(inflation), and the sum of squares KNEE².
    costs = np.minimum(KNEE**2 * np.log(inflation), OUTLIER * data.price - KNEE**2) - np.log(inflation)
    return data.y - errors + kept, np.minimum((inflation - 1) * variances, 1e10), float(costs.sum())


def deletion_errors(model: Model) -> tuple[Floats, Floats]:
    """Each value less its prediction from all the others, and the variance of that over σ², were it tame."""
    precisions, weights = model.covariance.precisions, model.weights
    variances = np.maximum(1 / precisions - weights.wild, QUIETEST * weights.scale * weights.by_phase)
    return model.scores / precisions + model.data.y - weights.y, variances


def outliers_of(model: Model) -> Bools:
    """The values that are further out than the largest of so many Gaussian ones would be."""
    errors, variances = deletion_errors(model)
    far = np.abs(errors) > spike_limit(model.data.n) * model.sigma * np.sqrt(variances)
    return np.asarray(far & (model.weights.wild > 0))


def by_level(level: Floats, power: float) -> Floats:
    """The relative SD, if it goes as this power of the level. Near 0 it stops falling."""
    floored = np.maximum(level, QUIETEST**2 * np.abs(level).mean() + TINY)
    return np.asarray((floored / floored.max()) ** power)


def _fit_scale(model: Model, shocks: Floats) -> tuple[Floats, float, float]:
    """The shocks' relative variance by level and stretch, its cost, and its power of the level."""
    data, fitted, options = model.data, model.trend + model.data.tame.mean(), []
    level = np.exp(fitted - fitted.max()) if data.log else fitted
    positive = data.log or data.tame.min() >= 0
    for power in (0.0, 0.5, 1.0) if positive and level.max() > 1.3 * level.min() else (float(data.log),):
        relative = shocks / (scale := by_level(level, power - data.log))
        cuts = spread_cuts(relative, STRETCH * data.price)
        scale *= np.maximum(local_scale(relative, cuts), QUIETEST * relative.std())
        variances = np.maximum(scale, data.floor) ** 2
        cost = data.price * (STRETCH * len(cuts) + (power != data.log))
        options.append((np.sum(np.log(variances) + shocks**2 / variances) + cost, cost, power, variances))
    _, cost, power, variances = min(options, key=lambda option: option[0])
    return variances / np.exp(np.log(variances).mean()), cost, power


def _fit_by_phase(model: Model, shocks: Floats) -> tuple[Floats, float]:
    """The relative variance by place in each season, as by weekday and by month, and its cost."""
    variances, cost = np.ones(len(shocks)), 0.0
    for season in sorted(model.seasons.terms):
        count = max(round(season.period), 7) if season.period <= 24 else 12
        places = (model.data.timeline.phase(season.period) * count + 1e-6).astype(np.intp) % count
        places[model.seasons.holidays] = count  # their effect depends on the weekday on which they fall
        sizes = np.abs(shocks) / np.sqrt(variances)
        means = np.bincount(places, sizes) / np.maximum(np.bincount(places), 1)
        own = np.maximum(means / (sizes.mean() + TINY), QUIETEST)[places] ** 2
        price = model.data.price * (np.count_nonzero(means) - 1)
        if season.harmonics and len(shocks) >= 20 * count and -np.log(own).sum() > price > 0:
            variances, cost = variances * own, cost + price
    return variances / np.exp(np.log(variances).mean()), cost


def reweigh(model: Model) -> Model:
    """The model with its weights fitted to its residuals: a step of iteratively reweighted least squares."""
    data, old, innovations = model.data, model.weights, model.solution.innovations
    by_phase, phase_cost = _fit_by_phase(model, innovations * np.sqrt(old.by_phase))
    shocks = innovations * np.sqrt(old.scale * old.by_phase / by_phase)
    shocks[0] = shocks[1]  # the first has no past to be predicted from
    scale, scale_cost, power = _fit_scale(model, shocks)
    errors, variances = deletion_errors(model)
    variances *= scale * by_phase / (old.scale * old.by_phase)
    y, wild, wild_cost = weigh_wild(data, errors * data.assumptions.outliers, variances, model.sigma)
    # What a skewed law would gain, by the score test. Without it the log scale wins for symmetry alone.
    skewness = float(np.mean(np.clip(innovations / model.sigma, -KNEE, KNEE) ** 3))
    cost = wild_cost + scale_cost + phase_cost + min(data.price - data.n * skewness**2 / 6, 0)
    return replace(model, weights=Weights(y, wild, scale, by_phase, cost, power))
