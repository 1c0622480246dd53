"""Dates that are spread over several columns: find the parts that go with the first, and join them."""

import re

import pyarrow.compute as pc

from cpdash.reading.cells import NUMERIC, Cells, Kind, Words, range_starts, share
from cpdash.reading.tables import Column, Table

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
_PART_ORDER = ("year", "quarter", "month", "week", "day_of_year", "day", "clock", "hour", "minute", "second")
_JOINTS = {"quarter": "-Q", "week": "-W", "hour": " ", "clock": " ", "minute": ":", "second": ":"}
_WIDTHS = {"day_of_year": 3, "minute": 2, "second": 2}
_MIDNIGHT = r"[ T]0?0:00(:00(\.0+)?)?Z?$| 12:00(:00)? AM$"
"""What a database adds to a date whose clock is in another column."""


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
    cells = re.sub(_MIDNIGHT, "", "\n".join(dates.present), flags=re.M)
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


def time_cells(table: Table, columns: list[int]) -> Cells:
    """The text of each time, with its parts joined as a date is usually written."""
    if len(columns) == 1:
        return _starts(table, columns[0])
    (first, _), *finer = _parts(table, columns)
    coarsest = _whole_numbers(_starts(table, first))
    if any(":" in cell for cell in table.columns[first].sample):
        coarsest = pc.replace_substring_regex(coarsest, _MIDNIGHT, "")
    # A year or a date is often written only where it changes.
    pieces = [pc.fill_null_forward(pc.if_else(pc.equal(coarsest, ""), None, coarsest)).fill_null("")]
    for column, part in finer:
        cells, sample = _whole_numbers(_starts(table, column)), table.columns[column].sample
        joint = _JOINTS.get(part, "-") if share(sample, NUMERIC) > 0.5 or part == "clock" else "-"
        if part == "hour" and column == finer[-1][0]:
            is_packed = max(map(len, sample)) > 2  # 630 is 06:30
            whole_hours = pc.binary_join_element_wise(cells, "00", "")
            digits = pc.utf8_lpad(cells, 4, "0") if is_packed else whole_hours
            cells = pc.replace_substring_regex(digits, r"^(\d+)(\d\d)$", r"\1:\2")
        pieces += [joint, pc.utf8_lpad(cells, _WIDTHS.get(part, 0), "0")]
    return pc.binary_join_element_wise(*pieces, "")


def _starts(table: Table, column: int) -> Cells:
    cells = table.cells(column)
    return range_starts(cells) if table.columns[column].has_hour_ranges else cells


def _parts(table: Table, columns: list[int]) -> list[tuple[int, str]]:
    """Each column with its part of the date, coarsest first. Unnamed parts go by their place."""
    parts = [table.columns[column].part or "" for column in columns]
    if all(parts):
        pairs = sorted(zip(columns, parts, strict=True), key=lambda pair: _PART_ORDER.index(pair[1]))
        columns, parts = [column for column, _ in pairs], [part for _, part in pairs]
    first = table.columns[columns[0]].sample
    if parts[0] == "year" or share(first, {Kind.YEAR}) > 0.5:
        usual = ["year", "month", "day", "hour", "minute", "second"]
        parts = ["day_of_year" if part == "day" and place == 1 else part for place, part in enumerate(parts)]
    else:
        usual = ["", "hour", "minute", "second"] if max(map(len, first)) > 5 else []
    usual += [""] * len(columns)
    return [(column, part or default) for column, part, default in zip(columns, parts, usual, strict=False)]


def _whole_numbers(cells: Cells) -> Cells:
    return pc.replace_substring_regex(cells, r"^(\d+)\.0$", r"\1")
