"""Quick versions of the tables in benchmarks/account.py, and the account's parts against brute force."""

import itertools
import pickle

import numpy as np
import pytest
from cpcore.changes.cells import make_cells
from cpcore.changes.layout import Break, Layout, fit_layout, regressors
from cpcore.changes.polish import gains

import cpcore
from benchmarks import account, labelled, plain_kinds, scenarios
from cpcore import find_changes
from cpcore.robustness.drift import _NOISES, drift_grams
from cpdash.examples import load
from tests.oracles import margin

pytestmark = pytest.mark.usefixtures("few_replicates")
INDEX = np.arange(240)


def told(found):
    return [(change.tau, change.kind) for change in found.changes]


@pytest.mark.parametrize(("start", "stop"), [(100, 106), (100, 130), (140, 240)])
def test_an_outage_has_no_season(start, stop, rng):
    out = np.isin(INDEX, range(start, stop))
    found = find_changes((55 + 8 * np.sin(INDEX * np.pi / 12) + rng.standard_normal(240)) * ~out)
    assert told(found) == [(tau, "level") for tau in (start, stop) if tau < 240]
    np.testing.assert_allclose(found.fitted[out], 0, atol=1e-6)


@pytest.mark.parametrize("kind", plain_kinds.KINDS)
def test_what_is_plain_to_the_eye(kind):
    assert account.share_right(kind, 6) > 0.9 - margin(0.9, 6)


def test_false_alarms_over_all_stationary_noises():
    makers = account.STATIONARY.values()
    found = [each for make in makers for each in account.accounts(make, 200, 12)]
    assert np.mean([bool(each.changes) for each in found]) < 0.075 + margin(0.075, len(found))


def test_a_random_walk_seldom_has_a_firm_change():
    firm = [
        any(not c.tentative for c in each.changes)
        for each in account.accounts(scenarios.arma([1.0]), 200, 40)
    ]
    assert np.mean(firm) < 0.1 + margin(0.1, 40)


@pytest.mark.parametrize("case", [account.three_steps(2), (scenarios.kink(0.1), 200, [(100, 0.1)])])
def test_intervals_cover(case):
    assert min(account.coverage(*case, 25)) > 0.9 - margin(0.9, 25)


@pytest.mark.parametrize("spike", [0, 89_000])
def test_one_step_is_the_robust_tests_own(spike):
    x = load("nile").values + spike * (np.arange(100) == 79)
    found, single = find_changes(x, rng=3), cpcore.detect(x, robust=True, rng=3)
    (change,) = found.changes
    assert (change.tau, change.pvalue, change.tentative) == (single.tau, single.pvalue, single.tentative)
    assert (change.location_interval(), change.size_interval()) == (
        single.location_interval(),
        single.size_interval(),
    )
    assert (change.size, found.outliers) == (pytest.approx(single.size), single.outliers)
    np.testing.assert_allclose(found.fitted, single.fitted)


@pytest.fixture
def cells(rng):
    times = np.cumsum(rng.exponential(size=30))
    return make_cells(rng.normal(size=30), times - times[0], rng.uniform(1, 2, 30), np.arange(30))


def gls_squares(cells, layout, phi):
    scale = 1 / cells.weights
    covariance = (
        np.outer(scale, scale) * phi ** np.abs(np.subtract.outer(range(30), range(30))) / (1 - phi**2)
    )
    root = np.linalg.inv(np.linalg.cholesky(covariance))
    return np.linalg.lstsq(root @ regressors(cells, layout), root @ cells.y)[1][0]


@pytest.mark.parametrize("phi", [0, 0.6])
def test_the_scan_matches_dense_generalised_least_squares(cells, phi):
    layout = Layout((Break(10, True, False),), sloped=True)
    squares, *found = gains(cells, layout, phi)
    assert squares == pytest.approx(gls_squares(cells, layout, phi))
    assert squares == pytest.approx(fit_layout(cells, layout, np.array([phi])).squares)
    for at, (gain, kind) in itertools.product((4, 15, 26), zip(found, [(1, 0), (0, 1), (1, 1)], strict=True)):
        more = Layout(tuple(sorted([*layout.breaks, Break(at, *kind)])), True)
        assert squares - gain[at] == pytest.approx(gls_squares(cells, more, phi))


def test_the_drift_likelihood_matches_a_dense_covariance(rng):
    columns, weights = rng.normal(size=(25, 2)), rng.uniform(1, 3, 25)
    lags = np.abs(np.subtract.outer(range(25), range(25)))
    for (phi, ratio), gram, determinant in zip(_NOISES, *drift_grams(columns, weights), strict=True):
        covariance = ratio * phi**lags / (1 - phi**2) + np.diag(np.median(weights) / weights)
        np.testing.assert_allclose(gram, columns.T @ np.linalg.solve(covariance, columns), rtol=1e-6)
        assert determinant == pytest.approx(np.linalg.slogdet(covariance)[1])


