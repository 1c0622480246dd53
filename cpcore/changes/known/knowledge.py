"""All that a caller says besides the series, from the keywords to the terms."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from cpcore.arrays import Bools, Floats, Ints
from cpcore.changes.data import Data
from cpcore.changes.known.calendar import (
    NO_HOLIDAYS,
    Holidays,
    as_holidays,
    calendar_terms,
    holiday_terms,
    own_holiday_terms,
)
from cpcore.changes.known.columns import named_columns
from cpcore.changes.known.control_checks import checked_controls
from cpcore.changes.known.controls import Controls, control_terms
from cpcore.changes.known.drivers import Column, as_driver, driver_terms
from cpcore.changes.known.term import Term
from cpcore.changes.marks.rows import Marked
from cpcore.clock import Timeline
from cpcore.validation import as_series


@dataclass(frozen=True, eq=False)
class Knowledge:
    """Oldest first, with an entry for each of the series' rows."""

    drivers: tuple[Column, ...] = ()
    controls: Controls = field(default_factory=Controls)
    holidays: Holidays = NO_HOLIDAYS
    notes: tuple[str, ...] = ()
    """On whatever could not be used."""
    own_holidays: Mapping[str, Floats] = field(default_factory=dict)
    """For each marked holiday, how many of its days each row covers."""
    closed_holidays: tuple[str, ...] = ()
    """The labels of those whose rows are left out, as when the series is always 0 on them."""
    marked: Marked = field(default_factory=Marked)

    def __getitem__(self, rows: Ints | slice) -> "Knowledge":
        drivers = tuple(driver[rows] for driver in self.drivers)
        own_holidays = {name: days[rows] for name, days in self.own_holidays.items()}
        controls, marked = self.controls[rows], self.marked[rows]
        return replace(self, drivers=drivers, controls=controls, own_holidays=own_holidays, marked=marked)

    def gaps(self, n: int) -> Bools:
        """The rows at which a driver is missing, or every control is."""
        gaps = [np.isnan(driver.values) for driver in self.drivers]
        if self.controls.values is not None:
            gaps.append(np.asarray(np.isnan(self.controls.values).all(axis=0)))
        return np.asarray(np.any([np.zeros(n, dtype=bool), *gaps], axis=0))

    def with_usable_controls(self, x: Floats, rows: Ints, first: int) -> "Knowledge":
        """With only the controls that can stand for x at those rows, whose past ends at row `first`."""
        controls, notes = checked_controls(self.controls, x, rows, known=int(np.count_nonzero(rows < first)))
        return replace(self, controls=controls, notes=(*self.notes, *notes))

    def lacking(self, rows: Bools) -> str:
        """What has gaps in those rows."""
        names = [f"“{driver.name}”" for driver in self.drivers if np.isnan(driver.values[rows]).any()]
        values = self.controls[np.flatnonzero(rows)].values
        return " or ".join(
            names + ["any control"] * bool(values is not None and np.isnan(values).all(axis=0).any())
        )

    def noting_gaps(self, left_out: Bools) -> "Knowledge":
        """With a note on the rows that are `left_out` for their gaps, if there are any."""
        if not (count := np.count_nonzero(left_out)):
            return self
        note = (
            f"There is no value of {self.lacking(left_out)} in {count:,} of the rows, so those were left out."
        )
        return replace(self, notes=(*self.notes, note))

    def with_marks_for(self, used: Ints) -> "Knowledge":
        """With the holidays that have none of the `used` rows as closed, and a note on any change so lost."""
        open_holidays = {name: days for name, days in self.own_holidays.items() if days[used].any()}
        closed = tuple(name for name in self.own_holidays if name not in open_holidays)
        notes = [
            f"The marked change{f' “{label}”' * bool(label)} has nothing usable on one side, so was not used."
            for label in self.marked.labels_outside(used)
        ]
        return replace(self, own_holidays=open_holidays, closed_holidays=closed, notes=(*self.notes, *notes))

    def terms(self, data: Data, known: int) -> tuple[Term, ...]:
        """Over all of the data's rows, to be learned from the first `known`."""
        timeline, log, given = data.timeline, data.log, data.assumptions
        drivers, _ = driver_terms(self.drivers, known)
        controls = control_terms(self.controls, data.tame[:known], log)
        calendar = calendar_terms(timeline, self.holidays, known, log) if given.allows_calendar else ()
        holidays = *holiday_terms(timeline, self.holidays), *own_holiday_terms(self.own_holidays, known)
        return (*drivers, *controls, *holidays, *calendar)


def as_knowledge(x: object, timeline: Timeline, drivers: Any, controls: Any, holidays: Any) -> Knowledge:
    """In the caller's order."""
    n = len(timeline.clock)
    named_drivers = named_columns(drivers, x, n, "drivers")
    named_controls = named_columns(controls, x, n, "controls")
    values = [as_series(each, True, f"The control “{name}”") for name, each in named_controls.items()]
    return Knowledge(
        drivers=tuple(as_driver(name, column) for name, column in named_drivers.items()),
        controls=Controls(tuple(named_controls), np.array(values)) if values else Controls(),
        holidays=as_holidays(holidays, timeline),
    )
