"""The model and its criterion: a regression on seasons and events, in drift and noise."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import linalg

from cpcore.arrays import Bools, Floats
from cpcore.changes.covariance import Covariance, make_covariance
from cpcore.changes.data import Data, Event
from cpcore.changes.process import Process, likely_processes

EVOLUTIONS = (0.0, 1.0, 5.0, 25.0)  # variances for a seasonal coefficient's wandering over the whole series


class Weights(NamedTuple):
    """What makes one observation count for less than another."""

    y: Floats
    """The values, with the very wildest drawn in so that sums of squares keep their digits."""
    wild: Floats
    """The further variance of each wild value."""
    scale: Floats
    """Multiplies the variance of all shocks, by level and by stretch."""
    by_phase: Floats
    """Multiplies the irregular's variance, by place in the seasons."""
    cost: float
    power: float = 0.0
    """The SD is proportional to the level raised to this."""


class Season(NamedTuple):
    period: float
    harmonics: tuple[int, ...] = ()
    holidays: tuple[tuple[int, int], ...] = ()
    """Each as a way of numbering the places in the cycle, and a number."""
    jumps: tuple[float, ...] = ()
    """The phases at which it steps, as at the start of a school term."""


class Seasons(NamedTuple):
    terms: tuple[Season, ...]
    fixed: Floats
    """Their regressors, one a row."""
    evolving: Floats
    """Those with random coefficients, which let the shortest season's shape wander."""
    holidays: Bools
    pattern: Floats
    """The average shape, which a change in swing multiplies."""
    cost: float = 0.0
    white_determinant: float = 0.0
    """The log determinant of the fixed regressors' products, as it would be in white noise."""


class Solution(NamedTuple):
    coefficients: Floats
    whitened: Floats
    lower: Floats
    """The Cholesky factor of the whitened regressors' products."""
    innovations: Floats
    """The whitened residuals."""
    squares: float


def cholesky(gram: Floats, ridge: Floats | float = 0.0) -> Floats:
    """The lower factor of regressors' products, which may be singular if some repeat others."""
    return np.asarray(linalg.lapack.dpotrf(gram + np.diag(1e-11 * gram.diagonal() + 1e-20 + ridge), 1)[0])


