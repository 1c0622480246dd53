"""The controls that overrule the account. None binds a user's data to the URL."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from cpcore.changes import Assumptions
from cpdash.formatting import level
from cpdash.series import format_number
from cpdash.ui import controls
from cpdash.ui.in_force import InForce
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

_MIN_SIZE = Slot[float | None]("min_size", None, Lifetime.SERIES)


def _assumed(name: str, default: Any, of_all: bool) -> Slot[Any]:
    """A scan has assumptions of its own. Each series starts from them, so that it agrees with its row."""
    scans = Slot(f"scan_{name}", default, Lifetime.FILE)
    return scans if of_all else Slot(f"assume_{name}", scans.get(), Lifetime.SERIES)


def alpha() -> float:
    hint = "The false-alarm rate that you will accept."
    return controls.pick("Significance level", "alpha", controls.LEVELS, Assumptions.alpha, level, hint)


def overrule(places: Mapping[str, Any], labelled: bool = False, of_all: bool = False) -> dict[str, Any]:
    """Draws each menu in its place, and gives the keywords chosen."""
    chosen = {}
    for name, (keyword, menu) in MENUS.items():
        assumed = _assumed(keyword, AUTOMATIC, of_all)
        with places[name]:
            option = st.selectbox(
                name, list(menu), label_visibility="visible" if labelled else "collapsed", **assumed.control()
            )
            chosen[keyword] = menu[option]
            if option == GIVEN_PERIOD:
                period = _assumed("period", None, of_all)
                chosen[keyword] = st.number_input(
                    "Steps in a season", 2.0, value=None, step=1.0, format="%g", **period.control()
                )
    return chosen


def folded(of_all: bool = False) -> Assumptions:
    """The same menus and the level, out of the way, for a view that has no one account to describe."""
    with st.expander("Change the assumptions"):
        *columns, last = st.columns(len(MENUS) + 1)
        overruled = overrule(dict(zip(MENUS, columns, strict=True)), labelled=True, of_all=of_all)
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


def linked_in_force(alpha: float, seed: int) -> list[InForce]:
    """The two that every view shares, through the address."""
    settings = []
    if alpha != Assumptions.alpha:
        clear = partial(controls.move, alpha=Assumptions.alpha)
        settings.append(InForce("alpha", f"Significance level: {level(alpha)}", clear))
    if seed != Assumptions.rng:
        settings.append(InForce("seed", f"Seed: {seed}", partial(controls.move, seed=Assumptions.rng)))
    return settings


def in_force(chosen: Assumptions, of_all: bool = False) -> list[InForce]:
    settings = []
    for name, (keyword, menu) in MENUS.items():
        if getattr(chosen, keyword) != menu[AUTOMATIC]:
            slot = _assumed(keyword, AUTOMATIC, of_all)
            option = f"{chosen.period:g} steps" if slot.get() == GIVEN_PERIOD else slot.get().lower()
            text = slot.get() if name.lower() in option else f"{name}: {option}"
            settings.append(InForce(keyword, text, partial(slot.set, AUTOMATIC)))
    if chosen.min_size:
        text = f"Least size of interest: {format_number(chosen.min_size)}"
        settings.append(InForce("min_size", text, _MIN_SIZE.clear))
    return settings + linked_in_force(chosen.alpha, chosen.rng)
