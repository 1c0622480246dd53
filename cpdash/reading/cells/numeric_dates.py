"""Dates that are written as numbers: 20240131, Excel's days and Unix's seconds."""

import re

import numpy as np
import pyarrow.compute as pc

from cpdash.reading.cells.date_column import NO_DATE, Times, parse_dates
from cpdash.reading.cells.headings import Words, words
from cpdash.reading.cells.number_column import Convention, Floats, mark_shown, parse_numbers
from cpdash.reading.cells.shapes import Cells
from cpdash.reading.journal import quote
from cpdash.reading.options import DateOrder

_UNIX_SECONDS = (3e8, 4.1e9)  # 1979 to 2099
_EXCEL_EPOCH = np.datetime64("1899-12-30", "us")
_DAYS_TO_1904 = 1462
_EXCEL_DAYS = (10_000, 73_050)  # 1927 to 2099
_RECENT_EXCEL_DAYS = (29_221, 51_136)  # 1980 to 2039: narrower, where no heading says that they are dates
_YEAR, _MONTH, _DAY = r"((?:1[789]|20)\d\d)", "(0[1-9]|1[0-2])", r"(0[1-9]|[12]\d|3[01])"
_PACKED = (
    (f"^{_YEAR}{_MONTH}$", r"\1-\2"),
    (rf"^{_YEAR}{_MONTH}{_DAY}((?:[0-5]\d){{0,3}})$", r"\1\2\3 \4"),
    (rf"^(0?[1-9]|1[0-2])\.{_YEAR}$", r"\2-\1"),
    (f"^{_DAY}{_DAY}{_YEAR}$", r"\1/\2/\3"),  # too like any number to go without a heading
)


def numeric_times(
    cells: Cells, sample: list[str], heading: str, order: DateOrder | None, mark: str, from_1904: bool
) -> Times:
    """Dates if they can be, as 202401, 2024013123, 01.2024 and 31012024 can. `mark` is the likely decimal."""
    is_named = bool(Words.DATE.intersection(words(heading)))
    for pattern, written in _PACKED[: None if is_named else -1]:
        if sum(bool(re.match(pattern, cell)) for cell in sample) >= 0.9 * sum(map(bool, sample)) > 0:
            return parse_dates(pc.replace_substring_regex(cells, pattern, written), order)
    numbers = parse_numbers(cells, Convention(mark_shown(sample) or mark)).values
    return _counted_dates(numbers, heading, from_1904) or Times(numbers)


def _counted_dates(numbers: Floats, heading: str, from_1904: bool) -> Times | None:
    """Excel's days and Unix's seconds, in a column whose heading allows it."""
    known, found = np.isfinite(numbers), set(words(heading))
    if not known.any():
        return None
    days = numbers[known] + _DAYS_TO_1904 * from_1904
    instants = np.full(len(numbers), NO_DATE)
    earliest, latest = _EXCEL_DAYS if heading else _RECENT_EXCEL_DAYS
    if earliest <= days.min() and days.max() <= latest and (not heading or found & Words.DATE - {"period"}):
        instants[known] = _EXCEL_EPOCH + np.round(days * 86_400).astype("timedelta64[s]")
        origin = "Excel dates" + ", counted from 1904" * from_1904
    else:
        scale = unix_scale(numbers[known])
        if scale is None or found & {"id", "position", "distance", "depth", "step"}:
            return None
        instants[known] = np.round(numbers[known] * (1e6 / scale)).astype(np.int64).view("datetime64[us]")
        origin = "Unix times, in UTC"
    where = f"under {quote(heading)}" if heading else "of the time column"
    note = f"Read the numbers {where} as {origin}."
    return Times(instants, np.full(len(numbers), ord("D"), np.uint8), (note,))


def unix_scale(numbers: Floats) -> float | None:
    """The units in a second, if these finite numbers could be Unix times."""
    if not len(numbers):
        return None
    low, high = numbers.min(), numbers.max()
    for scale in (1, 1e3, 1e6, 1e9):
        if _UNIX_SECONDS[0] <= low / scale and high / scale <= _UNIX_SECONDS[1]:
            return scale
    # Earlier times are too like other numbers, unless all are whole days or hours in pandas' milliseconds.
    return 1e3 if low < high and max(-low, high) < 1e13 and not (numbers % 3.6e6).any() else None
