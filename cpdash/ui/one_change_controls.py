"""The controls of the analyse page. Nothing that describes a user's data is bound to the URL."""

import streamlit as st

from cpcore.models import Model, Sigma
from cpdash.answers.one_change.settings import Settings
from cpdash.ui import account_controls, controls, stretch
from cpdash.ui.source import Source
from cpdash.ui.workspace import Lifetime, Slot

_MIN_SEGMENT = Slot[int | None]("min_segment", None, Lifetime.SERIES)
_LEAD = Slot[str]("lead", "Robust", Lifetime.SERIES)
_SIGMA_FROM = Slot[str]("sigma_from", "estimated", Lifetime.SERIES)
_SIGMA = Slot[float | None]("sigma", None, Lifetime.SERIES)
_PHI = Slot[float | None]("phi", None, Lifetime.SERIES)
_MEAN = Slot[float | None]("known_mean", None, Lifetime.SERIES)


def apply(settings: Settings) -> None:
    """A callback: move the controls to `settings`."""
    controls.move(model=settings.model)
    _MIN_SEGMENT.set(settings.min_segment)
    _LEAD.set("Robust" if settings.robust else "Textbook")
    stretch.adjust(settings.adjustments)


def _suited(source: Source) -> str:
    return source.example.model if source.example else "mean"


def _known(
    label: str, slot: Slot[float | None], low: float | None = None, high: float | None = None
) -> float | None:
    return st.number_input(label, low, high, None, format="%g", placeholder="estimated", **slot.control())


def _sigma(model: Model) -> Sigma:
    if "sigma" not in model.options:
        return None
    source = st.radio("Noise SD (σ)", ("estimated", "known", "MAD of differences"), **_SIGMA_FROM.control())
    return _known("Its value", _SIGMA, 0.0) if source == "known" else None if source == "estimated" else "mad"


def choose(source: Source) -> Settings:
    with controls.row():
        model = controls.model(_suited(source), label="What may change")
        adjustments = stretch.slider(source.series)
        with st.popover("More", width="content", key="more", on_change="rerun"):
            alpha = account_controls.alpha()
            min_segment = st.number_input(
                "Minimum segment",
                1,
                value=None,
                placeholder="automatic",
                help="The fewest observations allowed on either side of the change.",
                **_MIN_SEGMENT.control(),
            )
            hint = (
                "The robust test allows for autocorrelation and outliers. The textbook test trusts the model."
            )
            lead = st.radio(
                "Test for the verdict", ("Robust", "Textbook"), help=hint, horizontal=True, **_LEAD.control()
            )
            robust = lead == "Robust"
            sigma = None if robust else _sigma(model)
            phi = (
                _known("Autocorrelation (φ)", _PHI, -0.999, 0.999)
                if "phi" in model.options and not robust
                else None
            )
            mean = _known("Known mean", _MEAN) if "mean" in model.options else None
            seed = controls.seed()
    return Settings(
        model.name, alpha, min_segment, robust, sigma, mean, phi, seed=seed, adjustments=adjustments
    )
