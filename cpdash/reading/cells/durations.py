"""Lengths of time, written as on a stopwatch. Patterns here match shapes, so 9 is any digit."""

import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cpdash.reading.cells.shapes import Digits, digit_span, integers

_DURATION = re.compile(
    r"(?P<sign>-)?(?:(?P<days>9{1,5}) days?,? )?"
    r"(?:(?P<hours>9{1,6}):(?=99:))?(?P<minutes>9{1,3}):(?P<seconds>99)(?:[.,](?P<fraction>9{1,9}))?"
)
_SECONDS = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}


@lru_cache(maxsize=4096)
def duration_form(shape: str) -> re.Match[str] | None:
    return _DURATION.fullmatch(shape)


def seconds_in(form: re.Match[str], digits: Digits) -> NDArray[np.float64]:
    """Two parts are minutes and seconds. If they were hours and minutes, the result is in minutes."""

    def part(name: str) -> NDArray[np.float64]:
        return integers(digits[:, digit_span(form.string, *form.span(name))]).astype(np.float64)

    scale = 10.0 ** len(form["fraction"] or "")
    whole = sum(part(name) * size for name, size in _SECONDS.items() if form[name])
    total = (whole * scale + (part("fraction") if form["fraction"] else 0)) / scale
    return np.where(part("seconds") < 60, -total if form["sign"] else total, np.nan)
