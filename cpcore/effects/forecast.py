"""What a model of the past expects of the window that follows it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import linalg

from cpcore.arrays import Floats
from cpcore.changes.covariance import Covariance
from cpcore.changes.data import Data
from cpcore.changes.design import least_squares
from cpcore.changes.model import Model
from cpcore.changes.seasons import with_seasons
from cpcore.changes.terms import Weights
from cpcore.effects.outliers import usual_outliers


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


def extended(past: Model, whole: Data) -> Model:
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


class Window(NamedTuple):
    """The window as the model of the past sees it, whitened."""

    covariance: Covariance
    innovations: Floats
    """e: those that it would have, were its y all 0."""
    doubts: Floats
    """G, for which G'G = X̃(X'PX + Λ)⁻¹X̃' is what the coefficients' errors add. X̃ is its whitened design."""
    squares: float
    freedom: int
    """Those of the past."""


def _window(past: Model, whole: Data) -> Window:
    model, known = extended(past, whole), past.data.n
    design, whiten = model.design, model.covariance.whiten
    regressors, response = whiten(design.matrix), whiten(model.weights.y - model.offset)
    solution = least_squares(regressors[:, :known], response[:known], design.prior_precision)
    return Window(
        covariance=model.covariance,
        innovations=response[known:] - solution.coefficients @ regressors[:, known:],
        doubts=linalg.solve_triangular(solution.lower, regressors[:, known:], lower=True),
        squares=solution.squares,
        freedom=design.freedom(known),
    )


def _forecast(past: Model, window: Window, loadings: Floats, shares: Floats) -> Forecast:
    """Of sums of the window's values, each with a row of `shares`, and of `loadings` on its innovations."""
    from_coefficients = loadings @ window.doubts.T
    covariance = loadings @ loadings.T + from_coefficients @ from_coefficients.T
    outliers = usual_outliers(past)
    return Forecast(
        mean=past.data.centre - loadings @ window.innovations + outliers.mean,
        covariance=covariance + outliers.variance * shares @ shares.T,
        squares=window.squares,
        freedom=window.freedom,
    )


def forecast(past: Model, whole: Data) -> Forecast:
    """The mean and covariance of the rest of the `whole` series, given the values that `past` was fitted to.

    Whitening uses only earlier values, so the forecast is what would make the window's innovations zero. If
    W turns its errors into innovations, and the usual outliers have the mean μ and the variance v, then

        mean = −W⁻¹e + μ          C = W⁻¹(I + G'G)W'⁻¹ + vI
    """
    window, length = _window(past, whole), whole.n - past.data.n
    unit_errors = np.eye(length, whole.n, past.data.n)
    whitening = window.covariance.whiten(unit_errors)[:, past.data.n :].T  # W
    return _forecast(past, window, np.asarray(np.linalg.inv(whitening), np.float64), np.eye(length))


def forecast_of_mean(past: Model, whole: Data) -> Forecast:
    """The same for the window's mean alone, in O(n)."""
    window, length = _window(past, whole), whole.n - past.data.n
    shares = np.full(length, 1 / length)
    return _forecast(past, window, window.covariance.loadings(shares)[np.newaxis], shares[np.newaxis])


def placebo_errors(past: Model, whole: Data, others: Floats) -> tuple[Floats, Floats]:
    """For each of the `others`, were it the series: its mean's standardised forecast error, and its σ²."""
    model, known = extended(past, whole), past.data.n
    design, whiten = model.design, model.covariance.whiten
    regressors, loadings = whiten(design.matrix), model.covariance.loadings(np.ones(whole.n - known))

    def standardised_error(response: Floats) -> tuple[float, float]:
        solution = least_squares(regressors[:, :known], response[:known], design.prior_precision)
        error = loadings @ (response[known:] - solution.coefficients @ regressors[:, known:])
        doubts = linalg.solve_triangular(solution.lower, regressors[:, known:] @ loadings, lower=True)
        variance = max(solution.squares / design.freedom(known), past.data.floor**2)
        return float(error / np.sqrt(variance * (loadings @ loadings + doubts @ doubts))), variance

    errors, variances = np.array([standardised_error(response) for response in whiten(others)]).T
    return errors, variances
