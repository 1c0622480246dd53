"""The controls of the analyse page. Nothing that describes a user's data is bound to the URL."""

import streamlit as st

from cpcore.models import Model, Sigma
from cpdash.answers.one_change.settings import Settings
from cpdash.ui import account_controls, controls, stretch, views
from cpdash.ui.source import Picker, Source


def apply(settings: Settings) -> None:
    """A callback: move the controls to `settings`."""
    st.session_state["model"] = settings.model
    _move_tucked(min_segment=settings.min_segment, lead="Robust" if settings.robust else "Textbook")
    stretch.adjust(settings.adjustments)


def _move_tucked(**values: object) -> None:
    """A control in a closed popover never hears that it was moved, and goes on sending its old value."""
    state = st.session_state
    stale = state.setdefault("stale", {})
    for key, value in values.items():
        if key in state and state[key] != value:
            stale[key] = (stale.get(key, (state[key],))[0], value)
        state[key] = value


def _overrule_stale(is_open: bool) -> None:
    state = st.session_state
    state.update({key: new for key, (old, new) in state.get("stale", {}).items() if state.get(key) == old})
    if is_open:  # and so its controls have now heard
        state["stale"] = {}


def forget_other_data(picker: Picker) -> None:
    """Call before any control is drawn: settings made for one series seldom suit the next.

    The question asked, and its dates, stay for as long as the file does.
    """
    state, source, file = st.session_state, picker.source, picker.file
    if state.setdefault("controls_for_file", file) != file:
        start = source.example.start if source and source.example else ""
        state.update(own_view=views.ACCOUNT, known_start=start, known_end="", controls_for_file=file)
    if source is None:
        return
    seen = state.get("controls_for")
    if seen and seen[0] != source.key:
        apply(Settings(state.get("model", _suited(source)) if seen[1] == file else _suited(source)))
        _move_tucked(sigma_from="estimated", sigma=None, known_mean=None, phi=None)
        account_controls.reset()
    state["controls_for"] = (source.key, file)


def _suited(source: Source) -> str:
    return source.example.model if source.example else "mean"


def _known(label: str, key: str, low: float | None = None, high: float | None = None) -> float | None:
    return st.number_input(
        label, low, high, None, format="%g", placeholder="estimated", key=key, persist_state="session"
    )


def _sigma(model: Model) -> Sigma:
    if "sigma" not in model.options:
        return None
    source = st.radio(
        "Noise SD (σ)",
        ("estimated", "known", "MAD of differences"),
        key="sigma_from",
        persist_state="session",
    )
    return (
        _known("Its value", "sigma", 0.0) if source == "known" else None if source == "estimated" else "mad"
    )


def choose(source: Source) -> Settings:
    with controls.row():
        model = controls.model(_suited(source), label="What may change")
        adjustments = stretch.slider(source.series)
        with (more := st.popover("More", width="content", key="more", on_change="rerun")):
            _overrule_stale(bool(more.open))
            alpha = account_controls.alpha()
            min_segment = st.number_input(
                "Minimum segment",
                1,
                value=None,
                placeholder="automatic",
                key="min_segment",
                persist_state="session",
                help="The fewest observations allowed on either side of the change.",
            )
            hint = (
                "The robust test allows for autocorrelation and outliers. The textbook test trusts the model."
            )
            robust = (
                st.radio(
                    "Test for the verdict",
                    ("Robust", "Textbook"),
                    key="lead",
                    persist_state="session",
                    help=hint,
                    horizontal=True,
                )
                == "Robust"
            )
            sigma = None if robust else _sigma(model)
            phi = (
                _known("Autocorrelation (φ)", "phi", -0.999, 0.999)
                if "phi" in model.options and not robust
                else None
            )
            mean = _known("Known mean", "known_mean") if "mean" in model.options else None
            seed = controls.seed()
    return Settings(
        model.name, alpha, min_segment, robust, sigma, mean, phi, seed=seed, adjustments=adjustments
    )
