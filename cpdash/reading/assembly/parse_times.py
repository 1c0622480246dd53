"""The time columns of a table to one array: dates where they are dates, and otherwise numbers."""

import re

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from cpdash.reading.cells import (
    NO_DATE,
    NUMERIC,
    Cells,
    Convention,
    Floats,
    Instants,
    Kind,
    Times,
    Words,
    mark_shown,
    parse_dates,
    parse_numbers,
    share,
    unix_scale,
    words,
)
from cpdash.reading.journal import quote
from cpdash.reading.options import ReadOptions
from cpdash.reading.tables import Table, spread
from cpdash.series import Precision

MIDNIGHT = r"[ T]0?0:00(:00(\.0+)?)?Z?$| 12:00(:00)? AM$"
"""What a database adds to a date whose clock is in another column."""
_EXCEL_EPOCH = np.datetime64("1899-12-30", "us")
_DAYS_TO_1904 = 1462
_EXCEL_DAYS = (10_000, 73_050)  # 1927 to 2099
_RECENT_EXCEL_DAYS = (29_221, 51_136)  # 1980 to 2039: narrower, where no heading says that they are dates
_PART_ORDER = ("year", "quarter", "month", "week", "day_of_year", "day", "clock", "hour", "minute", "second")
_YEAR, _MONTH, _DAY = r"((?:1[789]|20)\d\d)", "(0[1-9]|1[0-2])", r"(0[1-9]|[12]\d|3[01])"
_PACKED = (
    (f"^{_YEAR}{_MONTH}$", r"\1-\2"),
    (rf"^{_YEAR}{_MONTH}{_DAY}((?:[0-5]\d){{0,3}})$", r"\1\2\3 \4"),
    (rf"^(0?[1-9]|1[0-2])\.{_YEAR}$", r"\2-\1"),
    (f"^{_DAY}{_DAY}{_YEAR}$", r"\1/\2/\3"),  # too like any number to go without a heading
)
_JOINTS = {"quarter": "-Q", "week": "-W", "hour": " ", "clock": " ", "minute": ":", "second": ":"}
_WIDTHS = {"day_of_year": 3, "minute": 2, "second": 2}


def time_cells(table: Table, columns: list[int]) -> Cells:
    """The text of each time, with its parts joined as a date is usually written."""
    if len(columns) == 1:
        return table.cells(columns[0])
    (first, _), *finer = _parts(table, columns)
    coarsest = _whole_numbers(table.cells(first))
    if any(":" in cell for cell in table.columns[first].sample):
        coarsest = pc.replace_substring_regex(coarsest, MIDNIGHT, "")
    # A year or a date is often written only where it changes.
    pieces = [pc.fill_null_forward(pc.if_else(pc.equal(coarsest, ""), None, coarsest)).fill_null("")]
    for column, part in finer:
        cells, sample = _whole_numbers(table.cells(column)), table.columns[column].sample
        joint = _JOINTS.get(part, "-") if share(sample, NUMERIC) > 0.5 or part == "clock" else "-"
        if part == "hour" and column == finer[-1][0]:
            is_packed = max(map(len, sample)) > 2  # 630 is 06:30
            digits = (
                pc.utf8_lpad(cells, 4, "0") if is_packed else pc.binary_join_element_wise(cells, "00", "")
            )
            cells = pc.replace_substring_regex(digits, r"^(\d+)(\d\d)$", r"\1:\2")
        pieces += [joint, pc.utf8_lpad(cells, _WIDTHS.get(part, 0), "0")]
    return pc.binary_join_element_wise(*pieces, "")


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


def parse_times(cells: Cells, table: Table, columns: list[int], options: ReadOptions) -> Times:
    heading = table.headings[columns[0]]
    sample: list[str] = cells.take(spread(len(cells), 400)).to_pylist()
    if share(sample, {Kind.DATE, Kind.CLOCK}) > 0.2:
        return parse_dates(cells, options.date_order, long_hours=table.columns[columns[-1]].part == "clock")
    if packed := _packed_dates(cells, sample, heading, options):
        return packed
    mark = mark_shown(sample) or options.decimal or table.convention(None).elsewhere or "."
    numbers = parse_numbers(cells, Convention(mark)).values
    return _counted_dates(numbers, heading, table.from_1904) or Times(numbers)


def precision_of(instants: Instants, periods: NDArray[np.uint8]) -> Precision:
    coarse: Precision
    for coarse in ("Y", "Q", "M"):
        if (periods == ord(coarse)).all():
            return coarse
    micros = instants.view(np.int64)
    units: dict[Precision, int] = {"D": 86_400 * 10**6, "m": 60 * 10**6, "s": 10**6, "ms": 1000}
    return next(
        (
            unit
            for unit, size in units.items()
            if not (micros[:99] % size).any() and not (micros % size).any()
        ),
        "us",
    )


def _packed_dates(cells: Cells, sample: list[str], heading: str, options: ReadOptions) -> Times | None:
    """Dates that look like numbers: 202401, 20240131, 2024013123, 01.2024, 31012024."""
    is_named = bool(Words.DATE.intersection(words(heading)))
    for pattern, written in _PACKED[: None if is_named else -1]:
        if sum(bool(re.match(pattern, cell)) for cell in sample) >= 0.9 * sum(map(bool, sample)) > 0:
            text = pc.replace_substring_regex(cells, pattern, written)
            return parse_dates(text, options.date_order)
    return None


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
    return Times(
        instants, np.full(len(numbers), ord("D"), np.uint8), (f"Read the numbers {where} as {origin}.",)
    )
