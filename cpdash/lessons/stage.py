"""From a scene and its settings to the charts on the page, with an exercise's earlier curves as ghosts."""

from dataclasses import replace

import numpy as np

from cpdash.charts import draw
from cpdash.charts.palette import DATA, THRESHOLD
from cpdash.charts.panel import Mark, Panel, Trace, steadied
from cpdash.lessons.spec import Exercise, Scene, Values
from cpdash.lessons.view import View

HOLLOW: dict[Mark, Mark] = {"bars": "outline", "points": "rings"}


def _same(first: Trace, second: Trace) -> bool:
    pairs = (first.x, second.x), (first.y, second.y)
    return first.name == second.name and all(np.array_equal(*pair, equal_nan=True) for pair in pairs)


def _haunted(before: Panel, after: Panel) -> Panel:
    """With ghosts of what moved: the first curve that is not raw data, lone markers, and the threshold."""
    moved = [old for old in before.traces if not any(_same(old, new) for new in after.traces)]
    curves = [
        old for old in moved if old.mark in ("bars", "outline") or (old.mark == "line" and old.colour != DATA)
    ]
    marks = [old for old in moved if len(old.x) == 1 and (old.mark == "points" or old.colour == THRESHOLD)]
    ghosts = [
        replace(old, name="Before", mark=HOLLOW.get(old.mark, old.mark), opacity=0.45, error=None)
        for old in (*curves[:1], *marks)
    ]
    ends = (*before.y_range, *after.y_range) if before.y_range and after.y_range else None
    return replace(after, traces=[*ghosts, *after.traces], y_range=ends and (min(ends), max(ends)))


def staged(scene: Scene, values: Values, exercise: Exercise | None = None) -> View:
    """The ghosts show only at the exercise's own settings, of which its answer speaks."""
    view = scene.draw(**values)
    panels = view.panels
    if exercise and values == scene.defaults | exercise.finish:
        earlier = scene.draw(**scene.defaults | exercise.start).panels
        panels = [_haunted(*pair) for pair in zip(earlier, panels, strict=True)]
    return replace(view, panels=[steadied(panel) for panel in panels])


def charts(view: View) -> list[tuple[draw.Spec, str]]:
    """Each chart, with its text alternative."""
    groups = [view.panels[: view.stack], *([panel] for panel in view.panels[view.stack :])]
    return [
        (
            draw.specification(*group, height=375 if view.stack > 1 else 330, columns=len(groups)),
            " ".join(panel.description for panel in group),
        )
        for group in groups
        if group
    ]
