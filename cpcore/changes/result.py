"""What `find_changes` returns.

The fields with a leading underscore may change. cpdash reads them through `background_of` and `evidence_of`.
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import InitVar, dataclass, field, fields, replace
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias, TypeVar

import numpy as np
from scipy import special

from cpcore.arrays import Floats, Ints
from cpcore.changes import summary
from cpcore.changes.data import Kind
from cpcore.changes.known.explained import Contrast, Explained
from cpcore.changes.unexplained import NO_PROFILE, Profile
from cpcore.original import Original, required
from cpcore.single.detection import Detection
from cpcore.single.intervals import Interval, Span, jump_drop, kink_drop
from cpcore.summaries import Summary
from cpcore.validation import number

SIZE_PARAMETERS = 4  # that a size's t interval allows for: a level, a slope, the size and its place

# An argument that is kept, and that `replace` carries over, but is no field: pandas makes a column of each.
if TYPE_CHECKING:
    T = TypeVar("T")
    Unlisted: TypeAlias = Annotated[T, InitVar]
else:
    Unlisted = InitVar


def bonferroni(lr: float, places: int) -> float:
    """places · P(χ²₁ > LR): a p-value for the largest of so many LRs, each of which is χ²₁ by chance."""
    return min(places * float(special.chdtrc(1, max(lr, 0))), 1.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence:
    """An event, and what it rests on. A gradual one has no `bar`, and its profile only shows where it is."""

    tau: int
    kind: Kind
    size: float
    """On the scale of the fit; a bend's is per typical step."""
    error: float
    """The standard error of the size, or 0 if the `test` gives its interval."""
    taus: Ints
    profile: Floats
    """The LR, were the event at each of `taus` instead."""
    bar: float = 0.0
    """The LR that it had to reach."""
    pvalue: float = 1.0
    tentative: bool = True
    test: Detection | None = None
    """The single-change test, where that decided."""
    sides: Floats = field(default_factory=lambda: np.zeros(2))
    """The swing or the SD, before and after."""
    resamples: int = 0
    """Behind the p-value, if it was simulated."""
    label: str | None = None
    """That of the change which the user marked here, if there is one."""
    freedom: int = 0
    """Of its t-test, if the user gave its place."""

    @property
    def is_gradual(self) -> bool:
        """Whether it only describes the drift or the evolving seasons, and claims nothing sudden."""
        return not self.bar

    @property
    def is_at_floor(self) -> bool:
        """Whether its p-value is the least that the simulation could give."""
        return self.resamples > 0 and round(self.pvalue * (self.resamples + 1)) <= 1


def _from_evidence(read: Callable[[Evidence], object], shown: bool = True) -> Any:
    """A field that is read from the evidence, so that the two cannot differ."""
    return field(init=False, repr=shown, default=property(lambda change: read(change._evidence)))


@dataclass(frozen=True, eq=False)
class Change:
    tau: int
    """The number of observations before the change."""
    kind: Kind
    before: float
    after: float
    """The level, the slope per typical step, the standard deviation or the swing. For "both", the level."""
    size: float
    """After minus before."""
    slope_before: float
    slope_after: float
    """Of the trend at the change, per typical step, whatever the kind."""
    _evidence: Unlisted[Evidence] = None  # type: ignore[assignment]  # `replace` skips one with no default
    _places: Unlisted[Ints | None] = None
    """Each τ of the fit in the caller's array, if that has missing values or runs backwards."""
    time: Any = None
    """The caller's own time, label or position: of the value that a bend is at, or else the first after."""
    pvalue: float = _from_evidence(lambda evidence: evidence.pvalue)
    """Of the test for this one change, given the rest of the account."""
    tentative: bool = _from_evidence(lambda evidence: evidence.tentative)
    """Another explanation, such as gradual drift, does about as well. Or a marked step may be 0."""
    marked: bool = _from_evidence(lambda evidence: evidence.label is not None, shown=False)
    """Whether a mark says that there is a change here."""
    label: str = _from_evidence(lambda evidence: evidence.label or "", shown=False)
    """That mark's, if any."""

    def __post_init__(self, evidence: Evidence, places: Ints | None) -> None:  # type: ignore[override]
        vars(self).update(_evidence=evidence, _places=places)

    def __repr__(self) -> str:
        names = [each.name for each in fields(self) if each.repr] + ["marked", "label"] * self.marked
        return f"Change({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def location_interval(self, level: float = 0.95) -> Span:
        """The first and last τ that the data allow, with confidence `level`."""
        evidence, level = self._evidence, number(level, "level", 0, 1)
        if evidence.test:
            start = evidence.taus[0] - 1  # of the stretch that was tested
            low, high = start + np.array(evidence.test.location_interval(level))
        else:
            drop = kink_drop(level) if self.kind == "slope" else jump_drop(level)
            allowed = evidence.taus[evidence.profile >= evidence.profile.max() - drop]
            low, high = allowed[0], allowed[-1]
        if self._places is not None:
            low, high = sorted(self._places[[low, high]])
        return Span(int(min(low, self.tau)), int(max(high, self.tau)))

    def size_interval(self, level: float = 0.95) -> Interval:
        """An interval for `size`, with confidence `level`."""
        evidence, level = self._evidence, number(level, "level", 0, 1)
        if evidence.test and not evidence.error:
            return evidence.test.size_interval(level)
        fitted_to = len(evidence.taus) + 1  # so many values, or cells of a long series, or cycles of a swing
        freedom = evidence.freedom or max(fitted_to - SIZE_PARAMETERS, 1)
        half_width = evidence.error * float(special.stdtrit(freedom, (1 + level) / 2))
        return Interval(self.size - half_width, self.size + half_width)


