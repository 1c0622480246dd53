"""The account as a caller sees it, with quick versions of the tables in benchmarks/."""

import pickle
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import cpcore
from benchmarks import account, labelled, plain_kinds, planted, scenarios
from cpcore import find_changes
from cpcore.changes import background_of
from cpdash.examples import load
from cpdash.reading import read
from tests.oracles import margin

pytestmark = pytest.mark.usefixtures("few_replicates")
INDEX = np.arange(240)


def told(found):
    return [(change.tau, change.kind) for change in found.changes]


@pytest.mark.parametrize(("start", "stop"), [(100, 106), (100, 130), (140, 240)])
def test_an_outage_has_no_season(start, stop, rng):
    out = np.isin(INDEX, range(start, stop))
    found = find_changes((55 + 8 * np.sin(INDEX * np.pi / 12) + rng.standard_normal(240)) * ~out)
    # This noise ends on a low run, which the textbook test finds too (p = 0.005).
    firm = [(change.tau, change.kind) for change in found.changes if not change.tentative]
    assert firm == [(tau, "level") for tau in (start, stop) if tau < 240]
    np.testing.assert_allclose(found.fitted[out], 0, atol=1e-6)


@pytest.mark.parametrize("kind", [kind for kind in plain_kinds.KINDS if kind != plain_kinds.MANY_STEPS])
def test_what_is_plain_to_the_eye(kind):
    # All of three draws must be right. One miss may be chance, so then the rate is measured.
    assert account.share_right(kind, 3) == 1 or account.share_right(kind, 30) > 0.95 - margin(0.95, 30)


@pytest.mark.parametrize("count", [60, 150])
def test_there_is_no_cap_on_changes(count, rng):
    case = plain_kinds.many_steps(rng, count)
    assert plain_kinds.is_right(find_changes(case.x), case)


def test_a_regular_staircase_is_no_season(rng):
    found = find_changes(np.repeat(8.0 * np.arange(46), 20) + rng.normal(size=920))
    assert (told(found), found.periods) == ([(tau, "level") for tau in range(20, 920, 20)], ())


def test_false_alarms_over_all_stationary_noises():
    makers = account.STATIONARY.values()
    found = [each for make in makers for each in account.accounts(make, 200, 8)]
    assert np.mean([bool(each.changes) for each in found]) < 0.075 + margin(0.075, len(found))


def test_a_random_walk_drifts_and_seldom_has_a_significant_change():
    found = list(account.accounts(scenarios.arma([1.0]), 200, 40))
    alarms = [any(change.pvalue < 0.05 or not change.tentative for change in each.changes) for each in found]
    assert np.mean(alarms) < 0.1 + margin(0.1, 40)
    assert np.mean([each.gradual for each in found]) > 0.9 - margin(0.9, 40)


@pytest.mark.parametrize("name", ["three steps of 4", "a step of 8 on a random walk", "a kink of 0.05"])
def test_intervals_cover(name):
    assert min(account.coverage(*account.INTERVALS[name], 20)) > 0.9 - margin(0.9, 20)


def test_the_size_of_a_step_on_a_line_has_the_interval_of_least_squares(rng):
    x = rng.normal(size=240) + 0.1 * INDEX + 9 * (INDEX >= 100)
    design = np.column_stack([np.ones(240), INDEX, INDEX >= 100])
    (_, slope, size), (squares,), *_ = np.linalg.lstsq(design, x)
    reach = stats.t.ppf(0.975, 237) * np.sqrt(squares / 237 * np.linalg.inv(design.T @ design)[2, 2])
    (change,) = find_changes(x, outliers=False).changes
    assert change.size_interval() == pytest.approx((size - reach, size + reach), rel=1e-4)
    assert (change.slope_before, change.slope_after) == pytest.approx((slope, slope))


def test_the_place_of_a_step_on_a_line_has_the_interval_of_the_likelihood(rng):
    i = np.arange(600)
    x = rng.normal(size=600) + 0.1 * i + 1.6 * (i >= 250) + 30 * (i >= 500)
    taus = np.arange(200, 300)
    squares = np.array([np.linalg.lstsq(np.c_[i**0, i, i >= tau, i >= 500], x)[1][0] for tau in taus])
    allowed = taus[(squares - squares.min()) / (squares.min() / 596) <= -2 * np.log(1 - np.sqrt(0.95))]
    change = find_changes(x, outliers=False, memory=False).changes[0]
    assert change.location_interval() == (allowed[0], allowed[-1])


