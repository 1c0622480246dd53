"""What a model must supply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cpcore.arrays import Floats
from cpcore.models.noise import Noise
from cpcore.models.shapes import STEP, Shape

Sigma = float | Literal["mad"] | None


@dataclass(frozen=True)
class Known:
    """The parameters that the user supplied. `None` means estimated."""

    sigma: Sigma = None
    mean: float | None = None
    phi: float | None = None


@dataclass(frozen=True)
class Process:
    """How series are simulated."""

    noise: Noise = Noise()  # noqa: RUF009  frozen, so safe to share
    rate: float = 1.0
    """Of counts, before the change."""
    fixed_total: bool = False
    """Scatter exactly `rate` × n events: given their total, counts depend on no unknown."""
    tau: int = 1
    size: float = 0.0


@dataclass(frozen=True, eq=False)
class Fit:
    """The model fitted with a change at one τ."""

    before: float
    after: float
    """The quantity that changes, on each side: a mean, a rate, a standard deviation or a slope."""
    level: Floats
    spread: Floats
    """The fitted mean and standard deviation of each observation."""
    effect: float
    """The change on the scale where its error is nearly Gaussian: a difference, or a log ratio."""
    standard_error: float
    """Of `effect`, as if τ had been chosen beforehand."""
    phi: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    name: str
    title: str
    """What changes, in a beginner's words."""
    quantity: str
    """What `Fit.before` and `Fit.after` measure."""
    profile: Callable[[Floats, Known], Floats]
    """LR at every τ from 1 to n − 1, for each row. Finite even where τ is not searched."""
    fit: Callable[[Floats, int, Known], Fit]
    generate: Callable[[Floats, Process], Floats]
    """Turn unit noise into data."""
    null_process: Callable[[Floats, Known], Process] = lambda x, known: Process()
    """How to simulate series like x with no change."""
    null_mean: Callable[[Process], float] = lambda process: 1.0
    """Of a mid-series LR_τ with no change, for each changing parameter: 1 for any true likelihood ratio."""
    scores: Callable[[Floats, Known], list[Floats]] = lambda x, known: [x]
    """Series whose signal changes when the model's parameters do: the robust test's input."""
    score_effect: Callable[[Floats, float], float] = lambda score, rise: rise
    """The `Fit.effect` that raises the first score's mean by `rise`."""
    influence: Callable[[Floats], Floats] = lambda residuals: residuals
    """From standardised residuals, each point's unit-variance pull on `Fit.effect`."""
    contrasts: Callable[[Floats, Known], Floats] | None = None
    """Where LR is a squared linear function of the data, that function at each τ, for σ = 1."""
    shape: Shape = STEP
    at_times: "Callable[[Floats], Model] | None" = None
    """The model for unevenly spaced observations, if their spacing matters to it."""
    options: tuple[str, ...] = ()
    """The fields of `Known` that it accepts."""
    least_segment: int = 1
    least_length: int = 2
    """With σ known; one more when it is estimated."""
    dimension: int = 1
    """How many parameters change."""
    counts: bool = False
    spreads: bool = False
    """Whether the spread is among the parameters that change."""
    ratio: bool = False
    """Whether `Fit.effect` is a log ratio."""


def two_levels(before: float, after: float, tau: int, n: int) -> Floats:
    return np.repeat([before, after], [tau, n - tau])
