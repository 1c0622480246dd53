"""What a lesson shows at one setting, and the arithmetic and wording that the lessons share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cpcore import Noise
from cpcore.arrays import Floats, Ints
from cpcore.laws import Estimate
from cpcore.models import Model
from cpdash.charts.panel import Panel, Trace, histogram
from cpdash.formatting import percent

RATE = 3.0  # of simulated counts, before any change
REACH = 25  # observations on each side of a change, in a histogram of its estimates
TYPICAL_OF = "Typical of {:,}: its peak is the median"
WHERE = "Where the false alarm falls (% of the way through)"
MISS = "Estimate − true change (observations)"


@dataclass(frozen=True, eq=False)
class View:
    panels: Sequence[Panel]
    sentence: str
    """Reads the charts in words. Its only markup is **bold**."""
    facts: Mapping[str, Any] = field(default_factory=dict)
    """What a step is posed, marked and answered from."""
    table: Sequence[dict[str, str]] = ()
    stack: int = 1
    """How many of the first panels share one chart, and so one x axis."""
    widths: Sequence[int] = ()
    """The charts' shares of the row, unless they are equal."""
    unfinished: bool = False
    """Holds the takeaway back."""


def position(n: int, per_cent: float, least: int = 1) -> int:
    return min(max(round(n * per_cent / 100), least), n - least)


def is_near(estimate: int, tau: int, n: int) -> bool:
    """Whether an alarm counts as having found the change."""
    return abs(estimate - tau) <= n / 10


def middling(peaks: Floats) -> int:
    """Which of many series to show as typical: the one with the median peak."""
    return int(np.argsort(peaks)[len(peaks) // 2])


def misses(name: str, estimates: Ints, tau: int, colour: str) -> Trace:
    """On one axis for every length: on an axis from 0 to n, more data would seem to sharpen the estimate."""
    edges = np.arange(-REACH - 0.5, REACH + 1)
    return histogram(name, estimates - tau, edges, colour, per=len(estimates), outline=True)


def over_splits(name: str, taus: Ints, n: int, colour: str, *, per: float, outline: bool = False) -> Trace:
    """A histogram of splits, in per cent of the way through, with counts divided by `per`.

    A split on the edge of two bars is shared between them, or some bars would stand out merely for holding
    more splits than the rest.
    """
    passed = np.cumsum(np.bincount(taus, minlength=n))
    edges = np.linspace(0, 100, 21)
    counts = np.diff(np.interp(edges, np.linspace(0, 100, n), passed))
    return Trace("outline" if outline else "bars", name, (edges[1:] + edges[:-1]) / 2, counts / per, colour)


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
