"""The account's banded algebra, against dense matrices built from the model's equations."""

from dataclasses import replace

import numpy as np
import pytest

from cpcore.changes.data import Assumptions, Data, Event
from cpcore.changes.events import lr_profiles
from cpcore.changes.process import Process, damping, interpolation_variance
from cpcore.changes.search import first_model
from cpcore.changes.seasons import with_pattern, with_seasons
from cpcore.changes.terms import Season, Weights
from cpcore.changes.weights import deletions
from cpcore.clock import Timeline

N = 48
ROWS = np.arange(N)
PROCESSES = [
    Process(),
    Process(1, 0.5),
    Process(1, -0.4, 0.2),
    Process(1, 0.35, 0.1, 0.01),
    Process(0, 0, 0, 1),
]
EVENTS = (Event(14, "level"), Event(22, "season"), Event(31, "slope"), Event(N, "slope"))


@pytest.fixture(params=PROCESSES, ids=str)
def model(request, rng):
    """With uneven times, every kind of weight, a season and one event of each kind."""
    x, clock = rng.normal(size=N) + 2 * (ROWS % 4), np.cumsum(rng.choice([1.0, 1, 1, 2], N))
    data = Data(x, x, Timeline(clock - clock[0]), Assumptions(), False, rng.uniform(0.5, 2, N))
    weights = Weights(data.y, 30.0 * (ROWS == 9), rng.uniform(0.5, 2, N), rng.uniform(0.5, 2, N), 0.0)
    seasonal = with_pattern(with_seasons(replace(first_model(data), events=()), Season(4, (1, 2))))
    return replace(seasonal, weights=weights, process=request.param, events=EVENTS)


def components(model):
    """The covariances of the drift and of the noise."""
    (irregular, phi, level, slope), gaps, rho = model.process, model.data.gaps, damping(N)

    def filtered(root, variances):
        weights = np.tril(root ** np.abs(np.subtract.outer(ROWS, ROWS)))
        return weights @ variances @ weights.T

    scale = model.weights.scale / interpolation_variance(model.process)
    noise = irregular * scale * model.weights.by_phase / model.data.precision / (1 - phi**2 * (ROWS == 0))
    slopes = filtered(rho, np.diag(slope * gaps * scale / (1 - rho**2 * (ROWS == 0))))
    shocks = np.diag((level * gaps + slope * (gaps - 1) ** 2 / (1 - rho**2)) * scale)
    return filtered(1.0, shocks + slopes), filtered(phi, np.diag(noise)) + np.diag(model.weights.wild)


def generalised_least_squares(model):
    """The coefficients, the residuals and their weighted sum of squares."""
    root = np.linalg.inv(np.linalg.cholesky(sum(components(model))))
    coefficients, (squares,), *_ = np.linalg.lstsq(root @ model.design.matrix.T, root @ model.data.y)
    return coefficients, model.data.y - coefficients @ model.design.matrix, squares


def test_the_deviance_is_the_gaussian_likelihood(model):
    covariance, squares = sum(components(model)), generalised_least_squares(model)[2]
    determinant = np.linalg.slogdet(covariance)[1] + np.log(np.linalg.inv(covariance).sum())
    assert model.deviance == pytest.approx((N - 1) * (np.log(squares / (N - 1)) + 1) + determinant, abs=1e-4)


def test_an_evolving_season_is_a_random_effect(model):
    covariance = (
        sum(components(model)) + 5 * model.seasons.evolving_columns.T @ model.seasons.evolving_columns
    )
    root = np.linalg.inv(np.linalg.cholesky(covariance))
    (squares,) = np.linalg.lstsq(root @ model.design.matrix.T, root @ model.data.y)[1]
    assert replace(model, evolution=5.0).solution.squares == pytest.approx(squares, rel=1e-5)


def test_each_lr_profile_is_that_of_refitting(model):
    for event, profile in lr_profiles(model).items():
        without = model.without(event)
        for tau in (12, 19, 27, 36):
            moved = replace(without, events=(*without.events, Event(tau, event.kind)))
            ratio = generalised_least_squares(without)[2] / generalised_least_squares(moved)[2]
            assert profile[tau - 1] == pytest.approx((N - 1) * np.log(ratio), abs=1e-4)


def test_the_trend_is_the_conditional_mean(model):
    (drift, noise), (coefficients, residuals, _) = components(model), generalised_least_squares(model)
    expected = coefficients @ model.design.matrix + drift @ np.linalg.solve(drift + noise, residuals)
    np.testing.assert_allclose(model.trend + model.seasonal, expected, atol=1e-4)


def test_deletion_errors_predict_each_value_from_the_rest(model):
    covariance, residuals = sum(components(model)), generalised_least_squares(model)[1]
    for row in (0, 9, 30):
        rest = row != ROWS
        predicted = covariance[row, rest] @ np.linalg.solve(covariance[rest][:, rest], residuals[rest])
        assert deletions(model).errors[row] == pytest.approx(residuals[row] - predicted, abs=1e-4)


def test_values_without_weight_are_forecast(model):
    past, (drift, noise) = ROWS < 42, components(model)
    root = np.linalg.inv(np.linalg.cholesky((drift + noise)[past][:, past]))
    coefficients = np.linalg.lstsq(root @ model.design.matrix.T[past], root @ model.data.y[past])[0]
    residuals = (model.data.y - coefficients @ model.design.matrix)[past]
    expected = coefficients @ model.design.matrix + drift[:, past] @ root.T @ root @ residuals
    blind = replace(model, weights=model.weights._replace(wild=model.weights.wild + 1e9 * ~past))
    np.testing.assert_allclose(blind.trend + blind.seasonal, expected, atol=1e-2)
