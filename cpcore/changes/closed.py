"""Times at which a series is always 0, as a shop's sales are on Sundays. They carry no information."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cpcore.arrays import Bools, Floats
from cpcore.changes.holidays import numberings
from cpcore.clock import Timeline

FEWEST_CLOSINGS = 3  # at one place in the cycle: twice could be two holidays
CHANCE = 0.001  # at most, that sparse counts leave any place empty: so rare that a scan seldom meets it


class Closed(NamedTuple):
    rows: Bools
    periods: tuple[float, ...] = ()
    """Of the cycles in which they come round."""


def closed_times(values: Floats, timeline: Timeline) -> Closed:
    """The places in the hour, day or week at which every value is 0, and not by chance. NaN is missing."""
    is_closed, periods = np.zeros(len(values), dtype=bool), []
    if (values == 0).any():
        for period in sorted(timeline.cycles.keys() - {timeline.year}):
            found = _empty_places(np.where(is_closed, np.nan, values), timeline, period)
            if found.any():
                is_closed |= found
                periods.append(period)
    return Closed(is_closed, tuple(periods))


def closed_holidays(values: Floats, holidays: Iterable[Floats]) -> Bools:
    """The rows of each marked holiday on which every value is 0. The user vouches that it is no chance."""
    is_closed, is_zero = np.zeros(len(values), dtype=bool), values == 0
    for days in holidays:
        if not np.nan_to_num(values[days > 0]).any():
            is_closed |= (days > 0) & is_zero
    return is_closed & np.nan_to_num(values).any()  # unless it is 0 throughout


def _empty_places(values: Floats, timeline: Timeline, period: float) -> Bools:
    (places,) = numberings(timeline, period)
    is_zero = values == 0
    seen = np.bincount(places, ~np.isnan(values))
    zeros = np.bincount(places, is_zero)
    is_empty = (zeros == seen) & (seen >= FEWEST_CLOSINGS)
    if not seen[~is_empty].any():  # it is 0 throughout
        return np.zeros(len(values), dtype=bool)

    zero_share = (zeros[~is_empty].sum() + 1) / (seen[~is_empty].sum() + 2)  # Laplace's rule of succession
    is_closed = is_empty & (len(seen) * zero_share**seen < CHANCE)
    return np.asarray(is_closed[places] & is_zero)
