"""What a model holds besides its events and its process: its seasons, and each observation's weight."""

from typing import NamedTuple

import numpy as np

from cpcore.arrays import Bools, Floats


class Weights(NamedTuple):
    """What makes one observation count for less than another. `weights.py` fits them."""

    y: Floats
    """The response, with the very wildest values drawn in so that sums of squares keep their digits."""
    wild: Floats
    """v: the variance of each value's further error, over σ². It is 0 unless the value is wild."""
    scale: Floats
    """h: multiplies the variance of all shocks, by level and by stretch."""
    by_phase: Floats
    """g: multiplies the variance of the irregular's shocks, by place in the seasons."""
    cost: float
    """What they add to the criterion."""
    power: float = 0.0
    """In the units of x, the SD is proportional to the level raised to this."""


class Holiday(NamedTuple):
    numbering: int
    """Which of `holidays.numberings` fixes it: its date, say, or its weekday in the month."""
    place: int
    """Its number in that one."""


class Season(NamedTuple):
    period: float
    """In typical steps."""
    harmonics: tuple[int, ...] = ()
    """The orders of its sine waves: order k has k cycles in a period."""
    holidays: tuple[Holiday, ...] = ()
    jumps: tuple[float, ...] = ()
    """The phases at which it steps in every cycle, as at the start of a school term."""


class Seasons(NamedTuple):
    """The regressors of all of a model's seasons. `seasons.py` makes them."""

    terms: tuple[Season, ...]
    shape_columns: Floats
    """The sine waves, and a sawtooth for each jump."""
    holiday_columns: Floats
    evolving_columns: Floats
    """Those that let the shortest season's shape alter slowly."""
    on_holiday: Bools
    pattern: Floats
    """The average shape, with an SD of 1, which a change in swing multiplies."""
    cost: float = 0.0
    """What they add to the criterion."""
    white_determinant: float = 0.0
    """What the shape and the holidays would add to log |X'PX| in white noise."""

    @property
    def periods(self) -> list[float]:
        return [season.period for season in self.terms]

    @property
    def parameters(self) -> int:
        return len(self.shape_columns) + len(self.holiday_columns)


def no_seasons(n: int) -> Seasons:
    none = np.zeros((0, n))
    return Seasons((), none, none, none, on_holiday=np.zeros(n, dtype=bool), pattern=np.zeros(n))
