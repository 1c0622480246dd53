"""Each observation's weight: less if it is wild, at a noisy level, on a noisy day or in a noisy stretch."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cpcore.arrays import TINY, Bools, Floats, Ints
from cpcore.changes.data import Data
from cpcore.changes.model import Model
from cpcore.changes.terms import Weights
from cpcore.robustness.scale import local_scale, spread_cuts
from cpcore.robustness.spikes import spike_limit

KNEE = 2.5  # SDs. The noise is Gaussian within it, where 99% of Gaussian values lie, and like t₅ beyond it
OUTLIER_COST = 4.0  # parameters: the most that one value costs, so that two steps round it never cost less
FURTHEST = 1e3  # SDs: a wilder value is drawn in to this, where it has no weight left anyway
LARGEST_VARIANCE = 1e10  # of a wild error, so that the Cholesky factor keeps six digits beside it
LEAST_VARIANCE = 0.15  # of the usual: a wild value's own is a difference of large numbers, and may be lost

STRETCH_COST = 4.0  # parameters, for a change in spread: more than for a step, so that it hides none
QUIETEST = 0.15  # of the overall SD: a standstill must not outweigh all the rest
LOWEST_LEVEL = QUIETEST**2  # of the mean level: where the SD of counts would be that quiet
POWERS = (0.0, 0.5, 1.0)  # of the level, for the SD: steady noise, counts, and noise in proportion
LEVEL_RATIO = 1.3  # of the highest level to the lowest: over a narrower range the powers are much alike

MOST_PHASES = 24  # a season up to this long, as of hours in a day, has a variance for each of its places
PHASES_OF_LONGER = 12  # a longer one is cut into this many parts, as a year is into months
FEWEST_PHASES = 7  # the phase of working days runs in sevenths of a week, though their period is 5
VALUES_PER_PHASE = 20  # on average, or its SD would be uncertain by over a sixth
PHASE_ROUNDING = 1e-6  # keeps a phase that is on a boundary from being rounded to just below it


class Deletions(NamedTuple):
    errors: Floats
    """Each value less its prediction from all the others."""
    variances: Floats
    """The variance of that error over σ², were the value not wild."""


def deletions(model: Model) -> Deletions:
    """The deletion residuals, [P(y − Xβ)]ₜ / Pₜₜ, whose variances are 1/Pₜₜ."""
    precisions, weights = model.covariance.precisions, model.weights
    errors = model.smoothing_errors / precisions + model.data.y - weights.y  # of the values as they came
    least_variances = LEAST_VARIANCE * weights.scale * weights.by_phase
    return Deletions(errors, np.maximum(1 / precisions - weights.wild, least_variances))


def outliers_of(model: Model) -> Bools:
    """The wild values beyond a limit that Gaussian noise passes in under 1% of series of this length."""
    errors, variances = deletions(model)
    limits = spike_limit(model.data.n) * model.sigma * np.sqrt(variances)
    return np.asarray((np.abs(errors) > limits) & (model.weights.wild > 0))


class Wild(NamedTuple):
    """The fields `y` and `wild` of `Weights`, and their share of its cost."""

    y: Floats
    variances: Floats
    cost: float


def weigh_wild(data: Data, errors: Floats, variances: Floats, sigma: float) -> Wild:
    """For each value z > KNEE SDs from its prediction, the further variance that brings z back to KNEE.

    Such a value adds KNEE²(1 + log(z²/KNEE²)) to the criterion in all, in place of z², up to a cap.
    """
    furthest = FURTHEST * (sigma * np.sqrt(variances))
    drawn_in = np.clip(errors, -furthest, furthest)
    inflation = np.maximum((drawn_in / (KNEE * sigma)) ** 2 / variances, 1)  # z²/KNEE²
    further_variances = np.minimum((inflation - 1) * variances, LARGEST_VARIANCE)

    # The sum of squares will charge KNEE², and the determinant log(inflation). The cost is the rest.
    beyond_knee = np.minimum(KNEE**2 * np.log(inflation), OUTLIER_COST * data.price - KNEE**2)
    costs = beyond_knee - np.log(inflation)
    return Wild(data.y - errors + drawn_in, further_variances, float(costs.sum()))


def sd_by_level(level: Floats, power: float) -> Floats:
    """The relative SD, if it goes as this power of the level. Near a level of 0 it stops falling."""
    lowest = LOWEST_LEVEL * np.abs(level).mean() + TINY
    floored = np.maximum(level, lowest)
    return np.asarray((floored / floored.max()) ** power)


def _relative(variances: Floats) -> Floats:
    """The variances over their geometric mean, so that σ keeps its meaning."""
    return np.asarray(variances / np.exp(np.log(variances).mean()))


class Scale(NamedTuple):
    """The fields `scale` and `power` of `Weights`, and their share of its cost."""

    variances: Floats
    cost: float
    power: float


def _fit_scale(model: Model, shocks: Floats) -> Scale:
    """h: the shocks' relative variance, as a power of the level times a constant in each stretch."""
    data = model.data
    trend = model.trend + data.centre
    level = np.exp(trend - trend.max()) if data.log else trend
    own_power = float(data.log)  # noise that is steady in the logs is in proportion to the level

    def with_power(power: float) -> Scale:
        by_level = sd_by_level(level, power - own_power)
        evened = shocks / by_level
        cuts = spread_cuts(evened, STRETCH_COST * data.price)
        by_stretch = np.maximum(local_scale(evened, cuts), QUIETEST * evened.std())
        sds = np.maximum(by_level * by_stretch, data.floor)
        parameters = STRETCH_COST * len(cuts) + (power != own_power)
        return Scale(sds**2, data.price * parameters, power)

    def penalised_deviance(scale: Scale) -> float:
        return float(np.sum(np.log(scale.variances) + shocks**2 / scale.variances) + scale.cost)

    positive = data.log or data.tame.min() >= 0
    powers = POWERS if positive and level.max() > LEVEL_RATIO * level.min() else (own_power,)
    chosen = min(map(with_power, powers), key=penalised_deviance)
    return chosen._replace(variances=_relative(chosen.variances))


