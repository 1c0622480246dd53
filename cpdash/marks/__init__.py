"""The marks file, and its entries' places in a series. docs/marks.md describes the format."""

from cpdash.marks.file import Entry, appended, as_csv, load, parse
from cpdash.marks.library import for_cpcore
from cpdash.marks.placing import entry_at, is_for, name_of, placed, with_marks, with_marks_for_all

__all__ = [
    "Entry",
    "appended",
    "as_csv",
    "entry_at",
    "for_cpcore",
    "is_for",
    "load",
    "name_of",
    "parse",
    "placed",
    "with_marks",
    "with_marks_for_all",
]
