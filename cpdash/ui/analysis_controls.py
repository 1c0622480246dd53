"""The controls of the analyse page. Nothing that describes a user's data is bound to the URL."""

from dataclasses import replace

import numpy as np
import streamlit as st

from cpcore.models.base import Model, Sigma
from cpdash.analysis.settings import Adjustments, Settings
from cpdash.formatting import level
from cpdash.series import Series
from cpdash.ui import controls
from cpdash.ui.source import Source

MOST_NOTCHES = 2_000


def apply(settings: Settings) -> None:
    """A callback: move the controls to `settings`."""
    st.session_state.update(
        model=settings.model,
        min_segment=settings.min_segment,
        lead="Robust" if settings.robust else "Textbook",
        adjustments=settings.adjustments,
        range_version=st.session_state.get("range_version", 0) + 1,
    )


def undo_adjustments() -> None:
    st.session_state.update(
        adjustments=Adjustments(), range_version=st.session_state.get("range_version", 0) + 1
    )


def _forget_other_data(source: Source, suited: str) -> None:
    seen = st.session_state.get("controls_for")
    if seen and seen[0] != source.key:
        same_file = seen[1] == source.name
        apply(Settings(st.session_state.get("model", suited) if same_file else suited))
        st.session_state.update(sigma_from="estimated", sigma=None, known_mean=None, phi=None)
    st.session_state["controls_for"] = (source.key, source.name)


def _range(series: Series) -> Adjustments:
    current: Adjustments = st.session_state.get("adjustments", Adjustments())
    ends = (current.start, (current.stop or len(series)) - 1)
    if len(series) < 2:
        return current
    # A long series gets fewer notches than rows, among them the ends that a remedy chose.
    version = st.session_state.get("range_version", 0)
    if st.session_state.get("notches", (None,))[0] != (version, len(series)):
        rows = np.union1d(
            np.linspace(0, len(series) - 1, min(len(series), MOST_NOTCHES)).round().astype(int), ends
        )
        labels = replace(series, times=series.times[rows]).labels()
        if len(set(labels)) < len(labels):
            labels = [f"{label} (row {row + 1})" for label, row in zip(labels, rows, strict=True)]
        st.session_state["notches"] = ((version, len(series)), dict(zip(rows.tolist(), labels, strict=True)))
    notches: dict[int, str] = st.session_state["notches"][1]
    first, last = st.select_slider("Range", list(notches), ends, notches.__getitem__, key=f"range_{version}")
    st.session_state["adjustments"] = chosen = replace(
        current, start=first, stop=None if last == len(series) - 1 else last + 1
    )
    return chosen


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
    suited = source.example.model if source.example else "mean"
    _forget_other_data(source, suited)
    with controls.row():
        model = controls.model(suited, label="What may change")
        alpha = controls.pick(
            "Significance level",
            "alpha",
            controls.LEVELS,
            0.05,
            level,
            "The false-alarm rate that you will accept.",
        )
        min_segment = st.number_input(
            "Minimum segment",
            1,
            value=None,
            placeholder="automatic",
            key="min_segment",
            persist_state="session",
            help="The fewest observations allowed on either side of the change.",
        )
        adjustments = _range(source.series)
        with controls.more():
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
