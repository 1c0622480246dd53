"""What the known parts explain, in the units of x: the same for an account and for an effect."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import special

from cpcore.arrays import Floats, Ints, centre
from cpcore.changes.holidays import Found
from cpcore.changes.known import controls
from cpcore.changes.known.calendar import HOLIDAYS, MARKED, learnable
from cpcore.changes.known.drivers import Column, driver_terms
from cpcore.changes.known.estimates import Estimate
from cpcore.changes.known.knowledge import Knowledge
from cpcore.changes.known.term import Part
from cpcore.clock import Timeline
from cpcore.search import cusum
from cpcore.single.intervals import Interval
from cpcore.validation import number

LOW, MIDDLE, HIGH = 0.1, 0.5, 0.9  # the quantiles of a number at which its effect is quoted
ONE_STEP = 0.9  # of the variance of a driver's effect. A step explains 0.75 of a straight line's
LARGEST_LOG_RATIO = 100  # so that its exponential stays finite, times any value that `as_series` accepts
OWN_PARTS = ("trend", "seasons", "holidays", "controls")

NO_HOLIDAY_EFFECT = "Those holidays make no clear difference to this series, so they were left out."
NO_HOLIDAY_SEEN = "None of those holidays falls before the start, so what one does could not be allowed for."


@dataclass(frozen=True, eq=False)
class Contrast:
    """How much higher the series is at one `value` of a driver than at another, all else equal."""

    driver: Hashable
    value: Any
    against: Any
    size: float
    """In the units of x, at the series' usual level."""
    percent: float | None
    """Of that level; None unless it is above 0."""
    _usual: float = field(repr=False)
    _difference: float = field(repr=False)
    _error: float = field(repr=False)
    """The last two are on the scale of the fit."""
    _freedom: int = field(repr=False)
    _log: bool = field(repr=False)

    def size_interval(self, level: float = 0.95) -> Interval:
        """An interval for `size`, with confidence `level`."""
        reach = self._error * float(special.stdtrit(self._freedom, (1 + number(level, "level", 0, 1)) / 2))
        return Interval(*(_size(self._difference + side * reach, self._usual, self._log) for side in (-1, 1)))

    def percent_interval(self, level: float = 0.95) -> Interval | None:
        """An interval for `percent`, with confidence `level`."""
        low, high = self.size_interval(level)
        return Interval(100 * low / self._usual, 100 * high / self._usual) if self._usual > 0 else None


def _size(difference: float, usual: float, log: bool) -> float:
    return float(usual * np.expm1(min(difference, LARGEST_LOG_RATIO)) if log else difference)


@dataclass(frozen=True, eq=False)
class Explained:
    contrasts: tuple[Contrast, ...] = ()
    weights: Mapping[Hashable, float] = field(default_factory=dict)
    followed: float = 0.0
    """The share of the variance of the series' moves that the blend explains, with the other parts out."""
    calendar: tuple[str, ...] = ()
    """What was learned from the dates, by name, besides the seasons and the holidays that have none."""
    has_unnamed_holidays: bool = False
    """Some days of the year were learned to be unusual, and are fixed by no feast."""
    holidays: Mapping[int, str] = field(default_factory=dict)
    """The name of the given holiday at each row that has one, if the series shows them."""
    notes: tuple[str, ...] = ()
    has_public_holidays: bool = False
    own_holidays: tuple[str, ...] = ()
    """Which of those are allowed for: the calendar that was given, and the labels of the marked ones."""

    def in_rows(self, rows: Ints) -> "Explained":
        """With its positions in the caller's array, where the fit's values are at these rows."""
        return replace(self, holidays={int(rows[row]): name for row, name in self.holidays.items()})


