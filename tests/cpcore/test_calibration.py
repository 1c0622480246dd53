import numpy as np
import pytest
from scipy import stats

import cpcore
from benchmarks import scenarios
from tests.oracles import margin

# By dense Gauss-Legendre quadrature, computed apart from this code: n, minimum segment, then 5%, 1%, 0.1%.
EXACT = [
    (2, 1, [3.8415, 6.6349, 10.8276]),
    (10, 1, [7.0204, 10.1617, 14.6350]),
    (100, 1, [9.3875, 12.7529, 17.4664]),
    (400, 1, [10.2664, 13.6913, 18.4726]),
    (1000, 1, [10.7200, 14.1682, 18.9765]),
    (100, 10, [8.4781, 11.8812]),
    (1000, 25, [9.9452, 13.4436]),
    (1000, 250, [7.8229, 11.2836]),
]


@pytest.mark.parametrize(("n", "segment", "expected"), EXACT)
def test_exact_thresholds_match_quadrature(n, segment, expected):
    for alpha, value in zip((0.05, 0.01, 0.001), expected, strict=False):
        assert cpcore.threshold(n, alpha=alpha, min_segment=segment, method="exact") == pytest.approx(
            value, abs=1e-4
        )
        assert cpcore.tail_probability(n, value, min_segment=segment) == pytest.approx(alpha, rel=1e-4)


def test_exact_tail_matches_a_bivariate_normal():
    law, bar = stats.multivariate_normal(cov=[[1, 0.5], [0.5, 1]]), np.sqrt(5)
    inside = law.cdf([bar, bar], lower_limit=[-bar, -bar], rng=0)
    assert cpcore.tail_probability(3, 5) == pytest.approx(1 - inside, abs=1e-5)


@pytest.mark.parametrize("n", [2, 3, 20, 500, 10**6])
def test_tail_falls_and_stays_between_its_bounds(n):
    grid = np.array([0, 0.01, 1, 5, 20, 60, 89, 91, 300, 1e6])
    tail, one = cpcore.tail_probability(n, grid), stats.chi2.sf(grid, 1)
    assert (np.diff(tail) <= 1e-6).all()
    assert ((tail > 0) & (tail <= 1)).all()
    assert ((tail >= one * 0.999) & (tail <= n * one + 1e-300)).all()


@pytest.mark.parametrize("alpha", [1e-12, 0.5, 0.999])
@pytest.mark.parametrize("n", [2, 5, 300, 10**5])
def test_threshold_inverts_the_tail_at_any_level(n, alpha):
    assert cpcore.tail_probability(n, cpcore.threshold(n, alpha=alpha)) == pytest.approx(alpha, rel=1e-3)


@pytest.mark.parametrize("segment", [1, 300, 2500])
@pytest.mark.parametrize("alpha", [0.5, 0.001])
def test_long_series_approximation_against_the_recursion(segment, alpha):
    exact = cpcore.threshold(6000, alpha=alpha, min_segment=segment, method="exact")
    assert cpcore.tail_probability(6000, exact, min_segment=segment) == pytest.approx(alpha, rel=0.02)


def test_closed_forms():
    assert cpcore.threshold(100, method="gumbel") == pytest.approx(13.23, abs=0.005)
    assert cpcore.threshold(1000, method="gumbel") == pytest.approx(13.73, abs=0.005)
    assert cpcore.threshold(100, method="bonferroni", min_segment=10) == pytest.approx(
        stats.chi2.isf(0.05 / 81, 1)
    )
    assert cpcore.tail_probability(100, cpcore.threshold(100, method="2logn")) == pytest.approx(
        0.054, abs=5e-4
    )


def test_bonferroni_with_sigma_unknown_is_a_t_test(rng):
    x = rng.standard_normal(20) + 2 * (np.arange(20) > 9)
    found = cpcore.detect(x, method="bonferroni")
    assert found.pvalue == pytest.approx(19 * stats.ttest_ind(x[: found.tau], x[found.tau :]).pvalue)


@pytest.mark.parametrize(
    ("model", "sigma", "expected"), [("mean", None, 9.69), ("variance", 1, 9.96), ("slope", 1, 7.64)]
)
def test_simulated_thresholds_match_independent_runs(model, sigma, expected):
    found = cpcore.simulate_null(100, model, sigma=sigma, n_resamples=40_000).threshold()
    assert found.value == pytest.approx(expected, abs=3.5 * np.hypot(found.error, 0.05))


@pytest.mark.parametrize(
    ("model", "make", "n", "known"),
    [
        ("mean", scenarios.gaussian, 10, {}),
        ("mean", scenarios.gaussian, 30, {"sigma": "mad"}),
        ("poisson", scenarios.poisson(1), 40, {}),
        ("poisson", scenarios.poisson(100), 10, {}),
        ("anscombe", scenarios.poisson(2), 40, {}),
        ("variance", scenarios.gaussian, 10, {}),
        ("meanvar", scenarios.gaussian, 30, {}),
        ("slope", scenarios.kink(0), 10, {}),
        ("ar1", scenarios.arma([0.8]), 30, {"phi": 0.8}),
        ("ar1", scenarios.arma([0.5]), 50, {}),
    ],
)
def test_default_test_has_its_nominal_size(model, make, n, known, rng):
    size = np.mean([cpcore.detect(make(rng, n), model, **known).detected for _ in range(1200)])
    assert size == pytest.approx(0.05, abs=margin(0.05, 1200, 10_000))


def test_rare_counts_are_never_anticonservative(rng):
    size = np.mean([cpcore.detect(rng.poisson(0.1, 30), "poisson").detected for _ in range(1200)])
    assert size < 0.05 + margin(0.05, 1200)


@pytest.mark.parametrize("model", ["anscombe", "meanvar", "slope"])
def test_extrapolated_threshold_has_its_size(model):
    size = cpcore.simulate_null(10_000, model, n_resamples=3000, rng=1).rate(cpcore.threshold(10_000, model))
    assert size.value == pytest.approx(0.05, abs=margin(0.05, 3000, 10_000))


def test_method_says_what_was_used(rng):
    x = rng.standard_normal(2001)
    methods = [cpcore.detect(part, sigma=sigma).method for sigma in (1, None) for part in (x[:50], x)]
    assert methods == ["exact", "exact+asymptotic", "monte-carlo", "monte-carlo+asymptotic"]
