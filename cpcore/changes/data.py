"""What the model is fitted to: a series on one scale, what the user has settled, and the cost of a term."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from cpcore.arrays import Floats, Ints, sample
from cpcore.clock import Timeline

Kind = Literal["level", "slope", "both", "spread", "season"]

# An event costs one parameter, and this for its place. For a step the sum is about the largest LR that chance
# gives one series in fifty. The others cost more, or a few of them would pass for any smooth curve.
PLACES: dict[Kind, float] = {"level": 9.5, "slope": 13.5, "season": 13.5}


@dataclass(frozen=True)
class Assumptions:
    """The keywords of `find_changes`, with its defaults."""

    alpha: float = 0.05
    season: float | bool | None = None
    trend: bool | None = None
    log: bool | None = None
    outliers: bool = True
    memory: bool = True
    min_size: float = 0.0
    rng: int = 0

    @property
    def period(self) -> float | None:
        """The season's length, if one was given."""
        return None if isinstance(self.season, bool) else self.season

    @property
    def drift(self) -> bool:
        return self.memory and self.trend is not False


class Event(NamedTuple):
    """A step, a bend or a change in the seasons' swing, after `tau` values. A bend at n is the line."""

    tau: int
    kind: Kind


@dataclass(frozen=True, eq=False)
class Data:
    values: Floats
    """On the scale of the fit."""
    tame: Floats
    """The same, with isolated spikes replaced by a running median."""
    timeline: Timeline
    assumptions: Assumptions
    log: bool
    precision: Floats | float = 1.0
    """What is known beforehand of each value's weight, from its trials or the observations pooled in it."""
    cuts: tuple[int, ...] = ()
    """Where plain steps were seen before the pooling."""

    def __getitem__(self, rows: Ints | slice) -> "Data":
        values, tame, precision = self.values[rows], self.tame[rows], self.prior_weights[rows]
        return Data(values, tame, self.timeline[rows], self.assumptions, self.log, precision)

    @property
    def n(self) -> int:
        return len(self.values)

    @cached_property
    def prior_weights(self) -> Floats:
        return np.broadcast_to(self.precision, self.n)

    @cached_property
    def y(self) -> Floats:
        return self.values - float(self.tame.mean())

    @cached_property
    def floor(self) -> float:
        """The least SD worth believing: rounding error or, where ties are common, half of a typical move."""
        moves = np.abs(np.diff(self.tame))
        real = moves[moves > 0]
        least = max(1e-6 * np.ptp(self.tame), 1e-13 * np.abs(self.tame).max(), 1e-12 * np.ptp(self.values))
        return float(max(np.median(sample(real)) / 2 if 8 < len(real) < 0.75 * self.n else 0, least, 1e-110))

    @cached_property
    def jacobian(self) -> float:
        """What makes deviances on the two scales comparable."""
        return float(2 * (self.n - 1) * self.tame.mean() * self.log)

    @cached_property
    def price(self) -> float:
        """Of one parameter: BIC's, kept up in a short series, whose noise is poorly known."""
        return float(np.log(max(self.n, 50)))

    @cached_property
    def gaps(self) -> Floats:
        return np.append(1, np.diff(self.timeline.clock) / self.timeline.step)

    @cached_property
    def time(self) -> Floats:
        """From 0 to 1."""
        return np.asarray((self.timeline.clock - self.timeline.clock[0]) / self.timeline.span)

    @property
    def line(self) -> Event:
        return Event(self.n, "slope")

    def cost(self, event: Event) -> float:
        return self.price + (0 if event == self.line else PLACES[event.kind])
