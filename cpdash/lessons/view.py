"""What a lesson shows at one setting, and the arithmetic and wording that the lessons share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from cpcore import Noise
from cpcore.laws import Estimate
from cpcore.models import Model
from cpdash.charts.panel import Panel
from cpdash.formatting import percent

RATE = 3.0  # of simulated counts, before any change


@dataclass(frozen=True, eq=False)
class View:
    panels: Sequence[Panel]
    sentence: str
    """Reads the charts in words. Its only markup is **bold**."""
    facts: Mapping[str, float] = field(default_factory=dict)
    """The numbers from which an exercise is marked and answered."""
    table: Sequence[dict[str, str]] = ()
    stack: int = 1
    """How many of the first panels share one chart, and so one x axis."""
    code: str = ""


def position(n: int, per_cent: float, least: int = 1) -> int:
    return min(max(round(n * per_cent / 100), least), n - least)


def is_near(estimate: int, tau: int, n: int) -> bool:
    """Whether an alarm counts as having found the change."""
    return abs(estimate - tau) <= n / 10


def natural_size(model: Model, n: int, size: float) -> float:
    """A slider's size, in noise SDs, in the model's own units. A slope gains that much every n/8 steps."""
    return float(size * (np.sqrt(RATE) if model.counts else 1) * (8 / n) ** (model.shape.parameters - 1))


def known_phi(model: Model, noise: Noise) -> float | None:
    """In the lessons, a test that models autocorrelation is told its true value."""
    return noise.phi if "phi" in model.options else None


def headroom(top: float) -> tuple[float, float]:
    """An axis from 0 that grows only by doubling, for heights that a slider multiplies many times over."""
    limit = 2 ** np.ceil(np.log2(1.05 * top))
    return -0.02 * limit, limit


def with_error(rate: Estimate) -> str:
    return f"**{percent(float(rate.value), 1)}**" + (f" (± {100 * rate.error:.1f})" if rate.error else "")
