import dataclasses
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpcore
from cpcore import detect
from cpcore.models import MODELS
from cpdash.examples import load
from tests.oracles import margin

BOTH = pytest.mark.parametrize("robust", [False, True])


@pytest.mark.parametrize(
    ("example", "model", "known", "tau", "lr"),
    [
        ("nile", "mean", {}, 28, 57.368),
        ("coal", "poisson", {}, 41, 69.988),
        ("lake_huron", "ar1", {"phi": 0.8}, 56, 9.010),
    ],
)
def test_headlines_from_r(example, model, known, tau, lr):
    found = detect(load(example).values, model, **known)
    assert (found.tau, round(found.statistic, 3)) == (tau, lr)


def test_fits_match_r():
    nile = load("nile").values
    slope, ar1 = detect(nile, "slope"), detect(nile, "ar1", phi=0.5)
    assert (slope.before, slope.after) == pytest.approx((-8.17368316833029, 0.75166435707553))
    assert (ar1.before, ar1.size) == pytest.approx((1103.29470056011, -256.726841878501))


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (0.01, 0), (1000, 0), (1, 1e9)])
def test_zigzag_in_any_units(zigzag, scale, offset):
    found = detect(zigzag * scale + offset)
    assert (found.detected, found.tau, round(found.statistic, 4)) == (True, 40, 115.0572)


@BOTH
@pytest.mark.parametrize("model", ["mean", "poisson", "anscombe", "meanvar", "ar1"])
def test_perfect_step(model, robust):
    found = detect([500] * 22 + [1100] * 13, model, robust=robust)
    assert (found.detected, found.tau, found.perfect_fit, found.size) == (True, 22, True, pytest.approx(600))
    assert np.isfinite([found.statistic, *found.size_interval(), *found.profile[4:30]]).all()


@BOTH
def test_perfect_kink(robust):
    found = detect(7 + 0.1 * np.maximum(np.arange(1, 51) - 30, 0), "slope", robust=robust)
    assert (found.detected, found.tau, found.perfect_fit) == (True, 30, True)


@BOTH
@pytest.mark.parametrize(
    ("model", "x"),
    [
        *((model, [value] * 30) for model in MODELS for value in (0, 7)),
        ("mean", [0.1 + 0.2] * 15 + [0.3] * 15),
        ("slope", 1e6 + 0.1 * np.arange(1000)),
    ],
)
def test_no_variation(model, x, robust):
    found = detect(x, model, robust=robust)
    assert (found.detected, found.tau, found.statistic, found.pvalue, found.size) == (False, None, 0, 1, 0)


def test_poisson_with_an_empty_segment():
    found = detect([0] * 20 + [3] * 20, "poisson")
    assert (found.tau, round(found.statistic, 4)) == (20, 83.1777)
    assert found.size_interval().low > 1
    assert found.size_interval().high == np.inf


@pytest.mark.parametrize("decimals", [1, 2, 4])
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(("model", "known"), [("meanvar", {}), ("variance", {"mean": 0.0})])
def test_a_segment_of_ties_is_no_evidence_of_a_change_in_spread(model, known, direction, decimals, rng):
    x = np.append([0, 0], rng.standard_normal(98).round(decimals))[::direction]
    found = detect(x, model, **known)
    mean_alone = cpcore.lr_profile(x)[::direction][1]
    assert found.profile[::direction][1] == pytest.approx(mean_alone if model == "meanvar" else 0)
    assert found.profile[::direction][1] < found.threshold


@pytest.mark.parametrize("decimals", [0, 1])
@pytest.mark.parametrize(("model", "known"), [("meanvar", {}), ("variance", {}), ("variance", {"mean": 0.0})])
def test_rounding_does_not_raise_false_alarms(model, known, decimals, rng):
    alarms = [detect(rng.standard_normal(100).round(decimals), model, **known).detected for _ in range(1000)]
    assert np.mean(alarms) < 0.05 + margin(0.05, 1000)


@pytest.mark.parametrize(("model", "known"), [("meanvar", {}), ("variance", {"mean": 0.0})])
def test_a_long_standstill_is_a_change(model, known, rng):
    found = detect(np.append(rng.standard_normal(60).round(2), np.zeros(40)), model, **known)
    assert (found.detected, found.tau) == (True, 60)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("direction", [1, -1])
