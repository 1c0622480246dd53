"""From a caller's arguments to the `Data` that the model is fitted to."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cpcore.arrays import Bools, Floats, Ints, sample
from cpcore.changes.closed import Closed, closed_holidays, closed_times
from cpcore.changes.data import SHORTEST_PERIOD, SHORTEST_SEGMENT, Assumptions, Data, parameter_price
from cpcore.changes.known.knowledge import Knowledge, as_knowledge
from cpcore.changes.marks.mark import as_marks
from cpcore.changes.marks.placing import placed
from cpcore.clock import Timeline, make_timeline
from cpcore.clock.summer_time import on_own_clock
from cpcore.original import Original, as_original
from cpcore.rates import as_rates, precisions
from cpcore.validation import as_series, flag, level_of_test, number

USUAL_RANGE = (0.05, 0.95)  # quantiles, so that a few odd values do not widen the range
LOG_RATIO = 1.15  # of the usual range's ends: over a narrower one the log is all but a straight line
NEAR_ZERO = 1e-9  # of the lowest tame value: it stands for a spike at or below 0, which stays a spike
NEXT_TO_NOTHING = 0.01  # of the past's lowest value: a later value with no log is taken as a fall of 99%
NO_ROWS = np.arange(0)


@dataclass(frozen=True, eq=False)
class Observations:
    """A caller's series, oldest first, with NaN for a missing value."""

    values: Floats
    trials: Floats | None
    """For a rate, the denominator of each value."""
    timeline: Timeline
    newest_first: bool
    """Whether the caller's array runs the other way."""
    original: Original
    """The series as it came, whatever is left out since."""
    knowledge: Knowledge = field(default_factory=Knowledge)

    @property
    def present(self) -> Ints:
        """The rows that have a value."""
        return np.flatnonzero(~np.isnan(self.values))

    def closed(self, assumptions: Assumptions, stop: int | None = None) -> Closed:
        """The times before row `stop` at which the series is always 0: in a season, or on a holiday."""
        if self.trials is not None:
            return Closed(np.zeros(len(self.values), dtype=bool))
        known = self if stop is None else self.without(np.arange(len(self.values)) >= stop)
        on_holidays = closed_holidays(known.values, self.knowledge.own_holidays.values())
        if not assumptions.allows_seasons:
            return Closed(on_holidays)
        in_cycles = closed_times(known.values, self.timeline)
        return in_cycles._replace(rows=in_cycles.rows | on_holidays)

    def without(self, rows: Bools) -> "Observations":
        """The series with those values missing."""
        return replace(self, values=np.where(rows, np.nan, self.values)) if rows.any() else self

    def in_callers_order(self, values: NDArray[Any]) -> NDArray[Any]:
        return values[::-1] if self.newest_first else values

    def precision(self, rows: Ints) -> Floats | float:
        """The weight of each of those rows, which differs only for a rate."""
        return 1.0 if self.trials is None else precisions(self.values[rows], self.trials[rows])

    def prepared(self, assumptions: Assumptions, first: int, stop: int) -> "Observations":
        """Ready to learn from the rows before `first`, and to forecast those from there to `stop`.

        It keeps to its own clock, and lacks the controls that are of no use and the rows that are not known.
        """
        n = len(self.values)
        knowledge = self.knowledge.with_usable_controls(self.values, self.present[self.present < stop], first)
        is_unknown = knowledge.gaps(n) & ~np.isnan(self.values)
        series = self.without(is_unknown)
        if not len(series.present):
            raise ValueError(f"Every row lacks a value of {knowledge.lacking(is_unknown)}; leave that out.")
        knowledge = knowledge.noting_gaps(is_unknown & (np.arange(n) < stop))
        series = replace(series, knowledge=knowledge.with_marks_for(series.present))
        if not assumptions.allows_calendar:
            return series
        past = series.without(np.arange(n) >= first).values
        return replace(series, timeline=on_own_clock(self.timeline, past, parameter_price(first)))

    def scales(self, past: Ints, assumptions: Assumptions, window: Ints = NO_ROWS) -> list[Data]:
        """Those rows on each scale that is worth trying, the plain one first. The criterion will choose.

        The `window` follows them, and has no say in the scales or in what is a spike.
        """
        rows, known = np.append(past, window), len(past)
        x, timeline, knowledge = self.values[rows], self.timeline[rows], self.knowledge[rows]
        marked = knowledge.marked.until(known)
        _check_room(len(marked.taus), known)
        tame = marked[:known].tamed(x[:known], timeline.clock[:known]) if assumptions.outliers else x[:known]
        precision = self.precision(rows)
        plain = Data(x, np.append(tame, x[known:]), timeline, assumptions, False, precision, marked=marked)
        if assumptions.log:
            scales = [_logged(plain, known)]
        elif assumptions.log is None and _log_may_fit(tame):
            scales = [plain, _logged(plain, known)]
        else:
            scales = [plain]
        return [replace(data, terms=knowledge.terms(data, known)) for data in scales]


