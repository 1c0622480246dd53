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
_ROW_IS_OPEN = Slot[bool]("row_is_open", False, Lifetime.FILE)
# The view of a visitor's own data is not in the address, so this key gives Back an entry to leave.
_OPENED = "opened"


def go_to(view: str) -> None:
    """A callback."""
    if _OF_EXAMPLE.get():
        controls.move(view=view)
    else:
        _OWN_VIEW.set(view)


def open_row() -> None:
    """A callback: from the table of all series to the account of one."""
    go_to(ACCOUNT)
    if not _OF_EXAMPLE.get():
        st.query_params[_OPENED] = "row"


def _follow_history() -> None:
    """Back returns from a row to its table, and Forward opens the row again."""
    is_open = _OPENED in st.query_params
    if controls.linked() is not None and is_open != _ROW_IS_OPEN.get():
        _OWN_VIEW.set(ACCOUNT if is_open else ALL_SERIES)
    elif is_open and _OWN_VIEW.get() == ALL_SERIES:
        del st.query_params[_OPENED]
    _ROW_IS_OPEN.set(_OPENED in st.query_params)


def choose(*, of_example: bool, several: bool) -> str:
    """An example opens on the chapter's test, as its links always have; a user's own data, on the account."""
    names = (ONE_CHANGE, ACCOUNT, KNOWN_DATE, LATEST, *[ALL_SERIES] * several)
    _OF_EXAMPLE.set(of_example)
    if of_example:
        st.query_params.pop(_OPENED, None)
        return controls.view(*names)
    _follow_history()
    if _OWN_VIEW.get() not in names:
        _OWN_VIEW.clear()
    chosen = st.segmented_control(
        "View", names, required=True, wrap=True, label_visibility="collapsed", **_OWN_VIEW.control()
    )
    return chosen or ACCOUNT
