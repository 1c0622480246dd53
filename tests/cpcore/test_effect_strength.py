"""What makes an effect defensible: its level in skewed noise, a misremembered start, placebos and power."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.power import TTestIndPower

from benchmarks import known
from cpcore import effect, find_changes
from cpcore.changes import background_of
from cpcore.changes.process import Process
from cpcore.effects import basis_of, placebos_of
from cpcore.effects.errors import Errors
from cpcore.effects.forecast import forecast, forecast_of_mean
from cpdash.examples import load
from tests.models import data_of, white_model
from tests.oracles import margin

T = np.arange(365)


@pytest.mark.parametrize("trial", [known.one_exponential, known.uptime])
def test_skewed_noise_keeps_the_level(trial):
    assert np.mean([trial(np.random.default_rng(seed)) for seed in range(40)]) < 0.05 + margin(0.05, 40)


def test_dips_that_are_usual_are_expected(rng):
    x = 100 - (rng.random(300) < 0.15) * rng.uniform(5, 50, 300) + 0.01 * rng.normal(size=300)
    found = effect(x, start=286)
    assert found.expected == pytest.approx(x[:286].mean(), abs=3 * x.std() / np.sqrt(286))
    low, high = found.size_interval()
    assert high - found.size > found.size - low  # a bad fortnight is likelier than as good a one


def test_the_long_tail_is_that_of_a_gamma_law():
    errors = Errors(np.ones(1), np.zeros(1), np.full(1, -1.0), freedom=1e9)
    low, high = errors.bounds(0.95)
    assert (low, high) == pytest.approx((stats.pearson3.ppf(0.025, -1), stats.norm.ppf(0.975)), abs=0.01)
    assert errors.pvalues(np.append(low, high)) == pytest.approx(0.05)


def test_on_the_log_scale_the_band_holds_its_share_on_each_side(rng):
    found = effect(np.exp(rng.normal(size=1_400)), start=700, log=True)
    low, high = found.expected_interval()
    for beyond in (found.observed < low, found.observed > high):
        assert beyond.mean() == pytest.approx(0.025, abs=margin(0.025, 350))


@pytest.mark.parametrize(
    ("start", "jump", "size"), [(220, None, 20), (222, 220, 20), (230, 220, 0), (260, None, 0)]
)
def test_a_jump_just_before_the_start_is_pointed_out(start, jump, size, rng):
    x = rng.normal(100, 2, 365) + 20 * (T >= 220)
    found = effect(x, start=start)
    assert (basis_of(found).jump_row, found.size) == (jump, pytest.approx(size, abs=2.5))
    assert [note[:25] for note in found.notes] == [
        f"The series jumped {start - 220} rows before"[:25]
    ] * bool(jump)


def test_the_end_of_an_earlier_campaign_is_no_such_jump(rng):
    found = effect(rng.normal(100, 2, 365) + 20 * ((T >= 180) & (T < 217)), start=220)
    assert basis_of(found).jump_row is None


def test_an_earlier_campaign_does_not_swamp_the_test(rng):
    assert known.earlier_campaign(rng)


def test_the_cumulative_band_is_that_of_each_shorter_window(rng):
    x = 10 + rng.normal(size=100)
    total, low, high = effect(x, start=70, log=False).cumulative()
    assert total == pytest.approx(np.cumsum(x[70:] - x[:70].mean()))
    sigma, m = np.sqrt((69 * x[:70].var(ddof=1) + 29 * x[70:].var(ddof=1)) / 98), np.arange(1, 31)
    assert (high - low) / 2 == pytest.approx(stats.t.ppf(0.975, 98) * sigma * np.sqrt(m + m**2 / 70))


def test_the_total_so_far_ends_at_the_total_whichever_way_the_rows_run(rng):
    series = pd.Series(np.exp(rng.normal(size=100)), pd.date_range("2024-01-01", periods=100))
    series.iloc[[70, 85]] = np.nan
    found = effect(series[::-1], start=series.index[70])
    assert [each[0] for each in found.cumulative()] == pytest.approx([found.total, *found.total_interval()])


@pytest.mark.parametrize("n", [None, 10, 200])
def test_the_detectable_size_is_that_of_the_t_test(n, rng):
    x = 10 + rng.normal(size=100)
    sigma = np.sqrt((69 * x[:70].var(ddof=1) + 29 * x[70:].var(ddof=1)) / 98)
    theirs = TTestIndPower().solve_power(nobs1=70, ratio=(n or 30) / 70, alpha=0.05, power=0.8)
    assert effect(x, start=70, log=False).detectable_size(n=n) == pytest.approx(sigma * theirs, rel=0.01)


def test_on_a_walk_waiting_makes_it_worse(rng):
    found = effect(np.cumsum(rng.normal(size=220)), start=200)
    assert found.detectable_size(n=80) / found.detectable_size() == pytest.approx(2, rel=0.2)


@pytest.mark.parametrize("process", [Process(phi=0.5, level=0.2), Process(slope=0.01)])
def test_the_forecast_of_the_mean_is_the_mean_of_the_forecasts(process, rng):
    x = np.cumsum(rng.normal(size=90))
    past, whole = replace(white_model(x[:70], line=True), process=process), data_of(x)
    each, mean = forecast(past, whole), forecast_of_mean(past, whole)
    assert (mean.mean.item(), mean.covariance.item()) == pytest.approx(
        (each.mean.mean(), each.covariance.mean())
    )


def test_placebos_are_the_same_test_at_earlier_dates(rng):
    x = rng.normal(size=30) + 50 * (T[:30] >= 24)
    found = pickle.loads(pickle.dumps(effect(x, start=24)))
    starts = [placebo.start for placebo in placebos_of(found)]
    assert starts == list(range(18, 7, -1))
    earlier = [effect(x, start=start, end=start + 5) for start in starts]
    assert [placebo.pvalue for placebo in placebos_of(found)] == pytest.approx(
        [each.pvalue for each in earlier]
    )
    assert found.placebos == pytest.approx([each.size for each in earlier])


def test_a_staircase_is_not_swallowed_by_drift():
    found = [known.finds_staircase(np.random.default_rng(seed)) for seed in range(20)]
    assert np.mean(found) > 0.8 - margin(0.8, 20)


def test_where_steps_fit_nearly_as_well_as_the_drift_they_are_named():
    deaths = load("uk_driver_deaths")
    account = find_changes(deaths.values, deaths.times)
    assert account.gradual
    assert "1983-02" in map(deaths.label, background_of(account).rival_steps)