def _check_room(changes: int, n: int) -> None:
    """Each level takes a degree of freedom, and as many must be left to measure the noise."""
    if changes and n < SHORTEST_SEGMENT * (changes + 1):
        raise ValueError(f"{n:,} values are too few to measure {changes:,} marked changes; mark fewer.")


def _log_may_fit(tame: Floats) -> bool:
    low, high = np.quantile(sample(tame), USUAL_RANGE)
    return bool(tame.min() > 0 and high > LOG_RATIO * low)


def _logged(plain: Data, known: int) -> Data:
    lowest = plain.tame[:known].min()
    if lowest <= 0:
        raise ValueError(f"The log scale needs values above 0, and one is {lowest:g}; use the plain scale.")
    past = np.where(plain.values[:known] > 0, plain.values[:known], NEAR_ZERO * lowest)
    window = np.maximum(plain.values[known:], NEXT_TO_NOTHING * lowest)
    values, tame = (np.log(np.append(each, window)) for each in (past, plain.tame[:known]))
    return replace(plain, values=values, tame=tame, log=True)


def observations(
    x: ArrayLike,
    times: ArrayLike | None,
    out_of: ArrayLike | None,
    drivers: Any = None,
    controls: Any = None,
    holidays: Any = None,
    marks: Any = None,
) -> Observations:
    """The caller's series, checked and put in time order."""
    values, trials = as_series(x, missing=True), None
    if out_of is not None:
        values, trials = as_rates(values, out_of)
    if np.isnan(values).all():
        raise ValueError("x is empty, or all NaN; pass at least one value.")
    timeline, newest_first = make_timeline(x, times, len(values))
    knowledge = as_knowledge(x, timeline, drivers, controls, holidays)
    if newest_first:
        values, knowledge = values[::-1], knowledge[::-1]
        trials = None if trials is None else trials[::-1]
    found = placed(as_marks(marks), x, times, timeline, ~np.isnan(values))
    knowledge = replace(knowledge, marked=found.marked, own_holidays=found.holidays, notes=found.notes)
    original = as_original(
        x, times, values, trials, timeline.clock, newest_first, found.rows, found.is_ignored
    )
    series = Observations(values, trials, timeline, newest_first, original, knowledge)
    series = series.without(found.is_ignored)
    if not len(series.present):
        raise ValueError("The marks ignore every value; leave some in.")
    return series


def checked(given: Assumptions, span: float) -> Assumptions:
    """The assumptions as plain Python values, checked against a series of `span` steps."""
    period = None if given.period is None else number(given.period, "season")
    if period is not None and not SHORTEST_PERIOD <= period <= span / 2:
        raise ValueError(
            f"A season must be at least 2 steps long and come round twice in the series' {span:,.0f} steps, "
            f"and {period:g} does not; give another period, or none."
        )
    return replace(
        given,
        alpha=level_of_test(given.alpha),
        season=period or given.season,
        trend=flag(given.trend, "trend"),
        log=flag(given.log, "log"),
        outliers=bool(flag(given.outliers, "outliers")),
        memory=bool(flag(given.memory, "memory")),
        min_size=0.0 if given.min_size == 0 else number(given.min_size, "min_size", 0),
    )