def test_min_segment_holds_on_both_sides(model, direction, rng):
    x = (rng.poisson(5, 50) + 50 * (np.arange(50) < 9))[::direction]
    found = detect(x, model, min_segment=10)
    assert 10 <= found.tau <= 40
    assert np.flatnonzero(~np.isnan(found.profile)).tolist() == list(range(9, 40))


def test_three_values():
    found = detect([1, 2, 4])
    assert (found.tau, found.before, found.after, found.size) == (2, 1.5, 4, 2.5)


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        ([1, 2], {}, "at least 3"),
        ([], {}, "too short"),
        ([1, 2, 4], {"model": "slope"}, "at least 4"),
        ([1, 2, 4], {"model": "meanvar"}, "at least 4"),
        ([1, 2, 4], {"robust": True}, "at least 10"),
        ([1, np.nan, 4], {}, "NaN"),
        ([1, np.inf, 4], {}, "infinite"),
        (["a", "b", "c"], {}, "real numbers"),
        ([1j, 2, 3], {}, "real numbers"),
        ([[1, 2], [3, 4]], {}, "one series"),
        ([1e200, 0, 1], {}, "units"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), {}, "masked"),
        ([1, -2, 4], {"model": "poisson"}, "negative"),
        ([1, 2.5, 4], {"model": "anscombe"}, "fractional"),
        ([1, 2, 4], {"model": "median"}, "model must be one of"),
        ([1, 2, 4], {"alpha": 1}, "alpha"),
        ([1, 2, 4], {"alpha": 1e-9}, "too small to calibrate"),
        ([1, 2, 4], {"sigma": 0}, "sigma"),
        ([1, 2, 4], {"sigma": "iqr"}, "sigma"),
        ([1, 2, 4], {"phi": 0.5}, "phi does not apply"),
        ([1, 2, 4], {"model": "ar1", "phi": 1}, "phi"),
        ([1, 2, 4], {"min_segment": 2}, "min_segment"),
        ([1, 2, 4], {"min_segment": 1.5}, "min_segment"),
        ([1, 2, 4], {"method": "exact"}, "sigma known"),
        ([1, 2, 4], {"method": "gumbel"}, "16 or more"),
        ([1, 2, 4], {"model": "poisson", "method": "bonferroni"}, "applies only"),
        ([1, 2, 4], {"rng": -1}, "rng"),
        (range(20), {"robust": True, "sigma": 1}, "leave out sigma"),
    ],
)
def test_refusals_name_the_cause(x, options, message):
    with pytest.raises(ValueError, match=message):
        detect(x, **options)


@pytest.mark.parametrize("model", ["mean", "slope", "ar1"])
@pytest.mark.parametrize("scale", [1, 0.01])
def test_a_mad_of_zero_is_refused(model, scale, zigzag):
    with pytest.raises(ValueError, match="MAD of differences is 0"):
        detect(zigzag * scale, model, sigma="mad")


def test_result_is_frozen_and_leaves_the_input_alone(zigzag):
    before = zigzag.copy()
    found = detect(zigzag)
    np.testing.assert_array_equal(zigzag, before)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.tau = 1


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=25)
@given(x=st.lists(st.sampled_from([0, 0, 1, 2, 1000]), min_size=10, max_size=24), robust=st.booleans())
def test_coarse_short_series_give_coherent_answers(model, x, robust):
    found = detect(x, model, robust=robust)
    assert 0 < found.pvalue <= 1
    assert found.detected == (found.pvalue <= found.alpha) == (found.statistic > found.threshold)
    low, high = found.size_interval()
    assert low <= found.corrected_size() <= high
    assert found.detectable_size() >= 0
    first, last = found.location_interval()
    assert 1 <= first <= (found.tau or first) <= last < len(x)


def test_a_ratio_too_uncertain_to_hold_is_infinite():
    found = detect(1e6 * (np.arange(100) == 50), "poisson", robust=True)
    assert found.detectable_size() == np.inf


def test_a_result_can_be_pickled(zigzag):
    found = detect(zigzag, robust=True)
    interval = found.size_interval()
    assert pickle.loads(pickle.dumps(found)).size_interval() == interval


def test_public_names_stay():
    promised = {
        "cusum",
        "lr_profile",
        "detect",
        "threshold",
        "simulate_null",
        "power",
        "sample_size",
        "Detection",
    }
    assert promised <= set(cpcore.__all__)
