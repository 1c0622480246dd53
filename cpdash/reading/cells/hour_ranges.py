"""Ranges of hours, such as 00 - 01 or 2024-03-13 09:00-09:30. Each stands for its start."""

import re

import pyarrow.compute as pc

from cpdash.reading.cells.date_forms import date_form
from cpdash.reading.cells.headings import Words, words
from cpdash.reading.cells.shapes import LONGEST_SHAPE, Cells, shape_of

_SPACE = "[ \u00a0\u202f]"
_CLOCK = rf"(\d\d?)((?:[:h.]?\d\d(?::\d\d)?)?)({_SPACE}?[ap]\.?m\.?|)(?:{_SPACE}?(?:h|uhr))?"
_JOINT = rf"({_SPACE}?(?:[-−–—]|to|bis){_SPACE}?)"
_RANGE = rf"(?i)^(.*\d[ T]|.*\d, |){_CLOCK}{_JOINT}{_CLOCK}$"
"""Any date; the start's hour, minutes and am or pm; the joint; the same of the end. For Arrow too."""
_HOURS = Words.CLOCK | {"hours", "stunde", "stunden", "slot", "timeslot"}
_BESIDE_HOURS = {"of", "the", "day", "range", "interval", "period", "band", "window"}
_DAY = 24 * 60
_AS_A_YEAR = 15 * 60
"""From 1500 on, hours and minutes with nothing between them look like a year."""
_FURTHEST_WEST = 12 * 60
"""No time zone is more minutes behind UTC."""


def are_hour_ranges(sample: list[str], heading: str) -> bool:
    """Judged on the column, as 08:00-09:00 may be a time with its zone, and 10-14 a band of ages."""
    cells = list(filter(None, sample))
    if not any(map(hour_range, cells[:10])):
        return False
    ranges = list(filter(None, map(hour_range, cells)))
    if 2 * len(ranges) <= len(cells):
        return False
    spans = {(_minutes(*found.group(2, 3, 4)), _minutes(*found.group(6, 7, 8))) for found in ranges}
    if max(map(max, spans)) > _DAY:
        return False
    lengths = {(end - start) % _DAY for start, end in spans}
    date, minutes, half, joint = ranges[0].group(1, 3, 4, 5)
    is_marked = half or re.search(r"(?i)\d ?(h|uhr)", ranges[0][0])
    if not (date or is_marked or ":" in minutes):
        could_be_years = minutes.isdecimal() and min(spans)[0] >= _AS_A_YEAR
        are_whole_days = lengths == {60} and len(spans) == 24 < len(ranges)
        named = set(words(heading)) - _BESIDE_HOURS
        return (bool(named) and named <= _HOURS and not could_be_years) or are_whole_days
    if (
        is_marked
        or joint.lstrip() not in ("-", "−")
        or not all(date_form(shape_of(found[0])) for found in ranges)
    ):
        return True  # no other time is written so
    # What is left is a range or else, with minutes, a time and its offset, or without, hours and minutes.
    keeps_pace = len(lengths) == 1 < len(spans)
    return keeps_pace or (bool(minutes) and not _could_be_offsets(spans))


def _could_be_offsets(spans: set[tuple[int, int]]) -> bool:
    """An offset stays put as the clock runs, but for summer time. The end of a range keeps ahead of it."""
    starts, ends = map(set, zip(*spans, strict=True))
    if max(ends) > _FURTHEST_WEST:
        return False
    are_two_in_a_row = len(spans) == 2 and not starts.isdisjoint(ends)
    is_one_zone = len(ends) <= 2 and max(ends) - min(ends) in (0, 60) and not are_two_in_a_row
    return is_one_zone or any(start >= end for start, end in spans)


def range_starts(cells: Cells) -> Cells:
    """Each range as the time at which it starts. Other cells are left as they are."""
    starts = pc.replace_substring_regex(cells, _RANGE, r"\1\2<\3>\4")
    starts = pc.replace_substring(starts, "<>", ":00")
    return pc.replace_substring_regex(starts, r"<[:hH.]?([\d:]+)>", r":\1")


def hour_range(cell: str) -> re.Match[str] | None:
    """Both ends must be written alike: 10:00-05 has an offset, and 11-1 pm doesn't say when it starts."""
    found = re.match(_RANGE, cell, re.ASCII) if len(cell) <= LONGEST_SHAPE else None
    if not found or bool(found[4]) != bool(found[8]) or (not found[4] and len(found[3]) != len(found[7])):
        return None
    date = date_form(shape_of(found[1][:-1].rstrip(",")))
    return found if not found[1] or (date and date.period == "D" and "hour" not in date.fields) else None


def _minutes(hour: str, minutes: str, half: str) -> int:
    hours = int(hour) % 12 + 12 * ("p" in half.lower()) if half else int(hour)
    return 60 * hours + int(minutes.lstrip(":hH.")[:2] or 0)