@dataclass(frozen=True, eq=False, kw_only=True)
class Background:
    """All that the account says besides its changes."""

    slope: float
    """At the start, per typical step, in the units of x; exactly 0 if none was fitted."""
    spread: Floats
    """The standard deviation of each observation's noise."""
    memory: float
    """The lag-1 autocorrelation of the series less its seasons and, unless it drifts, its trend."""
    correlated: bool
    """The noise round the trend has memory."""
    wanders: bool
    """No steady noise would do in place of the drift."""
    spread_power: float
    """The standard deviation is proportional to the level raised to this."""
    bursts: bool
    """There are too many spikes, or changes in spread, to list."""
    holidays: bool
    too_small: tuple[Change, ...]
    """The changes below the least size. They are in the trend all the same."""
    test: Detection | None
    """For one step or bend in the whole series, if that had the last word."""
    closed: Ints = field(default_factory=lambda: np.arange(0))
    """The rows at times when the series is always 0. They were left out of the fit."""
    rival_steps: tuple[int, ...] = ()
    """The τ of steps that would do about as well as the line or the drift, in place of it."""
    explained: Explained = field(default_factory=Explained)
    denied: tuple[Change, ...] = ()
    """The changes that were found at marks of no change. They too are in the trend."""
    unexplained: Profile = NO_PROFILE
    """For a step that is not marked."""

    @property
    def hidden(self) -> int:
        return len(self.too_small)


@dataclass(frozen=True, eq=False)
class Account:
    changes: tuple[Change, ...]
    period: float | None
    """Of the season, in typical steps; the strongest, if there are several."""
    outliers: tuple[int, ...]
    log: bool
    """Whether the fit is on the log scale, so that growth and seasons are in proportion."""
    fitted: Floats = field(repr=False)
    trend: Floats = field(repr=False)
    """The fit with its seasons and all that is known, and without."""
    _background: Background = field(repr=False)
    periods: tuple[float, ...] = ()
    """Of all the seasons, the strongest first."""
    gradual: bool = False
    """Whether the trend drifts."""
    parts: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    """What the trend, the seasons, each driver and so on add at each observation. They sum to `fitted`."""
    drivers: tuple[Contrast, ...] = ()
    """What each driver explains."""
    weights: Mapping[Hashable, float] = field(default_factory=dict)
    """Each control's share of their blend."""
    notes: tuple[str, ...] = ()
    """Sentences on any driver, control, holidays or mark that could not be used as they were given."""
    _original: Original | None = field(default=None, repr=False)

    @property
    def residuals(self) -> Floats:
        """Each value less `fitted`, in the units of x or as a rate; NaN where it is missing or ignored."""
        original = original_of(self)
        return np.where(original.is_ignored, np.nan, original.values - self.fitted)

    def table(self, level: float = 0.95) -> dict[str, list[Any]]:
        """A row for each change, with intervals at that `level`, as columns that `pandas.DataFrame` takes."""
        return summary.table(self, original_of(self), number(level, "level", 0, 1))

    def summary(self) -> Summary:
        """The model and its changes, as text."""
        return summary.summary(self, original_of(self))


def _finest_pvalue(evidence: Evidence) -> float:
    """A simulated p-value stops at 1/(resamples + 1). There Bonferroni's bound stands in, if smaller."""
    if not evidence.is_at_floor:
        return evidence.pvalue
    return min(evidence.pvalue, bonferroni(np.nanmax(evidence.profile), places=len(evidence.taus)))


def one_of_many(account: Account, count: int, alpha: float) -> Account:
    """The account as one of `count`: p-values are Bonferroni's, and a firm change must still reach α."""

    def adjusted(change: Change) -> Change:
        evidence = change._evidence
        pvalue = min(count * _finest_pvalue(evidence), 1.0)
        tentative = evidence.tentative or pvalue > alpha
        return replace(change, _evidence=replace(evidence, pvalue=pvalue, tentative=tentative))

    return replace(account, changes=tuple(map(adjusted, account.changes))) if count > 1 else account


def background_of(account: Account) -> Background:
    return account._background


def original_of(account: Account) -> Original:
    return required(account._original)


def every_change(account: Account) -> tuple[Change, ...]:
    """Those that are told, and then those that are too small to be, or are denied."""
    return account.changes + account._background.too_small + account._background.denied


def evidence_of(change: Change) -> Evidence:
    return change._evidence


def is_jump(change: Change | Evidence) -> bool:
    return change.kind in ("level", "both")


def is_given(change: Change) -> bool:
    """Whether it is the step of a mark, whose place was given and not searched for."""
    return bool(change._evidence.freedom)


def is_unclear(change: Change) -> bool:
    """Whether it is such a step, and its size may be 0."""
    return is_given(change) and change.tentative and change.kind == "level"


def is_gradual(change: Change) -> bool:
    """Whether it is a turn of the drift or a slow change in swing, and so claims nothing sudden."""
    return change._evidence.is_gradual
