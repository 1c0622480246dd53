"""The search, against brute force and against the truth that a series was simulated from."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cpcore import detect, find_changes
from cpcore.changes import background_of, evidence_of
from cpcore.changes.calibrated import decide_lone_event
from cpcore.changes.data import Event
from cpcore.changes.events import lr_profiles, select_events
from cpcore.changes.evidence import fit_whole
from cpcore.changes.result import Evidence
from cpcore.changes.search import explanations, same_events
from cpcore.changes.seasons import with_harmonics, with_pattern
from cpcore.changes.terms import Season
from cpdash.examples import load
from tests.models import data_of, white_model

pytestmark = pytest.mark.usefixtures("few_replicates")
T = np.arange(240)


def steps(*taus):
    return tuple(Event(tau, "level") for tau in taus)


def told(found):
    return [(change.tau, change.kind) for change in found.changes]


def test_the_steps_chosen_are_the_best_of_all_sets(rng):
    for _ in range(3):
        model = white_model(rng.normal(size=18) + np.repeat(rng.choice([0, 4, 8], 3), 6), trend=False)
        sets = (steps(*taus) for count in range(4) for taus in combinations(range(2, 17), count))
        least = min(replace(model, events=events).criterion for events in sets)
        assert select_events(model).criterion == pytest.approx(least)


def test_an_episode_is_found_though_neither_end_would_pay_alone(rng):
    model = white_model(0.5 * rng.normal(size=240) + 2 * ((T >= 100) & (T < 106)), trend=False)
    assert all(replace(model, events=steps(tau)).criterion > model.criterion for tau in (100, 106))
    assert select_events(model).events == steps(100, 106)


def test_two_bends_round_a_step_give_way_to_it(rng):
    model = white_model(0.2 * rng.normal(size=240) + 10 * (T >= 100))
    ramp = (Event(100, "slope"), Event(101, "slope"), model.data.line)
    assert select_events(replace(model, events=ramp)).sudden_events == list(steps(100))


def test_a_wrong_process_gets_only_a_few_events_before_it_is_refitted(rng):
    walk = white_model(rng.normal(size=2_000).cumsum(), trend=False)
    assert 6 <= len(select_events(walk).events) <= 24


def test_events_cannot_fit_a_short_series_exactly():
    model = white_model(np.repeat([0, 5, 1, 9, 3, 7], 2), trend=False)
    assert len(select_events(replace(model, events=steps(2, 4, 6, 8, 10))).events) <= 12 / 4 + 1


@pytest.mark.parametrize(("kind", "first"), [("level", 2), ("slope", 4), ("season", 24)])
def test_an_event_leaves_enough_on_each_side(kind, first, rng):
    model = with_pattern(
        with_harmonics(white_model(np.sin(T * np.pi / 6) + rng.normal(size=240)), Season(12))
    )
    event = Event(120, kind)
    profile = lr_profiles(replace(model, events=(event,)))[event]
    assert 1 + np.flatnonzero(profile)[0] == first


@pytest.mark.parametrize(("kind", "beyond"), [("level", 2), ("slope", 6)])
def test_events_are_the_same_within_an_interval_or_just_beyond(kind, beyond):
    profile = 100 - 7 * ((T[1:] - 100) / 5) ** 2  # its 95% interval is 95 to 105
    assert same_events(Event(100, kind), profile) == {
        Event(t, kind) for t in range(95 - beyond, 106 + beyond)
    }


def test_a_step_that_drift_explains_nearly_as_well_is_tentative():
    deaths = load("uk_driver_deaths")
    fit, *rivals = explanations([data_of(deaths.values, deaths.times, log=True)])
    lead = min(rival.criterion for rival in rivals if not rival.events) - fit.criterion
    change = find_changes(deaths.values, deaths.times).changes[-1]
    assert 0 < lead < 7
    assert change.tentative
    lr = evidence_of(change).bar + lead
    assert change.pvalue == pytest.approx(192 * stats.chi2.sf(lr, 1))


def test_drift_is_firm_only_if_no_steady_noise_would_do(rng):
    walks = [find_changes(rng.normal(size=n).cumsum()) for n in (*[30] * 8, 600)]
    assert {background_of(each).wanders for each in walks[:-1] if each.gradual} >= {False}
    assert background_of(walks[-1]).wanders


@pytest.mark.parametrize("period", [12, 30, 52])
def test_a_season_of_one_tall_peak(period, rng):
    t = np.arange(4 * period)
    found = find_changes(rng.normal(size=len(t)) + 40 * (t % period == 5))
    assert (found.periods, found.outliers) == ((period,), ())


@pytest.mark.parametrize(("n", "period"), [(240, 60), (336, 42.1)])
def test_a_slow_clean_wave_is_a_season_and_no_drift(n, period, rng):
    for phase in range(3):
        found = find_changes(rng.normal(size=n) + 200 * np.sin(2 * np.pi * np.arange(n) / period + phase))
        assert (found.period, found.gradual) == (pytest.approx(period, rel=0.01), False)


def test_a_period_is_refined_and_then_rounded(rng):
    t = np.arange(1_000)
    sharp = find_changes(rng.normal(size=1_000) + 20 * np.abs(np.sin(np.pi * t / 47.3)))
    faint = find_changes(rng.normal(size=1_000) + 0.7 * np.sin(2 * np.pi * t / 240))
    assert (sharp.period, faint.period) == (pytest.approx(47.3, abs=0.02), 240)


def test_a_wave_that_swings_only_twice_is_no_season(rng):
    assert find_changes(rng.normal(size=240) + 5 * np.sin(2 * np.pi * T / 110)).periods == ()


def test_a_few_scattered_values_cannot_hold_a_sharp_season(rng):
    times = np.r_[0:12, 33, 71, 128, 190]
    model = with_harmonics(white_model(rng.normal(size=16) + 9 * (times % 2), times), Season(24))
    assert model.seasons.parameters <= 16 / 2


def test_a_holiday_is_known_when_it_has_come_twice_in_little_over_a_year(rng):
    days = pd.date_range("2022-12-01", "2024-01-31")
    is_christmas = (days.month == 12) & (days.day > 23)
    found = find_changes(rng.normal(size=len(days)) - 12 * is_christmas, days)
    assert (found.changes, background_of(found).holidays) == ((), True)


# The calibrated tests


@pytest.mark.parametrize(
    ("kind", "tentative", "stays"), [("level", True, False), ("level", False, True), ("slope", True, True)]
)
def test_what_stays_when_the_lone_test_finds_nothing(kind, tentative, stays):
    x = (-1.0) ** T
    claimed = Evidence(tau=120, kind=kind, size=1, error=0.1, taus=T[1:], profile=x[1:], tentative=tentative)
    fit = replace(fit_whole([data_of(x, season=False)]), lone=kind, events=(claimed,))
    assert decide_lone_event(x, data_of(x), fit).fit.events == (claimed,) * stays


@pytest.mark.parametrize(
    ("signal", "alpha"), [(0 * T, 0.05), (3 * np.sin(T * np.pi / 6), 0.025), (T / 10, 0.025)]
)
def test_the_lone_test_has_half_of_alpha_under_a_season_or_on_a_line(signal, alpha, rng):
    assert background_of(find_changes(signal + rng.normal(size=240))).test.alpha == alpha


def test_a_bare_step_is_tested_on_the_plain_scale_though_logs_fit_better(rng):
    x = np.exp(0.3 * rng.normal(size=240) + (T >= 120))
    assert fit_whole([data_of(x), data_of(x, log=True)]).log
    assert find_changes(x).changes[0].size == pytest.approx(detect(x, robust=True).size)


def test_a_firm_result_of_the_test_is_told_however_small(rng):
    t = np.arange(2_000)
    (change,) = find_changes(rng.normal(size=2_000) + t / 10 + 0.002 * np.maximum(t - 1_000, 0)).changes
    assert (change.kind, change.tentative) == ("slope", False)


def test_a_step_in_a_rate_is_tested_with_each_day_weighted(rng):
    trials = np.where(T // 10 % 2, 20_000, 20)
    found = find_changes(rng.binomial(trials, np.where(T < 120, 0.3, 0.296)), out_of=trials, season=False)
    # It is 6.8 standard errors if the days are weighted, and 0.4 if they are not.
    assert [change.pvalue for change in found.changes] == [1 / 200]


def test_no_lone_test_where_it_would_not_hold(rng):
    def test_of(x, **given):
        return background_of(find_changes(x, **given)).test

    level = 20 + T * 5.0
    assert test_of(rng.poisson(level)) is None  # the variance grows along the line
    assert test_of(rng.normal(size=96) + 5 * rng.normal(size=24)[T[:96] % 24]) is None  # many regressors
    assert test_of(rng.normal(size=5)) is None


@pytest.mark.parametrize("given", [{"memory": False}, {"outliers": False}])
def test_a_lone_step_weighs_a_spike_as_asked(given, rng):
    x = rng.uniform(-1.7, 1.7, 100) + 10 * (T[:100] >= 50)
    x[75] = 15.5 if "outliers" in given else 70  # with its full weight, a larger one would be two steps
    found, is_kept = find_changes(x, trend=False, **given), "outliers" in given
    after = x[50:] if is_kept else np.delete(x, 75)[50:]
    assert found.outliers == (() if is_kept else (75,))
    assert found.changes[0].size == pytest.approx(after.mean() - x[:50].mean(), abs=0.03)


# Long series


def test_a_faint_step_in_a_long_series_gets_a_cell_boundary(rng):
    t = np.arange(200_000)
    x = rng.normal(size=len(t)) + 2.5 * ((t >= 100_070) & (t < 100_130))
    (first, _), (last, _) = told(find_changes(x))
    assert (first, last) == pytest.approx((100_070, 100_130), abs=4)


def test_a_long_series_chooses_its_scale(rng):
    t = np.arange(5_000)
    growth = find_changes(np.exp(t / 2_000 + 0.1 * rng.normal(size=5_000)))
    assert (growth.log, growth.gradual, growth.changes) == (True, False, ())
    assert not find_changes(10 + t / 100 + rng.normal(size=5_000)).log


def test_steps_that_only_roughly_keep_time_are_no_season(rng):
    taus = np.arange(50, 4_000, 50) + rng.integers(-4, 5, 79)
    found = find_changes(
        rng.normal(size=4_000) + 10 * (np.searchsorted(taus, np.arange(4_000), "right") % 2), trend=False
    )
    assert found.periods == ()
    assert [change.tau for change in found.changes] == taus.tolist()


def test_a_season_that_was_given_is_kept_in_a_series_of_many_steps(rng):
    t = np.arange(4_500)
    taus = np.arange(100, 4_500, 100) + rng.integers(-30, 31, 44)
    x = rng.normal(size=4_500) + 3 * np.sin(t * np.pi / 100) + 12 * (np.searchsorted(taus, t, "right") % 2)
    found = find_changes(x, season=200)
    assert (found.periods, [change.tau for change in found.changes]) == ((200,), taus.tolist())
