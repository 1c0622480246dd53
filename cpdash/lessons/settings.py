"""The controls that several lessons share. A lesson gives one its own default with `replace`."""

from cpcore import Noise
from cpcore.models import MODELS
from cpdash.figures.spec import Setting
from cpdash.formatting import level

LENGTHS = (20, 30, 50, 80, 100, 150, 200, 300, 400, 500, 700, 1_000, 1_500, 2_000)
LEVELS = (0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2)
SEGMENTS = (0.0, 0.5, 1.0, 2.5, 5.0, 10.0, 15.0, 25.0, 40.0)
NOISES = {
    "Gaussian": Noise(),
    "t, 5 df": Noise(df=5),
    "t, 3 df": Noise(df=3),
    "AR(1), 0.3": Noise(phi=0.3),
    "AR(1), 0.5": Noise(phi=0.5),
    "AR(1), 0.8": Noise(phi=0.8),
}


def decimal(
    name: str, label: str, low: float, high: float, default: float, step: float, hint: str | None = None
) -> Setting:
    """Options, not a range: a link cannot then ask for NaN, or for a value between two steps."""
    options = tuple(round(low + step * i, 6) for i in range(round((high - low) / step) + 1))
    return Setting(name, label, options, default, show="{:g}".format, hint=hint)


def per_cent(
    name: str, label: str, default: int | tuple[int, int], margin: int = 1, hint: str | None = None
) -> Setting:
    """A place in the series. Shares of n keep their meaning as n moves."""
    return Setting(name, label, tuple(range(margin, 101 - margin)), default, hint=hint, widget="per cent")


def number(name: str, label: str, low: float, high: float, default: float) -> Setting:
    return Setting(name, label, (low, high), default, widget="number")


def switch(name: str, label: str, hint: str | None = None) -> Setting:
    return Setting(
        name, label, (False, True), False, show=lambda on: str(on).lower(), hint=hint, widget="switch"
    )


def change_size(default: float, low: float = 0.0, high: float = 2.0, hint: str = "") -> Setting:
    meaning = f"In standard deviations (SDs) of the noise. {hint}"
    return decimal("size", "Size of change Δ", low, high, default, 0.05, meaning)


def model_menu(default: str = "mean") -> Setting:
    return Setting(
        "model", "What changes", tuple(MODELS), default, show=lambda name: MODELS[name].title, widget="model"
    )


LENGTH = Setting("n", "Length n", LENGTHS, 100, hint="Observations in each series.")
LOCATION = per_cent("location", "Location", 50, hint="How far through the series.")
ALPHA = Setting(
    "alpha", "Significance level", LEVELS, 0.05, show=level, hint="The false-alarm rate that you will accept."
)
SEGMENT = Setting(
    "segment",
    "Minimum segment",
    SEGMENTS,
    0.0,
    show=lambda share: f"{share:g}%" if share else "none",
    hint="The shortest stretch allowed on either side of a change, as a share of n.",
)
RHO = decimal("rho", "Autocorrelation ρ", 0, 0.9, 0.5, 0.1, "How strongly each value follows the one before.")
NOISE = Setting(
    "noise",
    "Noise",
    tuple(NOISES),
    "Gaussian",
    hint="t noise has occasional wild values, the more so with few degrees of freedom (df). AR(1) noise has "
    "memory: each value keeps that share of the one before.",
    widget="menu",
)
TYPICAL = switch("typical", "Show a typical series", "Of all those simulated, the one with the median peak.")
