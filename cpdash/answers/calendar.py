"""Steps in a person's units: "a year" for a slope, "yearly" for a season."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cpcore.clock import steps
from cpdash.formatting import listing
from cpdash.series import Series

_DAY = 86_400.0
YEAR = 365.2425 * _DAY
_UNITS = {
    "a year": YEAR,
    "a month": YEAR / 12,
    "a day": _DAY,
    "an hour": 3_600.0,
    "a minute": 60.0,
    "a second": 1.0,
}
_SEASONS = {
    "yearly": YEAR,
    "quarterly": YEAR / 4,
    "monthly": YEAR / 12,
    "weekly": 7 * _DAY,
    "daily": _DAY,
    "hourly": 3_600.0,
}


@dataclass(frozen=True)
class Calendar:
    unit: str
    """For slopes: the longest that the series spans a few of."""
    steps: float
    """Typical steps in one unit."""
    seconds: float = 0.0
    """In one step, if that is known."""

    @property
    def daily(self) -> bool:
        """Whether there is one observation a day, or a working day."""
        return 0.9 < self.seconds / _DAY < 1.5

    @property
    def grain(self) -> str:
        """What one observation covers."""
        lengths = {"year": YEAR, "quarter": YEAR / 4, "month": YEAR / 12, "week": 7 * _DAY, "hour": 3_600}
        named = (name for name, seconds in lengths.items() if abs(self.seconds / seconds - 1) < 0.025)
        return "day" if abs(self.seconds / _DAY - 1) < 0.025 else next(named, "observation")

    def seasons(self, periods: Sequence[float]) -> str:
        """Such as "a yearly season", "weekly and yearly seasons" or "a season of 90 steps"."""
        names = [
            next(
                (
                    name
                    for name, seconds in _SEASONS.items()
                    if abs(period * self.seconds / seconds - 1) < 0.025
                ),
                "",
            )
            for period in periods
        ]
        if len(names) > 1 and all(names):
            return f"{listing(names)} seasons"
        return listing(
            [
                f"{'an' if name == 'hourly' else 'a'} {name} season"
                if name
                else f"a season of {period:,.{0 if period % 1 == 0 else 1}f} steps"
                for name, period in zip(names, periods, strict=True)
            ]
        )


def in_years(series: Series) -> bool:
    """Whether times that are plain numbers are years."""
    return bool(series.time_name and series.times[0] >= 1_500 and series.times[-1] <= 2_200)


def calendar_of(series: Series) -> Calendar:
    times = series.times
    if not series.time_name or times[-1] == times[0]:
        return Calendar("per observation", 1.0)
    count = float(steps(times, len(times))[-1])
    if times.dtype.kind == "M":
        span = float((times[-1] - times[0]) / np.timedelta64(1, "s"))
    elif in_years(series):
        span = float(times[-1] - times[0]) * YEAR
    else:
        return Calendar("per unit of time", count / float(times[-1] - times[0]))
    unit = next((name for name, seconds in _UNITS.items() if span >= 2.5 * seconds), "a second")
    return Calendar(unit, count * _UNITS[unit] / span, span / count)
