"""The model's terms, each against its definition or the truth that a series was simulated from."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from cpcore.changes.arguments import observations
from cpcore.changes.data import Assumptions, Event
from cpcore.changes.holidays import find_holidays, holiday_rows
from cpcore.changes.model import fit_evolution, fit_process
from cpcore.changes.plain_steps import plain_steps
from cpcore.changes.process import Process, likely_processes
from cpcore.changes.search import first_model
from cpcore.changes.seasons import with_harmonics, with_seasons
from cpcore.changes.terms import Season
from cpcore.changes.weights import KNEE, deletions, outliers_of, reweigh
from tests.models import data_of, white_model

T = np.arange(240)
DAYS = pd.date_range("2021-01-01", "2023-12-31")


def scales(x):
    series = observations(x, None, None)
    return [data.log for data in series.scales(series.present, Assumptions())]


def test_the_log_scale_is_tried_only_where_it_could_differ():
    assert scales(1.0 + T) == [False, True]
    assert scales(10_000.0 + T) == scales(T - 1.0) == [False]


def test_the_jacobian_makes_the_two_scales_change_alike_with_the_unit(rng):
    x = np.exp(rng.normal(size=240))
    gaps = [white_model(unit * x, log=True).deviance - white_model(unit * x).deviance for unit in (1, 1_000)]
    assert gaps[0] == pytest.approx(gaps[1])


def test_what_each_term_costs(rng):
    data, short = data_of(rng.normal(size=240)), data_of(rng.normal(size=20))
    costs = [
        data.cost(event) for event in (data.line, Event(9, "level"), Event(9, "slope"), Event(9, "season"))
    ]
    assert costs == pytest.approx(np.log(240) + np.array([0, 9.5, 13.5, 13.5]))
    assert short.price == pytest.approx(np.log(50))


def test_what_a_season_costs(rng):
    x, months = rng.normal(size=240), np.datetime64("2000-01") + T
    foreseen, searched = (with_seasons(white_model(x, times), Season(12, (1, 2))) for times in (months, None))
    assert foreseen.seasons.cost == pytest.approx(np.log(240) * (1 + 3 / 20 + 4 / 2))
    assert searched.seasons.cost == pytest.approx(foreseen.seasons.cost + 3 * np.log(240))


def test_tied_values_have_noise_of_half_a_move_but_exact_steps_have_none(rng):
    assert data_of(3.0 * rng.binomial(1, 0.1, 240), outliers=False).floor == 1.5
    assert data_of(3.0 * (T // 60)).floor < 1e-4


def test_a_gap_counts_as_the_time_that_it_lasts(rng):
    assert data_of(rng.normal(size=5), [0, 1, 2, 7, 8]).gaps.tolist() == [1, 1, 1, 5, 1]


# The process


@pytest.mark.parametrize(
    ("make", "components"),
    [
        (lambda z: z[0], (True, False, False, False)),
        (lambda z: signal.lfilter([1], [1, -0.5], z[0]), (True, True, False, False)),
        (lambda z: z[0] + 0.3 * z[1].cumsum(), (True, False, True, False)),
        (lambda z: z[0].cumsum(), (False, False, True, False)),
        (lambda z: z[0] + 0.05 * z[1].cumsum().cumsum(), (True, False, False, True)),
    ],
    ids=["white", "AR(1)", "local level", "walk", "smooth trend"],
)
def test_the_process_is_the_one_simulated(make, components, rng):
    process = fit_process(white_model(make(rng.normal(size=(2, 2_000))))).process
    assert tuple(map(bool, process)) == components


def test_only_processes_that_come_close_get_an_exact_likelihood(rng):
    noise, level, slope = rng.normal(size=(3, 20_000))
    x = signal.lfilter([1], [1, 0.4], noise) + 0.5 * level.cumsum() + 0.02 * slope.cumsum().cumsum()
    (only,) = likely_processes(x, np.log(20_000), memory=True, drift=True)
    assert all(only)
    assert likely_processes(x, np.log(20_000), memory=False, drift=False) == [Process()]


def test_a_season_evolves_only_if_its_shape_alters(rng):
    steady = np.sin(T * np.pi / 6)
    turning = np.sin(T * np.pi / 6 + T / 100)
    models = [
        with_seasons(white_model(3 * wave + rng.normal(size=240)), Season(12, (1,)))
        for wave in (steady, turning)
    ]
    assert [fit_evolution(model).evolution > 0 for model in models] == [False, True]


# Weights


def settled(model):
    for _ in range(6):
        model = reweigh(model)
    return model


def test_a_wild_value_is_brought_back_to_the_knee(rng):
    model = settled(white_model(rng.normal(size=240) + 12 * (T == 100)))
    errors, variances = deletions(model)
    assert errors[100] / np.sqrt(variances[100] + model.weights.wild[100]) == pytest.approx(
        KNEE * model.sigma, rel=0.01
    )
    assert np.flatnonzero(outliers_of(model)).tolist() == [100]


def test_no_spike_costs_more_than_two_steps_round_it(rng):
    noise = rng.normal(size=240)
    starts = (first_model(data_of(noise + size * (T == 100))) for size in (0, 1e9))
    quiet, spiked = (settled(replace(start, events=(), process=Process())) for start in starts)
    assert 0 < spiked.criterion - quiet.criterion < 2 * quiet.data.cost(Event(100, "level"))
    assert spiked.sigma**2 == pytest.approx(
        quiet.sigma**2 * (1 + KNEE**2 / 240), rel=0.01
    )  # as if at the knee


@pytest.mark.parametrize("power", [0, 0.5, 1])
def test_the_sd_goes_as_a_power_of_the_level(power, rng):
    level = np.linspace(100, 2_000, 2_000)
    model = white_model(level + 5 * (level / 100) ** power * rng.normal(size=2_000), line=True)
    assert settled(model).weights.power == power


def test_no_power_is_fitted_where_the_level_hardly_moves(rng):
    level = np.linspace(1_000, 1_250, 10_000)
    assert reweigh(white_model(level * rng.normal(1, 0.001, 10_000), line=True)).weights.power == 0


def test_a_value_with_no_weight_still_has_a_variance_of_its_own(rng):
    model = replace(white_model(rng.normal(size=240)), process=Process(level=0.3))
    model = replace(model, weights=model.weights._replace(wild=1e10 * (T % 10 == 5)))
    assert deletions(model).variances.min() > 0.1


def test_a_noisy_stretch_has_its_own_variance(rng):
    scale = settled(white_model(rng.normal(size=240) * np.where(T < 120, 1, 4))).weights.scale
    # The log of a ratio of two SDs, each from 120 values, has a standard error of 0.09.
    assert np.log(scale[-1] / scale[0]) / 2 == pytest.approx(np.log(4), abs=3 * 0.09)


def test_a_standstill_does_not_outweigh_the_rest(rng):
    scale = reweigh(white_model(rng.normal(size=240) * (T >= 60))).weights.scale
    assert 4 < scale[-1] / scale[0] < 100


@pytest.mark.parametrize("days", [DAYS, DAYS[DAYS.day_of_week < 5]], ids=["all days", "working days"])
def test_a_noisy_weekday_has_its_own_variance(days, rng):
    period, is_noisy = days.day_of_week.nunique(), days.day_of_week == 3
    model = white_model(rng.normal(size=len(days)) * np.where(is_noisy, 4, 1), days)
    sds = np.sqrt(settled(with_seasons(model, Season(period, (1,)))).weights.by_phase)
    # Each is a mean size of 156 values, whose log has a standard error of 0.06.
    assert np.log(sds[is_noisy].mean() / sds[~is_noisy]) == pytest.approx(np.log(4), abs=3 * 0.06 * 2**0.5)


def test_a_few_values_in_each_phase_are_too_few_for_that(rng):
    x = rng.normal(size=70) * np.where(T[:70] % 7 < 3, 10, 1)
    assert not np.ptp(reweigh(with_seasons(white_model(x), Season(7, (1,)))).weights.by_phase)


def test_holidays_have_a_variance_of_their_own(rng):
    is_holiday = (DAYS.month == 12) & (DAYS.day > 11)
    model = white_model(rng.normal(size=len(DAYS)) * np.where(is_holiday, 6, 1), DAYS, outliers=False)
    year = find_holidays(model.data.timeline, 365.25, 9.0 * is_holiday)
    variances = reweigh(with_seasons(model, Season(7, (1,)), year)).weights.by_phase
    assert variances[is_holiday].min() > 4 * variances[~is_holiday].max()


def test_skewed_noise_is_credited_with_its_score_test(rng):
    x = rng.binomial(1, 0.25, 1_000) + rng.uniform(-0.5, -0.4, 1_000)  # with no value beyond the knee
    score = 1_000 * stats.skew(x) ** 2 / 6
    cost = reweigh(white_model(x, outliers=False)).weights.cost
    assert cost == pytest.approx(np.log(1_000) - score, rel=0.01)


# Seasons


def test_a_season_has_the_harmonics_that_were_simulated(rng):
    x = sum(np.sin(order * T * np.pi / 12) for order in (1, 2, 3)) + rng.normal(size=240)
    assert with_harmonics(white_model(x), Season(24)).seasons.terms == (Season(24, (1, 2, 3)),)


def test_a_week_leaves_to_the_day_what_is_the_days(rng):
    hours = np.arange(4 * 168)
    x = rng.normal(size=len(hours)) + 3 * rng.normal(size=168)[hours % 168]
    daily = with_seasons(white_model(x), Season(24, tuple(range(1, 13))))
    _, week = with_harmonics(daily, Season(168)).seasons.terms
    assert 6 in week.harmonics
    assert [order for order in week.harmonics if order % 7 == 0] == []


def test_a_year_of_days_has_at_most_twelve_harmonics(rng):
    x = rng.normal(size=len(DAYS)) + 30 * (DAYS.month == 8)
    assert with_harmonics(white_model(x, DAYS), Season(365.25)).seasons.terms[0].harmonics[-1] <= 12


@pytest.mark.parametrize(
    "is_holiday",
    [
        (DAYS.month == 7) & (DAYS.day == 4),
        (DAYS.month == 11) & (DAYS.day_of_week == 3) & (DAYS.day > 21) & (DAYS.day < 29),
        (DAYS.month == 5) & (DAYS.day_of_week == 0) & (DAYS.day > 24),
    ],
    ids=["4 July", "the fourth Thursday", "the last Monday"],
)
def test_a_holiday_is_found_under_its_own_rule(is_holiday):
    timeline = data_of(np.zeros(len(DAYS)), DAYS).timeline
    (rows,) = holiday_rows(timeline, find_holidays(timeline, 365.25, -9.0 * is_holiday))
    assert rows.tolist() == is_holiday.tolist()


def test_a_day_that_is_odd_only_once_is_no_holiday():
    timeline = data_of(np.zeros(400), DAYS[:400]).timeline
    assert find_holidays(timeline, 365.25, 9.0 * (np.arange(400) == 200)).holidays == ()


def test_the_criterion_integrates_out_the_seasons(rng):
    model = with_seasons(white_model(rng.normal(size=240)), Season(12, (1, 2)))
    assert model.criterion == pytest.approx(model.penalised)  # in white noise they cost nothing more
    model = replace(model, process=Process(level=1))
    seasons, level = model.seasons.shape_columns, np.ones((1, 240))

    def log_determinant(whiten):
        both, alone = whiten(np.vstack([level, seasons])), whiten(level)
        return np.linalg.slogdet(both @ both.T)[1] - np.log(np.sum(alone**2))

    restricted = log_determinant(model.covariance.whiten) - log_determinant(np.asarray)
    assert model.criterion - model.penalised == pytest.approx(restricted, abs=1e-6)


# Plain steps


def test_plain_steps_are_seen_on_a_steep_line(rng):
    assert plain_steps(5 * T + 12 * (T >= 100) + rng.normal(size=240), floor=0).tolist() == [100]


def test_plain_steps_are_seen_where_they_are_everywhere(rng):
    t = np.arange(2_400)
    found = plain_steps(6.5 * (t // 12 % 2) + rng.normal(size=len(t)), floor=0)
    # Each is 6.5 √(3/2) = 8 standard errors, against a limit of 5.
    assert np.mean(np.isin(np.arange(12, 2_400, 12), found)) > 0.7
