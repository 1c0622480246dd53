"""From a time that a person typed to a row of the series."""

import re
from bisect import bisect_left, bisect_right
from datetime import UTC, datetime
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from cpdash.reading.cells import month_number
from cpdash.series import Series, format_times
from cpdash.text import inert

_CLOCK = re.compile(r"(.*?)[ ,]*(?<![\d:])(\d\d?)((?::\d\d){1,2}(?:\.\d+)?)(?: ?([ap])m)?", re.IGNORECASE)
_OFFSET = re.compile(r":\d\d ?(Z|[+-]\d\d(:?\d\d)?)$")
# What each field of a date is, by the fields' kinds: Y has four digits, n one or two, and b names a month.
_ORDERS = {
    "Ynn": "ymd",
    "Yn": "ym",
    "nY": "my",
    "Ybn": "ymd",
    "Yb": "ym",
    "nbY": "dmy",
    "bnY": "mdy",
    "bY": "my",
}
_MONTHS = 12
_SHORTEST_PREFIX = 4  # of a hash, as in Git


class _OrderError(ValueError):
    """Either of two numbers could be the month."""


def row_at(series: Series, typed: str, name: str, *, after: bool = False) -> int:
    """The first row from a time, or the row `after` the last up to it. 1983 covers all of 1983.

    `name` is what a refusal calls the time.
    """
    if series.row_names is not None:
        rows = _rows_named(series, series.row_names, typed, name)
        return int(rows[-1] + 1 if after else rows[0])
    find, time = bisect_right if after else bisect_left, understood(series, typed, name)
    if isinstance(time, str):
        return find(range(len(series)), time, key=lambda row: series.label(row)[: len(time)])
    return find(series.times, time)


def rows_between(
    series: Series, first: str | None, last: str | None, names: tuple[str, str]
) -> tuple[int, int]:
    """The rows `start:stop` from one time to another, or to the series' own end where one is None."""
    start = 0 if first is None else row_at(series, first, names[0])
    stop = len(series) if last is None else row_at(series, last, names[1], after=True)
    if first is not None and last is not None:
        if series.row_names is None:
            begins, ends = understood(series, first, names[0]), understood(series, last, names[1])
            is_reversed = str(begins)[: len(ends)] > ends if isinstance(ends, str) else float(begins) > ends
        else:
            is_reversed = stop <= start
        if is_reversed:
            raise ValueError(f"{names[1]} comes before {names[0][0].lower()}{names[0][1:]}; swap them.")
    return start, stop


def _rows_named(series: Series, names: NDArray[np.str_], typed: str, name: str) -> NDArray[np.intp]:
    """By the name as it is written or shown, in any case; by a longer or shorter hash; or by number."""
    text = " ".join(typed.split())
    if (exact := np.flatnonzero(names == text)).size:
        return exact
    texts = (text.lower(), text.lower().removeprefix(f"{series.row_noun.lower()} "))
    lower = np.strings.lower(names)
    rows = np.flatnonzero(np.isin(lower, [normalize("NFKC", each) for each in texts]))
    if not rows.size and len(text := texts[1]) >= _SHORTEST_PREFIX and re.fullmatch("[0-9a-f]+", text):
        begins = np.strings.startswith(text, lower) & (np.strings.str_len(lower) > _SHORTEST_PREFIX)
        rows = np.flatnonzero((np.strings.startswith(lower, text) | begins) & ~np.strings.isdecimal(lower))
        if len(np.unique(names[rows])) > 1:
            raise ValueError(f"{name} is the start of several names; write more of it.")
    if not rows.size and text.isdecimal() and not np.strings.isdecimal(names).all():
        rows = np.flatnonzero(series.times == float(text))
    if not rows.size:
        example = inert(series.label(0))
        raise ValueError(f"{name} names no row that has a value; write it as in {example}.")
    return rows


def understood(series: Series, typed: str, name: str) -> str | float:
    """The time as the series' labels would begin, or as a number if its times are numbers."""
    text, fault = re.sub(r"(?<=\d)T", " ", typed.strip()), "is not a time like this series' own"
    if series.times.dtype.kind == "M":
        try:
            text = _as_label(series, text)
        except _OrderError:
            fault = "could have the day or the month first"
        except ValueError:
            pass
        else:
            same_form = re.sub(r"\d", "0", series.label(0)).startswith(re.sub(r"\d", "0", text))
            if same_form and len(text) > (3 if series.dated else 1):
                return text
    elif re.fullmatch(r"-?\d*\.?\d+(e[+-]?\d+)?", text):
        return float(text)
    raise ValueError(f"{name} {fault}; write it as in {series.label(0)}.")


def _as_label(series: Series, text: str) -> str:
    """The text in the form of the series' labels. A time finer than those names the period that holds it."""
    if series.offsets is not None and _OFFSET.search(text):  # its labels are in UTC
        moment = datetime.fromisoformat(text).astimezone(UTC)
        text = moment.replace(tzinfo=None).isoformat(" ", "seconds")
    day, clock = _split_clock(text)
    text = f"{_iso_date(series, day)} {clock}".strip()
    if series.dated and re.fullmatch(r"\d{4}(-\d\d){1,2}( \d\d(:\d\d){1,2})?", text):
        time = np.array([text], dtype="datetime64[us]")  # raises if there is no such day
        return format_times(time, series.precision)[0].replace("T", " ")[: len(text)]
    return re.sub(r"(Q\d) (\d{4})", r"\2-\1", text)


def _split_clock(text: str) -> tuple[str, str]:
    """The date, and the time of day on a 24-hour clock. Either may be empty."""
    if not (parts := _CLOCK.fullmatch(text)):
        return text, ""
    day, hour, rest, half = parts.groups()
    if half and int(hour) > 12:
        raise ValueError(text)
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    return day, f"{hours:02}{rest}"


def _iso_date(series: Series, text: str) -> str:
    """A date in any spelling that leaves no doubt, as 2024-08-05 or 2024-08. Other text is left as it is."""
    fields = re.split(r"[ ,./-]+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text))
    kinds = "".join(map(_kind, fields))
    if kinds == "nnY":
        order = _day_and_month(series, int(fields[0]), int(fields[1]))
    elif kinds == "nnn":
        order = series.date_order
    else:
        order = _ORDERS.get(kinds, "")
    if not order or re.fullmatch(r"\d{4}\.\d+", text):  # 2024.5 may be the middle of the year
        return text
    named = dict(zip(order, fields, strict=True))
    year = named["y"] if len(named["y"]) == 4 else _full_year(series, int(named["y"]))
    month = month_number(named["m"]) or int(named["m"])
    return f"{year}-{month:02}" + (f"-{int(named['d']):02}" if "d" in named else "")


def _kind(field: str) -> str:
    if field.isdecimal():
        return {1: "n", 2: "n", 4: "Y"}.get(len(field), "?")
    return "b" if month_number(field) else "?"


def _day_and_month(series: Series, first: int, second: int) -> str:
    """The order of a date that ends in its year: the file's own, or else the only one that can be meant."""
    if series.date_order in ("dmy", "mdy"):
        return series.date_order
    if first != second and max(first, second) <= _MONTHS:
        raise _OrderError
    return "dmy" if first > _MONTHS else "mdy"


def _full_year(series: Series, short: int) -> str:
    """The one year of the series that ends in these two digits."""
    first, last = (int(series.label(row)[:4]) for row in (0, len(series) - 1))
    (year,) = (year for year in range(first, last + 1) if year % 100 == short)  # or else a ValueError
    return f"{year:04}"
