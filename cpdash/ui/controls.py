"""The lessons' controls. Each is bound to the URL, and bounded so that no link can ask for much work.

A key, its labels and its default are all part of a shared link: changing one changes what old links show.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from cpcore.models import MODELS
from cpcore.models.base import Model
from cpdash.formatting import level
from cpdash.lessons.view import NOISES

T = TypeVar("T")

LENGTHS = (20, 30, 50, 80, 100, 150, 200, 300, 400, 500, 700, 1_000, 1_500, 2_000)
LEVELS = (0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2)
SEGMENTS = (0.0, 0.5, 1.0, 2.5, 5.0, 10.0, 15.0, 25.0, 40.0)
LARGEST_SEED = 999_999


def _bound(key: str, default: object) -> dict[str, Any]:
    """The arguments that tie a widget to the URL. Its default is noted for `restore`."""
    st.session_state.setdefault("defaults", {})[key] = default
    return {"key": key, "bind": "query-params"}


def restore(**settings: object) -> None:
    """A callback: every control of this page back to its default, but for `settings`."""
    st.session_state.update(st.session_state.get("defaults", {}) | settings)


def begin(title: str, introduction: str = "") -> None:
    st.session_state["defaults"] = {}
    st.title(title, anchor=False)
    if introduction:
        st.markdown(introduction)


def row() -> DeltaGenerator:
    """Controls side by side, wrapping on a narrow screen."""
    return st.container(horizontal=True, vertical_alignment="center", gap="medium", key="controls")


def more() -> DeltaGenerator:
    return st.popover("More", width="content")


def view(*names: str, key: str = "view") -> str:
    chosen = st.segmented_control(
        "View",
        names,
        default=names[0],
        required=True,
        wrap=True,
        label_visibility="collapsed",
        **_bound(key, names[0]),
    )
    return chosen or names[0]  # a link with an empty value selects nothing


def steps(
    label: str,
    key: str,
    options: Sequence[T],
    default: T,
    show: Callable[[T], str] = str,
    hint: str | None = None,
) -> T:
    chosen: T = st.select_slider(label, options, default, show, help=hint, **_bound(key, default))
    return chosen


def pick(
    label: str,
    key: str,
    options: Sequence[T],
    default: T,
    show: Callable[[T], str] = str,
    hint: str | None = None,
) -> T:
    chosen: T = st.selectbox(label, options, options.index(default), show, help=hint, **_bound(key, default))
    return chosen


def decimal(
    label: str, key: str, low: float, high: float, default: float, step: float, hint: str | None = None
) -> float:
    """Options, not a range: a link cannot then ask for NaN, or for a value between two steps."""
    options = [round(low + step * i, 6) for i in range(round((high - low) / step) + 1)]
    return steps(label, key, options, default, "{:g}".format, hint)


def per_cent(label: str, key: str, default: T, low: int = 1, high: int = 99, hint: str | None = None) -> T:
    """One handle, or two if `default` is a pair."""
    chosen: T = st.slider(label, low, high, default, format="%d%%", help=hint, **_bound(key, default))  # type: ignore[call-overload]
    return chosen


def quantity(label: str, key: str, low: T, high: T, default: T) -> T:
    style = "%g" if isinstance(default, float) else "%d"
    chosen: T = st.number_input(label, low, high, default, format=style, **_bound(key, default))  # type: ignore[call-overload]
    return chosen


def length(default: int = 100, key: str = "n", most: int = LENGTHS[-1]) -> int:
    return steps(
        "Length n", key, [n for n in LENGTHS if n <= most], default, hint="Observations in each series."
    )


def size(default: float, low: float = 0.0, high: float = 2.0, hint: str = "") -> float:
    meaning = f"In standard deviations (SDs) of the noise. {hint}"
    return decimal("Size of change Δ", "size", low, high, default, 0.05, meaning)


def location(default: int = 50) -> int:
    return per_cent("Location", "location", default, hint="How far through the series.")


def alpha(default: float = 0.05) -> float:
    return steps(
        "Significance level", "alpha", LEVELS, default, level, "The false-alarm rate that you will accept."
    )


def min_segment(default: float = 0.0, key: str = "segment", label: str = "Minimum segment") -> float:
    """In per cent of n, so that it keeps its meaning as n moves."""
    hint = "The shortest stretch allowed on either side of a change, as a share of n."
    return steps(label, key, SEGMENTS, default, lambda share: f"{share:g}%" if share else "none", hint)


def autocorrelation(default: float = 0.5) -> float:
    return decimal(
        "Autocorrelation ρ", "rho", 0, 0.9, default, 0.1, "How strongly each value follows the one before."
    )


def model(default: str = "mean", key: str = "model", label: str = "What changes") -> Model:
    return MODELS[pick(label, key, list(MODELS), default, lambda name: MODELS[name].title)]


def noise(key: str = "noise", label: str = "Noise") -> str:
    hint = "t noise has heavy tails. AR(1) noise follows its last value, with the autocorrelation shown."
    return pick(label, key, list(NOISES), "Gaussian", hint=hint)


def seed(key: str = "seed") -> int:
    return quantity("Seed", key, 0, LARGEST_SEED, 0)


def draw_again() -> None:
    def advance() -> None:
        st.session_state["seed"] = (st.session_state["seed"] + 1) % (LARGEST_SEED + 1)

    st.button("Draw again", on_click=advance, key="draw_again")
