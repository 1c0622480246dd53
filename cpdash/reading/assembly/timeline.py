"""The rows of one series, and their times."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpdash.reading.tables import Table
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
        steps = np.diff(np.sort(self.times)).astype(np.float64)
        return bool(
            steps.all() and (len(steps) < 2 or np.isclose(steps, np.median(steps), rtol=0.2).mean() >= 0.6)
        )
