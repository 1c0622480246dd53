"""In a few values, chance alone often draws a line or a hump. One is allowed only if their order matters."""

from dataclasses import replace

import numpy as np
from scipy import special

from cpcore.arrays import Floats
from cpcore.changes.data import Data

SHORT = 20  # values: with fewer, σ is too poorly known for the criterion's costs to hold back chance


def order_pvalue(x: Floats) -> float:
    """Von Neumann's test that neighbours are no more alike than any two values.

    In independent noise the ratio Σ(xₜ − xₜ₋₁)² / Σ(xₜ − x̄)² is about normal, with the mean 2 and the
    variance 4(n − 2)/(n² − 1).
    """
    n = len(x)
    ratio = np.sum(np.diff(x) ** 2) / np.sum((x - x.mean()) ** 2)
    return float(special.ndtr((ratio - 2) / np.sqrt(4 * (n - 2) / (n**2 - 1))))


def with_trend_only_if_shown(scales: list[Data]) -> list[Data]:
    """The scales, with slope and drift ruled out if the series is short and might be mere noise."""
    plain, given = scales[0], scales[0].assumptions
    is_open = given.trend is None and given.period is None  # a season can make neighbours unlike
    if plain.n >= SHORT or not is_open or order_pvalue(plain.tame) <= given.alpha:
        return scales
    return [replace(data, assumptions=replace(given, trend=False)) for data in scales]
