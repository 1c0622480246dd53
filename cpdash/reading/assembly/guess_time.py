"""Guess which columns hold the times: written dates, else named columns, else what counts at the left."""

import re

import numpy as np

from cpdash.reading.cells import COUNTER_WORDS, Kind, names_time, share
from cpdash.reading.tables import GUESSED_COLUMNS, Column, Table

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


def guess_time(table: Table, value: int | None) -> list[int]:
    """One column, several that make up a date (coarsest first), or none."""
    free = [column for column in table.columns if column.position != value]
    for guess in (_written_dates, _spaced_dates, _named_parts, _named_time, _years, _counter):
        found = guess(free[:GUESSED_COLUMNS])
        leaves_values = value is not None or any(column.is_numeric and column not in found for column in free)
        if found and leaves_values:
            return [column.position for column in found]
    return []


def _written_dates(free: list[Column]) -> list[Column]:
    dated = [c for c in free if c.share(Kind.DATE) > 0.2 and c.share(Kind.DATE, Kind.YEAR) >= 0.5]
    if not dated:
        return []
    most = max(column.variety for column in dated)
    found = _refined(next(column for column in dated if column.variety >= 0.8 * most), "day", free)
    # One date throughout is more often the day of publication.
    return found if most > 1 or len(found) > 1 else _named_parts(free) or _named_time(free) or found


def _spaced_dates(free: list[Column]) -> list[Column]:
    """5 Jan 2020, cut at its spaces."""
    first = free[:3]
    if any(column.heading for column in first) or "month" not in (column.part for column in first[:2]):
        return []
    joined = [" ".join(cells) for cells in zip(*(column.sample for column in first), strict=True)]
    return first if share(joined, {Kind.DATE}) > 0.8 else []


def _named_parts(free: list[Column]) -> list[Column]:
    year = next((column for column in free if column.part == "year"), None)
    found = _refined(year, "year", free) if year else []
    return found if any(column.variety > 1 for column in found) else []


def _named_time(free: list[Column]) -> list[Column]:
    has_no_year = {"month", "day"} <= {column.part for column in free}
    for column in free:
        if column.part == "clock":
            return [column]
        if not (column.is_numeric and names_time(column.heading)) or (has_no_year and column.part):
            continue
        # "time" is also what a stopwatch measures, so the numbers must be in order, or in runs of it.
        in_runs = (
            column.order >= 0.75 and column.variety < 0.9 * len(column.present) and len(column.words) == 1
        )
        is_calendar = column.words[-1] in ("date", "datum", "timestamp", "year")
        if column.order == 1 or in_runs or (is_calendar and column.position == 0):
            return _refined(column, "day", free) if is_calendar else [column]
    return []


def _years(free: list[Column]) -> list[Column]:
    for column in [column for column in free if column.is_numeric][:2]:
        if not column.has_years or not len(column.steps):
            continue
        found = _refined(column, "year", free)
        years = [int(cell) for cell in column.present if len(cell) == 4 and cell.isdecimal()]
        is_shuffled_run = len(set(years)) > 5 and max(years) - min(years) == len(set(years)) - 1
        is_ordered = column.order > 0.9 and np.median(np.abs(column.steps)) <= 10
        labels_rows = column.position == 0 and not column.heading and any(other.heading for other in free)
        if is_ordered or is_shuffled_run or labels_rows or (column.variety == 1 and len(found) > 1):
            return found
    return []


def _counter(free: list[Column]) -> list[Column]:
    first = next((column for column in free if column.present), None)
    if first is None or not first.is_numeric or first.order < 1 or not first.steps.all():
        return []
    is_long = len(first.steps) > 3  # a few numbers fall in order by chance
    if not first.heading:
        return [first] if is_long or first.has_years or first.steady_step in (-1, 1) else []
    is_index = set(first.words) <= COUNTER_WORDS and first.steps[0] > 0
    return [first] if is_index or (is_long and first.steady_step) else []


def _refined(coarsest: Column, part: str, free: list[Column]) -> list[Column]:
    """Add the columns that hold finer parts of the same date."""
    found = [coarsest]
    while part in _FINER:
        times = list(zip(*(column.sample for column in found), strict=True))
        repeats = len(set(times)) < len(times)
        named = ((c, name) for name in _FINER[part] for c in free if c.part == name and c not in found)
        finer = next(named, None) or (_unnamed_part(found, part, free) if repeats else None)
        # Beside years or days that don't repeat, "days" and "hours" are measurements.
        if finer is None or (not repeats and part in ("year", "day") and finer[1] not in ("month", "clock")):
            break
        found, part = [*found, finer[0]], finer[1]
    return found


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
