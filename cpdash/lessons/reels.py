"""Which frames a drag needs: a scene at every stop of one slider, with the other settings held."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cpdash.figures.spec import Setting
from cpdash.lessons.spec import TRACED, Scene, Step, Values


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
    """At the defaults or a step's settings, where the work is done once for all, and is never cut short."""

    def at(self, option: Any) -> Values:
        values = dict(self.others)
        pair = values[self.slider.name]
        moved = tuple(sorted(option if end is None else end for end in pair)) if pair else option
        return values | {self.slider.name: moved}


def _without(value: Any, handle: int) -> Any:
    if isinstance(value, tuple):
        return tuple(None if index == handle else end for index, end in enumerate(value))
    return None


def reels(
    scene: Scene, values: Values, step: Step | None = None, veiled: bool = False, *, costly: bool = False
) -> list[Reel]:
    """One for each handle that the charts follow, and with `costly` for those of the other sliders too."""

    def others(settings: Values, slider: Setting, handle: int) -> tuple[tuple[str, Any], ...]:
        settings = settings | {slider.name: _without(settings[slider.name], handle)}
        if scene.pointer and scene.pointer.trail and scene.pointer.slider == slider.name:
            settings[TRACED.name] = (TRACED.options[0], TRACED.options[-1])  # the browser masks the trail
        return tuple(settings.items())

    usual = scene.defaults | (step.finish if step else {})
    haunting = step if step and step.ghosts else None  # any other step's frames are the scene's own
    return [
        Reel(scene, slider, handle, fixed, haunting, veiled, fixed == others(usual, slider, handle))
        for slider in scene.main
        if slider.widget in ("steps", "per cent") and (costly or slider.name not in scene.costly)
        for handle in range(np.size(slider.default))
        for fixed in [others(values, slider, handle)]
    ]
