"""The numbers that lessons compute for themselves."""

import re

import numpy as np
import pytest
from scipy import linalg, stats

import cpcore
from cpcore.models import MODELS, mad_sigma
from cpdash.lessons.scenes import (
    comparison,
    false_positives,
    game,
    other_models,
    thresholds,
    winners_curse,
)
from cpdash.lessons.view import over_splits
from tests.lessons import LESSONS, ONE_PROCESS, drawn, trace

pytestmark = ONE_PROCESS


def test_exact_density_of_a_single_split_is_chi_squared():
    grid, density = thresholds.exact_density(20, 10)
    np.testing.assert_allclose(density, stats.chi2.pdf(grid, 1), rtol=0.01)


def test_exact_density_integrates_to_the_tail():
    grid, density = thresholds.exact_density(100, 1)
    between = -np.diff(cpcore.tail_probability(100, grid[[0, -1]]))
    assert np.trapezoid(density, grid) == pytest.approx(between[0], abs=1e-3)


def test_cusum_correlation_is_that_of_the_contrasts():
    first, second = (other_models.contrast_vector(MODELS["mean"], 50, tau, 0) for tau in (5, 30))
    assert false_positives.correlation(50, 30, 5) == pytest.approx(first @ second)


def test_ar1_contrast_has_unit_variance_and_ignores_the_level():
    vector = other_models.contrast_vector(MODELS["ar1"], 30, 10, 0.8)
    assert vector @ linalg.toeplitz(0.8 ** np.arange(30)) @ vector == pytest.approx(1)
    assert vector.sum() == pytest.approx(0, abs=1e-12)


def test_tabulated_correction_follows_the_real_one():
    _, raw, corrected = winners_curse.sizes(100, 0.5, 50, 0)
    found = (cpcore.detect(x, sigma=1) for x in cpcore.simulate_series(100, size=0.5, n_series=100))
    real = np.array([each.corrected_size() for each in found if each.detected])
    assert np.abs((corrected[: len(real)] - real) / raw[: len(real)]).max() < 0.05


def test_a_test_told_the_split_is_a_z_test():
    assert "would manage **71%**" in drawn("power", "By size").sentence
    told = trace(drawn("power", "By size"), "If told")
    assert told.y[50] == pytest.approx(stats.ncx2.sf(stats.chi2.isf(0.05, 1), 1, 100 * 0.5**2 / 4))


def test_a_far_peak_does_not_find_the_change():
    view = drawn("simulate", "Truth and estimate", size=0.25, seed=3, noise="AR(1), 0.8")
    assert "after observation 94" in view.sentence
    assert "in the wrong place" in view.sentence


def test_the_window_lowers_the_lr_at_first_and_raises_it_in_the_chapters_case():
    scene = LESSONS["multiple_changes"].scenes["Jumps in level"]
    assert "**lower**" in scene.draw(**scene.defaults).sentence
    assert "**higher**" in scene.draw(**scene.defaults | scene.actions[0].change({})).sentence


def test_the_winners_curse_comes_of_low_power():
    low, high = (drawn("estimation", "Winner's curse", n=n) for n in (100, 400))
    for view, expected in ((low, 0.631), (high, 0.071)):  # measured apart from this code
        bars = trace(view, "At the best split")
        spread = np.sqrt(np.cov(bars.x, aweights=bars.y)) / 0.5
        error = spread / np.sqrt(view.facts["power"] * winners_curse.SERIES)
        assert view.facts["excess"] == pytest.approx(expected, abs=3 * np.sqrt(2) * error)


def test_a_minimum_segment_reconciles_the_tests_for_counts():
    rare = {"n": 1_000, "rate": 0.1, "rise": 50}
    free, limited = (drawn("other_models", "Counts", **rare, segment=each).facts for each in (0.0, 10.0))
    error = np.sqrt(2 * 0.25 / 200)  # of a difference in power, at most
    assert free["poisson"] - free["anscombe"] > 3 * error
    assert abs(limited["poisson"] - limited["anscombe"]) < 2 * error


@pytest.mark.parametrize("n", [20, 30, 100])
def test_evenly_spread_splits_give_even_bars(n):
    np.testing.assert_allclose(over_splits("", np.arange(1, n), n, "", per=n - 1).y, 1 / 20)


def test_a_legend_names_what_differs():
    names = [each.name for each in drawn("false_positives", "Where they fall").panels[0].traces]
    assert names == ["A: Gaussian noise, every split", "B: Gaussian noise, minimum segment 10"]