@pytest.mark.parametrize("stop", [160, 240], ids=["beside another", "alone"])
def test_a_step_in_logs_has_its_interval_in_the_units_of_x(stop, rng):
    x = 500 * np.exp(0.05 * rng.normal(size=240) + 0.2 * (INDEX >= 80) + 0.5 * (stop <= INDEX))
    change = find_changes(x, log=True, outliers=False).changes[0]
    welch = stats.ttest_ind(x[80:stop], x[:80], equal_var=False).confidence_interval()
    # Two estimates of an SD from 160 values or more, each good to 6%.
    assert np.ptp(change.size_interval()) == pytest.approx(np.ptp(welch), rel=0.2)


def test_a_change_in_spread_has_the_interval_of_two_standard_deviations(rng):
    sds = np.where(INDEX < 120, 1, 4)
    (change,) = find_changes(sds * rng.normal(size=240), outliers=False).changes
    others = rng.normal(size=(2_000, 2, 120)).std(axis=2) @ [-change.before, change.after]
    assert np.ptp(change.size_interval()) == pytest.approx(2 * 1.96 * others.std(), rel=0.06)


def test_a_change_in_spread_must_reach_a_tenth_of_alpha():
    # In heavy tails, this change often has a p-value between α/10 and α.
    found = account.accounts(lambda rng, n: rng.standard_t(3, n) * np.repeat([1, 2.5], n // 2), 100, 30)
    pvalues = [change.pvalue for each in found for change in each.changes if change.kind == "spread"]
    assert max(pvalues) <= 0.005


def test_the_spread_of_correlated_noise_is_that_of_its_values_and_not_of_its_shocks(rng):
    x = scenarios.arma([0.7])(rng, 2_000)
    assert background_of(find_changes(x, outliers=False)).spread.mean() == pytest.approx(x.std(), rel=0.05)


@pytest.mark.parametrize(("least", "kinds"), [(10, ["level", "slope"]), (40, ["level"])])
def test_a_bend_is_as_large_as_the_gap_that_it_opens(least, kinds, rng):
    x = 0.1 * rng.normal(size=240) + 50 * (INDEX >= 50) + 0.2 * np.maximum(INDEX - 139, 0)  # a gap of 20
    assert [change.kind for change in find_changes(x, min_size=least).changes] == kinds


def test_a_fit_to_logs_gives_means_not_medians(rng):
    x = np.exp(0.01 * INDEX + 0.5 * rng.normal(size=240))
    found = find_changes(x, log=True, outliers=False)
    assert np.mean(x / found.fitted) == pytest.approx(1)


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


def test_a_step_beside_a_low_run_is_one_rise():
    (change,) = find_changes(np.random.default_rng(1).normal(size=60) + 5 * (np.arange(60) > 30)).changes
    assert (change.tau, change.size) == (31, pytest.approx(5, abs=0.6))


@pytest.mark.parametrize("place", [0, 1, 30, 60])
def test_a_constant_with_a_spike_stays_at_the_constant(place):
    found = find_changes(5 + 4.0 * (np.arange(61) == place))
    assert (told(found), found.outliers, set(found.trend)) == ([], (place,), {5})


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


def test_a_week_and_a_year_without_dates(rng):
    i = np.arange(1_500)
    found = find_changes(
        rng.normal(size=1_500) + 3 * (i % 7 > 4) + 5 * np.sin(i * 2 * np.pi / 365.25) + 6 * (i >= 900)
    )
    assert told(found) == [(900, "level")]
    assert found.periods == pytest.approx((365.25, 7), rel=0.02)


def test_giving_one_season_keeps_the_others(rng):
    case = plain_kinds.sales(rng, 730)
    assert find_changes(case.x, case.times, season=7).periods == (7, 365.25)
    assert find_changes(case.x, case.times, season=365).periods == (365, 7)


@pytest.mark.parametrize("n", [1_096, 3_700])
def test_summers_and_holidays_are_season_and_no_outliers(n, rng):
    days = pd.date_range("2015-01-01", periods=n)
    thanksgiving = (days.month == 11) & (days.day_of_week == 3) & (days.day > 21) & (days.day < 29)
    off = thanksgiving | ((days.month == 12) & (days.day > 23))
    mean = 1_000 * (1 - 0.5 * days.month.isin([7, 8])) * (1 - 0.4 * (days.day_of_week > 4)) * (1 - 0.5 * off)
    found = find_changes(pd.Series(mean * rng.normal(1, 0.04, n), days))
    assert (told(found), sorted(found.periods)) == ([], [7, 365.25])
    assert not off[list(found.outliers)].any()
    assert np.median(found.fitted[thanksgiving] / mean[thanksgiving]) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("weeks", [4, 30])
def test_hours_have_a_day_and_a_week(weeks, rng):
    i = np.arange(168 * weeks)
    x = 5 * np.sin(i * np.pi / 12) - 4 * (i // 24 % 7 > 4) + rng.normal(size=len(i))
    found = find_changes(x, np.datetime64("2022-01-03T00") + i)
    assert (told(found), found.periods) == ([], (24, 168))


def test_a_step_brings_no_season_with_it(rng):
    i = np.arange(840)
    for x in 30 * np.sin(i * np.pi / 12) + 25 * (i >= 500) + 7 * rng.normal(size=(5, 840)):
        assert find_changes(x, np.datetime64("2025-03-03T00") + i).periods == (24,)


def test_dated_series_get_no_fractional_season(rng):
    x = rng.normal(size=240) + np.sin(INDEX * 2 * np.pi / 2.87)
    assert find_changes(x).period == pytest.approx(2.87, rel=0.01)
    assert find_changes(x, np.datetime64("2000-01") + INDEX).period is None


DAYS = pd.date_range("2021-02-01", periods=240)


@pytest.fixture
def weekly(rng):
    """A line with a weekly season, a rise of 8 after 100 days, and a spike."""
    return 0.2 * INDEX + 5 * (INDEX % 7 > 4) + 8 * (INDEX >= 100) + 40 * (INDEX == 30) + rng.normal(size=240)


@pytest.mark.parametrize(
    "index",
    [
        DAYS,
        DAYS.tz_localize("Europe/London"),
        DAYS.to_period(),
        pd.Index([date(2021, 2, 1) + timedelta(day) for day in range(240)]),
        pd.RangeIndex(240),
    ],
    ids=["dates", "zoned", "periods", "python", "numbers"],
)
def test_a_series_brings_its_index(index, weekly):
    kept = np.r_[0:150, 200:240]
    series = pd.Series(weekly, index).iloc[kept]
    for found in (find_changes(series), find_changes(series.to_numpy(), series.index.to_series())):
        assert (told(found), found.periods) == ([(100, "level")], (7,))


def test_an_index_of_labels_is_no_time(zigzag, rng):
    for index in (rng.permutation(100), np.arange(100)[::-1], [f"row {i}" for i in range(100)]):
        (change,) = find_changes(pd.Series(zigzag, index)).changes
        assert (change.tau, change.size) == (40, pytest.approx(3))


def test_newest_first_keeps_the_sign_and_the_callers_positions(weekly):
    forward, backward = (find_changes(pd.Series(weekly, DAYS)[::order]) for order in (1, -1))
    (old,), (new,) = forward.changes, backward.changes
    assert (new.tau, new.size, new.location_interval()) == (140, old.size, (140, 140))
    assert (forward.outliers, backward.outliers) == ((30,), (209,))
    np.testing.assert_allclose(backward.fitted, forward.fitted[::-1])


def test_nan_is_a_missing_value(weekly):
    missing = [0, 5, 6, 50, 96, 97, 98, 99, 150, 239]
    found = find_changes(np.where(np.isin(INDEX, missing), np.nan, weekly), DAYS)
    assert (told(found), found.outliers) == ([(100, "level")], (30,))
    np.testing.assert_allclose(found.fitted[[5, 6, 50, 150]], weekly[[5, 6, 50, 150]], atol=4)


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
        ([np.nan, np.nan], {}, "NaN"),
        ([1, np.inf], {}, "infinite"),
        (INDEX, {"times": INDEX % 100}, "in order"),
        (INDEX, {"min_size": None}, "min_size"),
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
    assert round(f1, 3) >= 0.780  # the reference score, which is given to three places
    assert cover >= 0.70


def test_larger_planted_steps_are_found(shared_data):
    some = planted.load(shared_data / "planted.json")[::6]
    found = [bool(planted.planted(series, series.factors[1])) for series in some]
    assert np.mean(found) > 0.95 - margin(0.95, len(some))


@pytest.mark.parametrize("name", ["us_births", "station_riders", "us_unemployed", "electrical_orders"])
def test_real_series_that_never_jumped(shared_data, name):
    series = read((shared_data / "stories" / f"{name}.csv").read_bytes())
    found = find_changes(series.values, series.times)
    assert [change for change in found.changes if change.kind != "slope" or not change.tentative] == []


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
