"""The questions that the analyse page can answer. Their names are part of a shared link."""

import streamlit as st

from cpdash.ui import controls
from cpdash.ui.workspace import Lifetime, Slot

ONE_CHANGE, ACCOUNT, KNOWN_DATE, LATEST, ALL_SERIES = (
    "One change",
    "Account",
    "Known date",
    "Latest",
    "All series",
)

_OWN_VIEW = Slot[str]("own_view", ACCOUNT, Lifetime.FILE)
_OF_EXAMPLE = Slot[bool]("of_example", False, Lifetime.FILE)


def go_to(view: str) -> None:
    """A callback."""
    if _OF_EXAMPLE.get():
        controls.move(view=view)
    else:
        _OWN_VIEW.set(view)


def choose(*, of_example: bool, several: bool) -> str:
    """An example opens on the chapter's test, as its links always have; a user's own data, on the account."""
    names = (ONE_CHANGE, ACCOUNT, KNOWN_DATE, LATEST, *[ALL_SERIES] * several)
    _OF_EXAMPLE.set(of_example)
    if of_example:
        return controls.view(*names)
    if _OWN_VIEW.get() not in names:
        _OWN_VIEW.clear()
    chosen = st.segmented_control(
        "View", names, required=True, wrap=True, label_visibility="collapsed", **_OWN_VIEW.control()
    )
    return chosen or ACCOUNT