@pytest.mark.parametrize(
    ("x", "changes"),
    [
        ([5], []),
        ([1, 2, 4], []),
        ([0, 0, 1], []),
        (np.full(50, 0.1), []),
        (1e6 + 0.1 * INDEX, []),
        (np.exp(INDEX / 50), []),
        (np.tile([1, 5, 2, 0], 30), []),
        (np.repeat([0, 3, 1], [40, 30, 50]), [(40, "level"), (70, "level")]),
        (1e12 + np.repeat([0, 3], 40), [(40, "level")]),
        (np.maximum(INDEX - 99, 0), [(100, "slope")]),
        ((INDEX >= 100) * INDEX, [(100, "both")]),
    ],
)
def test_tiny_and_noiseless_series(x, changes):
    found = find_changes(x)
    assert told(found) == changes
    if len(x) > 3:
        np.testing.assert_allclose(found.fitted, x, rtol=1e-6, atol=1e-6)


def test_a_long_series_is_dated_to_the_point(rng):
    i, shares = np.arange(200_000), []
    x = (
        rng.normal(size=len(i))
        + 2 * np.sin(i * np.pi / 12)
        + 8 * (i >= 61_237)
        - 30 * ((i >= 150_003) & (i < 150_008))
    )
    found = find_changes(x, progress=shares.append)
    assert (told(found), found.period) == ([(61_237, "level"), (150_003, "level"), (150_008, "level")], 24)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_bend_in_a_long_series_is_only_a_bend(rng):
    (change,) = find_changes(
        rng.normal(size=50_000) + 0.01 * np.maximum(np.arange(50_000) - 31_234, 0)
    ).changes
    assert change.kind == "slope"
    assert change.location_interval().low <= 31_235 <= change.location_interval().high


def test_a_week_and_a_year(rng):
    i = np.arange(1_500)
    found = find_changes(
        rng.normal(size=1_500) + 3 * (i % 7 > 4) + 5 * np.sin(i * 2 * np.pi / 365.25) + 6 * (i >= 900)
    )
    assert [each for each in told(found) if each[1] != "spread"] == [(900, "level")]
    assert found._background.periods == pytest.approx((365.25, 7), rel=0.02)


def test_an_outage_in_a_wandering_series(rng):
    i = np.arange(1_000)
    found = find_changes(rng.normal(size=1_000).cumsum() - 60 * (i >= 995))
    assert (found.changes[-1].tau, found.changes[-1].tentative) == (995, False)


def test_each_choice_can_be_overruled(rng):
    x = (
        50
        + rng.normal(size=240)
        + 4 * np.sin(INDEX * np.pi / 6)
        + 0.1 * INDEX
        + 20 * (INDEX >= 80)
        + 5 * (INDEX >= 160)
    )
    x[30] = 500
    found = find_changes(x)
    assert (told(found), found.period, found.outliers) == ([(80, "level"), (160, "level")], 12, (30,))
    assert told(find_changes(x, min_size=10)) == [(80, "level")]
    assert find_changes(x, season=False).period is None
    assert find_changes(x, season=24).period == 24
    assert find_changes(x, log=True).log
    assert find_changes(x, outliers=False).outliers == ()
    assert {change.slope_after for change in find_changes(x, trend=False).changes} == {0}
    assert pickle.loads(pickle.dumps(found)).changes[0].pvalue == found.changes[0].pvalue


def test_without_memory_slow_noise_is_cut_up(rng):
    x = scenarios.arma([0.8])(rng, 400)
    assert len(find_changes(x, memory=False).changes) > len(find_changes(x).changes) + 2


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        ([], {}, "empty"),
        ([1, np.nan], {}, "NaN"),
        (INDEX, {"times": INDEX[::-1]}, "in order"),
        (INDEX, {"season": 200}, "twice"),
        (INDEX - 100, {"log": True}, "above 0"),
        (INDEX, {"trend": "yes"}, "trend"),
        (INDEX, {"min_size": -1}, "min_size"),
        (INDEX, {"alpha": 2}, "alpha"),
    ],
)
def test_refusals_name_the_cause(x, options, message):
    with pytest.raises(ValueError, match=message):
        find_changes(x, **options)


def test_the_scores_match_their_definition():
    assert labelled.f1([10, 50], [[12], [12, 80]]) == pytest.approx(2 * (2 / 3) * (5 / 6) / (2 / 3 + 5 / 6))
    assert labelled.cover([40], [[50]], 100) == pytest.approx(0.5 * 40 / 50 + 0.5 * 50 / 60)


def test_labelled_series(shared_data):
    f1, cover = labelled.scores(labelled.ours, shared_data / "labelled")
    assert f1 >= 0.82
    assert cover >= 0.72


def test_valves_and_servers(shared_data):
    series = labelled.load(shared_data / "labelled")
    for valve, source, marks in series.values():
        if source == "SKAB":
            taus = labelled.ours(valve)
            assert all(any(a - 10 <= tau <= b + 10 for tau in taus) for a, b in np.reshape(marks, (2, 2)))
    assert labelled.ours(series["cpu_three_steps"][0]) == pytest.approx([946, 2585, 3593], abs=3)
    assert labelled.ours(series["cpu_spikes"][0]) == labelled.ours(series["disk_bursts"][0]) == []


def test_a_step_in_sparse_counts_is_one_change_in_level():
    found = account.accounts(scenarios.poisson(1, 0.1), 400, 30)
    right = [[change.kind for change in each.changes] == ["level"] for each in found]
    assert np.mean(right) > 0.95 - margin(0.95, 30)
