"""Quick versions of the tables in benchmarks/accuracy.py."""

import numpy as np
import pytest

import cpcore
from benchmarks import scenarios
from benchmarks.accuracy import detections
from cpcore.robustness.autoregression import long_run_variance
from cpcore.robustness.drift import _NOISES, drift_grams
from cpdash.examples import load
from tests.oracles import margin


@pytest.mark.usefixtures("few_replicates")
def test_false_alarms_on_rough_noise(rng):
    rates = {
        name: np.mean([found.detected for found in detections(make, 200, model, 50, robust=True, rng=rng)])
        for name, (model, make) in scenarios.ROUGH_NULLS.items()
    }
    assert {name: rate for name, rate in rates.items() if rate > 0.075 + margin(0.075, 50)} == {}
    assert np.mean(list(rates.values())) == pytest.approx(0.05, abs=margin(0.05, 50 * len(rates)))


@pytest.mark.usefixtures("few_replicates")
def test_power_on_clean_noise(rng):
    found = detections(scenarios.step(0.707), 200, "mean", 300, robust=True, rng=rng)
    assert np.mean([each.detected for each in found]) > 0.95 - margin(0.95, 300)


def test_long_run_variance_of_an_autoregression(rng):
    estimates = [long_run_variance(scenarios.arma([0.5, 0.2])(rng, 5000), 0)[0] for _ in range(100)]
    assert np.mean(estimates) == pytest.approx(1 / 0.3**2, abs=3.5 * np.std(estimates) / 10)


def test_a_late_change_in_a_long_series(rng):
    found = cpcore.detect(rng.standard_normal(100_000) + 3 * (np.arange(100_000) >= 99_960), robust=True)
    assert (found.detected, found.min_segment) == (True, 25)
    assert found.location_interval().low <= 99_960 <= found.location_interval().high


def test_a_short_extreme_segment_is_not_tamed_away(rng):
    found = cpcore.detect(rng.standard_normal(200) + 30 * (np.arange(200) >= 188), robust=True)
    assert (found.detected, found.tau) == (True, 188)


@pytest.mark.parametrize(("n", "size", "series"), [(100, 0.5, 400), (400, 0.5, 100), (100, 1, 200)])
def test_size_is_corrected_in_the_scenarios_of_figure_4(n, size, series):
    found = [each for each in detections(scenarios.step(size), n, "mean", series) if each.detected]
    corrected = np.array([each.corrected_size() for each in found])
    # A median within 10% of the truth leaves under half of the estimates beyond 10% on either side.
    assert max(np.mean(corrected > 1.1 * size), np.mean(corrected < 0.9 * size)) < 0.5 + margin(
        0.5, len(found)
    )
    covered = np.mean([low <= size <= high for low, high in (each.size_interval() for each in found)])
    assert covered == pytest.approx(0.95, abs=margin(0.95, len(found)))


@pytest.mark.usefixtures("few_replicates")
@pytest.mark.parametrize(
    ("model", "make", "truth", "is_robust"),
    [
        ("poisson", scenarios.poisson(3, 5), 5 / 3, False),
        ("variance", scenarios.widening(2), 2, False),
        ("slope", scenarios.kink(0.08), 0.08, False),
        ("mean", scenarios.step(2, scenarios.arma([0.5])), 2, True),
    ],
)
def test_intervals_cover_in_natural_units(model, make, truth, is_robust):
    found = [each for each in detections(make, 100, model, 120, robust=is_robust) if each.detected]
    for value, interval in (
        (truth, cpcore.Detection.size_interval),
        (50, cpcore.Detection.location_interval),
    ):
        covered = np.mean([low <= value <= high for low, high in map(interval, found)])
        assert covered > 0.95 - margin(0.95, len(found))


@pytest.mark.parametrize("is_robust", [False, True])
def test_nile_interval_is_near_strucchange(is_robust):
    low, high = cpcore.detect(load("nile").values, robust=is_robust).location_interval()
    assert 25 <= low < 28 < high <= 32


def test_detectable_size_is_detected_as_often_as_it_says(rng):
    size = cpcore.detect(rng.standard_normal(100), sigma=2).detectable_size()
    assert cpcore.power(100, size, sigma=2) == pytest.approx(0.8)


def test_the_drift_likelihood_matches_a_dense_covariance(rng):
    columns, weights = rng.normal(size=(25, 2)), rng.uniform(1, 3, 25)
    lags = np.abs(np.subtract.outer(range(25), range(25)))
    for (phi, ratio), gram, determinant in zip(_NOISES, *drift_grams(columns, weights), strict=True):
        covariance = ratio * phi**lags / (1 - phi**2) + np.diag(np.median(weights) / weights)
        np.testing.assert_allclose(gram, columns.T @ np.linalg.solve(covariance, columns), rtol=1e-6)
        assert determinant == pytest.approx(np.linalg.slogdet(covariance)[1])
