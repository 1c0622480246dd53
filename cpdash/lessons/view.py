"""What the lessons have in common."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cpcore import Noise
from cpcore.models.base import Model
from cpcore.simulation import Estimate
from cpdash.charts.panel import Panel
from cpdash.formatting import percent

RATE = 3.0  # of simulated counts, before any change

NOISES = {
    "Gaussian": Noise(),
    "t, 5 df": Noise(df=5),
    "t, 3 df": Noise(df=3),
    "AR(1), 0.3": Noise(phi=0.3),
    "AR(1), 0.5": Noise(phi=0.5),
    "AR(1), 0.8": Noise(phi=0.8),
}


@dataclass(frozen=True, eq=False)
class View:
    panels: Sequence[Panel]
    sentence: str
    table: Sequence[dict[str, str]] = ()


def position(n: int, per_cent: float, least: int = 1) -> int:
    return min(max(round(n * per_cent / 100), least), n - least)


def natural_size(model: Model, n: int, size: float) -> float:
    """A slider's size, in noise SDs, in the model's own units. A slope gains that much every n/8 steps."""
    return float(size * (np.sqrt(RATE) if model.counts else 1) * (8 / n) ** (model.shape.parameters - 1))


def known_phi(model: Model, noise: Noise) -> float | None:
    """In the lessons, a test that models autocorrelation is told its true value."""
    return noise.phi if "phi" in model.options else None


def with_error(rate: Estimate) -> str:
    return f"**{percent(float(rate.value), 1)}** (± {100 * rate.error:.1f})"
