"""What a cell means: a number, a date, a missing value or a heading. All the stages ask here."""

from cpdash.reading.cells.calendar_days import Instants
from cpdash.reading.cells.date_column import NO_DATE, Times, parse_dates, unix_scale
from cpdash.reading.cells.date_forms import month_number
from cpdash.reading.cells.headings import (
    NO_NAMES,
    TOTAL,
    VALUE_NAMES,
    Words,
    is_currency,
    names_currency,
    names_time,
    part_of_date,
    words,
)
from cpdash.reading.cells.kinds import ABSENT, DATA, NUMERIC, YEARS, Kind, could_be_name, kind_of, share
from cpdash.reading.cells.number_column import Convention, Floats, Mask, Numbers, mark_shown, parse_numbers
from cpdash.reading.cells.shapes import Cells

__all__ = [
    "ABSENT",
    "DATA",
    "NO_DATE",
    "NO_NAMES",
    "NUMERIC",
    "TOTAL",
    "VALUE_NAMES",
    "YEARS",
    "Cells",
    "Convention",
    "Floats",
    "Instants",
    "Kind",
    "Mask",
    "Numbers",
    "Times",
    "Words",
    "could_be_name",
    "is_currency",
    "kind_of",
    "mark_shown",
    "month_number",
    "names_currency",
    "names_time",
    "parse_dates",
    "parse_numbers",
    "part_of_date",
    "share",
    "unix_scale",
    "words",
]
