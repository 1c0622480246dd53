"""A known date's effect, against the t-test, least squares and statsmodels."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.statespace.structural import UnobservedComponents

from benchmarks import planted, questions
from cpcore import effect
from cpcore.changes.arguments import observations
from cpcore.changes.data import Assumptions
from cpcore.changes.process import Process
from cpcore.changes.search import first_model
from cpcore.effects.forecast import forecast
from tests.oracles import margin

DAYS = pd.date_range("2024-01-01", periods=100)


@pytest.fixture
def lifted(rng):
    return 10 + rng.normal(size=100) + (np.arange(100) >= 70)


def test_in_independent_noise_it_is_the_t_test(lifted):
    found, test = effect(lifted, start=70), stats.ttest_ind(lifted[70:], lifted[:70])
    assert found.pvalue == pytest.approx(test.pvalue)
    assert found.size == pytest.approx(lifted[70:].mean() - lifted[:70].mean())
    assert found.size_interval(0.8) == pytest.approx(tuple(test.confidence_interval(0.8)))
    assert found.total == pytest.approx(30 * found.size)
    assert found.total_interval() == pytest.approx(30 * np.array(test.confidence_interval()))
    assert found.percent == pytest.approx(100 * found.size / lifted[:70].mean())
    baselines = lifted[70:].mean() - np.array(test.confidence_interval())
    assert found.percent_interval() == pytest.approx(100 * (lifted[70:].mean() / baselines - 1))
    reach = stats.t.ppf(0.975, 69) * lifted[:70].std(ddof=1) * np.sqrt(1 + 1 / 70)
    assert np.array(found.expected_interval())[:, 0] == pytest.approx(
        lifted[:70].mean() + reach * np.r_[-1, 1]
    )


def test_on_a_firm_line_it_is_as_sharp_as_least_squares(rng):
    t = np.arange(210)
    x, design = 100 + 5 * t + rng.normal(size=210), np.column_stack([t * 0 + 1, t, t >= 150])
    found = effect(x, start=150)
    assert found.expected == pytest.approx(np.polyval(np.polyfit(t[:150], x[:150], 1), t[150:]))
    squares = np.linalg.lstsq(design, x)[1][0]
    error = np.sqrt(squares / 207 * np.linalg.inv(design.T @ design)[2, 2])
    # Least squares also learns the slope from the window, which a forecast may not.
    assert 1 < np.ptp(found.size_interval()) / 3.92 / error < 1.3


@pytest.mark.parametrize("process", [Process(level=0.3), Process(phi=0.65), Process(phi=0.5, level=0.05)])
def test_forecasts_match_a_kalman_filter(process, rng):
    x = np.cumsum(0.3 * rng.normal(size=90)) + rng.normal(size=90)
    whole = observations(x, None, None).scales(np.arange(90), Assumptions(log=False, outliers=False))[0]
    past = first_model(whole[:80])
    even = past.weights._replace(scale=np.ones(80), wild=np.zeros(80))
    found = forecast(replace(past, events=(), process=process, weights=even), whole)
    if process.phi:
        other = UnobservedComponents(x[:80], "random walk", autoregressive=1, use_exact_diffuse=True)
        parameters = [process.level, 1, process.phi]
    else:
        other, parameters = UnobservedComponents(x[:80], "llevel", use_exact_diffuse=True), [1, process.level]
    expected = other.filter(parameters).get_forecast(10)
    assert found.mean == pytest.approx(expected.predicted_mean, abs=1e-6)
    ratios = found.covariance.diagonal() / expected.var_pred_mean  # the two differ in their unit of variance
    assert ratios == pytest.approx(ratios[0], rel=1e-6)


def test_a_growing_season_is_forecast_as_the_airline_model_does(rng):
    t = np.arange(132)
    logs = 5 + 0.01 * t + 0.3 * np.sin(t * np.pi / 6) + np.cumsum(0.01 * rng.normal(size=132))
    x = np.exp(logs + 0.02 * rng.normal(size=132))
    found = effect(x, np.datetime64("2010-01") + t, start="2020-01")
    airline = SARIMAX(np.log(x[:120]), order=(0, 1, 1), seasonal_order=(0, 1, 1, 12)).fit(disp=False)
    theirs = airline.get_forecast(12)
    assert (found.log, found.periods) == (True, (12,))
    assert (np.abs(np.log(found.expected) - theirs.predicted_mean) < theirs.se_mean).all()


def test_on_the_log_scale_a_mean_is_expected_and_not_a_median(rng):
    x = np.exp(0.8 * rng.normal(size=1_000))
    found = effect(x, start=900, log=True)
    assert found.expected == pytest.approx(np.exp(0.32), rel=3.5 * 0.92 / np.sqrt(900))


def test_a_walk_has_no_effect_to_find():
    walks = np.cumsum(np.random.default_rng(0).normal(size=(40, 110)), axis=1)
    assert np.mean([effect(walk, start=100).pvalue < 0.05 for walk in walks]) < 0.05 + margin(0.05, 40)


@pytest.mark.parametrize(("last", "factor"), [("2024-10-20", 0.8), ("2024-12-29", 1), ("2024-12-29", 0.8)])
def test_the_last_week_is_judged_against_the_calendar(last, factor, rng):
    series = questions.sign_ups(rng, last)
    series.iloc[-7:] *= factor
    found = effect(series, start=series.index[-7])
    low, high = found.percent_interval(0.999)
    assert low < 100 * (factor - 1) < high < low + 25
    assert (found.pvalue < 0.05) == (factor < 1)


def test_real_series_with_a_planted_step(shared_data):
    monthly = [each for each in planted.load(shared_data / "planted.json") if each.monthly][::6]
    covers, finds = [], []
    for series in monthly:
        first, last = series.times[list(questions.dates_in_later_half(series)[2])]
        for factor, results in ((1, covers), (series.factors[1], finds)):
            values = series.values * np.where(series.times < first, 1, factor)
            low, high = effect(values, series.times, start=first, end=last).size_interval()
            results.append((low < 0 < high) == (factor == 1))
    assert np.mean(covers) > 0.9 - margin(0.9, len(monthly))
    assert np.mean(finds) > 0.97 - margin(0.97, len(monthly))


@pytest.mark.parametrize(
    ("index", "start", "end"),
    [
        (DAYS, "2024-03-11", "2024-03"),
        (DAYS, date(2024, 3, 11), DAYS[90]),
        (DAYS.tz_localize("Asia/Tokyo"), pd.Timestamp("2024-03-10 15:00", tz="UTC"), "2024-03-31"),
        (DAYS.to_period("D"), pd.Period("2024-03-11"), pd.Period("2024-03")),
        (np.arange(1900, 2000), 1969.5, 1990),
    ],
)
def test_start_and_end_are_times_and_both_are_included(lifted, index, start, end):
    plain, series = effect(lifted[:91], start=70), pd.Series(lifted, index)
    for order in (1, -1):
        found = effect(series.iloc[::order], start=start, end=end)
        assert found.observed[::order] == pytest.approx(lifted[70:91])
        assert (found.size, found.pvalue) == pytest.approx((plain.size, plain.pvalue))


def test_a_missing_value_is_still_forecast(lifted):
    lifted[[3, 70, 80]] = np.nan
    found = effect(lifted, start=70)
    assert found.expected == pytest.approx(np.full(30, np.nanmean(lifted[:70])))
    assert found.total == pytest.approx(np.nansum(lifted[70:] - found.expected))


def test_a_spike_in_the_past_does_not_move_the_forecast(lifted):
    rest = np.delete(lifted[:70], 69).mean()
    lifted[69] = 1e6
    assert effect(lifted, start=70).expected == pytest.approx(rest, abs=0.01)


def test_a_long_series_is_pooled_and_still_agrees_with_the_t_test(rng):
    x = 10 + rng.normal(size=100_000) + 0.02 * (np.arange(100_000) >= 80_000)
    interval = stats.ttest_ind(x[80_000:], x[:80_000]).confidence_interval()
    assert effect(x, start=80_000).size_interval() == pytest.approx(tuple(interval), abs=0.002)


def test_no_per_cent_of_nothing():
    assert effect([0] * 20 + [1] * 5, start=20).percent is None
    assert effect([3] * 25, start=20).pvalue == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"start": 2}, "at least 5 values before start"),
        ({"start": None}, "start must be a whole number"),
        ({"start": 50, "end": 40}, "end must be a whole number from 50"),
        ({"times": DAYS, "start": 70}, "start must be a time like the series' own, such as 2024-01-01,"),
        ({"times": DAYS, "start": "soon"}, "start must be a time"),
        ({"times": DAYS, "start": "2030"}, "they run from 2024-01-01 to 2024-04-09"),
    ],
)
def test_bad_arguments_are_named(lifted, arguments, message):
    with pytest.raises(ValueError, match=message):
        effect(lifted, **arguments)
