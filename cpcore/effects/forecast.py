"""What a model of the past expects of the window that follows it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg

from cpcore.arrays import Floats
from cpcore.changes.data import Data
from cpcore.changes.model import Model, Weights, cholesky
from cpcore.changes.seasons import with_seasons


@dataclass(frozen=True, eq=False)
class Forecast:
    """On the scale of the fit."""

    mean: Floats
    covariance: Floats
    """Of the window's errors, over σ². It includes the uncertainty of the fitted terms."""
    squares: float
    freedom: int
    """The past's whitened sum of squares, and its degrees of freedom."""

    def pooled(self, errors: Floats) -> tuple[float, int]:
        """σ², from the past and from the window's `errors` about a constant shift; and its freedom."""
        lower = linalg.cholesky(self.covariance, lower=True)
        z, shift = (linalg.solve_triangular(lower, each, lower=True) for each in (errors, 1 + 0 * errors))
        squares = float(np.sum((z - shift * np.dot(z, shift) / np.dot(shift, shift)) ** 2))
        freedom = self.freedom + len(errors) - 1
        return (self.squares + squares) / freedom, freedom


def _extended(past: Model, whole: Data) -> Model:
    """The model of the past, carried on over the `whole` series with no further event."""
    old, timeline, known, added = past.weights, whole.timeline, np.arange(past.data.n), whole.n - past.data.n
    shortest = min((season.period for season in past.seasons.terms), default=None)
    # The window's own values must have no say, even in whether the seasons pause.
    values = timeline.filled(past.data.tame, known, shortest)
    weights = Weights(
        y=np.pad(old.y, (0, added)),
        wild=np.pad(old.wild, (0, added)),
        scale=np.pad(old.scale, (0, added), "edge"),
        by_phase=timeline.filled(old.by_phase, known, shortest),
        cost=old.cost,
    )
    data = replace(whole, values=values, tame=values)
    model = with_seasons(replace(past, data=data, weights=weights), *past.seasons.terms)
    seasons = model.seasons._replace(pattern=np.pad(past.seasons.pattern, (0, added)))
    events = tuple(data.line if event == past.data.line else event for event in past.events)
    return replace(model, seasons=seasons, events=events)


def window_whitening(model: Model, length: int) -> Floats:
    """The lower triangular matrix that turns the errors of a forecast of the last values into innovations."""
    start = model.data.n - length
    return model.covariance.whiten(np.eye(length, model.data.n, start))[:, start:].T


def forecast(past: Model, whole: Data) -> Forecast:
    """The mean and covariance of the rest of the `whole` series, given the values that `past` was fitted to.

    Whitening uses only earlier values, so the forecast is what makes the window's innovations zero.
    """
    model, n = _extended(past, whole), past.data.n
    design, z = model.covariance.whiten(model.design), model.covariance.whiten(model.weights.y)
    prior = np.zeros(len(design))
    prior[model.blocks[0]] = 1
    lower = cholesky(design[:, :n] @ design[:, :n].T, prior)
    coefficients = linalg.cho_solve((lower, True), design[:, :n] @ z[:n])
    innovations = z - coefficients @ design
    colouring = np.linalg.inv(window_whitening(model, whole.n - n))
    loadings = colouring @ linalg.solve_triangular(lower, design[:, n:], lower=True).T
    return Forecast(
        mean=past.data.tame.mean() - colouring @ innovations[n:],
        covariance=colouring @ colouring.T + loadings @ loadings.T,
        squares=float(innovations[:n] @ innovations[:n] + prior @ coefficients**2),
        freedom=max(n - int(np.count_nonzero(prior == 0)), 1),
    )