def explained(
    knowledge: Knowledge,
    estimates: Mapping[Part, Estimate],
    timeline: Timeline,
    found: Found,
    unseasonal: Floats,
    fitted: Floats,
    log: bool,
) -> Explained:
    """`unseasonal` is the tame series less its seasons, and `fitted` its fit, both on the scale of the fit.

    They cover the rows that were learned from, which come first in the first three arguments.
    """
    known = len(fitted)
    drivers = [
        (driver[:known], estimates[driver.part]) for driver in knowledge.drivers if driver.part in estimates
    ]
    _, notes = driver_terms(knowledge.drivers, known)
    notes += [
        f"“{driver.name}” itself changes once and stays changed, so its effect cannot be told from any other "
        "change at that time, and it gets the credit for both."
        for driver, estimate in drivers
        if is_one_step(estimate.values[:known])
    ]
    blend = estimates.get(controls.CONTROLS)
    if knowledge.controls.names and not blend:
        notes.append("The controls did not follow this series, so they were given no weight.")
    names = knowledge.holidays.names_at(timeline)
    has_public_holidays = HOLIDAYS in estimates and bool(estimates[HOLIDAYS].by_role().keys() - {MARKED})
    if names and not has_public_holidays:
        notes.append(NO_HOLIDAY_EFFECT if min(names) < known else NO_HOLIDAY_SEEN)
    own = learnable(knowledge.own_holidays, known)
    own_names = {row: name for name, days in own.items() for row in np.flatnonzero(days).tolist()}
    notes += [
        f"“{name}” falls on {'all' if days[0] else 'none'} of the values that the model learned from, "
        "so it could not be allowed for."
        for name, days in knowledge.own_holidays.items()
        if name not in own
    ]
    learned = [part.name for part in estimates if part.source == "calendar"]
    others = sum(each.values[:known] for each in estimates.values() if each is not blend)
    return Explained(
        contrasts=tuple(each for pair in drivers for each in _contrasts(*pair, fitted, log)),
        weights=controls.weights(knowledge.controls, blend.slopes if blend else 0.0),
        followed=_squared_correlation(*np.diff([unseasonal - others, blend.values[:known]]))
        if blend
        else 0.0,
        has_unnamed_holidays=found.fixed,
        calendar=(*found.feasts, *learned, *["summer time"] * timeline.summer_time),
        holidays=dict(sorted(((names if has_public_holidays else {}) | own_names).items())),
        notes=(*knowledge.notes, *notes),
        has_public_holidays=has_public_holidays,
        own_holidays=(*own, *knowledge.closed_holidays),
    )


def _squared_correlation(a: Floats, b: Floats) -> float:
    return float(np.corrcoef(a, b)[0, 1] ** 2) if np.ptp(a) and np.ptp(b) else 0.0


def is_one_step(values: Floats) -> bool:
    """The squared CUSUM is the sum of squares that a step explains."""
    return bool(np.max(cusum(values) ** 2) > ONE_STEP * np.sum(centre(values) ** 2))


def _compared_rows(driver: Column, bends: bool) -> list[tuple[int, int]]:
    """Pairs of observations whose values of the driver are worth comparing."""
    if driver.kind != "number":
        _, (first, *others) = np.unique(driver.values, return_index=True)
        return [(int(row), int(first)) for row in others]
    order = np.argsort(driver.values, kind="stable")
    low, middle, high = (int(order[round(share * (len(order) - 1))]) for share in (LOW, MIDDLE, HIGH))
    if driver.values[low] == driver.values[high]:  # it seldom leaves one value
        low, high = int(order[0]), int(order[-1])
    pairs = [(low, middle), (high, middle)] if bends else [(high, low)]
    return [(row, other) for row, other in pairs if driver.values[row] != driver.values[other]]


def _contrasts(driver: Column, estimate: Estimate, fitted: Floats, log: bool) -> Iterator[Contrast]:
    without = fitted - estimate.values[: len(fitted)]
    for row, other in _compared_rows(driver, bends="bend" in estimate.by_role()):
        if not estimate.tells_apart(row, other):  # a label that an earlier driver accounts for
            continue
        at_other = without + estimate.values[other]
        usual = float(np.mean(np.exp(at_other) if log else at_other))
        difference, error = estimate.contrast(row, other)
        size = _size(difference, usual, log)
        percent = 100 * size / usual if usual > 0 else None
        values = driver.value(row), driver.value(other)
        yield Contrast(driver.name, *values, size, percent, usual, difference, error, estimate.freedom, log)


def natural_parts(base: Floats, added: Mapping[Part, Floats], log: bool) -> dict[str, Floats]:
    """What each known part adds, in the units of x, to the `base` and the parts before it.

    `base` is in those units too, and `added` is on the scale of the fit.
    """
    parts = {}
    for part, values in added.items():
        is_taken = part.source == "driver" and part.name in OWN_PARTS
        name = f"{part.name} (driver)" if is_taken else part.name
        parts[name] = base * np.expm1(np.minimum(values, LARGEST_LOG_RATIO)) if log else values
        base = base + parts[name]
    return parts
