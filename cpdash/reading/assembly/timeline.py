"""The rows of one series, and their times."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpdash.reading.cells import Cells, Kind, Times, numeric_times, parse_dates, share
from cpdash.reading.options import ReadOptions
from cpdash.reading.tables import Table, spread
from cpdash.series import Precision

_SEVERAL = 3


@dataclass(frozen=True)
class Timeline:
    table: Table
    times: NDArray[Any]
    name: str = ""
    """Empty when the rows are only numbered."""
    precision: Precision = "D"
    dated: bool = True
    columns: tuple[int, ...] = ()
    """Those that were taken for times."""
    date_order: str = ""
    offsets: NDArray[np.timedelta64] | None = None
    row_names: NDArray[np.str_] | None = None
    """From the one of `columns`, where the rows are numbered."""

    @cached_property
    def looks_like_events(self) -> bool:
        """Several rows a day, at no regular step."""
        if self.times.dtype.kind != "M" or not self.dated or self.is_regular:
            return False
        return 1 < len(np.unique(self.times.astype("datetime64[D]"))) <= len(self.times) / _SEVERAL

    @cached_property
    def is_regular(self) -> bool:
        """No time comes twice, and most steps are about the same."""
        times = self.times if (self.times[1:] > self.times[:-1]).all() else np.sort(self.times)
        if (times[1:] == times[:-1]).any():
            return False
        rows = spread(len(times) - 1, 1000)
        steps = (times[rows + 1] - times[rows]).astype(np.float64)
        return len(steps) < 2 or bool(np.isclose(steps, np.median(steps), rtol=0.2, atol=0).mean() >= 0.6)


def parse_times(cells: Cells, table: Table, columns: list[int], options: ReadOptions) -> Times:
    """Dates where they are dates, and otherwise numbers."""
    sample: list[str] = cells.take(spread(len(cells), 400)).to_pylist()
    if share(sample, {Kind.DATE, Kind.CLOCK}) > 0.2:
        return parse_dates(cells, options.date_order, long_hours=table.columns[columns[-1]].part == "clock")
    mark = options.decimal or table.convention(None).elsewhere or "."
    return numeric_times(cells, sample, table.headings[columns[0]], options.date_order, mark, table.from_1904)
