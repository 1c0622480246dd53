"""One reader for uploads, pastes and the command line: bytes to a `Series`.

1. `formats` makes cells of the bytes: by decode, separators and grid, or workbook, json_table, parquet, bare.
2. `find_table` makes a table of the cells: by layout and header, or wide.
3. `assemble` makes a series of the table: by guess_time, guess_value, long, timeline, values and spacing.

docs/files.md describes what is read, and how each guess is made.
"""

from cpdash.reading.assemble import assemble
from cpdash.reading.errors import Question, ReadError
from cpdash.reading.formats import load_table
from cpdash.reading.journal import Journal
from cpdash.reading.options import ReadOptions
from cpdash.series import Series

__all__ = ["Journal", "Question", "ReadError", "ReadOptions", "read"]


def read(
    data: bytes,
    name: str = "",
    options: ReadOptions = ReadOptions(),  # noqa: B008 (it is frozen)
    *,
    journal: Journal | None = None,
) -> Series:
    """The series in a file, or a `ReadError`. A `journal` is filled with how far the reading got, and how."""
    journal = journal or Journal()
    return assemble(load_table(data, name, options, journal), options, journal)
