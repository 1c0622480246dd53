"""The sequential test, against brute force, simulation, and series whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import cpcore
from benchmarks import check as benchmark
from cpcore import Mark
from cpcore.changes.arguments import observations
from cpcore.changes.data import Assumptions
from cpcore.changes.process import Process
from cpcore.changes.search import first_model
from cpcore.monitor import Concern, TooFewError, watch
from cpcore.monitor.focus import Focus
from cpcore.monitor.scores import Noise, scores
from cpcore.monitor.threshold import CROSSING_INTEGRAL, HORIZON, threshold_for

N = 150
TIME = np.arange(N)


def step(tau, size):
    return size * (tau <= TIME)


@pytest.fixture
def noise(rng):
    return 100 + rng.normal(size=N)


def taus(x, **options):
    return [finding.tau for finding in watch(x, **options).findings]


def test_focus_equals_weighted_least_squares_at_every_look(rng):
    x, weights = rng.normal(size=40) + (np.arange(40) >= 25), rng.uniform(0.2, 5, 40)

    def squares(rows):
        return weights[rows] @ (x[rows] - np.average(x[rows], weights=weights[rows])) ** 2

    focus = Focus()
    assert focus.add(x[0], weights[0]).lr == 0
    for n in range(2, 41):
        lrs = [squares(slice(n)) - squares(slice(tau)) - squares(slice(tau, n)) for tau in range(1, n)]
        assert focus.add(x[n - 1], weights[n - 1]) == pytest.approx((max(lrs), np.argmax(lrs) + 1))


def test_focus_is_the_chapters_lr(noise):
    focus = Focus()
    *_, peak = (focus.add(value, 1.0) for value in noise)
    assert peak.lr == pytest.approx(np.nanmax(cpcore.lr_profile(noise, sigma=1.0, min_segment=1)))


@pytest.mark.parametrize("process", [Process(phi=0.5), Process(level=0.3), Process(1, 0.2, 0.1, 0.01)])
def test_scores_that_are_not_cut_off_are_the_accounts_innovations(noise, process):
    series = observations(noise, None, None)
    model = first_model(*series.scales(series.present, Assumptions()))
    judged = Noise(replace(model, process=process), 1.0, np.inf)
    errors, weights, values = np.array([*scores(noise, judged, 0, N)]).T
    assert_allclose(errors * weights**0.5, judged.covariance_from(0).whiten(noise - np.median(noise[:5])))
    assert_allclose(values, noise)


def test_the_crossing_integral_is_siegmunds():
    def nu(x):
        terms = np.arange(1, 20_000)
        return 2 / x**2 * np.exp(-2 * np.sum(stats.norm.cdf(-x * np.sqrt(terms) / 2) / terms))

    least = 0.05  # below which the series is slow to converge, and ν is all but 1
    assert least**2 / 2 + integrate.quad(lambda x: x * nu(x) ** 2, least, np.inf)[0] == pytest.approx(
        CROSSING_INTEGRAL, abs=0.005
    )


def test_the_threshold_holds_over_all_the_looks_and_wastes_no_more_than_half(rng):
    count, history, alpha = 2_000, 60, 0.1
    sums, largest = rng.normal(size=(count, history + HORIZON)).cumsum(axis=1), np.zeros(count)
    for n in range(history + 1, history + HORIZON + 1):
        tau = np.arange(1, n)
        lrs = (sums[:, : n - 1] - tau / n * sums[:, [n - 1]]) ** 2 * n / (tau * (n - tau))
        largest = np.maximum(largest, lrs.max(axis=1))
    error = np.sqrt(alpha * (1 - alpha) / count)
    assert alpha / 2 < np.mean(largest > threshold_for(alpha, 1, np.inf)) < alpha + 3 * error


def test_more_metrics_share_the_chance():
    assert threshold_for(0.05, 50, 100) == pytest.approx(threshold_for(0.001, 1, 100))


def test_the_benchmarks_remembered_fits_change_no_look(noise):
    x, looks = noise + step(66, 3), range(66, 74)
    with benchmark.remembered_fits():
        remembered = [benchmark.ours(x[:n]) for n in looks]
    assert remembered == [benchmark.ours(x[:n]) for n in looks]
    assert remembered[-1] and not remembered[0]


def test_a_finding_stays_until_the_series_returns(noise):
    x = noise + step(60, 8) - step(120, 8)
    with benchmark.remembered_fits():
        alarmed = [n for n in range(58, 130) if taus(x[:n])]
    assert alarmed[0] == 63
    assert alarmed == list(range(63, alarmed[-1] + 1))
    assert 120 <= alarmed[-1] <= 123
    assert taus(x) == []


@pytest.mark.parametrize("among", [1, 50])
@pytest.mark.parametrize("size", [30, -1e6])
def test_it_takes_three_values_to_tell_a_step_from_spikes(noise, size, among):
    found = [watch(noise + step(N - last, size), among=among) for last in (1, 2, 3)]
    assert [[each.tau for each in look.findings] for look in found] == [[], [], [N - 3]]
    assert found[0].outliers == (N - 1,)


@pytest.mark.parametrize("place", [0, 1, 30, N - 15, N - 4])
def test_a_lone_spike_is_no_finding_and_hides_none(noise, place):
    spiked = noise + 1e6 * (place == TIME)
    assert taus(spiked) == []
    (finding,) = watch(spiked + step(100, 8)).findings
    assert (finding.tau, finding.after - finding.before) == (100, pytest.approx(8, abs=0.6))  # 3.5 errors


def test_a_slow_first_few_runs_are_no_baseline(noise):
    assert taus(noise - step(3, 20)) == []


@pytest.mark.parametrize(("n", "tau"), [(20, 10), (20, 17), (N, 8), (N, 30)])
def test_a_step_is_found_however_old(noise, n, tau):
    assert taus((noise + step(tau, 10))[:n]) == [tau]


def test_a_metric_with_no_noise_alarms_at_any_step():
    size = np.full(N, 7e9)
    assert taus(size) == taus(0 * size) == taus(size + 8 * (TIME == 50)) == []
    (finding,) = watch(size + step(N - 3, 8)).findings
    assert (finding.interval, finding.after - finding.before) == ((N - 3, N - 3), pytest.approx(8, abs=1e-3))


def test_exact_steps_are_no_drift():
    found = watch(512.0 + step(30, 18) + step(50, 40))
    assert ([each.tau for each in found.findings], found.allows_gradual) == ([30, 50], False)


def test_counts_that_stop(rng):
    assert taus(rng.poisson(60, N) * (TIME < N - 4)) == [N - 4]


def test_positions_count_the_missing_values(noise):
    (finding,) = watch(np.where((TIME >= 90) & (TIME < 100), np.nan, noise + step(100, 10))).findings
    assert (finding.last_good, finding.tau) == (89, 100)


def test_a_creep_that_sets_in_is_not_learned_as_drift(noise):
    creeping = noise + 0.1 * np.maximum(TIME - 70, 0)
    assert all(taus(creeping[:n]) for n in (110, 130, N))
    assert watch(creeping, trend=True).allows_gradual


def test_a_trend_from_the_start_is_usual_and_a_step_on_it_is_not(noise):
    rising = noise + 0.3 * TIME
    assert taus(rising) == []
    assert taus(rising + step(N - 5, 8)) == [N - 5]
    assert taus(rising, trend=False)


def test_a_jump_in_a_random_walk(rng):
    walk = rng.normal(size=N).cumsum()
    assert taus(walk + 40 * (TIME == N - 5), trend=True) == []
    assert taus(walk + step(N - 5, 40), trend=True) == [N - 5]


def test_a_season_a_driver_and_a_control_are_allowed_for(noise, rng):
    days = pd.date_range("2024-01-01", periods=N)
    assert taus(noise + 20 * (days.day_of_week > 4) + step(140, 8), times=days) == [140]
    assert taus(noise + 20 * (TIME % 7 > 4) + step(140, 8), season=7) == [140]

    sale = (TIME % 37 < 6).astype(float)
    assert taus(noise + 20 * sale + step(100, 8), drivers={"sale": sale}) == [100]

    shared = 3 * rng.normal(size=N) + step(120, 20)
    controls = 100 + shared[:, np.newaxis] + rng.normal(size=(N, 4))
    assert taus(noise + shared) and not taus(noise + shared, controls=controls)


def test_a_new_machine_is_no_finding(noise):
    machine = np.where(TIME < N - 6, "old", "new")
    assert taus(noise + step(N - 6, 30), drivers={"machine": machine}) == []


@pytest.mark.parametrize(
    ("steps", "concern", "expected"),
    [
        ({60: 10}, Concern("down"), []),
        ({60: -10}, Concern("down"), [60]),
        ({60: 10}, Concern(min_share=0.12), []),
        ({60: 10}, Concern(min_size=8), [60]),
        ({60: 8, 100: 12}, Concern(min_share=0.15), [100]),  # small steps add up
        ({60: 20, 100: -10}, Concern("up"), [60]),  # half mended
        ({60: 10, 100: -20}, Concern("up"), []),  # more than mended
        ({60: -10, 70: 10}, Concern("up"), []),  # a lucky spell
        ({60: -10, 100: 10}, Concern("up"), [100]),  # a gain that was lost
    ],
)
def test_what_matters(noise, steps, concern, expected):
    assert taus(noise + sum(step(*each) for each in steps.items()), concern=concern) == expected


@pytest.mark.parametrize(
    ("mark", "expected"),
    [
        (Mark("change", 60), [100]),
        (Mark("change", 100), []),
        (Mark("no change", 100), [60]),
        (Mark("ignore", 100, N - 1), [60]),
        (Mark("change", 120, 130), [60, 100]),  # it ended, and so accepts nothing
    ],
)
def test_marks(noise, mark, expected):
    assert taus(noise + step(60, 10) + step(100, 10), marks=[mark]) == expected


def test_the_accepted_level_is_the_baseline(noise):
    assert taus(noise + step(60, 10) - step(100, 10), marks=[Mark("change", 60)]) == [100]


def test_refusals(noise):
    with pytest.raises(TooFewError, match="19 values are too few"):
        watch(noise[:19])
    with pytest.raises(ValueError, match="too many"):
        watch(np.ones(10_001))
    with pytest.raises(ValueError, match="oldest to the newest"):
        watch(noise, -TIME)
