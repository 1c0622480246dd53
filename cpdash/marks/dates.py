"""An entry's dates as ISO text. A spreadsheet saves them again in its own country's order."""

import re
from collections.abc import Sequence
from dataclasses import replace

from cpdash.marks.file import Entry

_YEAR_LAST = re.compile(r"(\d\d?)([./-])(\d\d?)\2(\d{4})(?:,? (\d\d?)((?::\d\d){1,2}))?")
_QUARTER = re.compile(r"(\d{4})-Q([1-4])")
MONTHS = 12


def with_iso_dates(entries: Sequence[Entry]) -> list[Entry]:
    """One date that shows whether the day or the month is first settles all. Otherwise they stay."""
    texts = [text for entry in entries for text in (entry.start, entry.end)]
    dates = list(filter(None, map(_YEAR_LAST.fullmatch, texts)))
    is_day_first = any(int(date[1]) > MONTHS for date in dates)
    is_month_first = any(int(date[3]) > MONTHS for date in dates)

    def iso(text: str) -> str:
        if is_day_first == is_month_first or not (date := _YEAR_LAST.fullmatch(text)):
            return text
        first, _, second, year, hour, rest = date.groups()
        day, month = (first, second) if is_day_first else (second, first)
        return f"{year}-{month:0>2}-{day:0>2}" + (f" {hour:0>2}{rest}" if hour else "")

    return [replace(entry, start=iso(entry.start), end=iso(entry.end)) for entry in entries]


def in_months(text: str, *, last: bool) -> str:
    """A quarter as its first or its last month, which cpcore can read. Any other time is left as it is."""
    if not (quarter := _QUARTER.fullmatch(text)):
        return text
    return f"{quarter[1]}-{3 * int(quarter[2]) - (0 if last else 2):02}"


def own_end(entry: Entry) -> str:
    """A change that ends when it starts was given one date twice, and lasts."""
    return "" if entry.kind == "change" and entry.end == entry.start else entry.end
