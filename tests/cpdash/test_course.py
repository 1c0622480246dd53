"""The steps of the course: their answers, and what their pictures show before and after Try."""

import numpy as np
import pytest

from cpdash.lessons.stage import GHOST, staged
from tests.lessons import LESSONS, drawn, trace

ANSWERS = {
    "simulate": ["6", "Less than half the time", "About 4", "Far less often", "About 80%"],
    "thresholds": ["Over half the time", "Rises a little", "By about a quarter", "Gumbel limit"],
    "false_positives": ["At the ends", "None", "Mostly at the ends", "It grows"],
    "power": ["About half", "Stays about the same", "About 30%", "About 30 times"],
    "estimation": ["Hardly at all", "A quarter, or less", "Double, or more", "3 to 20 points"],
    "multiple_changes": ["Quite often", "Yes", "No", "More often than not", "Between them"],
    "model_error": ["Doesn't help", "Usually", "It removes most or all", "Easier to find"],
    "other_models": ["Neither", "The same", "The jump", "The same"],
    "real_series": [
        "Years before the law",
        "Most of the time",
        "It rises a lot",
        "Within a month or two of the law",
        "Almost nothing",
    ],
}
TAUGHT = [name for name, lesson in LESSONS.items() if lesson.steps]


@pytest.mark.parametrize("name", TAUGHT)
def test_steps_come_out_as_their_reasons_say_at_any_seed(name):
    for step, right in zip(LESSONS[name].steps, ANSWERS[name], strict=True):
        seeded = "seed" in LESSONS[name].scenes[step.view].defaults
        for draw in [{"seed": seed} for seed in range(3)] if seeded else [{}]:
            before, after = (drawn(name, step.view, **each, **draw) for each in (step.start, step.finish))
            assert step.marked(before, after)[0] == right, (step.question, draw)


@pytest.mark.parametrize("name", TAUGHT)
def test_a_picture_waits_for_the_prediction_and_then_keeps_a_ghost(name):
    for step in LESSONS[name].steps:
        scene = LESSONS[name].scenes[step.view]
        before = staged(scene, scene.defaults | step.start, veiled=step.veiled)
        after = staged(scene, scene.defaults | step.finish, step)
        assert bool(trace(before, "Veil")) == step.veiled
        assert not trace(before, GHOST)
        assert not trace(after, "Veil")
        assert bool(trace(after, GHOST)) == bool(step.ghosts)


@pytest.mark.parametrize("name", LESSONS)
def test_headings_ask_and_each_spoiler_names_a_trace(name):
    lesson = LESSONS[name]
    assert all(each.question.endswith("?") for each in (lesson, *lesson.steps, *lesson.scenes.values()))
    for scene in lesson.scenes.values():
        hidden = staged(scene, scene.defaults, veiled=True)
        assert bool(trace(hidden, "Veil")) == bool(scene.spoilers)


@pytest.mark.parametrize("seed", range(5))
def test_a_typical_series_does_what_most_do(seed):
    for settings in ({"size": 0.0}, {"location": 5}, {"size": 0.0, "noise": "AR(1), 0.8"}):
        view = drawn("simulate", "Truth and estimate", typical=True, seed=seed, **settings)
        alarm = np.nanmax(trace(view, "LR").y) > view.facts["threshold"]
        assert alarm == (view.facts["rate"] > 0.5)
