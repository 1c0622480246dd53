"""Dates that are spread over several columns: find the parts that go with the first."""

import re

from cpdash.reading.assembly.parse_times import MIDNIGHT
from cpdash.reading.cells import Words
from cpdash.reading.tables import Column

# Each part of a date, and the parts that can refine it.
_FINER = {
    "year": ("month", "day_of_year", "week", "quarter", "day"),
    "month": ("day",),
    "day": ("clock", "hour"),
    "day_of_year": ("clock", "hour"),
    "hour": ("minute",),
    "minute": ("second",),
}
_NEXT_UNNAMED = {"year": "month", "month": "day", "day": "hour"}


def with_finer_parts(coarsest: Column, part: str, free: list[Column]) -> list[Column]:
    """Add the columns that hold finer parts of the same date."""
    found = [coarsest]
    while part in _FINER:
        repeats = joint_variety(found) < len(coarsest.sample)
        usable = [c for c in free if c not in found and (c.part != "clock" or _joins(c, coarsest, repeats))]
        named = ((c, name) for name in _FINER[part] for c in usable if c.part == name)
        finer = next(named, None) or (_unnamed_part(found, part, free) if repeats else None)
        # Beside years or days that don't repeat, "days" and "hours" are measurements.
        if finer is None or (not repeats and part in ("year", "day") and finer[1] not in ("month", "clock")):
            break
        found, part = [*found, finer[0]], finer[1]
    return found


def with_clock(dates: Column, free: list[Column]) -> list[Column]:
    """A date that has its own clock, or a day number with a fraction, takes no other."""
    cells = re.sub(MIDNIGHT, "", "\n".join(dates.present), flags=re.M)
    is_whole = not re.search(r"\d:\d|^\d{5}\.\d*[1-9]", cells, re.M)
    return with_finer_parts(dates, "day", free) if is_whole else [dates]


def _unnamed_part(found: list[Column], part: str, free: list[Column]) -> tuple[Column, str] | None:
    """The next column along, if it can be the next part."""
    column = next((column for column in free if column.position == found[-1].position + 1), None)
    if column is None or part not in _NEXT_UNNAMED:
        return None
    if part == "day" and column.words in (("time",), ("hhmm",), ("hour",), ("zeit",)):
        is_clock = all(re.fullmatch(r"\d\d?|[0-2]?\d[0-5]\d", cell) for cell in column.sample)  # 630 is 06:30
        return (column, "clock") if is_clock else None
    is_unnamed = not column.heading and not found[0].heading and column is not free[-1]
    return (column, _NEXT_UNNAMED[part]) if is_unnamed and column.could_be(_NEXT_UNNAMED[part]) else None


def is_time_of_day(column: Column) -> bool:
    return column.part == "clock" and not column.mentions(Words.DURATION)


def joint_variety(columns: list[Column]) -> int:
    return len(set(zip(*(column.sample for column in columns), strict=True)))


def _joins(clock: Column, dates: Column, repeats: bool) -> bool:
    """A day that comes once needs no clock, so a stopwatch's reading beside it must be named as one."""
    is_named_otherwise = clock.words and dates.heading and not clock.mentions(Words.CLOCK)
    return is_time_of_day(clock) and (repeats or not is_named_otherwise)
