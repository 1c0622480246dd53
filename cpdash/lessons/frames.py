"""A scene drawn at every stop of one slider, packed for the browser to play during a drag.

A frame is exactly what the page would show on release. Each chart in it is split into its look (layout and
styles), which seldom changes, its axes' ranges, and the data that move. Whatever repeats is sent once.
"""

import base64
import html
import json
import math
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from cpcore.engine import reporting
from cpdash.figures.spec import Setting
from cpdash.lessons.spec import TRACED, Scene, Step, Values
from cpdash.lessons.stage import charts, staged

MOVING = ("x", "y", "text", "textposition", "error_y")
BUDGET = 2.5  # seconds for one slider's frames, away from the defaults
GRACE = 0.3  # by which the work may fall behind that pace before it is dropped
SPELL, SHARE = 8.0, 0.1  # seconds of such work at a stretch, and the share of time for it after that
MOST_CHARACTERS = 3_000_000


@dataclass(frozen=True)
class Reel:
    """The frames of one handle of one slider. Equal reels have equal frames."""

    scene: Scene
    slider: Setting
    handle: int
    others: tuple[tuple[str, Any], ...]
    """The settings, with None where the handle's value goes."""
    step: Step | None
    veiled: bool
    shared: bool
    """At the defaults or a step's settings, where the work is done once for all, and so is never dropped."""

    def at(self, option: Any) -> Values:
        values = dict(self.others)
        pair = values[self.slider.name]
        moved = tuple(sorted(option if end is None else end for end in pair)) if pair else option
        return values | {self.slider.name: moved}


def _without(value: Any, handle: int) -> Any:
    if isinstance(value, tuple):
        return tuple(None if index == handle else end for index, end in enumerate(value))
    return None


def reels(scene: Scene, values: Values, step: Step | None = None, veiled: bool = False) -> list[Reel]:
    """One for each handle that the charts follow."""

    def others(settings: Values, slider: Setting, handle: int) -> tuple[tuple[str, Any], ...]:
        settings = settings | {slider.name: _without(settings[slider.name], handle)}
        if scene.pointer and scene.pointer.trail and scene.pointer.slider == slider.name:
            settings[TRACED.name] = (TRACED.options[0], TRACED.options[-1])  # the browser masks the trail
        return tuple(settings.items())

    usual = scene.defaults | (step.finish if step else {})
    return [
        Reel(scene, slider, handle, fixed, step, veiled, fixed == others(usual, slider, handle))
        for slider in scene.main
        if slider.widget in ("steps", "per cent") and slider.name not in scene.costly
        for handle in range(np.size(slider.default))
        for fixed in [others(values, slider, handle)]
    ]


def _encoded(value: Any) -> str:
    """An array as 32-bit floats in base 64, and anything else as JSON, which starts with a bracket."""
    if isinstance(value, np.ndarray):
        return base64.b64encode(value.astype("<f4").tobytes()).decode()
    return json.dumps(value, default=np.ndarray.tolist)


class _TooCostlyError(Exception):
    pass


def _record(reel: Reel) -> dict[str, Any]:
    pool: dict[str, int] = {}
    frames: list[dict[str, Any]] = []
    start, budget, options = time.monotonic(), math.inf if reel.shared else BUDGET, reel.slider.options

    def pooled(value: Any) -> int:
        return pool.setdefault(_encoded(value), len(pool))

    def keep_pace(fraction: float = 0) -> None:
        if time.monotonic() - start > GRACE + budget * (len(frames) + 1) / len(options):
            raise _TooCostlyError

    with reporting(keep_pace):
        for option in reversed(options):  # the longest series first, to find out early
            keep_pace()
            view, drawn = staged(reel.scene, reel.at(option), reel.step, veiled=reel.veiled), []
            for spec, _ in charts(view):
                moving = [
                    {key: pooled(trace.pop(key)) for key in MOVING if key in trace} for trace in spec["data"]
                ]
                ranges = {name: axis.pop("range") for name, axis in spec["layout"].items() if "axis" in name}
                drawn.append({"look": pooled(spec), "ranges": pooled(ranges), "moving": moving})
            sentence = re.sub(r"\*\*(.+?)\*\*", r"<strong>\1</strong>", html.escape(view.sentence))
            frames.append({"charts": drawn, "sentence": sentence})
            if sum(map(len, pool)) > MOST_CHARACTERS:
                raise _TooCostlyError
    return {"pool": list(pool), "frames": frames[::-1]}


class _Allowance:
    """Frames are a luxury: one reel at a time, and beyond a first spell only a share of the server's time."""

    def __init__(self) -> None:
        self.turn, self.paid_at = threading.Lock(), -math.inf

    @contextmanager
    def spending(self, shared: bool) -> Iterator[None]:
        in_debt = self.paid_at - time.monotonic() > SPELL / SHARE
        if (in_debt and not shared) or not self.turn.acquire(blocking=shared):
            raise _TooCostlyError
        start = time.monotonic()
        try:
            yield
        finally:
            if not shared:
                self.paid_at = max(self.paid_at, start) + (time.monotonic() - start) / SHARE
            self.turn.release()


_allowance = _Allowance()


@lru_cache(maxsize=96)
def _pack(reel: Reel) -> dict[str, Any]:
    with _allowance.spending(reel.shared):
        return _record(reel)


def pack(reel: Reel) -> dict[str, Any] | None:
    """None if the frames would cost too much, as they sooner do on a busy server."""
    try:
        return _pack(reel)
    except _TooCostlyError:
        return None
