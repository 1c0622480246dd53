"""The two allowances for a model that is too sure of the future, against exact values and error rates."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cpcore import effect
from cpcore.changes.data import Event
from cpcore.changes.process import Process
from cpcore.changes.search import first_model
from cpcore.changes.weights import reweigh
from cpcore.effects.cells import as_cells
from cpcore.effects.comparison import mean_squared_errors
from cpcore.effects.doubts import drifting_rival, excess_variance
from cpcore.effects.holidays import with_window_holidays
from cpcore.effects.past import for_means
from tests.models import data_of, white_model
from tests.oracles import margin

T = np.arange(200)


def test_the_excess_is_the_mean_square_of_the_pasts_own_sums(rng):
    x = np.convolve(rng.normal(size=1_004), np.ones(5), "valid")  # memory that the model lacks
    sums = np.convolve(x - x.mean(), np.ones(10), "valid")
    ratio = np.mean(sums**2) / (10 * x.var(ddof=1))
    assert ratio == pytest.approx(4.2, rel=3 * np.sqrt(4 * 14 / 3 / 1_000))  # 1 + 2 Σ (1 − k/10)(1 − k/5)
    assert excess_variance(white_model(x), 10) == pytest.approx(ratio - 2 * np.sqrt(4 * 10 / 3 / 1_000))


@pytest.mark.parametrize("process", [Process(), Process(irregular=0, level=1)], ids=["white", "walk"])
def test_a_right_model_seldom_has_an_excess(process, rng):
    shocks = rng.normal(size=(100, 300))
    models = (
        replace(white_model(x), process=process) for x in (shocks.cumsum(1) if process.level else shocks)
    )
    assert np.mean([excess_variance(model, 10) > 1 for model in models]) < 0.025 + margin(0.025, 100)


def test_outliers_count_if_they_come_in_runs_but_not_as_accidents(rng):
    noise = rng.normal(size=200)

    def excess(rows, size):
        return excess_variance(reweigh(reweigh(reweigh(white_model(noise + size * np.isin(T, rows))))), 5)

    assert excess([50, 120], 1_000) < 1.5
    # Lone ones are in the forecast's variance already. A run of three has 2.5 times theirs in a sum of 5.
    assert excess([50, 51, 52, 120, 121, 122], 10) > 1.5
    assert excess([20, 50, 80, 120, 150, 180], 10) < 1.5
    assert excess([50, 120, 170], 1_000) < 1.5


def test_the_excess_widens_the_t_interval(rng):
    x = np.convolve(rng.normal(size=2_028), [1, *[0] * 7, 1], "valid")  # an echo, which no process has
    t_interval = stats.ttest_ind(x[2_000:], x[:2_000]).confidence_interval()
    found = effect(x, start=2_000, season=False, trend=False, outliers=False)
    excess = excess_variance(white_model(x[:2_000]), 20)
    assert excess > 1
    assert np.ptp(found.size_interval()) == pytest.approx(np.ptp(t_interval) * excess**0.5)


def test_the_rival_leaves_to_drift_all_but_exceptional_events(rng):
    small, large = Event(60, "level"), Event(140, "level")
    model = white_model(rng.normal(size=200) + 3 * (T >= 60) + 30 * (T >= 140))
    rival = drifting_rival(replace(model, events=(small, large)))
    assert (rival.events, rival.process.drifts) == ((large,), True)


@pytest.mark.parametrize(("rise", "is_kept"), [(1, False), (50, True)])
def test_the_rival_keeps_only_a_firm_line(rise, is_kept, rng):
    assert drifting_rival(white_model(rng.normal(size=200) + rise * T / 200, line=True)).has_line == is_kept


def test_a_series_that_has_moved_by_itself_is_allowed_to_move_again(rng):
    x = rng.normal(size=240) + np.repeat([0, 4, 0, 4], 60)
    found = effect(x, start=200)
    if_it_holds = 2 * 1.97 * np.sqrt(1 / 20 + 1 / 40)  # the t interval, given the last step
    assert not found.gradual
    assert np.ptp(found.size_interval()) > 2 * if_it_holds


def test_in_skewed_noise_the_mean_is_forecast(rng):
    x = rng.gamma(8, size=1_000)
    model = reweigh(reweigh(white_model(x)))
    assert model.trend[0] < -0.01  # the weights pull it below the mean, which is 0 here
    assert for_means(model).trend[0] == pytest.approx(0, abs=0.02)


def test_the_mean_squared_error_is_that_of_two_equally_likely_forecasts(rng):
    past = SimpleNamespace(cells=as_cells(data_of(rng.normal(size=11)), known=10))
    own, other = (
        SimpleNamespace(past=past, expected=np.full(1, mean), covariance=np.full((1, 1), variance))
        for mean, variance in ((0.0, 1.0), (3.0, 4.0))
    )
    draws = np.where(rng.random(100_000) < 0.5, rng.normal(0, 1, 100_000), rng.normal(3, 2, 100_000))
    mean_square = mean_squared_errors(own, other, counts=np.ones(1)).item()
    assert mean_square == pytest.approx(np.mean(draws**2), abs=3.5 * np.std(draws**2) / 100_000**0.5)


def test_on_the_log_scale_the_larger_values_weigh_more_in_the_mean(rng):
    t = np.arange(480)
    x = np.exp(5 * (t % 4 == 0) + 0.1 * rng.normal(size=480))
    low, high = effect(x, start=400, season=4, log=True, memory=False).percent_interval()
    # The mean is all but that of the peaks, of which the window has 20 and the past 100.
    assert np.log((100 + high) / (100 + low)) / 3.92 == pytest.approx(
        0.1 * np.sqrt(1 / 20 + 1 / 100), rel=0.12
    )


def test_the_band_of_a_pooled_series_is_for_single_values(rng):
    found = effect(rng.normal(size=20_000), start=16_000)
    low, high = found.expected_interval()
    assert np.mean((low < found.observed) & (found.observed < high)) == pytest.approx(
        0.95, abs=margin(0.95, 4_000)
    )


def test_a_lasting_effect_is_no_holiday(rng):
    days = pd.date_range("2020-01-01", periods=1_120)
    found = effect(rng.normal(size=1_120) + 10 * (np.arange(1_120) >= 380), days, start=days[380])
    assert not found.holidays


def test_the_whole_of_last_years_holiday_is_known_though_the_window_has_only_its_start(rng):
    days = pd.date_range("2022-03-01", "2023-12-23")
    is_off = (days.month == 12) & (days.day > 21)
    whole = data_of(0.1 * rng.normal(size=len(days)) - 5 * (is_off & (days.day != 26)), days)
    past = replace(first_model(whole[:-2]), events=(), process=Process())
    on_holiday = with_window_holidays(past, whole).seasons.on_holiday
    assert on_holiday[is_off[:-2]].all()


@pytest.mark.filterwarnings("error")
def test_a_census_has_no_holidays(rng):
    decades = np.datetime64("1800") + 10 * np.arange(20)
    assert not effect(rng.normal(size=20), decades, start="1950").holidays
