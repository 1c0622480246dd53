"""Lesson 1: the game."""

from cpdash.lessons.scenes.game import SCENES
from cpdash.lessons.spec import Lesson

LESSON = Lesson(
    name="game",
    scenes=SCENES,
    question="Can you spot the change?",
    takeaway="Not always, and nor can a test. Any judge can miss a change, or see one that is not there. A "
    "test lets you choose how often it raises a false alarm, provided the noise is of the kind it expects. "
    "The next lesson builds that test.",
    figures=(6,),
)