@dataclass(frozen=True, eq=False)
class Model:
    data: Data
    weights: Weights
    seasons: Seasons
    events: tuple[Event, ...] = ()
    process: Process = field(default_factory=Process)
    evolution: float = 0.0

    @cached_property
    def covariance(self) -> Covariance:
        noise = self.weights.by_phase / self.data.precision
        return make_covariance(self.process, self.data.gaps, self.weights.scale, noise, self.weights.wild)

    def regressor(self, event: Event) -> Floats:
        """It is 0 from the event on, and its coefficient is after minus before."""
        time = self.data.time
        shapes = {"level": -1, "slope": time[event.tau - 1] - time, "season": -self.seasons.pattern}
        return np.where(np.arange(len(time)) < event.tau, shapes[event.kind], 0.0)

    @cached_property
    def blocks(self) -> tuple[slice, slice, slice]:
        """The rows of `design`, after the constant: the evolving seasons, the fixed ones, and the events."""
        first = 1 + len(self.seasons.evolving) * bool(self.evolution)
        second = first + len(self.seasons.fixed)
        return slice(1, first), slice(first, second), slice(second, None)

    @cached_property
    def design(self) -> Floats:
        evolving = self.seasons.evolving[: self.blocks[0].stop - 1] * self.evolution**0.5
        events = map(self.regressor, self.events)
        return np.vstack([np.ones(self.data.n), evolving, self.seasons.fixed, *events])

    @cached_property
    def solution(self) -> Solution:
        """Generalised least squares, with a unit prior on the evolving seasons' coefficients."""
        whitened, z = self.covariance.whiten(self.design), self.covariance.whiten(self.weights.y)
        prior = np.zeros(len(whitened))
        prior[self.blocks[0]] = 1
        lower = cholesky(whitened @ whitened.T, prior)
        coefficients = linalg.lapack.dpotrs(lower, whitened @ z, lower=1)[0]
        left = z - coefficients @ whitened
        return Solution(coefficients, whitened, lower, left, float(left @ left + prior @ coefficients**2))

    def misfit(self, squares: Floats | float) -> Floats:
        """The part of the deviance that a sum of whitened squares gives, with σ² at its best."""
        variance = np.maximum(squares / (self.data.n - 1), self.data.floor**2)
        return np.asarray((self.data.n - 1) * np.log(variance) + squares / variance)

    @cached_property
    def sigma(self) -> float:
        freedom = max(self.data.n - len(self.design) + self.blocks[0].stop - 1, 1)
        return max(float(np.sqrt(self.solution.squares / freedom)), self.data.floor)

    @cached_property
    def deviance(self) -> float:
        """−2 log likelihood, with the constant and the evolving seasons integrated out."""
        pivots = np.append(self.covariance.factor[0], self.solution.lower.diagonal()[: self.blocks[0].stop])
        return float(self.misfit(self.solution.squares) + 2 * np.log(pivots).sum() + self.data.jacobian)

    @cached_property
    def penalised(self) -> float:
        """The deviance plus the cost of every term. It compares models with different seasons."""
        parameters = np.count_nonzero([*self.process, self.evolution, self.data.log]) - 1
        costs = self.weights.cost + self.seasons.cost + sum(map(self.data.cost, self.events))
        return self.deviance + costs + self.data.price * int(parameters)

    @cached_property
    def criterion(self) -> float:
        """The same with the fixed seasons integrated out, as in REML, so that they hide no drift."""
        pivots = self.solution.lower.diagonal()[self.blocks[1]]
        return self.penalised + 2 * float(np.log(pivots).sum()) - self.seasons.white_determinant

    @cached_property
    def scores(self) -> Floats:
        """P times the residuals."""
        return self.covariance.unwhiten(self.solution.innovations)

    @cached_property
    def residuals(self) -> Floats:
        """Drift and noise: what the regressors leave, less the wild values' further errors."""
        fitted = self.solution.coefficients @ self.design
        return np.asarray(self.weights.y - fitted - self.weights.wild * self.scores)

    @property
    def sizes(self) -> dict[Event, float]:
        return dict(zip(self.events, self.solution.coefficients[self.blocks[2]].tolist(), strict=True))

    @cached_property
    def seasonal(self) -> Floats:
        rows = np.r_[0, np.ones(self.blocks[2].start - 1), [each.kind == "season" for each in self.events]]
        return np.asarray((self.solution.coefficients * rows) @ self.design)

    @cached_property
    def trend(self) -> Floats:
        """The constant, steps and bends, and the smoothed drift: the residuals less their irregular part."""
        memory = np.outer([1, -self.process.phi], np.ones(self.data.n))
        shocks = self.covariance.irregular * linalg.solve_banded((0, 1), memory[::-1], self.scores)
        drift = (self.residuals - linalg.solve_banded((1, 0), memory, shocks)) * self.process.drifts
        return np.asarray(self.solution.coefficients @ self.design - self.seasonal + drift)

    def without(self, *events: Event) -> "Model":
        return replace(self, events=tuple(each for each in self.events if each not in events))


def best(*models: Model) -> Model:
    return min(models, key=lambda model: model.criterion)


def fit_process(model: Model) -> Model:
    """The model with the drift and memory that suit its other terms best."""
    steady = np.cumsum(np.diff(model.residuals, prepend=model.residuals[0]) / np.sqrt(model.weights.scale))
    assumed = model.data.assumptions
    likely = likely_processes(steady, model.data.price, assumed.memory, assumed.drift)
    return best(model, *(replace(model, process=each) for each in likely if each != model.process))


def fit_evolution(model: Model) -> Model:
    """The model with the season's shape wandering as much as suits it."""
    others = [each for each in EVOLUTIONS if each != model.evolution and len(model.seasons.evolving)]
    return best(model, *(replace(model, evolution=each) for each in others))