def _phase_groups(model: Model, period: float) -> tuple[Ints, int]:
    """Each value's part of the cycle, and the number of parts. Holidays are one further group."""
    count = max(round(period), FEWEST_PHASES) if period <= MOST_PHASES else PHASES_OF_LONGER
    phase = model.data.timeline.phase(period)
    groups = (phase * count + PHASE_ROUNDING).astype(np.intp) % count
    groups[model.on_holiday] = count  # they vary more, with the weekday on which they fall
    return groups, count


def _fit_by_phase(model: Model, shocks: Floats) -> tuple[Floats, float]:
    """g: the relative variance by place in each season, as by weekday and by month; and its cost.

    A season gets variances of its own if the fall in the deviance pays for all but one of them. Each SD is
    taken over the overall one, so the sum of squares stays about the same, and that fall is −Σ log g.
    """
    variances, cost = np.ones(len(shocks)), 0.0
    for season in sorted(model.seasons.terms):
        groups, count = _phase_groups(model, season.period)
        if not season.harmonics or len(shocks) < VALUES_PER_PHASE * count:
            continue
        sizes = np.abs(shocks) / np.sqrt(variances)  # heavy tails disturb these less than squares
        mean_sizes = np.bincount(groups, sizes) / np.maximum(np.bincount(groups), 1)
        relative_sds = np.maximum(mean_sizes / (sizes.mean() + TINY), QUIETEST)
        own_variances = relative_sds[groups] ** 2
        own_cost = model.data.price * (np.count_nonzero(mean_sizes) - 1)
        if -np.log(own_variances).sum() > own_cost > 0:
            variances = variances * own_variances
            cost += own_cost
    return _relative(variances), cost


def _skewness_credit(model: Model) -> float:
    """What a skewed law would take off the criterion: the score test n · skewness²/6, less one parameter.

    Without it the log scale would win merely for making the noise symmetric.
    """
    standardised = np.clip(model.solution.innovations / model.sigma, -KNEE, KNEE)
    skewness = float(np.mean(standardised**3))
    return max(model.data.n * skewness**2 / 6 - model.data.price, 0)


def reweigh(model: Model) -> Model:
    """The model with its weights fitted to its residuals: a step of iteratively reweighted least squares."""
    data, old, innovations = model.data, model.weights, model.solution.innovations

    # Each kind of weight is fitted to innovations from which its own old value has been undone.
    by_phase, phase_cost = _fit_by_phase(model, innovations * np.sqrt(old.by_phase))
    shocks = innovations * np.sqrt(old.scale * old.by_phase / by_phase)
    shocks[0] = shocks[1]  # the first has no past to be predicted from
    scale = _fit_scale(model, shocks)

    errors, variances = deletions(model)
    if not data.assumptions.outliers:
        errors = np.zeros(data.n)
    variances *= scale.variances * by_phase / (old.scale * old.by_phase)
    wild = weigh_wild(data, errors, variances, model.sigma)

    cost = wild.cost + scale.cost + phase_cost - _skewness_credit(model)
    weights = Weights(wild.y, wild.variances, scale.variances, by_phase, cost, scale.power)
    return replace(model, weights=weights)
