"""One reader for uploads, pastes and the command line: bytes to a `Series`.

Three stages, each a folder, call on a fourth, `cells`, for what a cell means:

1. `formats` makes cells of the bytes.
2. `tables` makes a table of the cells.
3. `assembly` makes a series of the table.

docs/files.md describes what is read, and how each guess is made.
"""

from cpdash.reading.assembly import Member, assemble, assemble_all
from cpdash.reading.errors import Question, ReadError
from cpdash.reading.formats import load_cells
from cpdash.reading.journal import Journal
from cpdash.reading.options import ReadOptions
from cpdash.reading.tables import find_table
from cpdash.series import Series

__all__ = ["Journal", "Member", "Question", "ReadError", "ReadOptions", "read", "read_all"]


def read(
    data: bytes,
    name: str = "",
    options: ReadOptions = ReadOptions(),  # noqa: B008 (it is frozen)
    *,
    journal: Journal | None = None,
) -> Series:
    """The series in a file, or a `ReadError`. A `journal` is filled with how far the reading got, and how."""
    journal = journal or Journal()
    table = find_table(load_cells(data, name, options, journal), options, journal)
    return assemble(table, options, journal)


def read_all(
    data: bytes,
    name: str = "",
    options: ReadOptions = ReadOptions(),  # noqa: B008
    *,
    by: str | int | None = None,
) -> list[Member]:
    """Every series that the options leave open, in the file's order. `by` names the column of groups."""
    journal = Journal()
    table = find_table(load_cells(data, name, options, journal), options, journal)
    return assemble_all(table, options, by, journal)
