import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpcore
from cpcore.models import MODELS
from tests.oracles import brute_force_lr

LOCATION_FREE = ["mean", "variance", "meanvar", "slope", "ar1"]


def sample(model, n, rng):
    return rng.poisson(3, n).astype(float) if MODELS[model].counts else rng.standard_normal(n)


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=30)
@given(
    n=st.integers(6, 30),
    seed=st.integers(0, 2**32),
    segment=st.integers(1, 3),
    sigma=st.none() | st.floats(0.1, 10),
    mean=st.none() | st.floats(-1, 1),
    phi=st.floats(-0.95, 0.95),
)
def test_profile_matches_brute_force_likelihood(model, n, seed, segment, sigma, mean, phi):
    rng = np.random.default_rng(seed)
    x = sample(model, n, rng) * (1 + (np.arange(n) > rng.integers(n)))
    known = {
        k: v for k, v in {"sigma": sigma, "mean": mean, "phi": phi}.items() if k in MODELS[model].options
    }
    segment = max(segment, MODELS[model].least_segment)
    first = max(segment, 2 if model == "slope" else 1)
    expected = [
        brute_force_lr(x, t, model, **known) if first <= t <= n - segment else np.nan for t in range(1, n)
    ]
    found = cpcore.lr_profile(x, model, min_segment=segment, **known)
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-8)


def test_every_brute_force_answer_from_r(shared_data):
    checked = 0
    for series in json.loads((shared_data / "reference.json").read_text())["series"].values():
        x = np.loadtxt(shared_data / series["file"], delimiter=",", skiprows=1, usecols=1)
        for row in (row for row in series["results"] if row["tool"].startswith("R ")):
            known = {"min_segment": row["minseglen"], "phi": row.get("phi")}
            known["mean"] = 0.0 if row.get("mu_is") == "zero" else None
            unit = 1.0 if "sigma" in MODELS[row["model"]].options else None
            for key, sigma in (("lr", unit), ("lr_unknown_sigma", None), ("lr_mad_sigma", "mad")):
                if row.get(key) is not None:
                    profile = cpcore.lr_profile(x, row["model"], sigma=sigma, **known)
                    assert np.nanargmax(profile) + 1 == row["tau"], (series["file"], row)
                    assert np.nanmax(profile) == pytest.approx(row[key], rel=1e-8), (series["file"], row)
                    checked += 1
    assert checked > 150


def test_cusum_is_the_scaled_difference_in_means(rng):
    x = rng.standard_normal(30)
    expected = [np.sqrt(t * (30 - t) / 30) * abs(x[:t].mean() - x[t:].mean()) for t in range(1, 30)]
    np.testing.assert_allclose(cpcore.cusum(x), expected)


@pytest.mark.parametrize("model", LOCATION_FREE)
@pytest.mark.parametrize(("scale", "offset"), [(0.01, 0), (1000, 0), (1, 1e9), (1e-60, 0), (1e60, 0)])
def test_units_and_offset_do_not_matter(model, scale, offset, zigzag, rng):
    x = zigzag + rng.integers(-512, 512, 100) / 1024  # survives the offset exactly
    found = cpcore.lr_profile(x * scale + offset, model)
    np.testing.assert_allclose(found, cpcore.lr_profile(x, model), rtol=1e-7, atol=1e-8)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.int16, np.int32, np.int64, np.uint64])
def test_integers_never_overflow(model, kind, rng):
    x = rng.integers(np.iinfo(kind).max // 2, np.iinfo(kind).max, 300, dtype=kind)
    np.testing.assert_array_equal(cpcore.lr_profile(x, model), cpcore.lr_profile(x.astype(float), model))


@pytest.mark.parametrize("model", MODELS)
def test_a_million_points_read_the_same_backwards(model, rng):
    """Rounding builds up along a running sum, so it would show as a difference between the two ends."""
    x = sample(model, 10**6, rng) + (0 if MODELS[model].counts else 1e6)
    forward, backward = cpcore.lr_profile(x, model), cpcore.lr_profile(x[::-1], model)[::-1]
    if model == "slope":  # a kink is at a point, not between two
        forward, backward = forward[1:], backward[:-1]
    np.testing.assert_allclose(forward, backward, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("tau", [2, 3, 50, 500_000, 999_950, 999_999])
def test_slope_at_a_million_points_matches_extended_precision(tau, rng):
    n = 10**6
    x = 0.5 * np.arange(n) + rng.standard_normal(n)
    time = np.arange(n, dtype=np.longdouble) - (n - 1) / 2

    def flat(values):
        return values - values.mean() - time * (values @ time) / (time @ time)

    i = np.arange(1, n + 1, dtype=np.longdouble)
    hinge = flat(np.maximum(tau - i if tau < n / 2 else i - tau, 0))
    expected = float((hinge @ flat(x.astype(np.longdouble))) ** 2 / (hinge @ hinge))
    assert cpcore.lr_profile(x, "slope", sigma=1)[tau - 1] == pytest.approx(expected, rel=1e-6, abs=1e-6)


def test_a_huge_step_keeps_its_digits(rng):
    noise = rng.standard_normal(100)
    x = noise + 1e9 * (np.arange(100) >= 40)
    expected = 100 * np.log(100 * x.var() / (40 * noise[:40].var() + 60 * noise[40:].var()))
    assert cpcore.lr_profile(x)[39] == pytest.approx(expected, rel=1e-7)


def test_mad_gives_the_marginal_sigma_of_ar1_noise():
    x = cpcore.simulate_series(200_000, noise=cpcore.Noise(phi=0.8))[0]
    plugged, known = (cpcore.lr_profile(x, "ar1", phi=0.8, sigma=sigma).max() for sigma in ("mad", 1))
    assert plugged / known == pytest.approx(1, abs=3.5 * 2 * 1.2 / np.sqrt(len(x)))
