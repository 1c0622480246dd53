"""Makes a lesson's charts and sentence follow a drag. The browser asks for a slider's frames as the pointer
or the focus reaches it, and plays them; it computes nothing.
"""

from typing import Any

import streamlit as st

from cpdash.lessons import frames
from cpdash.lessons.packing import pointing
from cpdash.lessons.reels import reels
from cpdash.lessons.spec import TRACED, Scene, Step, Values
from cpdash.ui import controls
from cpdash.ui.shell import ASSETS

_player = st.components.v2.component("live", js=(ASSETS / "live.js").read_text("utf-8"), isolate_styles=False)


def present(scene: Scene) -> Values:
    return {name: controls.current(name) for name in scene.defaults}


def _traced(values: Values, *reached: int) -> Values:
    ends = (*values[TRACED.name], *reached)
    return {TRACED.name: (min(ends), max(ends))}


def extend_trail(scene: Scene) -> None:
    assert scene.pointer is not None
    controls.move(**_traced(values := present(scene), values[scene.pointer.slider]))


def _release(scene: Scene, values: Values, stops: Any) -> None:
    """`stops` is from the browser: where the pointer let go, and the lowest and highest stops it passed."""
    assert scene.pointer is not None
    options = next(each.options for each in scene.main if each.name == scene.pointer.slider)
    chosen, *reached = (options[min(max(int(stop), 0), len(options) - 1)] for stop in stops)
    moves = {scene.pointer.slider: chosen} | (_traced(values, *reached) if scene.pointer.trail else {})
    controls.move(**moves | scene.pointer.on_release(values | moves))
    st.rerun()


def follow(scene: Scene, values: Values, step: Step | None = None, *, veiled: bool = False) -> None:
    _serve(scene, values, step, veiled, controls.snapshot())


@st.fragment
def _serve(scene: Scene, values: Values, step: Step | None, veiled: bool, drawn: Values) -> None:
    # Streamlit reruns only this fragment if a control moves in the same instant as a request for frames.
    controls.rerun_if_moved(drawn)
    offered = {(reel.slider.name, reel.handle): reel for reel in reels(scene, values, step, veiled)}
    tags = {
        place: str(hash(repr((id(scene), place, reel.others, id(step), veiled))))
        for place, reel in offered.items()
    }
    heard = st.session_state.get("live") or {}
    if scene.pointer and heard.get("released"):
        _release(scene, values, heard["released"])

    handles = []
    for slider in scene.main:
        if slider.widget in ("steps", "per cent"):
            value = values[slider.name]
            for handle, end in enumerate(value if isinstance(value, tuple) else [value]):
                stop, tag = slider.options.index(end), tags.get((slider.name, handle))
                handles.append({"key": slider.name, "handle": handle, "stop": stop, "tag": tag})
    data: dict[str, Any] = {
        "handles": handles,
        "speak": not veiled,
        "pointer": pointing(scene, values),
        # The likeliest first drag is fetched unasked if it costs nothing new, or is of the chart itself.
        "first": next(
            (tags[at] for at, reel in offered.items() if at[0] != "n" and (reel.shared or scene.pointer)),
            None,
        ),
        "packs": {tag: frames.pack(offered[at]) for at, tag in tags.items() if tag == heard.get("wanted")},
    }
    _player(key="live", data=data, on_wanted_change=lambda: None, on_released_change=lambda: None)
