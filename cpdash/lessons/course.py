"""The lessons, in order."""

from cpdash.lessons import (
    estimation,
    false_positives,
    game,
    model_error,
    multiple_changes,
    other_models,
    power,
    real_series,
    simulate,
    thresholds,
)
from cpdash.lessons.spec import Lesson

LESSONS = {
    module.LESSON.name: module.LESSON
    for module in (
        game,
        simulate,
        thresholds,
        false_positives,
        power,
        estimation,
        multiple_changes,
        model_error,
        other_models,
        real_series,
    )
}


def minutes(lesson: Lesson) -> int:
    """An allowance, not a measurement: two a step, and five for the game."""
    return 2 * len(lesson.steps) or 5
