"""From a scene and its settings to charts: veiled before a prediction, and with ghosts after it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from cpdash.charts import draw
from cpdash.charts.panel import Mark, Panel, labels, steadied
from cpdash.lessons.spec import Scene, Step, Values
from cpdash.lessons.view import View

HOLLOW: dict[Mark, Mark] = {"bars": "outline", "points": "rings"}
GHOST = "Before Try"
DRAW = ("seed", "typical")  # these choose only the series on show, so a step's answer holds for any


def opening(scene: Scene, step: Step, values: Values) -> Values:
    """The step's start, for the same draw as `values`."""
    return scene.defaults | step.start | {name: values[name] for name in DRAW if name in values}


def is_finish(scene: Scene, step: Step, values: Values) -> bool:
    return all(
        values[name] == end for name, end in (scene.defaults | step.finish).items() if name not in DRAW
    )


@cache
def _kept(scene: Scene, /, **values: object) -> View:
    return scene.draw(**values)


def drawn(scene: Scene, values: Values, step: Step | None = None) -> View:
    """A step's own two views are the same for everyone, so they are kept. Treat them as read-only."""
    if step and values in (scene.defaults | step.start, scene.defaults | step.finish):
        return _kept(scene, **scene.defaults | values)
    return scene.draw(**values)


def _veiled(panel: Panel, spoilers: tuple[str, ...]) -> Panel:
    kept = [trace for trace in panel.traces if not trace.name.startswith(spoilers)]
    if len(kept) == len(panel.traces) or any(trace.name == "Data" for trace in kept):
        return replace(panel, traces=kept)
    assert panel.x_range
    assert panel.y_range
    x, y = (
        np.sqrt(low * high) if log else (low + high) / 2
        for (low, high), log in ((panel.x_range, panel.log_x), (panel.y_range, panel.log_y))
    )
    title = "" if any(trace.in_legend for trace in kept) else panel.title  # it is drawn only with a legend
    return replace(panel, traces=[*kept, labels("Veil", x, y, [f"{title}\nPredict first".strip()])])


def _haunted(before: Panel, after: Panel, names: tuple[str, ...]) -> Panel:
    ghosts = [
        replace(old, name=GHOST, mark=HOLLOW.get(old.mark, old.mark), opacity=0.5, error=None, in_legend=True)
        for old in before.traces
        if old.name.startswith(names)
    ]
    ends = (*before.y_range, *after.y_range) if ghosts and before.y_range and after.y_range else after.y_range
    return replace(after, traces=[*ghosts, *after.traces], y_range=ends and (min(ends), max(ends)))


def staged(scene: Scene, values: Values, step: Step | None = None, *, veiled: bool = False) -> View:
    """The ghosts show only at the step's own settings, of which its answer speaks."""
    view = drawn(scene, values, step)
    panels = view.panels
    if step and step.ghosts and is_finish(scene, step, values):
        earlier = drawn(scene, opening(scene, step, values), step).panels
        panels = [_haunted(old, new, step.ghosts) for old, new in zip(earlier, panels, strict=True)]
    return replace(view, panels=[_veiled(steadied(panel), scene.spoilers * veiled) for panel in panels])


def _chart(panels: Sequence[Panel], height: int, columns: int) -> tuple[draw.Spec, str]:
    spec = draw.specification(*panels, height=height, columns=columns)
    spec["layout"]["xaxis"]["visible"] = bool(panels[-1].x_title)  # an untitled axis only sets bars apart
    # A lesson chooses its axes. A zoom would outlast its step, and could hide what the next is about.
    spec["layout"]["dragmode"] = False
    for name, axis in spec["layout"].items():
        if "axis" in name:
            axis["fixedrange"] = True
    return spec, " ".join(panel.description for panel in panels)


def charts(view: View) -> list[tuple[draw.Spec, str]]:
    """Each chart, with its text alternative."""
    groups = [view.panels[: view.stack], *([panel] for panel in view.panels[view.stack :])]
    return [_chart(group, 350 if view.stack > 1 else 320, len(groups)) for group in groups if group]
