"""What a cell means: a number, a date, a missing value or a heading. All the stages ask here."""

from cpdash.reading.cells.calendar_days import is_ordered
from cpdash.reading.cells.date_column import Times, parse_dates
from cpdash.reading.cells.date_forms import month_number
from cpdash.reading.cells.headings import (
    Words,
    counted_period,
    is_currency,
    names_codes,
    names_currency,
    names_instant,
    names_time,
    part_of_date,
    words,
)
from cpdash.reading.cells.hour_ranges import are_hour_ranges, range_starts
from cpdash.reading.cells.kinds import ABSENT, DATA, NUMERIC, YEARS, Kind, could_be_name, kind_of, share
from cpdash.reading.cells.labels import one_spelling, spellings_of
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
    "are_hour_ranges",
    "could_be_name",
    "counted_period",
    "is_currency",
    "is_ordered",
    "kind_of",
    "mark_shown",
    "month_number",
    "names_codes",
    "names_currency",
    "names_instant",
    "names_time",
    "numeric_times",
    "one_spelling",
    "parse_dates",
    "parse_numbers",
    "part_of_date",
    "range_starts",
    "share",
    "spellings_of",
    "unix_scale",
    "words",
]
