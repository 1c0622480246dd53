"""Marking on the chart: the switch, the tools above the chart, and what a click or a drag then does."""

import streamlit as st

from cpcore.changes import MARK_KINDS, MarkKind
from cpdash.answers.account import review
from cpdash.answers.account.study import Study
from cpdash.marks import gestures
from cpdash.ui import marks_state, series_chart
from cpdash.ui.controls import showing
from cpdash.ui.source import Source
from cpdash.ui.workspace import Lifetime, Slot

HINTS: dict[MarkKind, str] = {
    "change": "Click where a change began, or drag across one that ended. Click a found change to accept it.",
    "ignore": "Drag across the values to leave out, or click one.",
    "holiday": "Click a day of your own, or drag across several. With dates, it comes round each year.",
    "no change": "Drag across a stretch where none is to be reported. Click a found change to reject it.",
}
TO_SELECT = "Click a mark to edit it."
HINT_WIDTH, LABEL_WIDTH = 500, 230

_ON = Slot[bool]("marking", False, Lifetime.FILE)
_KIND = Slot[MarkKind]("mark_kind", "change", Lifetime.FILE)


def switch() -> None:
    with st.container(width="content", key="marks_switch"):
        st.toggle("Marks", help="Say what you know: a change, an outage or a holiday.", **_ON.control())


def is_on() -> bool:
    return _ON.get()


def tools() -> None:
    """One row, whose height stays the same, so that the chart does not move under the pointer."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="mark_tools"):
        st.segmented_control(
            "Kind of new mark",
            MARK_KINDS,
            format_func=str.capitalize,
            required=True,
            on_change=marks_state.select,
            args=(None,),
            label_visibility="collapsed",
            **_KIND.control(),
        )
        is_idle = not marks_state.can_undo()
        st.button("Undo", "undo_mark", on_click=marks_state.undo, icon=":material/undo:", disabled=is_idle)
        if (number := marks_state.selected()) is None:
            st.caption(f"{HINTS[_KIND.get()]} {TO_SELECT * bool(marks_state.entries())}", width=HINT_WIDTH)
        else:
            _selection(number)


def _selection(number: int) -> None:
    def relabel() -> None:
        marks_state.amend(number, label=st.session_state["mark_label"].strip())

    entry = marks_state.entries()[number]
    st.text_input(
        "Label of the selected mark",
        placeholder=f"Label for {entry.start}",
        on_change=relabel,
        label_visibility="collapsed",
        width=LABEL_WIDTH,
        **showing("mark_label", entry.label),
    )
    st.button("Delete", "delete_mark", on_click=marks_state.delete, args=(number,))
    st.caption("Drag it to move it.", width="content")


def listen(source: Source, study: Study) -> None:
    series, name = source.series, marks_state.series_name(source)

    def act(gesture: gestures.Gesture) -> None:
        entries, kind = marks_state.entries(), _KIND.get()
        is_click = gesture.pressed == gesture.released
        near = series.times[[gesture.near[0], gesture.near[-1]]]
        if held := gestures.grip(series, entries, gesture):
            if not is_click:
                there = gestures.moved(series, entries[held.number].kind, held, gesture)
                marks_state.amend(held.number, start=there.start, end=there.end)
            marks_state.select(held.number)
        elif is_click and kind in review.ANSWERS and (change := review.found_between(study, *near)):
            marks_state.add(review.answer(study, change, kind, name))
        else:
            marks_state.add(gestures.drawn(series, kind, gesture, name))

    series_chart.listen_for_gestures(series, act)
