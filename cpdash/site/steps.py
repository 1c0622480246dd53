"""A page for each step: its two pictures, its answer to each prediction, and the frames of its sliders."""

from collections.abc import Iterator
from typing import Any

from cpdash.figures.spec import Setting
from cpdash.formatting import listing
from cpdash.lessons import frames
from cpdash.lessons.packing import Pool, pointing
from cpdash.lessons.reels import Reel, reels
from cpdash.lessons.spec import Lesson, Scene, Step, Values
from cpdash.lessons.stage import charts, drawn, staged
from cpdash.site.templating import File, Outline, frames_file, markdown, page, stop_page

MOST_COSTLY_STOPS = 15  # a costly slider with more would take too long to build, and is left to the app


def _labels(slider: Setting) -> list[str]:
    return [f"{each}%" if slider.widget == "per cent" else slider.show(each) for each in slider.options]


def handle(reel: Reel, values: Values) -> dict[str, Any]:
    """What the player and the page need to know of a reel. Its tag names it in the page's links."""
    slider, value = reel.slider, values[reel.slider.name]
    is_pair = isinstance(value, tuple)
    return {
        "key": slider.name,
        "handle": reel.handle,
        "stop": slider.options.index(value[reel.handle] if is_pair else value),
        "tag": f"{slider.name}_{reel.handle + 1}" if is_pair else slider.name,
        "label": f"{slider.label} ({reel.handle + 1} of {len(value)})" if is_pair else slider.label,
        "hint": slider.hint,
        "labels": _labels(slider),
    }


def _offered(scene: Scene, step: Step) -> list[Reel]:
    return [
        reel
        for reel in reels(scene, scene.defaults | step.finish, step, costly=True)
        if reel.slider.name not in scene.costly or len(reel.slider.options) <= MOST_COSTLY_STOPS
    ]


def _step_files(outline: Outline, lesson: Lesson, stop: int, step: Step) -> Iterator[File]:
    scene, pool = lesson.scenes[step.view], Pool()
    start, finish = scene.defaults | step.start, scene.defaults | step.finish
    before = drawn(scene, start, step)
    asked, after = staged(scene, start, step, veiled=step.veiled), staged(scene, finish, step)
    offered = _offered(scene, step)
    handles = [handle(reel, finish) for reel in offered]
    packs = {each["tag"]: frames.pack(reel) for each, reel in zip(handles, offered, strict=True)}
    script, text = frames_file(f"{lesson.name}-{stop}", packs)
    yield script, text

    answers = {guess: step.answer(guess, before, after) for guess in ("", *step.choices)}
    data = {
        "kind": "step",
        "pictures": pool.pack([pool.frame(charts(view)) for view in (asked, after)]),
        "widths": [asked.widths, after.widths],
        "answers": {guess: [is_right, markdown(words)] for guess, (is_right, words) in answers.items()},
        "moves": start != finish,
        "handles": handles,
        "pointer": pointing(scene, finish),
        "frames": script,
    }
    absent = [f"**{each.label}**" for each in scene.main if each not in (reel.slider for reel in offered)]
    parts = {"lesson": lesson, "stop": stop, "step": step, "setup": step.posed(before)}
    yield (
        stop_page(lesson, stop),
        page("step.html", outline, data=data, absent=absent and listing(absent), **parts),
    )


def step_files(outline: Outline, lesson: Lesson) -> Iterator[File]:
    for stop, step in enumerate(lesson.steps, start=1):
        yield from _step_files(outline, lesson, stop, step)
