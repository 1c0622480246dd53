"""What one cell looks like. Guesses about a table rest on the kinds in a sample of it."""

import re
from enum import IntEnum, auto
from functools import lru_cache

from cpdash.reading.cells.date_forms import date_form
from cpdash.reading.cells.durations import duration_form
from cpdash.reading.cells.hour_ranges import hour_range
from cpdash.reading.cells.number_forms import is_missing, number_form
from cpdash.reading.cells.shapes import LONGEST_SHAPE, shape_of

YEARS = range(1500, 2301)


class Kind(IntEnum):  # a plain Enum is slow to look up in a set
    EMPTY = auto()
    MISSING = auto()
    TEXT = auto()
    NUMBER = auto()
    YEAR = auto()
    """A number that could also be a time."""
    DATE = auto()
    CLOCK = auto()
    """A time of day, or a length of time."""


ABSENT = frozenset({Kind.EMPTY, Kind.MISSING})
NUMERIC = frozenset({Kind.NUMBER, Kind.YEAR})
DATA = NUMERIC | {Kind.DATE, Kind.CLOCK}


def kind_of(cell: str) -> Kind:
    if len(cell) > LONGEST_SHAPE:
        return Kind.TEXT
    if cell[4:] in ("", ".0") and cell[:4].isdecimal() and int(cell[:4]) in YEARS:
        return Kind.YEAR
    return _kind_of_shape(shape_of(cell))


def share(cells: list[str], kinds: frozenset[Kind] | set[Kind]) -> float:
    """The share of these kinds among the cells that hold something."""
    present = [kind for kind in map(kind_of, cells) if kind not in ABSENT]
    return sum(kind in kinds for kind in present) / max(len(present), 1)


@lru_cache(maxsize=4096)
def _kind_of_shape(shape: str) -> Kind:
    if not shape:
        return Kind.EMPTY
    number, date = number_form(shape), date_form(shape)
    if date and (not number or date.month):
        return Kind.DATE if date.period else Kind.CLOCK
    if number:
        return Kind.NUMBER
    if duration_form(shape):
        return Kind.CLOCK
    if (hours := hour_range(shape)) and hours[1]:
        return Kind.DATE
    return Kind.MISSING if is_missing(shape) else Kind.TEXT


def could_be_name(cell: str) -> bool:
    """Text, or a number with a unit, as heads a column of maturities or depths: 1Y, 30 days, 2.5 cm."""
    return kind_of(cell) is Kind.TEXT or re.fullmatch(r"\d{1,3}(\.\d)?\s?([^\W\d]+\.?|%)", cell) is not None
