"""Guess which columns hold the times: written dates, else named columns, else what counts at the left."""

import re

import numpy as np

from cpdash.reading.assembly.date_parts import is_time_of_day, joint_variety, with_clock, with_finer_parts
from cpdash.reading.cells import Kind, Words, counted_period, names_time, share
from cpdash.reading.journal import Journal, quote
from cpdash.reading.tables import Column, Table

_DATE_LIKE = re.compile(r"\d([-/.:_|])\w+\1\d|\d:\d\d|\d[年月日時]|(?<!\d)(19|20)\d\d(?!\d)")


def guess_time(table: Table, value: int | None, *, counting: bool) -> list[int]:
    """One column, several that make up a date (coarsest first), or none. `counting` needs no values."""
    free = [column for column in table.candidates if column.position != value and not column.has_hashes]
    free = [column for column in free if not column.has_versions]
    free = sorted(free, key=lambda column: column.position not in table.index)
    by_name = _changing_dates, _spaced_dates, _named_parts, _named_time
    for guess in (*by_name, _years, _unix_times, _counter, _any_time):
        if not (found := guess(free)):
            continue
        others = (column for column in free if column not in found)
        if value is not None or counting or any(c.is_numeric or c.part == "clock" for c in others):
            return [column.position for column in found]
        is_year = found[0].part == "year" and found[0].has_years
        if is_year or found[0].share(Kind.DATE) > 0.2 or found[0].has_unix_times:  # events, or durations
            is_duration = found[-1].part == "clock" and found[0].variety == len(found[0].present)
            return [column.position for column in found[: -1 if is_duration else None]]
    return []


def _changing_dates(free: list[Column]) -> list[Column]:
    """Written dates, unless they say when the figures were issued and another column says what for."""
    found = _written_dates(free)
    if len(found) != 1:
        return found
    dates = found[0]
    if dates.variety == 1 or dates.mentions(Words.STAMP):
        other = _named_parts(free) or _named_time(free) or _years(free)
        return other if other and joint_variety(other) > dates.variety else found if dates.variety > 1 else []
    years = _named_parts(free) if dates.variety < len(dates.present) / 2 else []
    return years if years and years[0].variety > 2 * dates.variety else found


def _written_dates(free: list[Column]) -> list[Column]:
    dated = [c for c in free if c.share(Kind.DATE) > 0.2 and c.share(Kind.DATE, Kind.YEAR) >= 0.5]
    dated = [c for c in dated if c.variety > 1 and not c.mentions(Words.STAMP)] or dated
    if not dated:
        return []
    most = max(column.variety for column in dated)
    dates = next(column for column in dated if column.variety >= 0.8 * most)
    return with_clock(dates, free)


def _spaced_dates(free: list[Column]) -> list[Column]:
    """5 Jan 2020, cut at its spaces."""
    first = free[:3]
    if any(column.heading for column in first) or "month" not in (column.part for column in first[:2]):
        return []
    joined = [" ".join(cells) for cells in zip(*(column.sample for column in first), strict=True)]
    return first if share(joined, {Kind.DATE}) > 0.8 else []


def _named_parts(free: list[Column]) -> list[Column]:
    year = next((column for column in free if column.part == "year"), None)
    found = with_finer_parts(year, "year", free) if year else []
    return found if any(column.variety > 1 for column in found) else []


def _named_time(free: list[Column]) -> list[Column]:
    has_no_year = {"month", "day"} <= {column.part for column in free}
    for column in free:
        # A sample of a long log leaps over midnights, so it need only be mostly in order.
        if is_time_of_day(column) and max(column.drift, column.order) >= 0.75:
            return [column]
        if not (column.is_numeric and names_time(column.heading)) or (has_no_year and column.part):
            continue
        # "time" is also what a stopwatch measures, so the numbers must be in order, or in runs of it.
        repeats = column.variety < 0.9 * len(column.present)
        is_plain = len(column.words) == 1 or column.has_years or bool(counted_period(column.heading))
        in_runs = column.order >= 0.75 and repeats and is_plain
        is_jittered = column.drift > 0.95 and column.position == 0
        is_period = column.has_years and column.mentions(Words.DATE)
        is_calendar = column.words[-1] in ("date", "datum", "timestamp", "year")
        if column.order == 1 or in_runs or is_jittered or is_period or (is_calendar and column.position == 0):
            return with_clock(column, free) if is_calendar else [column]
    return []


def _years(free: list[Column]) -> list[Column]:
    for column in [column for column in free if column.is_numeric][:2]:
        if not column.has_years or not len(column.steps):
            continue
        found = with_finer_parts(column, "year", free)
        years = [int(cell) for cell in column.present if len(cell) == 4 and cell.isdecimal()]
        is_shuffled_run = len(set(years)) > 5 and max(years) - min(years) == len(set(years)) - 1
        in_runs = column.order >= 0.75 and column.position == 0 and len(set(years)) < 0.7 * len(years)
        is_ordered = (column.order > 0.9 or in_runs) and np.median(np.abs(column.steps)) <= 10
        labels_rows = column.position == 0 and not column.heading and any(other.heading for other in free)
        if is_ordered or is_shuffled_run or labels_rows or (column.variety == 1 and len(found) > 1):
            return found
    return []


def _unix_times(free: list[Column]) -> list[Column]:
    return [column for column in free if column.has_unix_times][:1]


def _any_time(free: list[Column]) -> list[Column]:
    """One date throughout, or a clock that is out of order."""
    return _written_dates(free) or [c for c in free if is_time_of_day(c) and names_time(c.heading)][:1]


def _counter(free: list[Column]) -> list[Column]:
    """What counts at the left, or an unnamed axis of even steps anywhere."""
    axes = (c for c in free if not c.heading and c.is_numeric and len(c.steps) > 3 and c.steady_step)
    return _leftmost_counter(free) or [column for column in axes if not column.is_sparse][:1]


def _leftmost_counter(free: list[Column]) -> list[Column]:
    first = next((column for column in free if not column.is_sparse), None)
    if first is None or not first.is_numeric or first.order < 1 or not first.steps.all():
        return []
    is_long = len(first.steps) > 3  # a few numbers fall in order by chance
    if not first.heading:
        return [first] if is_long or first.has_years or first.steady_step in (-1, 1) else []
    is_index = set(first.words) <= Words.COUNTER and first.steps[0] > 0
    return [first] if is_index or (is_long and first.steady_step) else []


def looks_like_times(column: Column) -> bool:
    dated = sum(bool(_DATE_LIKE.search(cell)) and len(cell) < 40 for cell in column.present)
    return dated > len(column.present) / 2 or names_time(column.heading)


def report_unread_times(table: Table, used: list[int], journal: Journal) -> None:
    """Name a column that looks like times, when the rows had to do without it."""
    for column in table.candidates:
        if column.position in used or column.is_sparse or column.variety < 2 or column.share(Kind.TEXT) < 0.5:
            continue
        has_digits = sum(bool(re.search(r"\d", cell)) for cell in column.present) > len(column.present) / 2
        if looks_like_times(column):
            journal.note(
                f"{quote(column.name)} looks like times, but wasn't used: {quote(column.present[0])} "
                "can't be read as one. Write times as in 2020-01-31 10:15.",
                weighty=has_digits,
            )
            return
