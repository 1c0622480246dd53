"""The lessons, in order, and the words that introduce them."""

from collections.abc import Iterable

from cpdash.lessons import (
    comparison,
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
        comparison,
    )
}

QUESTION = "How can you tell that something has changed?"
INTRODUCTION = (
    "A river runs lower, a machine drifts out of true, a new law saves lives. The moment when a series of "
    "measurements changes is a **change-point**, and noise can both hide one and fake one. This course "
    "teaches how to find one, how to date and measure it, and when to doubt it."
)
SOURCE = (
    "The course follows a chapter by Paul Fearnhead and Piotr Fryzlewicz, “Detecting a Single Change-point”."
)


def minutes(lesson: Lesson) -> int:
    """An allowance, not a measurement: two a step, and five for the game."""
    return 2 * len(lesson.steps) or 5


def directions(lessons: Iterable[Lesson]) -> str:
    return (
        f"Allow about **{round(sum(map(minutes, lessons)), -1)} minutes**, in as many sittings as you like. "
        "You need only know what a mean and a standard deviation are. Each step asks a question: choose "
        "your prediction, press **Try** to see the picture and the reason, then press **Next**."
    )