def test_the_printed_mad_formula_is_the_one_in_use(rng):
    x, factor = rng.standard_normal(50), re.search(r"sigma=([\d.]+)", LESSONS["estimation"].formulas)[1]
    printed = float(factor) * stats.median_abs_deviation(np.diff(x)) / np.sqrt(2)
    assert mad_sigma(x) == pytest.approx(printed, rel=1e-4)


def test_a_misplaced_split_is_not_said_to_flatter_the_size():
    sentence = drawn("estimation", "Winner's curse", size=2.0, location=1).sentence
    assert "shrinks the estimate" in sentence
    assert "flatters" not in sentence


@pytest.mark.parametrize("name", LESSONS)
def test_a_key_means_one_thing_in_a_lesson(name):
    """Or a value could stay on screen from one view to the next, and yet be missing from the link."""
    settings = {each for scene in LESSONS[name].scenes.values() for each in scene.settings}
    assert len(settings) == len({each.name for each in settings})


@pytest.mark.parametrize("seed", range(3))
def test_game_deals_fairly_and_keeps_score(seed):
    rounds = game.deal(seed)
    assert [each.stage for each in rounds[:: game.EACH]] == list(game.STAGES)
    assert all(
        sum(each.tau == 0 for each in rounds if each.stage == stage) in (1, 2) for stage in game.STAGES
    )
    changes, quiet = sum(each.tau > 0 for each in rounds), sum(each.tau == 0 for each in rounds)

    def score(answers, player=0):
        return list(game.play(1, 50, seed, ".".join(map(str, answers))).table[player].values())[1:]

    assert score(each.tau for each in rounds) == [f"{changes} of {changes}", f"0 of {quiet}"]
    assert score(each.tau + 11 for each in rounds) == [f"0 of {changes}", f"{quiet} of {quiet}"]
    assert score(["x", "-1", "100", "²"]) == ["0 of 0", "0 of 0"]
    peaks = [cpcore.lr_profile(each.x, sigma=1) for each in rounds]
    calls = [(lr.argmax() + 1) * (lr.max() > cpcore.threshold(100)) for lr in peaks]
    assert score(calls) == score(calls, player=1)


def test_next_round_leaves_only_a_round_that_is_answered():
    scene = LESSONS["game"].scenes["Play"]
    onward = next(action.change for action in scene.actions if action.key == "next")
    after = [onward({"round": each, "answers": "0"})["round"] for each in (1, 2, game.RESULTS)]
    assert after == [2, 2, game.RESULTS]


def test_game_shows_nothing_but_the_data_until_it_is_answered():
    assert [each.name for each in drawn("game", "Play").panels[0].traces] == ["Data", "Your split"]


@pytest.mark.parametrize(
    ("shared", "controls", "size", "shock", "reached"),
    [(0.0, 1, 0.5, 0, 0), (0.6, 3, 0.4, 0, 0), (0.8, 5, 0, 0.6, 0), (0.9, 20, 0.5, 0, 0.7)],
)
def test_a_comparisons_exact_powers_are_those_of_its_own_series(shared, controls, size, shock, reached):
    settings = {"shared": shared, "n_controls": controls, "size": size, "shock": shock, "reached": reached}
    draws = [comparison.simulated(**settings, seed=seed) for seed in range(3_000)]
    facts, threshold = comparison.compare(**settings, seed=0).facts, cpcore.threshold(comparison.N)
    for name, variance, rows in (
        ("alone", 1, np.array([series for series, _ in draws])),
        ("compared", facts["variance"], np.array([series - others.mean(axis=0) for series, others in draws])),
    ):
        assert rows.var(axis=0).mean() == pytest.approx(variance, rel=0.02)
        alarms = [cpcore.cusum(row).max() ** 2 / variance > threshold for row in rows]
        assert stats.binomtest(int(sum(alarms)), len(rows), facts[name]).pvalue > 0.001


def test_a_difference_wins_just_where_the_formulas_say():
    for controls in comparison.COUNTS:
        for shared in comparison.SHARED.options:
            facts = drawn("comparison", "Shared noise", shared=shared, n_controls=controls).facts
            gain = round(facts["compared"] - facts["alone"], 9)
            assert np.sign(gain) == np.sign(shared - 1 / (controls + 1))


def test_a_shock_leaves_the_differences_curve_where_it_was():
    calm, shocked = (trace(drawn("comparison", "A shock", shock=each), "LR", 3).y for each in (0.0, 1.0))
    np.testing.assert_allclose(calm, shocked, atol=1e-9)
