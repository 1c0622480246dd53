"""The numbers that lessons compute for themselves."""

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy import linalg, stats

import cpcore
from cpcore.models import MODELS
from cpdash.lessons import false_positives, other_models, simulate, thresholds, winners_curse


def test_exact_density_of_a_single_split_is_chi_squared():
    grid, density = thresholds.exact_density(20, 10)
    np.testing.assert_allclose(density, stats.chi2.pdf(grid, 1), rtol=0.01)


def test_exact_density_integrates_to_the_tail():
    grid, density = thresholds.exact_density(100, 1)
    between = -np.diff(cpcore.tail_probability(100, grid[[0, -1]]))
    assert np.trapezoid(density, grid) == pytest.approx(between[0], abs=1e-3)


def test_cusum_correlation_is_that_of_the_contrasts():
    first, second = (other_models.contrast_vector(MODELS["mean"], 50, tau, 0) for tau in (5, 30))
    assert false_positives.correlation(50, 30, 5) == pytest.approx(first @ second)


def test_ar1_contrast_has_unit_variance_and_ignores_the_level():
    vector = other_models.contrast_vector(MODELS["ar1"], 30, 10, 0.8)
    assert vector @ linalg.toeplitz(0.8 ** np.arange(30)) @ vector == pytest.approx(1)
    assert vector.sum() == pytest.approx(0, abs=1e-12)


def test_tabulated_correction_follows_the_real_one():
    _, raw, corrected = winners_curse.sizes(100, 0.5, 50, 0)
    found = (cpcore.detect(x, sigma=1) for x in cpcore.simulate_series(100, size=0.5, n_series=100))
    real = np.array([each.corrected_size() for each in found if each.detected])
    assert np.abs((corrected[: len(real)] - real) / raw[: len(real)]).max() < 0.05


@pytest.mark.parametrize("model", MODELS)
def test_each_frame_of_the_drag_sits_on_the_profile(model):
    trial = simulate.trial(MODELS[model], 30, 40, 1.0, cpcore.Noise(), 0.05, 0)
    frames = go.Figure(simulate.draggable(trial, 15, as_cusum=False)[1]).frames
    assert [frame.data[-1].y[0] for frame in frames] == trial.found.profile[
        ~np.isnan(trial.found.profile)
    ].tolist()
