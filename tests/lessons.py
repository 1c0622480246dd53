"""The lessons, without their pages."""

import pytest

from cpdash.lessons.course import LESSONS

ONE_PROCESS = pytest.mark.xdist_group("lessons")  # so that each scene's simulations are run once


def drawn(name, view, **settings):
    scene = LESSONS[name].scenes[view]
    return scene.draw(**scene.defaults | settings)


def trace(view, start, panel=None):
    """The first trace whose name starts so, in any panel or in one; None if there is none."""
    panels = view.panels if panel is None else [view.panels[panel]]
    return next((each for one in panels for each in one.traces if each.name.startswith(start)), None)
