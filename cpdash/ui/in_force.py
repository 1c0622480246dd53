"""The row under the verdict: each setting that is not at its default, as a button that clears it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import streamlit as st


class InForce(NamedTuple):
    name: str
    text: str
    """Our own words, or times and numbers: a button reads it as Markdown."""
    clear: Callable[[], None]


def show(settings: Sequence[InForce], undo: Callable[[], None] | None = None) -> None:
    """Nothing is drawn while all is at its default."""
    if not (settings or undo):
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="in_force"):
        if settings:
            st.caption("Your settings (click to clear):", width="content")
        for name, text, clear in settings:
            st.button(
                text, key=f"clear_{name}", on_click=clear, icon=":material/close:", icon_position="right"
            )
        if undo:
            st.button("Undo", key="undo", on_click=undo, icon=":material/undo:")
