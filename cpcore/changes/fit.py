"""The chosen model as plain arrays: all that the tests and the telling need, whatever the series' length."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from cpcore.arrays import Bools, Floats
from cpcore.changes.data import Kind
from cpcore.changes.holidays import Found
from cpcore.changes.known.estimates import Estimate, total
from cpcore.changes.known.term import Part
from cpcore.changes.process import Process
from cpcore.changes.result import Evidence
from cpcore.changes.unexplained import NO_PROFILE, Profile


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """The arrays are on the scale of the fit, with one value for each observation."""

    log: bool
    trend: Floats
    seasonal: Floats
    shocks: Floats
    """The errors of predicting each value from its past, with wild ones drawn in."""
    is_outlier: Bools
    on_holiday: Bools
    events: tuple[Evidence, ...] = ()
    periods: tuple[float, ...] = ()
    process: Process = field(default_factory=Process)
    firm_drift: bool = False
    """No steady noise would do in place of the drift."""
    has_line: bool = False
    power: float = 0.0
    """In the units of x, the SD is proportional to the level raised to this."""
    lone: Kind | None = None
    """Set if one event of this kind, with no drift, fits at least as well. A calibrated test decides."""
    own_step: "Fit | None" = None
    """The fit of that one event, if it is a step beside weights or known parts, which the test lacks."""
    estimates: Mapping[Part, Estimate] = field(default_factory=dict)
    """Of the known parts."""
    known_if_unchanged: Floats | None = None
    """What they would add in the model with no event, if there is a `lone` one."""
    found_holidays: Found = field(default_factory=Found)
    rival_steps: tuple[int, ...] = ()
    """The τ of steps that would do about as well as the line or the drift, in place of it."""
    marked: tuple[Evidence, ...] = ()
    """The steps of the marked changes. They are in the trend, and are none of the `events`."""
    further_step: Profile = NO_PROFILE
    """The LR profile of one more step, beside all that the model has."""

    @property
    def n(self) -> int:
        return len(self.trend)

    @property
    def known(self) -> Floats:
        return total(self.estimates, self.n)

    @property
    def fitted(self) -> Floats:
        return self.trend + self.seasonal + self.known

    @property
    def noise_sd(self) -> float:
        return float(self.shocks.std())

    @property
    def power_on_own_scale(self) -> float:
        """The `power` that is left on the scale of the fit. Taking logs takes 1 from it."""
        return self.power - 1 if self.log else self.power

    def natural(self, values: Floats) -> Floats:
        """From the scale of the fit to the units of x."""
        return np.exp(values) if self.log else values

    def of_kind(self, kind: Kind) -> list[Evidence]:
        return [event for event in self.events if event.kind == kind]

    def trend_without(self, steps: list[Evidence]) -> Floats:
        """The trend less those steps, with its mean kept."""
        jumps = staircase(steps, self.n)
        return np.asarray(self.trend - jumps + jumps.mean())

    @property
    def stepless(self) -> Floats:
        """The gradual movement: the trend less all of its steps."""
        return self.trend_without([*self.of_kind("level"), *self.marked])

    def without_events(self) -> "Fit":
        """With no event, and with the steps among them taken from the trend."""
        return replace(self, events=(), trend=self.trend_without(self.of_kind("level")))

    @property
    def seasonal_shape(self) -> Floats:
        """The seasons, holidays aside."""
        return self.seasonal * ~self.on_holiday


def staircase(steps: list[Evidence], n: int) -> Floats:
    """At each of n observations, the sum of the steps before it."""
    taus = np.array([step.tau for step in steps], dtype=np.intp)
    jumps = np.bincount(taus, weights=[step.size for step in steps], minlength=n)
    return np.cumsum(jumps)
