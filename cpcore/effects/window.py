"""Which rows lie between the first and the last time affected."""

from typing import Any

import numpy as np

from cpcore.clock import clocks_of
from cpcore.clock.sides import sides, written
from cpcore.validation import whole_number


def rows_affected(x: object, times: Any, n: int, start: object, end: object) -> tuple[int, int]:
    """The first row affected and the row after the last, counted oldest first."""
    clocks = clocks_of(x, times)
    if clocks is None:
        first = whole_number(start, "start", 0, n - 1)
        last = n - 1 if end is None else whole_number(end, "end", first, n - 1)
        return first, last + 1

    first = int(np.count_nonzero(sides(clocks, start, "start") < 0))
    stop = n if end is None else int(np.count_nonzero(sides(clocks, end, "end") <= 0))
    if first > stop:
        raise ValueError(f"end={end} comes before start={start}; swap them.")
    if first == stop:
        until = "" if end is None else f" to end={end}"
        span = f"{written(clocks.local.min())} to {written(clocks.local.max())}"
        raise ValueError(f"There are no times from start={start}{until}; they run from {span}.")
    return first, stop
