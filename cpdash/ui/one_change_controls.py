"""The controls of the analyse page. Nothing that describes a user's data is bound to the URL."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from cpcore.models import MODELS, Model, Sigma
from cpdash.answers.one_change.settings import Settings
from cpdash.series import format_number
from cpdash.ui import account_controls, controls, stretch
from cpdash.ui.in_force import InForce
from cpdash.ui.source import Source
from cpdash.ui.workspace import Lifetime, Slot

_MIN_SEGMENT = Slot[int | None]("min_segment", None, Lifetime.SERIES)
_LEAD = Slot[str]("lead", "Robust", Lifetime.SERIES)
_SIGMA_FROM = Slot[str]("sigma_from", "estimated", Lifetime.SERIES)
_SIGMA = Slot[float | None]("sigma", None, Lifetime.SERIES)
_PHI = Slot[float | None]("phi", None, Lifetime.SERIES)
_MEAN = Slot[float | None]("known_mean", None, Lifetime.SERIES)
_REMEDIES = Slot[tuple[tuple[Settings, Settings], ...]]("remedies", (), Lifetime.SERIES)
"""The settings before and after each, oldest first."""


def _moved(source: Source, settings: Settings) -> tuple[object, ...]:
    """What `_apply` sets. A range that runs to the end can be written in two ways."""
    adjustments = replace(settings.adjustments, stop=settings.adjustments.stop or len(source.series))
    return settings.model, settings.min_segment, settings.robust, adjustments


def _apply(settings: Settings) -> None:
    controls.move(model=settings.model)
    _MIN_SEGMENT.set(settings.min_segment)
    _LEAD.set("Robust" if settings.robust else "Textbook")
    stretch.adjust(settings.adjustments)


def take_remedy(before: Settings, after: Settings) -> None:
    """A callback."""
    _REMEDIES.set((*_REMEDIES.get(), (before, after)))
    _apply(after)


def undoing(source: Source, settings: Settings) -> Callable[[], None] | None:
    """A callback that takes back the last remedy, for as long as `settings` are as it left them."""
    remedies = _REMEDIES.get()

    def undo() -> None:
        _REMEDIES.set(remedies[:-1])
        _apply(remedies[-1][0])

    return undo if remedies and _moved(source, remedies[-1][1]) == _moved(source, settings) else None


def _drop_borrowed_test(model: Model) -> None:
    """A textbook test that came with a remedy's model goes with it: under another it is far too sure."""
    remedies = _REMEDIES.get()
    borrowed = any(before.robust and not after.robust for before, after in remedies)
    if borrowed and not remedies[-1][1].robust and remedies[-1][1].model != model.name:
        _REMEDIES.clear()
        _LEAD.clear()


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
        _drop_borrowed_test(model)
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


def in_force(source: Source, chosen: Settings) -> list[InForce]:
    settings = stretch.in_force(source.series, chosen.adjustments)
    if chosen.model != (suited := _suited(source)):
        text = f"Model: {MODELS[chosen.model].title}"
        settings.append(InForce("model", text, partial(controls.move, model=suited)))
    if not chosen.robust:
        settings.append(InForce("lead", "Textbook test", _LEAD.clear))
    given: dict[str, tuple[float | str | None, Callable[[], None]]] = {
        "Minimum segment": (chosen.min_segment, _MIN_SEGMENT.clear),
        "Noise SD": (chosen.sigma, _SIGMA_FROM.clear),
        "Autocorrelation": (chosen.phi, _PHI.clear),
        "Known mean": (chosen.mean, _MEAN.clear),
    }
    for label, (value, clear) in given.items():
        if value is not None:
            shown = _SIGMA_FROM.get() if isinstance(value, str) else format_number(value)
            settings.append(InForce(label.lower().replace(" ", "_"), f"{label}: {shown}", clear))
    return settings + account_controls.linked_in_force(chosen.alpha, chosen.seed)
