"""Years, months, weeks and days, as columns of integers, to calendar days."""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

Instants = NDArray[np.datetime64]
Integers = NDArray[Any]
Fields = defaultdict[str, Integers]
"""The fields of `DateForm`, for every row of a column: `UNSET` where a row has no such field."""

UNSET = -1
_LATEST_SHORT_YEAR = 2049


def is_ordered(times: NDArray[Any]) -> bool:
    """Oldest first or newest first."""
    return bool((times[1:] >= times[:-1]).all() or (times[1:] <= times[:-1]).all())


def _full_years(short: Integers) -> Integers:
    """Years in order run on from one century to the next; others fall in a fixed hundred years."""
    years = np.unwrap(short, period=100)
    if not is_ordered(years):
        return np.asarray(_LATEST_SHORT_YEAR - (_LATEST_SHORT_YEAR - short) % 100)
    return np.asarray(years + (_LATEST_SHORT_YEAR - years.max()) // 100 * 100)


def calendar_days(fields: Fields, notes: list[str]) -> Instants:
    year = fields["year"].copy()
    if "short_year" in fields and (short := fields["short_year"] != UNSET).any():
        year[short] = _full_years(fields["short_year"][short])
        notes.append(f"Read two-digit years so that the latest is {year[short].max()}.")
    month = np.where(fields["month"] == UNSET, 1, fields["month"])
    for name, length in (("quarter", 3), ("half", 6)):
        if name in fields:
            month = np.where(fields[name] == UNSET, month, (fields[name] - 1) * length + 1)
    day = np.where(fields["day"] == UNSET, 1, fields["day"])
    valid = (year > 0) & (month >= 1) & (month <= 12) & (day >= 1)

    # A table of month starts is much quicker than NumPy's calendar on every row.
    first_year = int(year[valid].min(initial=9999))
    index = np.where(valid, (year - first_year) * 12 + month - 1, 0)
    starts = (np.datetime64(f"{first_year:04}", "M") + np.arange(index.max() + 2)).astype("datetime64[D]")
    days = starts[index] + (day - 1)
    valid &= days < starts[index + 1]
    if "day_of_year" in fields:
        rows, number = fields["day_of_year"] != UNSET, fields["day_of_year"]
        valid &= ~rows | ((number >= 1) & (number <= 366))
        days[rows] += number[rows] - 1
    if "week" in fields:
        rows, week = fields["week"] != UNSET, fields["week"]
        valid &= ~rows | (week <= 53)
        first_monday = np.busday_offset(days[rows] + 3, 0, roll="backward", weekmask="Mon")  # ISO 8601
        days[rows] = first_monday + 7 * (week[rows] - 1) + np.maximum(fields["weekday"][rows], 1) - 1
    days[~valid] = np.datetime64("NaT")
    return np.asarray(days)
