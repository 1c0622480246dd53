"""From a time that a person typed to a row of the series."""

import re
from bisect import bisect_left, bisect_right
from contextlib import suppress
from datetime import datetime

import numpy as np

from cpdash.series import Series, format_times

_SPELLED = {"%d %B %Y": "D", "%B %d %Y": "D", "%B %Y": "M"}  # with the month in words, no order is in doubt


def _as_label(series: Series, text: str) -> str:
    """The text in the form of the series' labels. A time finer than those names the period that holds it."""
    for form, unit in _SPELLED.items():
        for each in (form, form.replace("%B", "%b")):
            with suppress(ValueError):
                text = str(
                    np.datetime64(datetime.strptime(text.replace(",", ""), each)).astype(f"M8[{unit}]")
                )
    if series.dated and re.fullmatch(r"\d{4}(-\d\d){1,2}( \d\d(:\d\d){1,2})?", text):
        time = np.array([text], dtype="datetime64[us]")  # raises if there is no such day
        return format_times(time, series.precision)[0].replace("T", " ")[: len(text)]
    return re.sub(r"(Q\d) (\d{4})", r"\2-\1", text)


def row_at(series: Series, typed: str, name: str, *, after: bool = False) -> int:
    """The first row from a time, or the row `after` the last up to it. 1983 covers all of 1983.

    `name` is what a refusal calls the time.
    """
    find, text = bisect_right if after else bisect_left, re.sub(r"(?<=\d)T", " ", typed.strip())
    if series.times.dtype.kind == "M":
        with suppress(ValueError):
            text = _as_label(series, text)
            same_form = re.sub(r"\d", "0", series.label(0)).startswith(re.sub(r"\d", "0", text))
            if same_form and len(text) > (3 if series.dated else 1):
                return find(range(len(series)), text, key=lambda row: series.label(row)[: len(text)])
    elif re.fullmatch(r"-?\d*\.?\d+(e[+-]?\d+)?", text):
        return find(series.times, float(text))
    raise ValueError(f"{name} is not a time like this series' own; write it as in {series.label(0)}.")
