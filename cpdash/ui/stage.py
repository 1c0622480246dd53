"""Puts a scene's controls and charts on the page."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from cpdash.lessons import stage
from cpdash.lessons.spec import Action, Scene, Values
from cpdash.lessons.view import View
from cpdash.ui import controls, display, live


def settings(scene: Scene) -> tuple[Values, DeltaGenerator]:
    """Draws the controls. Gives their values, and the popover that holds the lesser ones."""
    values: Values = {}
    for setting in scene.main:
        traces = scene.pointer and scene.pointer.trail and scene.pointer.slider == setting.name
        values[setting.name] = controls.widget(
            setting, on_change=partial(live.extend_trail, scene) if traces else None
        )
    with (more := controls.more()):
        values |= {setting.name: controls.widget(setting, tucked=True) for setting in scene.more}
    with controls.unseen():
        values |= {setting.name: controls.widget(setting) for setting in scene.hidden}
    return {name: values[name] for name in scene.defaults}, more


def _act(scene: Scene, action: Action) -> None:
    controls.move(**action.change(live.present(scene)))


def actions(scene: Scene, values: Values) -> None:
    if scene.actions:
        with st.container(horizontal=True, width="content", gap="xsmall"):
            for action in scene.actions:
                idle = values | action.change(values) == values
                st.button(action.label, key=action.key, on_click=_act, args=(scene, action), disabled=idle)


def charts(scene: Scene, view: View) -> None:
    if drawn := stage.charts(view):
        columns = st.container(key="stage").columns(view.widths or len(drawn))
        for number, (column, (spec, description)) in enumerate(zip(columns, drawn, strict=True), start=1):
            with column:
                display.plot(spec, description, f"chart_{number}", static=scene.pointer is not None)
