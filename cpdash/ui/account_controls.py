"""The controls that overrule the account. None binds a user's data to the URL."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from cpcore.changes import Assumptions
from cpdash.formatting import level
from cpdash.ui import controls
from cpdash.ui.workspace import Lifetime, Slot

AUTOMATIC, GIVEN_PERIOD = "Automatic", "Give its length"

# By the names in `story.assumed`: the keyword, and its value for each option.
MENUS: dict[str, tuple[str, dict[str, Any]]] = {
    "Season": ("season", {AUTOMATIC: None, "No season": False, GIVEN_PERIOD: None}),
    "Trend": ("trend", {AUTOMATIC: None, "No trend": False, "Always a slope": True}),
    "Scale": ("log", {AUTOMATIC: None, "Plain": False, "Log": True}),
    "Outliers": ("outliers", {AUTOMATIC: True, "Keep them all": False}),
    "Noise": ("memory", {AUTOMATIC: True, "Independent": False}),
}

_PERIOD = Slot[float | None]("period", None, Lifetime.SERIES)
_MIN_SIZE = Slot[float | None]("min_size", None, Lifetime.SERIES)


def alpha() -> float:
    hint = "The false-alarm rate that you will accept."
    return controls.pick("Significance level", "alpha", controls.LEVELS, 0.05, level, hint)


def overrule(places: Mapping[str, Any], labelled: bool = False) -> dict[str, Any]:
    """Draws each menu in its place, and gives the keywords chosen."""
    chosen = {}
    for name, (keyword, menu) in MENUS.items():
        assumed = Slot(f"assume_{keyword}", AUTOMATIC, Lifetime.SERIES)
        with places[name]:
            option = st.selectbox(
                name, list(menu), label_visibility="visible" if labelled else "collapsed", **assumed.control()
            )
            chosen[keyword] = menu[option]
            if option == GIVEN_PERIOD:
                chosen[keyword] = st.number_input(
                    "Steps in a season", 2.0, value=None, step=1.0, format="%g", **_PERIOD.control()
                )
    return chosen


def folded() -> Assumptions:
    """The same menus and the level, out of the way, for a view that has no one account to describe."""
    with st.expander("Change the assumptions"):
        *columns, last = st.columns(len(MENUS) + 1)
        overruled = overrule(dict(zip(MENUS, columns, strict=True)), labelled=True)
        with last:
            return Assumptions(alpha=alpha(), **overruled)


def assumptions(overruled: dict[str, Any]) -> Assumptions:
    """Draws the controls that sit beside the range."""
    least = st.number_input(
        "Least size of interest",
        0.0,
        value=None,
        format="%g",
        placeholder="any",
        width=190,
        help="In the units of the data. A bend counts by how far it takes the series off its old course.",
        **_MIN_SIZE.control(),
    )
    with controls.more():
        return Assumptions(alpha=alpha(), rng=controls.seed(), min_size=least or 0.0, **overruled)
