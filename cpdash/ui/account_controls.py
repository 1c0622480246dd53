"""The choice of view, and the controls that overrule the account. None binds a user's data to the URL."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from cpcore.changes import Assumptions
from cpdash.formatting import level
from cpdash.ui import controls

ACCOUNT, ONE_CHANGE = "Account", "One change"
AUTOMATIC, GIVEN_PERIOD = "Automatic", "Give its length"

# By the names in `story.assumed`: the keyword, and its value for each option.
MENUS: dict[str, tuple[str, dict[str, Any]]] = {
    "Season": ("season", {AUTOMATIC: None, "No season": False, GIVEN_PERIOD: None}),
    "Trend": ("trend", {AUTOMATIC: None, "No trend": False, "Always a slope": True}),
    "Scale": ("log", {AUTOMATIC: None, "Plain": False, "Log": True}),
    "Outliers": ("outliers", {AUTOMATIC: True, "Keep them all": False}),
    "Noise": ("memory", {AUTOMATIC: True, "Independent": False}),
}


def reset() -> None:
    st.session_state.update({f"assume_{keyword}": AUTOMATIC for keyword, _ in MENUS.values()})
    st.session_state.update(own_view=ACCOUNT, period=None, min_size=None, without_season=False)


def show_account() -> None:
    st.session_state[st.session_state["view_key"]] = ACCOUNT


def view(of_example: bool) -> str:
    """An example opens on the chapter's test, as its links always have; a user's own data, on the account."""
    st.session_state["view_key"] = "view" if of_example else "own_view"
    if of_example:
        return controls.view(ONE_CHANGE, ACCOUNT)
    st.session_state.setdefault("own_view", ACCOUNT)
    chosen = st.segmented_control(
        "View",
        (ONE_CHANGE, ACCOUNT),
        required=True,
        key="own_view",
        persist_state="session",
        label_visibility="collapsed",
    )
    return chosen or ACCOUNT


def alpha() -> float:
    hint = "The false-alarm rate that you will accept."
    return controls.pick("Significance level", "alpha", controls.LEVELS, 0.05, level, hint)


def overrule(slots: Mapping[str, Any]) -> dict[str, Any]:
    """Draws each menu in its slot, and gives the keywords chosen."""
    chosen = {}
    for name, (keyword, menu) in MENUS.items():
        with slots[name]:
            option = st.selectbox(
                name,
                list(menu),
                key=f"assume_{keyword}",
                persist_state="session",
                label_visibility="collapsed",
            )
            chosen[keyword] = menu[option]
            if option == GIVEN_PERIOD:
                chosen[keyword] = st.number_input(
                    "Steps in a season",
                    2.0,
                    value=None,
                    step=1.0,
                    format="%g",
                    key="period",
                    persist_state="session",
                )
    return chosen


def assumptions(overruled: dict[str, Any]) -> Assumptions:
    """Draws the controls that sit beside the range."""
    least = st.number_input(
        "Least size of interest",
        0.0,
        value=None,
        format="%g",
        placeholder="any",
        key="min_size",
        persist_state="session",
        width=190,
        help="In the units of the data. A bend counts by how far it takes the series off its old course.",
    )
    with controls.more():
        return Assumptions(alpha=alpha(), rng=controls.seed(), min_size=least or 0.0, **overruled)
