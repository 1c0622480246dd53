"""What a model of the past expects of the window that follows it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg

from cpcore.arrays import Floats
from cpcore.changes.data import Data
from cpcore.changes.design import least_squares
from cpcore.changes.model import Model
from cpcore.changes.seasons import with_seasons
from cpcore.changes.terms import Weights


@dataclass(frozen=True, eq=False)
class Forecast:
    """On the scale of the fit."""

    mean: Floats
    covariance: Floats
    """C: of the window's errors, over σ². It includes the uncertainty of the fitted terms."""
    squares: float
    freedom: int
    """The past's whitened sum of squares, and its degrees of freedom."""

    @property
    def variances(self) -> Floats:
        """Of each of the window's errors, with σ² from the past alone."""
        return np.asarray(self.squares / self.freedom * self.covariance.diagonal())

    @property
    def pooled_freedom(self) -> int:
        """The window adds its length, less one for the effect."""
        return self.freedom + len(self.mean) - 1

    def pooled_variance(self, errors: Floats) -> float:
        """σ², from the past and from the window's `errors` about a constant shift, as in a t-test."""
        lower = linalg.cholesky(self.covariance, lower=True)
        whitened = linalg.solve_triangular(lower, errors, lower=True)
        constant = linalg.solve_triangular(lower, np.ones(len(errors)), lower=True)
        shift = (constant @ whitened) / (constant @ constant)
        window_squares = float(np.sum((whitened - shift * constant) ** 2))
        return (self.squares + window_squares) / self.pooled_freedom


def _extended(past: Model, whole: Data) -> Model:
    """The model of the past, carried on over the `whole` series with no further event. There its y is 0."""
    added = whole.n - past.data.n
    shortest_period = min(past.seasons.periods, default=None)

    def continued(values: Floats) -> Floats:
        """With each of the window's values as it last was at that place in the season."""
        return whole.timeline.filled(values, np.arange(past.data.n), shortest_period)

    weights = Weights(
        y=np.pad(past.weights.y, (0, added)),
        wild=np.pad(past.weights.wild, (0, added)),
        scale=np.pad(past.weights.scale, (0, added), "edge"),
        by_phase=continued(past.weights.by_phase),
        cost=past.weights.cost,
    )
    # The window's own values must have no say, even in whether the seasons pause.
    values = continued(past.data.tame)
    data = replace(whole, values=values, tame=values)
    model = with_seasons(replace(past, data=data, weights=weights), *past.seasons.terms)

    # A change in swing has a column of 0 from its τ on, so it needs no pattern in the window.
    seasons = model.seasons._replace(pattern=np.pad(past.seasons.pattern, (0, added)))
    # The line is a bend at the very end, so it moves to the new end.
    events = tuple(data.line if event == past.data.line else event for event in past.events)
    return replace(model, seasons=seasons, events=events)


def window_whitening(model: Model, length: int) -> Floats:
    """W: the lower triangular matrix that turns the last values' forecast errors into innovations."""
    start = model.data.n - length
    unit_errors = np.eye(length, model.data.n, start)
    return model.covariance.whiten(unit_errors)[:, start:].T


def forecast(past: Model, whole: Data) -> Forecast:
    """The mean and covariance of the rest of the `whole` series, given the values that `past` was fitted to.

    Whitening uses only earlier values, so the forecast is what would make the window's innovations zero. If
    they are e when its y is 0, and X̃ is its whitened design, then

        mean = −W⁻¹e          C = W⁻¹(I + X̃(X'PX + Λ)⁻¹X̃')W'⁻¹
    """
    model, known = _extended(past, whole), past.data.n
    design, whiten = model.design, model.covariance.whiten
    regressors, response = whiten(design.matrix), whiten(model.weights.y)
    solution = least_squares(regressors[:, :known], response[:known], design.prior_precision)

    window_regressors = regressors[:, known:]
    innovations = response[known:] - solution.coefficients @ window_regressors
    colouring = np.linalg.inv(window_whitening(model, whole.n - known))  # W⁻¹
    from_coefficients = colouring @ linalg.solve_triangular(solution.lower, window_regressors, lower=True).T
    return Forecast(
        mean=past.data.centre - colouring @ innovations,
        covariance=colouring @ colouring.T + from_coefficients @ from_coefficients.T,
        squares=solution.squares,
        freedom=design.freedom(known),
    )
