"""A series as a person knows it: values in time order, with their labels and their history."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cpcore.clock import steps

Precision = Literal["Y", "Q", "M", "D", "m", "s", "ms", "us"]
"""How much of a date is worth printing: NumPy's units, and Q for quarters."""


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

    def __len__(self) -> int:
        return len(self.values)

    def label(self, index: int) -> str:
        """The time of `values[index]` as a person writes it: 1898, 1983-01, 1971-07-09."""
        return format_times(self.times[[index]], self.precision, self.dated)[0].replace("T", " ")

    def labels(self, start: int = 0, stop: int | None = None) -> list[str]:
        """The times of the rows `start:stop` in ISO form, for export."""
        return format_times(self.times[start:stop], self.precision, self.dated)

    @property
    def has_dates(self) -> bool:
        return self.times.dtype.kind == "M" and self.dated

    def for_cpcore(self) -> dict[str, Any]:
        """The data as `find_changes` and `effect` take them. Raises ValueError if a rate can't be one."""
        times = self.times if self.has_dates else steps(self.times, len(self))
        if self.trials is not None and (wrong := (self.values < 0) | (self.values > 1)).any():
            row = int(wrong.argmax())
            counts = f"{self.values[row] * self.trials[row]:,g} out of {self.trials[row]:,g}"
            raise ValueError(
                f"A rate counts successes out of trials, but {self.label(row)} has {counts}. "
                "Check which column is which."
            )
        x = self.values if self.trials is None else self.values * self.trials
        return {"x": x, "times": times, "out_of": self.trials}

    def window(self, start: int, stop: int) -> "Series":
        """The rows `start:stop`."""
        trials = None if self.trials is None else self.trials[start:stop]
        values, times, missing = self.values[start:stop], self.times[start:stop], self.newest_missing
        return replace(
            self, values=values, times=times, trials=trials, newest_missing=missing * (stop >= len(self))
        )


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
