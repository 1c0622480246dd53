"""Charts packed as frames, in the form that `assets/live.js` plays.

Each chart is split into its look (layout and styles), which seldom changes, its axes' ranges, and the data
that move. Each of those is a place in a pool of texts, so that whatever repeats is sent once.
"""

import base64
import html
import json
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from cpdash.charts.draw import Spec
from cpdash.lessons.spec import TRACED, Scene, Values

MOVING = ("x", "y", "text", "textposition", "error_y")

Frame = dict[str, Any]
Pack = dict[str, Any]
"""Some frames, and the pool that they draw on."""


def _encoded(value: Any) -> str:
    """An array as 32-bit floats in base 64, and anything else as JSON, which starts with a bracket."""
    if isinstance(value, np.ndarray):
        return base64.b64encode(value.astype("<f4").tobytes()).decode()
    return json.dumps(value, default=np.ndarray.tolist)


class Pool:
    def __init__(self) -> None:
        self._places: dict[str, int] = {}
        self.characters = 0

    def _place(self, value: Any) -> int:
        if (text := _encoded(value)) not in self._places:
            self._places[text] = len(self._places)
            self.characters += len(text)
        return self._places[text]

    def _chart(self, spec: Spec, description: str) -> dict[str, Any]:
        moving = [{key: self._place(each.pop(key)) for key in MOVING if key in each} for each in spec["data"]]
        axes = {name: axis for name, axis in spec["layout"].items() if "axis" in name}
        # As precise as the data and no more, or a label at the very end of an axis could fall off it.
        ranges = {name: np.array(axis.pop("range"), "f4") for name, axis in axes.items() if "range" in axis}
        return {
            "look": self._place(spec),
            "ranges": self._place(ranges),
            "moving": moving,
            "description": self._place([description]),
        }

    def frame(self, charts: Iterable[tuple[Spec, str]], sentence: str = "") -> Frame:
        """`charts` come with their text alternatives, and are taken apart."""
        return {
            "charts": [self._chart(*chart) for chart in charts],
            "sentence": re.sub(r"\*\*(.+?)\*\*", r"<strong>\1</strong>", html.escape(sentence)),
        }

    def pack(self, frames: Iterable[Frame | None]) -> Pack:
        return {"pool": list(self._places), "frames": list(frames)}


def pointing(scene: Scene, values: Values) -> dict[str, Any] | None:
    """What the player needs in order to follow a drag along the chart, if the scene has one."""
    if not (pointer := scene.pointer):
        return None
    traced = [TRACED.options.index(end) for end in values.get(TRACED.name, ())]
    return {"key": pointer.slider, "places": pointer.places(values), "trail": pointer.trail, "traced": traced}
