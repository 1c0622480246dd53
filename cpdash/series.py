"""A series as a person knows it: values in time order, with their labels and their history."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpcore import Mark
from cpcore.changes import MarkKind
from cpcore.clock import Clocks, steps
from cpdash import countries
from cpdash.text import inert

Precision = Literal["Y", "Q", "M", "D", "m", "s", "ms", "us"]
"""How much of a date is worth printing: NumPy's units, and Q for quarters."""
NO_HOLIDAYS = "none"
"""As `holidays`: turn the calendar off."""
_ARRAYS = ("values", "times", "trials", "offsets", "row_names", "turns")
_COLUMNS = ("drivers", "controls", "spare")
"""The fields that have an entry for each row: arrays, and arrays by name."""


@dataclass(frozen=True)
class PlacedMark:
    """A mark, at times of a series. So it holds for any stretch of the series too."""

    kind: MarkKind
    label: str
    first: Any
    last: Any = None
    """The times of its first and last rows. A change that lasts has no `last`."""
    days: tuple[str, str] | None = None
    """A holiday's first and last date, in ISO form. It may come round, and so have no rows of its own."""


class Ignored(NamedTuple):
    whole: "Series"
    """The series before the marks left any of it out."""
    rows: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Series:
    values: NDArray[np.float64]
    """Finite, oldest first. Rows without a value are gone, so τ counts usable rows only."""
    times: NDArray[Any]
    """For a chart's axis: datetime64, or numbers (years, decimal years, 1-based row numbers)."""
    value_name: str
    time_name: str
    """Empty when the file has no time column, and `times` holds row numbers."""
    notes: tuple[str, ...] = ()
    """Plain-text sentences on all that was skipped, reordered or assumed in reading."""
    skipped: int = 0
    """Data rows left out because they have no usable value or time."""
    precision: Precision = "D"
    """Applies to dates only."""
    dated: bool = True
    """False when the file has times of day and no dates; `times` then starts on 1970-01-01."""
    warnings: tuple[str, ...] = ()
    """Those of the `notes` that could change the answer."""
    trials: NDArray[np.float64] | None = None
    """For a rate, the denominator of each value, all positive. `values` are then fractions."""
    trials_name: str = ""
    looks_like_events: bool = False
    """The rows come several a day at irregular times, so daily totals may say more than they do."""
    date_order: str = ""
    """How the file writes a date such as 03/12/2024: "dmy", "mdy" or "ymd". Empty if it has none such."""
    looks_like_running_total: bool = False
    """The values only ever rise, resets aside, so their increments may say more than they do."""
    newest_missing: int = 0
    """How many rows are later than the last value and have none. Those dated in the future don't count."""
    picked_by: tuple[str, ...] = ()
    """The labels that pick the series out of a long table, such as "store: Store D"."""
    drivers: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """Columns to allow for. Numbers and flags are floats, NaN if missing; labels are text, "" if blank."""
    controls: Mapping[str, NDArray[np.float64]] = field(default_factory=dict)
    """Other series of the file at these times, with NaN where they have no value."""
    spare: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """In a small file, the columns that could be drivers and are not in use."""
    holidays: str = ""
    """A code such as "US" or "DE-BY", or "none". If empty, they are learned from the dates."""
    offsets: NDArray[np.timedelta64] | None = None
    """Where the file's times have several offsets, `times` is in UTC, and adding these gives its clock."""
    row_names: NDArray[np.str_] | None = None
    """Where the rows have no times, what a column such as "commit" calls each. They are the user's text."""
    row_noun: str = ""
    """The name of that column."""
    turns: NDArray[np.int64] | None = None
    """Where a time or a name repeats, how many rows had it before, counting those with no value."""
    marks: tuple[PlacedMark, ...] = ()
    ignored: Ignored | None = None
    """The rows that the marks leave out. They are gone from the arrays, as rows with no value are."""

    def __len__(self) -> int:
        return len(self.values)

    def label(self, index: int) -> str:
        """The time of `values[index]` as a person writes it: 1898, 1983-01, 1971-07-09. Or its name."""
        if self.row_names is not None:
            return str(self.row_names[index])
        return format_times(self.times[[index]], self.precision, self.dated)[0].replace("T", " ")

    def labels(self, start: int = 0, stop: int | None = None) -> list[str]:
        """The times of the rows `start:stop` in ISO form, or their names, for export."""
        if self.row_names is not None:
            return list(self.row_names[start:stop].tolist())
        return format_times(self.times[start:stop], self.precision, self.dated)

    @property
    def has_dates(self) -> bool:
        return self.times.dtype.kind == "M" and self.dated

    def for_cpcore(self) -> dict[str, Any]:
        """The data as `find_changes` and `effect` take them. Raises ValueError if a rate can't be one."""
        times: Any = self.times if self.has_dates else steps(self.times, len(self))
        if self.has_dates and self.offsets is not None:
            times = Clocks(local=self.times + self.offsets, universal=self.times)
        if self.trials is not None and (wrong := (self.values < 0) | (self.values > 1)).any():
            row = int(wrong.argmax())
            label = self.label(row) if self.row_names is None else inert(self.label(row))
            counts = f"{self.values[row] * self.trials[row]:,g} out of {self.trials[row]:,g}"
            raise ValueError(
                f"A rate counts successes out of trials, but {label} has {counts}. "
                "Check which column is which."
            )
        x = self.values if self.trials is None else self.values * self.trials
        known: dict[str, Any] = {"drivers": dict(self.drivers), "controls": dict(self.controls)}
        known = {name: columns for name, columns in known.items() if columns}
        if self.holidays:
            known["holidays"] = self.holidays != NO_HOLIDAYS and countries.calendar(self.holidays)
        if marks := self.marks_for_cpcore():
            known["marks"] = marks
        return {"x": x, "times": times, "out_of": self.trials, **known}

    @property
    def whole(self) -> "Series":
        """With the rows that the marks ignore."""
        return self.ignored.whole if self.ignored else self

    def rows_of(self, mark: PlacedMark) -> tuple[int, int]:
        """The rows `start:stop` that it covers. There may be none."""
        if mark.first is None:
            return 0, 0
        stop = len(self) if mark.last is None else self.times.searchsorted(mark.last, "right")
        return int(self.times.searchsorted(mark.first)), int(stop)

    @property
    def marks_in_force(self) -> list[PlacedMark]:
        """Those that bear on these rows. A change that covers them all does not."""

        def bears(mark: PlacedMark) -> bool:
            start, stop = self.rows_of(mark)
            return start < stop and (mark.kind != "change" or stop - start < len(self))

        return [mark for mark in self.marks if mark.days or bears(mark)]

    def marks_for_cpcore(self) -> list[Mark]:
        def exact_time(row: int) -> str | float:
            """A bare date would cover all the rows of that day."""
            if self.has_dates and self.offsets is None and self.precision in ("m", "s", "ms", "us"):
                return self.labels(row, row + 1)[0]
            return self.time_for_cpcore(row)

        def of(mark: PlacedMark) -> Mark:
            first, stop = self.rows_of(mark)
            start, end = mark.days or (exact_time(first), None if mark.last is None else exact_time(stop - 1))
            return Mark(mark.kind, start, end, mark.label)

        return [of(mark) for mark in self.marks_in_force if mark.kind != "ignore"]

    def time_for_cpcore(self, row: int) -> str | float:
        """The time of a row, as `effect` takes it."""
        if not self.has_dates:
            step = float(steps(self.times, len(self))[row])
            return int(step) if step.is_integer() else step
        if self.offsets is not None:
            return f"{self.times[row].astype('datetime64[us]')}Z"
        return str(np.datetime_as_string(self.times[row], unit="auto"))

    def take(self, rows: NDArray[Any] | slice) -> "Series":
        """These rows of all that has an entry for each row. They are positions, a mask or a slice."""
        arrays = {name: array[rows] for name in _ARRAYS if (array := getattr(self, name)) is not None}
        return replace(self.with_columns(lambda column: column[rows]), **arrays)

    def with_columns(self, change: Callable[[NDArray[Any]], NDArray[Any]]) -> "Series":
        """With each driver, control and spare column changed in the same way."""
        columns: dict[str, Any] = {
            kind: {name: change(column) for name, column in getattr(self, kind).items()} for kind in _COLUMNS
        }
        return replace(self, **columns)

    def window(self, start: int, stop: int) -> "Series":
        """The rows `start:stop`."""
        missing = self.newest_missing * (stop >= len(self))
        ignored = self.ignored and _between_kept(self.ignored, start, stop)
        return replace(self.take(slice(start, stop)), newest_missing=missing, ignored=ignored)


def _between_kept(ignored: Ignored, start: int, stop: int) -> Ignored:
    """For the kept rows `start:stop`, with the ignored ones that adjoin them."""
    kept = np.flatnonzero(~ignored.rows)
    first = int(kept[start - 1]) + 1 if 0 < start <= len(kept) else 0
    last = int(kept[stop]) if stop < len(kept) else len(ignored.rows)
    return Ignored(ignored.whole.window(first, last), ignored.rows[first:last])


def format_number(number: float) -> str:
    """The shortest text that reads back as `number`, with no ".0" on a whole one."""
    return repr(number).removesuffix(".0")


def format_times(times: NDArray[Any], precision: Precision, dated: bool = True) -> list[str]:
    if times.dtype.kind != "M":
        return [format_number(time) for time in times.tolist()]
    if precision == "Q":
        months = times.astype("datetime64[M]").astype(np.int64).tolist()
        return [f"{1970 + month // 12}-Q{month % 12 // 3 + 1}" for month in months]
    labels: list[str] = np.datetime_as_string(times, unit=precision).tolist()
    return labels if dated else [label.rpartition("T")[2] for label in labels]
