"""A series with its fitted change, as the lessons draw it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpcore.arrays import Floats
from cpdash.charts.palette import DATA, ESTIMATE
from cpdash.charts.panel import Trace, line


def data_line(times: NDArray[Any], values: Floats) -> Trace:
    return line("Data", times, values, DATA, width=1.2)


def fit_traces(times: NDArray[Any], level: Floats, spread: Floats | None, tau: int, name: str) -> list[Trace]:
    """Every fit is straight on each side of τ, so four corners draw it."""
    corners = [0, tau - 1, tau, len(level) - 1]
    at, middle = times[corners], level[corners]
    fit = line(name, at, middle, ESTIMATE, width=2.5)
    if spread is None:
        return [fit]
    return [fit, *(line("± 2 SD", at, middle + sds * spread[corners], ESTIMATE, "dot") for sds in (-2, 2))]


def positions(n: int) -> NDArray[np.intp]:
    return np.arange(1, n + 1)
