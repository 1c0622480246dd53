"""The rows of one series, and their times."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpdash.reading.tables import Table, spread
from cpdash.series import Precision, format_times


@dataclass(frozen=True)
class Timeline:
    table: Table
    times: NDArray[Any]
    name: str = ""
    """Empty when the rows are only numbered."""
    precision: Precision = "D"
    dated: bool = True

    def label(self, row: int) -> str:
        return format_times(self.times[[row]], self.precision, self.dated)[0].replace("T", " ")

    @cached_property
    def is_regular(self) -> bool:
        """No time comes twice, and most steps are about the same."""
        times = self.times if (self.times[1:] > self.times[:-1]).all() else np.sort(self.times)
        if (times[1:] == times[:-1]).any():
            return False
        rows = spread(len(times) - 1, 1000)
        steps = (times[rows + 1] - times[rows]).astype(np.float64)
        return len(steps) < 2 or bool(np.isclose(steps, np.median(steps), rtol=0.2, atol=0).mean() >= 0.6)
