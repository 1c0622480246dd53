"""A series as a person knows it: values in time order, with their labels and their history."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray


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

    def __len__(self) -> int:
        return len(self.values)

    def label(self, index: int) -> str:
        """The time of `values[index]` as a person writes it: 1898, 1983-01, 1971-07-09."""
        return str(self.times[index])

    def window(self, start: int, stop: int) -> "Series":
        """The rows `start:stop`."""
        return replace(self, values=self.values[start:stop], times=self.times[start:stop])
