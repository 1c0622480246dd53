"""What a cell means: a number, a date, a missing value or a heading. All the stages ask here."""

from cpdash.reading.cells.calendar_days import is_ordered
from cpdash.reading.cells.date_column import Times, parse_dates
from cpdash.reading.cells.date_forms import month_number
from cpdash.reading.cells.headings import Words, is_currency, names_currency, names_time, part_of_date, words
from cpdash.reading.cells.kinds import ABSENT, DATA, NUMERIC, YEARS, Kind, could_be_name, kind_of, share
from cpdash.reading.cells.number_column import Convention, Floats, Mask, Numbers, mark_shown, parse_numbers
from cpdash.reading.cells.numeric_dates import numeric_times, unix_scale
from cpdash.reading.cells.shapes import Cells

__all__ = [
    "ABSENT",
    "DATA",
    "NUMERIC",
    "YEARS",
    "Cells",
    "Convention",
    "Floats",
    "Kind",
    "Mask",
    "Numbers",
    "Times",
    "Words",
    "could_be_name",
    "is_currency",
    "is_ordered",
    "kind_of",
    "mark_shown",
    "month_number",
    "names_currency",
    "names_time",
    "numeric_times",
    "parse_dates",
    "parse_numbers",
    "part_of_date",
    "share",
    "unix_scale",
    "words",
]
