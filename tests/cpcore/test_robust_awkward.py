"""The robust test on series that once got a confident wrong answer."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

import cpcore
from benchmarks import accuracy, scenarios
from cpcore.clock import steps
from cpcore.models import MODELS
from cpcore.models.base import Known
from cpcore.models.shapes import KINK, STEP, kink_at
from cpcore.robustness.scale import contrast_variances
from cpdash.examples import load
from tests.oracles import margin

pytestmark = pytest.mark.usefixtures("few_replicates")
STEP_MODELS = ["mean", "ar1", "meanvar"]
SPREADING = np.r_[np.arange(75), 75 + 5 * np.arange(25)]


def normal(seed, n):
    return np.random.default_rng(seed).normal(size=n)


def robust(x, model="mean", **options):
    return cpcore.detect(x, model, robust=True, **options)


@pytest.mark.parametrize("model", STEP_MODELS)
@pytest.mark.parametrize(("n", "tau", "size"), [(365, 358, 10), (200, 192, 50), (100, 97, 5), (50, 3, 1e4)])
def test_a_fresh_change(model, n, tau, size):
    x = 100 + normal(0, n) + size * (np.arange(n) >= tau)
    found = robust(x, model)
    assert (found.detected, found.tentative, found.tau, found.outliers) == (True, False, tau, ())
    assert found.size == pytest.approx(x[tau:].mean() - x[:tau].mean())
    assert found.min_segment <= min(tau, n - tau)


@pytest.mark.parametrize("model", ["poisson", "anscombe", "mean"])
def test_counts_that_stop(model, rng):
    found = robust(rng.poisson(100, 365) * (np.arange(365) < 356), model)
    assert (found.detected, found.tau, found.after) == (True, 356, 0)


@pytest.mark.parametrize("n", [20, 200])
def test_three_points_at_an_end_are_enough(n):
    assert accuracy.fresh_changes_right(10, 3, n, 60) > 0.95 - margin(0.95, 60)


def test_a_fresh_bend_and_a_fresh_widening():
    i = np.arange(200)
    assert robust(normal(0, 200) + 10 * np.maximum(i - 195, 0), "slope").tau == 196
    widened = robust(normal(0, 200) * np.where(i < 192, 1, 100), "variance")
    assert (widened.detected, widened.tau) == (True, 192)


@pytest.mark.parametrize("model", [*STEP_MODELS, "slope", "variance"])
def test_one_last_wild_point_is_no_change(model):
    found = robust(normal(1, 100) + 50 * (np.arange(100) == 99), model)
    assert (found.detected, found.outliers) == (False, (99,))


@pytest.mark.parametrize("model", [*STEP_MODELS, "poisson"])
def test_a_typing_slip_in_the_nile(model):
    x = load("nile").values.copy()
    x[1950 - 1871] = 89_000
    found = robust(x, model)
    assert (found.detected, found.tau, found.outliers) == (True, 28, (79,))
    assert found.size == pytest.approx(-248, abs=5)


@pytest.mark.parametrize(("places", "height"), [((10, 30, 80), 100), ((30,), 1e15), ((0, 49, 50, 99), -1e6)])
def test_spikes_change_nothing(places, height):
    clean = normal(0, 100) + 5 * (np.arange(100) >= 50)
    found, without = robust(clean + height * np.isin(np.arange(100), places)), robust(clean)
    assert (found.detected, found.outliers) == (True, places)
    assert abs(found.tau - 50) <= (49 in places)
    assert found.size_interval() == pytest.approx(without.size_interval(), abs=0.4)


@pytest.mark.parametrize(
    "times", [SPREADING, np.repeat(np.arange(20), 3), np.sort(normal(3, 40)) * 1e6 + 1e9, np.r_[0:9, 1e5]]
)
def test_the_slope_profile_at_uneven_times_matches_least_squares(times):
    x, t = normal(0, len(times)), times - times[0]

    def rss(*columns):
        design = np.column_stack([np.ones(len(x)), *(each / t[-1] for each in columns)])
        return np.sum((x - design @ np.linalg.lstsq(design, x)[0]) ** 2)

    expected = [len(x) * np.log(rss(t) / rss(t, np.maximum(t - knot, 0))) for knot in t[1:-1]]
    np.testing.assert_allclose(cpcore.lr_profile(x, "slope", times=times)[1:], expected, atol=1e-7)


@pytest.mark.parametrize("is_robust", [False, True])
def test_a_line_at_uneven_times_has_no_kink(is_robust):
    found = accuracy.detections(
        scenarios.plus(lambda i: SPREADING), 100, "slope", 60, robust=is_robust, times=SPREADING
    )
    assert np.mean([each.detected for each in found]) < 0.05 + margin(0.05, 60)


def test_a_kink_in_a_long_uneven_series(rng):
    times = np.cumsum(rng.exponential(size=5_000))
    found = robust(rng.normal(size=5_000) + 0.01 * np.maximum(times - times[2_999], 0), "slope", times=times)
    low, high = pickle.loads(pickle.dumps(found)).size_interval()
    assert found.location_interval().low <= 3_000 <= found.location_interval().high
    assert low < 0.01 * np.median(np.diff(times)) < high


@pytest.mark.parametrize(
    "times",
    [
        np.arange("2001-01", "2006-01", dtype="datetime64[M]").astype("datetime64[s]"),
        np.busday_offset("2024-01-01", np.arange(60)),
        np.arange("1900", "1960", dtype="datetime64[Y]").astype("datetime64[D]"),
        (1958 + np.arange(60) / 12).round(3),
    ],
)
def test_months_weekdays_and_years_are_even(times):
    assert steps(times, 60).tolist() == list(range(60))
    x = normal(0, 60)
    assert cpcore.detect(x, "slope", times=times).pvalue == cpcore.detect(x, "slope").pvalue


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([1, 2], "one entry"),
        ([1, 3, 2, 4, 5], "in order"),
        ([1, 2, np.nan, 4, 5], "missing"),
        (list("abcde"), "numbers"),
        ([1, 1, 1, 2, 2], "3 different"),
    ],
)
def test_bad_times(times, message):
    with pytest.raises(ValueError, match=message):
        cpcore.detect([1, 2, 4, 3, 5], "slope", times=times)


@pytest.mark.parametrize(
    "name", ["SD × 3 in the last fifth", "SD shrinks from 5 to 1", "line, SD fans from 0.2 to 4"]
)
def test_unequal_spread_is_no_change(name):
    model, make = scenarios.UNEQUAL_SPREADS[name]
    rate = np.mean([found.detected for found in accuracy.detections(make, 200, model, 150, robust=True)])
    assert rate < 0.075 + margin(0.075, 150)


@pytest.mark.parametrize("model", [name for name in MODELS if name != "slope"])
@pytest.mark.parametrize("place", [0, 97, 99])
def test_one_event_is_never_a_change(model, place):
    found = robust(np.arange(100) == place, model)
    assert (found.detected, found.pvalue) == (False, 1)


def test_a_fluke_in_a_noisy_stretch_is_no_rise():
    found = robust(normal(6, 200) * np.where(np.arange(200) < 160, 1, 3))
    assert not found.detected


def test_the_crest_of_a_swell_is_no_spike():
    assert robust(load("lake_huron").values).outliers == ()


def test_two_events_get_the_exact_p_value_and_a_wide_interval(monkeypatch):
    monkeypatch.setattr(cpcore.robustness.robust, "RESAMPLES", 19_999)
    x = np.isin(np.arange(100), [95, 98])
    found, exact = robust(x, "poisson"), 2 * special.comb(5, 2) / special.comb(100, 2)
    assert found.pvalue == pytest.approx(exact, abs=margin(exact, 19_999))
    assert found.size_interval().high == np.inf
    low, high = robust(x).size_interval()
    assert high - low > 0.4


@pytest.mark.parametrize(
    "name",
    ["slow drift under white noise", "random walk", "GARCH(1,1) (spread)", "a line that rises by 2 in all"],
)
def test_drift_is_seldom_a_firm_change(name):
    model, make = scenarios.DRIFTS[name]
    found = accuracy.detections(make, 200, model, 150, robust=True)
    assert np.mean([each.detected and not each.tentative for each in found]) < 0.1 + margin(0.1, 150)


def test_a_plain_step_is_seldom_tentative():
    found = accuracy.detections(scenarios.step(1), 200, "mean", 100, robust=True)
    assert np.mean([each.tentative for each in found]) < 0.1 + margin(0.1, 100)


@pytest.mark.parametrize(
    ("model", "n", "changed", "none"),
    [("mean", 20, scenarios.step, 0), ("variance", 100, scenarios.widening, 1)],
)
def test_detectable_size_keeps_its_promise(model, n, changed, none):
    # The ten trials of one size are alike, so the error is that of far fewer than 120.
    assert accuracy.power_at_detectable_size(model, n, changed, none, 12) == pytest.approx(
        0.8, abs=margin(0.8, 50)
    )


@pytest.mark.parametrize("noise", [scenarios.gaussian, scenarios.student(3)])
def test_a_rise_in_the_softened_spread_score_is_read_as_the_ratio_that_made_it(rng, noise):
    half, model = noise(rng, 20_000), MODELS["variance"]
    (score,) = model.scores(np.r_[half, 1.5 * half], Known())
    before, after = np.split(score, 2)
    # The halves share their noise, so only the linear approximation errs.
    assert model.score_effect(before, after.mean() - before.mean()) == pytest.approx(np.log(1.5), rel=0.03)


def with_change(model, seed, n, tau, size):
    rng, after = np.random.default_rng(seed), np.arange(n) >= tau
    if MODELS[model].counts:  # from the same uniforms, so that only the change differs
        return stats.poisson.ppf(rng.random(n), 30 * np.exp(after * size / 10))
    noise = rng.normal(size=n)
    if model == "variance":
        return noise * np.exp(after * size / 4)
    return noise + size * (after.cumsum() / (n - tau) * 3 if model == "slope" else after)


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=20)
@given(
    seed=st.integers(0, 1_000),
    n=st.integers(60, 200),
    share=st.floats(0.2, 0.9),
    size=st.floats(2, 6),
    sign=st.sampled_from([-1, 1]),
    factor=st.floats(2, 8),
)
def test_the_direction_is_the_datas_and_more_is_never_less(model, seed, n, share, size, sign, factor):
    tau = int(share * n)
    found, larger = (robust(with_change(model, seed, n, tau, sign * size * by), model) for by in (1, factor))
    assert larger.detected or not found.detected
    for each in (found, larger):
        if (
            each.detected
            and not each.tentative
            and each.location_interval().low <= tau <= each.location_interval().high
        ):
            assert np.sign(each.size) == sign


@pytest.mark.parametrize("shape", [STEP, KINK, kink_at(np.cumsum(np.arange(12.0) % 5))])
def test_contrast_variances_match_each_contrast_written_out(shape, rng):
    variances = rng.uniform(0.1, 5, 12)
    contrasts = [shape.flatten(shape.feature(12, tau)) for tau in range(2, 11)]
    expected = [np.average(variances, weights=each**2) for each in contrasts]
    np.testing.assert_allclose(contrast_variances(shape, variances)[1:10], expected)


def test_a_noisy_end_does_not_hide_a_change_elsewhere():
    found = accuracy.detections(scenarios.step(1, scenarios.NOISY_END), 200, "mean", 40, robust=True)
    assert np.mean([each.detected and abs(each.tau - 100) < 20 for each in found]) > 0.95 - margin(0.95, 40)


def test_a_huge_change_in_spread_is_found_in_a_short_series():
    found = accuracy.detections(scenarios.widening(30), 30, "variance", 100, robust=True)
    assert np.mean([each.detected for each in found]) > 0.9 - margin(0.9, 100)
