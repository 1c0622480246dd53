"""Computes the course's own pictures and frames while the server is idle, before anyone asks for them."""

import os
import threading
from collections.abc import Collection
from contextlib import suppress

from cpdash.lessons import frames, traffic
from cpdash.lessons.course import LESSONS
from cpdash.lessons.reels import reels
from cpdash.lessons.spec import Lesson
from cpdash.lessons.stage import drawn

_unstarted = threading.Lock()


def warm(lessons: Collection[Lesson]) -> None:
    """Every step's pictures first, since a student waits for those. Then the frames, lesson by lesson."""
    wanted = []
    for lesson in lessons:
        for step in lesson.steps:
            scene = lesson.scenes[step.view]
            for settings in (step.start, step.finish):
                traffic.give_way()
                drawn(scene, scene.defaults | settings, step)
            wanted += reels(scene, scene.defaults | step.finish, step)
        explored = next(iter(lesson.scenes.values()))
        wanted += reels(explored, explored.defaults)
    for film in map(frames.film_of, wanted):
        while not film.is_whole:
            traffic.give_way()
            film.add_frame()


def _warm_until_exit() -> None:
    with suppress(RuntimeError):  # the simulations' pool refuses work once the server is stopping
        warm(LESSONS.values())


def start() -> None:
    """Once for each server, unless CPDASH_WARM is 0."""
    if os.environ.get("CPDASH_WARM") != "0" and _unstarted.acquire(blocking=False):
        threading.Thread(target=_warm_until_exit, name="cpdash warming", daemon=True).start()
