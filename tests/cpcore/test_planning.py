import numpy as np
import pytest

import cpcore
from tests.oracles import margin


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("exact", [0.0619, 0.4400, 0.9102, 0.9979]),
        ("noncentral", [0.0145, 0.2737, 0.8363, 0.9948]),
        ("bound", [np.nan, np.nan, 0.3770, 0.8916]),
    ],
)
def test_power_matches_quadrature(method, expected):
    np.testing.assert_allclose(
        cpcore.power(1000, [0.1, 0.2, 0.3, 0.4], alpha=0.01, method=method), expected, atol=1e-4
    )


@pytest.mark.parametrize(("tau", "segment"), [(30, 1), (1, 1), (57, 1), (4, 10), (55, 20)])
def test_exact_power_matches_simulation_even_beyond_the_search(tau, segment):
    options = {"tau": tau, "min_segment": segment, "sigma": 2.0}
    exact = cpcore.power(60, [0, -1.5, 4], **options)
    simulated = cpcore.power(60, [0, -1.5, 4], method="monte-carlo", n_resamples=20_000, **options)
    assert exact[0] == pytest.approx(0.05, abs=1e-5)
    assert (np.abs(exact - simulated) <= margin(exact, 20_000) + 1 / 20_000).all()


@pytest.mark.parametrize(
    ("model", "size", "known"),
    [("slope", 0.1, {}), ("ar1", 1.5, {"phi": 0.6}), ("poisson", 1, {}), ("variance", 1, {})],
)
def test_one_pass_power_agrees_with_testing_each_series(model, size, known):
    found = cpcore.simulate_power(50, size, model=model, tau=20, **known)
    direct = cpcore.simulate(50, model, size=size, tau=20, rng=5, **known)
    threshold = cpcore.simulate_null(50, model, rng=6, **known).threshold()
    # Both rest on a simulated threshold, whose error moves the power.
    moved = direct.rate(threshold.value - threshold.error).value - direct.rate(threshold.value).value
    tolerance = 3.5 * np.sqrt(2) * np.hypot(found.error, moved)
    assert found.value == pytest.approx(direct.rate(threshold.value).value, abs=tolerance)


@pytest.mark.parametrize("tau", [20, 300, 3000])
def test_long_series_power_against_the_recursion(tau):
    sizes = np.array([0, 2, 3, 4]) / np.sqrt(tau * (1 - tau / 6000))
    np.testing.assert_allclose(
        cpcore.power(6000, sizes, tau=tau), cpcore.power(6000, sizes, tau=tau, method="exact"), atol=1e-3
    )


@pytest.mark.parametrize(("size", "fraction"), [(0.5, 0.5), (1.5, 0.2), (3, 0.5), (0.1, 0.5)])
def test_sample_size_is_the_first_with_enough_power(size, fraction):
    n = cpcore.sample_size(10 * size, fraction=fraction, sigma=10)
    fewer, enough = (cpcore.power(each, size, tau=int(fraction * each)) for each in (n - 1, n))
    assert fewer < 0.8 <= enough


def test_smallest_change_inverts_power():
    size = cpcore.smallest_change(150, power=0.9, tau=30, sigma=4)
    assert cpcore.power(150, size, tau=30, sigma=4) == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cpcore.power(100, 1, tau=100), "tau"),
        (lambda: cpcore.power(100, np.nan), "size"),
        (lambda: cpcore.power(100, 1, model="poisson", method="exact"), "mean model"),
        (lambda: cpcore.sample_size(0), "size"),
        (lambda: cpcore.sample_size(1, power=0.01), "power"),
        (lambda: cpcore.threshold(10**6, method="exact"), "n up to"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
