"""The questions that the analyse page can answer. Their names are part of a shared link."""

import streamlit as st

from cpdash.ui import controls

ONE_CHANGE, ACCOUNT, KNOWN_DATE, LATEST, ALL_SERIES = (
    "One change",
    "Account",
    "Known date",
    "Latest",
    "All series",
)


def go_to(view: str) -> None:
    """A callback."""
    st.session_state[st.session_state["view_key"]] = view


def choose(*, of_example: bool, several: bool) -> str:
    """An example opens on the chapter's test, as its links always have; a user's own data, on the account."""
    names = (ONE_CHANGE, ACCOUNT, KNOWN_DATE, LATEST, *[ALL_SERIES] * several)
    key = st.session_state["view_key"] = "view" if of_example else "own_view"
    if of_example:
        return controls.view(*names)
    if st.session_state.get(key) not in names:
        st.session_state[key] = ACCOUNT
    chosen = st.segmented_control(
        "View",
        names,
        required=True,
        wrap=True,
        key=key,
        persist_state="session",
        label_visibility="collapsed",
    )
    return chosen or ACCOUNT
