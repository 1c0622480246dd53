"""The steps of the course: their answers, and what their pictures show before and after Try."""

from importlib.resources import files

import numpy as np
import pytest

from cpdash.charts.panel import as_csv
from cpdash.cli import main
from cpdash.lessons.stage import GHOST, staged
from tests.lessons import LESSONS, ONE_PROCESS, drawn, trace

pytestmark = ONE_PROCESS
ANSWERS = {
    "simulate": ["6", "Less than half the time", "About 4", "Far less often", "About 80%"],
    "thresholds": ["Over half the time", "Rises a little", "By about a quarter", "Gumbel limit"],
    "false_positives": ["At the ends", "None", "Mostly at the ends", "It grows"],
    "power": ["About half", "Stays about the same", "About 30%", "About 30 times"],
    "estimation": ["Hardly at all", "It falls to a quarter, or less", "Double, or more", "3 to 20 points"],
    "multiple_changes": ["Quite often", "Yes", "No", "More often than not", "Between them"],
    "model_error": ["Doesn't help", "Usually", "It removes most or all", "Easier to find"],
    "other_models": ["Neither", "The same", "The jump", "The same"],
    "real_series": [
        "Years before the law",
        "Most of the time",
        "It rises a lot",
        "At the law",
        "Almost nothing",
    ],
    "comparison": [
        "The difference wins",
        "Lower",
        "Nearly that of the series alone",
        "The series alone",
        "Hardly ever",
    ],
}
TAUGHT = [name for name, lesson in LESSONS.items() if lesson.steps]


@pytest.mark.parametrize("name", TAUGHT)
def test_steps_come_out_as_their_reasons_say_at_any_seed(name):
    for step, right in zip(LESSONS[name].steps, ANSWERS[name], strict=True):
        seeded = "seed" in LESSONS[name].scenes[step.view].defaults
        for draw in [{"seed": seed} for seed in range(2)] if seeded else [{}]:
            before, after = (drawn(name, step.view, **each, **draw) for each in (step.start, step.finish))
            assert step.marked(before, after)[0] == right, (step.question, draw)


@pytest.mark.parametrize("name", TAUGHT)
def test_a_picture_waits_for_the_prediction_and_then_keeps_a_ghost(name):
    for step in LESSONS[name].steps:
        scene = LESSONS[name].scenes[step.view]
        before = staged(scene, scene.defaults | step.start, step, veiled=step.veiled)
        after = staged(scene, scene.defaults | step.finish, step)
        if step.veiled:
            assert not trace(before, scene.spoilers)
            assert trace(after, scene.spoilers)
        assert as_csv(before.panels) != as_csv(after.panels), step.question
        assert not trace(before, GHOST)
        assert bool(trace(after, GHOST)) == bool(step.ghosts)


@pytest.mark.parametrize("name", LESSONS)
def test_headings_ask_and_the_quiz_hides_the_telling_curves(name):
    lesson = LESSONS[name]
    assert all(each.question.endswith("?") for each in (lesson, *lesson.steps, *lesson.scenes.values()))
    for scene in lesson.scenes.values():
        assert bool(trace(staged(scene, scene.defaults), scene.spoilers)) == bool(scene.spoilers)
        assert not trace(staged(scene, scene.defaults, veiled=True), scene.spoilers)


def test_hidden_answers_leave_no_dot_at_the_power_and_no_histogram_of_peaks():
    for name, telling in (("power", ("Power", "Your")), ("thresholds", ("Peaks", "Latest"))):
        for view, scene in LESSONS[name].scenes.items():
            left = trace(staged(scene, scene.defaults, veiled=True), telling)
            assert left is None or left.mark == "upright", view


def test_each_step_of_the_comparison_and_the_first_on_counts_alter_one_setting():
    for name, steps in (("comparison", slice(None)), ("other_models", slice(1))):
        for step in LESSONS[name].steps[steps]:
            defaults = LESSONS[name].scenes[step.view].defaults
            start, finish = defaults | step.start, defaults | step.finish
            assert sum(start[key] != finish[key] for key in defaults) == 1, step.question


@pytest.mark.parametrize("term", ["3 df", "autocorrelation", "anscombe", "rescaled", "control", "shock"])
def test_a_term_is_in_a_steps_words_before_it_is_on_a_chart_or_a_control(term):
    for name in TAUGHT:
        for step in LESSONS[name].steps:
            if term in step.setup.lower():
                return
            scene = LESSONS[name].scenes[step.view]
            views = [drawn(name, step.view, **each) for each in (step.start, step.finish)]
            shown = [
                *(panel.description for view in views for panel in view.panels),
                *(
                    f"{each.label} {each.show(step.finish.get(each.name, each.default))}"
                    for each in scene.main
                ),
                views[-1].sentence,
            ]
            assert term not in " ".join(shown).lower(), step.question
    pytest.fail(f"No step explains {term}.")


@pytest.mark.parametrize("seed", range(5))
def test_a_typical_series_does_what_most_do(seed):
    for settings in ({"size": 0.0}, {"location": 5}, {"size": 0.0, "noise": "AR(1), 0.8"}):
        view = drawn("simulate", "Truth and estimate", typical=True, seed=seed, **settings)
        alarm = np.nanmax(trace(view, "LR").y) > view.facts["threshold"]
        assert alarm == (view.facts["rate"] > 0.5)


def test_the_split_worked_by_hand_is_the_best():
    savings = [drawn("simulate", "By hand", cut=cut).facts["lr"] for cut in range(1, 10)]
    assert max(savings) == drawn("simulate", "By hand").facts["lr"] == 10


def test_the_account_says_of_the_law_what_its_takeaway_reports(capsys):
    main(["changes", str(files("cpdash.examples") / "uk_driver_deaths.csv")])
    assert "from February 1983 (tentative)" in capsys.readouterr().out
    assert drawn("real_series", "Seat belts", since=1975, adjusted=True).facts["month"] == "February 1983"
