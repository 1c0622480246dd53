"""What the model is fitted to: a series on one scale, what the user has settled, and what a term costs."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from cpcore.arrays import Floats, Ints, sample
from cpcore.changes.known.term import Term
from cpcore.changes.marks.rows import Marked
from cpcore.clock import Timeline

# A step, a bend, both at once, a change in the noise's SD, and a change in the seasons' swing.
Kind = Literal["level", "slope", "both", "spread", "season"]

# An event costs one parameter for its size, and this much more for the choice of its place.
PLACE_COSTS: dict[Kind, float] = {
    "level": 9.5,  # with log n, an LR that white noise passes in under one series in a hundred
    "slope": 13.5,  # more than a step, or a few bends would pass for any smooth curve
    "season": 13.5,  # likewise, or a few changes in swing would pass for a swing that grows smoothly
}
SHORTEST_PRICED = 50  # values: a shorter series pays as much as this one, since its noise is poorly known
SHORTEST_SEGMENT = 2  # values on each side of a step, since one alone at an end is a spike
SHORTEST_PERIOD = 2  # steps: a faster wave looks like a slower one

# The least SD that a fit may claim. Without one, an exact fit would have an infinite likelihood.
FLOOR_OF_RANGE = 1e-6  # sums of squares keep about twelve digits, and so SDs six
FLOOR_OF_SPIKES = 1e-12  # of the range with the spikes in it, whose rounding errors reach every sum
FLOOR_OF_SIZE = 1e-13  # of the largest value: some hundreds of times its rounding error
SMALLEST_SD = 1e-110  # below any series that `as_series` accepts, and its square does not underflow
TIED_SHARE = 0.25  # of the moves: with more ties than this the data are counts, or coarsely rounded
GRAIN = 0.5  # of a typical move: in tied data, the furthest that rounding can have moved a value
FEWEST_MOVES = 8  # in tied data, this many moves or fewer are exact steps, and say nothing of the noise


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
    calendar: bool = True
    """False if the keyword `holidays` is."""

    @property
    def period(self) -> float | None:
        """The season's length, if one was given."""
        return None if isinstance(self.season, bool) else self.season

    @property
    def allows_seasons(self) -> bool:
        return self.season is not False

    @property
    def allows_calendar(self) -> bool:
        """Whether holidays and the like may be learned from the dates."""
        return self.calendar and self.allows_seasons

    @property
    def allows_slope(self) -> bool:
        return self.trend is not False

    @property
    def allows_drift(self) -> bool:
        return self.memory and self.allows_slope


class Event(NamedTuple):
    """A step ("level"), a bend ("slope") or a change in the seasons' swing ("season"), after `tau` values."""

    tau: int
    kind: Kind


def parameter_price(n: int) -> float:
    """What one parameter adds to the criterion: log n, as in BIC."""
    return float(np.log(max(n, SHORTEST_PRICED)))


@dataclass(frozen=True, eq=False)
class Data:
    """The values that are present, oldest first, on one scale."""

    values: Floats
    """On the scale of the fit: as they were given, or their logs."""
    tame: Floats
    """The same, with isolated spikes replaced by a running median."""
    timeline: Timeline
    assumptions: Assumptions
    log: bool
    precision: Floats | float = 1.0
    """What is known beforehand of each value's weight, from its trials or the observations pooled in it."""
    cuts: tuple[int, ...] = ()
    """For pooled data, the τ of the plain steps that were seen before the pooling."""
    terms: tuple[Term, ...] = ()
    """What is known besides the values, on their scale."""
    marked: Marked = field(default_factory=Marked)
    """Where the user says that there is a change, and where that there is none."""

    def __getitem__(self, rows: Ints | slice) -> "Data":
        values, tame, precision = self.values[rows], self.tame[rows], self.prior_weights[rows]
        terms = tuple(term.at(rows) for term in self.terms)
        timeline, marked = self.timeline[rows], self.marked[rows]
        return Data(values, tame, timeline, self.assumptions, self.log, precision, terms=terms, marked=marked)

    @property
    def n(self) -> int:
        return len(self.values)

    @cached_property
    def prior_weights(self) -> Floats:
        """The `precision`, as one number for each value."""
        return np.broadcast_to(self.precision, self.n)

    @property
    def is_weighted(self) -> bool:
        return bool(np.ptp(self.precision))

    @property
    def is_constant(self) -> bool:
        """But for spikes, unless a driver may explain those."""
        has_drivers = any(term.required for term in self.terms)
        return not np.ptp(self.values if has_drivers else self.tame)

    @cached_property
    def centre(self) -> float:
        return float(self.tame.mean())

    @cached_property
    def y(self) -> Floats:
        """The response. It is centred, so that a large offset costs no digits."""
        return self.values - self.centre

    @cached_property
    def floor(self) -> float:
        """The least SD worth believing: rounding error or, where ties are common, half of a typical move."""
        rounding = max(
            FLOOR_OF_RANGE * np.ptp(self.tame),
            FLOOR_OF_SPIKES * np.ptp(self.values),
            FLOOR_OF_SIZE * np.abs(self.tame).max(),
            SMALLEST_SD,
        )
        moves = np.abs(np.diff(self.tame))
        moves = moves[moves > 0]
        tied = FEWEST_MOVES < len(moves) < (1 - TIED_SHARE) * self.n
        grain = GRAIN * np.median(sample(moves)) if tied else 0
        return float(max(rounding, grain))

    @cached_property
    def freedom(self) -> int:
        """n, less the coefficients that are always integrated out: the levels', and the required terms'."""
        levels = 1 + len(self.marked.taus)
        return self.n - levels - sum(len(term.columns) for term in self.terms if term.required)

    @cached_property
    def jacobian(self) -> float:
        """2 · freedom · mean(log x), which makes a deviance of logs comparable with one of plain values."""
        return 2 * self.freedom * self.centre if self.log else 0.0

    @cached_property
    def price(self) -> float:
        """What one parameter adds to the criterion."""
        return parameter_price(self.n)

    @cached_property
    def gaps(self) -> Floats:
        """The time since the value before, in usual gaps."""
        return np.append(1, np.diff(self.timeline.clock) / self.timeline.step)

    @cached_property
    def time(self) -> Floats:
        """The share of the series' span that has gone by at each value."""
        return np.asarray((self.timeline.clock - self.timeline.clock[0]) / self.timeline.span)

    @property
    def line(self) -> Event:
        """A straight trend. A bend's regressor slopes up to its τ, so the line is a bend at the very end."""
        return Event(self.n, "slope")

    def cost(self, event: Event) -> float:
        """What the event adds to the criterion. The line has no place to choose."""
        return self.price if event == self.line else self.price + PLACE_COSTS[event.kind]

    def term_cost(self, term: Term) -> float:
        """What an optional term adds to the criterion."""
        return self.price + term.is_long_shot * PLACE_COSTS["level"]
