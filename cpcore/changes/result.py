"""What `find_changes` returns. The fields with a leading underscore serve cpdash, and may change."""

from dataclasses import dataclass, field
from typing import Literal

from cpcore.arrays import Floats
from cpcore.changes.evidence import Evidence
from cpcore.single.intervals import Interval, Span
from cpcore.validation import number

Kind = Literal["level", "slope", "both", "spread"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Change:
    tau: int
    """The number of observations before the change."""
    kind: Kind
    before: float
    after: float
    """The level, the slope per typical step, or the standard deviation. For "both", the level."""
    size: float
    """After minus before."""
    slope_before: float
    slope_after: float
    """Of the trend at the change, per typical step, whatever the kind."""
    _evidence: Evidence = field(repr=False)

    @property
    def pvalue(self) -> float:
        """Of the single-change test between its neighbours, taking the rest of the account as known."""
        return self._evidence.test.pvalue

    @property
    def tentative(self) -> bool:
        """A gradual drift or trend explains it about as well."""
        return self._evidence.tentative

    def location_interval(self, level: float = 0.95) -> Span:
        return self._evidence.location(number(level, "level", 0, 1))

    def size_interval(self, level: float = 0.95) -> Interval:
        """In the units of `size`."""
        return self._evidence.size(number(level, "level", 0, 1), self.before, self.after)


@dataclass(frozen=True, eq=False, kw_only=True)
class Background:
    """All that the account says besides its changes."""

    periods: tuple[float, ...]
    slope: float
    """At the start, per typical step, in the units of x; exactly 0 if none was fitted."""
    trending: bool
    spread: Floats
    """The fitted standard deviation of each observation."""
    memory: float
    """The residuals' lag-1 autocorrelation."""
    wanders: bool
    spread_power: float
    """The standard deviation is proportional to the level raised to this."""
    bursts: bool
    """There are too many spikes, or changes in spread, to list."""
    hidden: int
    """Changes below the least size."""
    evidence: Evidence | None
    """For one change in the whole series, if there are none and it is long enough to test."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Account:
    changes: tuple[Change, ...]
    period: float | None
    """Of the season, in typical steps; the stronger, if there are two."""
    outliers: tuple[int, ...]
    log: bool
    """Whether the fit is straight on the log scale, so that growth and seasons are in proportion."""
    fitted: Floats = field(repr=False)
    trend: Floats = field(repr=False)
    """The fit with its season, and without."""
    _background: Background = field(repr=False)
