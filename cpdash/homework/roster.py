"""The students' names, from a count or from a file.

The reader turns the bytes into cells, whatever the encoding or format. Its later stages look for numbers, so
the heading and the separator are found here, by the words that head a roster.
"""

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import partial

import numpy as np

from cpdash.formatting import count
from cpdash.homework.names import identity
from cpdash.reading import Journal, ReadError, ReadOptions
from cpdash.reading.formats import Columns, is_packed, load_cells, run_capped
from cpdash.reading.journal import listing, plain, quote
from cpdash.reading.limits import MEGABYTE, allowance
from cpdash.reading.options import NONE

MOST_STUDENTS = 1_000
LONGEST_NAME = 120
LARGEST_FILE = 2 * MEGABYTE
HEADING_ROWS = 20  # how far down the heading may be

# Headings as `_bare` leaves them, the likeliest first.
_GIVEN = ("firstname", "firstnames", "givenname", "givennames", "forename", "forenames", "first")
_FAMILY = ("lastname", "surname", "familyname", "last")
_WHOLE = ("fullname", "studentname", "name", "names", "student", "students", "pupil")
_CODES = ("studentid", "studentnumber", "idnumber", "id", "username", "email", "emailaddress")
_KNOWN = (*_GIVEN, *_FAMILY, *_WHOLE, *_CODES)
_SEPARATORS = ("tab", "semicolon", "comma", "bar")
_BETWEEN_COLUMNS = re.compile(r"[\t;|]|,(?! )")  # "Family, Given" is one name
_NOBODY = re.compile(r"(total|pointspossible)?")  # as `_bare` leaves a blank, a rule or a row of sums

Rows = dict[int, list[str]]
"""The cells of each row that has any, by its line in the file."""


@dataclass(frozen=True)
class Roster:
    students: tuple[str, ...]
    notes: tuple[str, ...] = ()
    """All that was assumed or skipped in reading."""


def numbered(size: int) -> Roster:
    _check_size(size)
    return Roster(tuple(f"Student {number}" for number in range(1, size + 1)))


def read_roster(data: bytes, columns: Sequence[str] = ()) -> Roster:
    """`columns` are the headings whose cells make up a name, if they are not to be worked out."""
    if len(data) > LARGEST_FILE:
        raise ValueError(f"The roster is larger than {LARGEST_FILE // MEGABYTE} MB. Keep only the names.")
    job, journal = partial(_names, data, columns), Journal()
    try:
        names = run_capped(job, journal, *allowance(len(data))) if is_packed(data) else job(journal)
    except ReadError as error:  # its remedy is for a file of numbers
        cause = str(error).partition(". ")[0].removesuffix(".")
        raise ValueError(
            f"{cause}. A roster is a CSV file or a workbook, with a student in each row."
        ) from None
    _check_size(len(names))
    _check_names(names, journal.unit)
    students = tuple(names.values())
    summary = f"Read {count(len(students), 'student')}, from {quote(students[0])} to {quote(students[-1])}."
    return Roster(students, (*(note.partition(" Use --")[0] for note in journal.notes), summary))


def _names(data: bytes, columns: Sequence[str], journal: Journal) -> dict[int, str]:
    """By line. The heading is the row with the most known words, under the separator that gives it most."""
    wanted = {*map(_bare, columns or _KNOWN)}
    lines = _rows(data, NONE, journal)
    cuts = [lines] if is_packed(data) else [_rows(data, each, Journal()) for each in _SEPARATORS]
    tops = [(rows, line) for rows in cuts for line in list(rows)[:HEADING_ROWS]]

    def score(top: tuple[Rows, int]) -> tuple[int, int]:
        cells = top[0][top[1]]
        return len(wanted.intersection(map(_bare, cells))), len(cells)

    if tops and score(best := max(tops, key=score))[0]:
        return _under_heading(*best, columns, journal)
    if columns:
        raise ValueError(f"The roster has no column headed {quote(columns[0])}.")
    return _plain_list(lines, journal)


def _rows(data: bytes, separator: str, journal: Journal) -> Rows:
    cells = load_cells(data, "", ReadOptions(separator=separator), journal)
    if isinstance(cells, Columns):
        columns = [cells.fetch(index, cells.rows).to_pylist() for index in range(len(cells.headings))]
        rows = dict(enumerate([list(cells.headings), *map(list, zip(*columns, strict=True))]))
    else:
        filled = np.flatnonzero(~cells.blank).tolist()
        _check_size(max(len(filled) - HEADING_ROWS, 1), "or more")  # before the slow part
        rows = {int(cells.lines[row]): cells.row(row) for row in filled}
    return {line: row for line, row in rows.items() if any(row)}


def _bare(heading: str) -> str:
    return re.sub(r"[\W_]", "", identity(heading))


def _name_columns(headings: list[str], columns: Sequence[str]) -> list[int]:
    """Marks and codes are no part of a name, so that editing them alters nobody's series."""
    bare = list(map(_bare, headings))
    if missing := [column for column in columns if _bare(column) not in bare]:
        raise ValueError(f"The roster has no column headed {quote(missing[0])}, only {listing(headings)}.")
    given, family, whole, code = (
        [word for word in words if word in bare][:1] for words in (_GIVEN, _FAMILY, _WHOLE, _CODES)
    )
    found = given + family if given and family else given + whole + family or code
    return [bare.index(word) for word in [*map(_bare, columns)] or found]


def _under_heading(rows: Rows, top: int, columns: Sequence[str], journal: Journal) -> dict[int, str]:
    headings = rows[top][: max(place for place, cell in enumerate(rows[top], 1) if cell)]
    chosen = _name_columns(headings, columns)
    journal.note(f"Took the names from {listing(headings[index] for index in chosen)}.")
    names = {}
    for line, row in rows.items():
        if line <= top or row == rows[top]:
            continue
        if any(row[len(headings) :]):
            raise ValueError(
                f"The roster's {journal.unit} {line} has more cells than its heading has. "
                "Head every column, and put double quotes round a name that holds a comma."
            )
        names[line] = " ".join(row[index] for index in chosen if index < len(row))
    return _people(names, rows.keys() - {top}, journal)


def _plain_list(rows: Rows, journal: Journal) -> dict[int, str]:
    names = {line: "\t".join(filter(None, row)).strip(",; ") for line, row in rows.items()}
    for line, name in names.items():
        if _BETWEEN_COLUMNS.search(name):
            raise ValueError(
                f"The roster's {journal.unit} {line}, {quote(name)}, has several columns, and no heading "
                "says which holds the names. Head that column Name."
            )
    journal.note("Found no heading such as Name, so every line is a student, the first included.")
    return _people(names, rows.keys(), journal)


def _people(names: dict[int, str], lines: Set[int], journal: Journal) -> dict[int, str]:
    """Those that name someone. The rest of `lines` are noted as skipped."""
    people = {line: plain(name) for line, name in names.items() if not _NOBODY.fullmatch(_bare(name))}
    journal.skip(np.array(sorted(lines - people.keys())), "without a student", data=False)
    return people


def _check_size(size: int, qualifier: str = "") -> None:
    if not 1 <= size <= MOST_STUDENTS:
        has = f"{size:,} {qualifier}".strip()
        raise ValueError(f"A class must have from 1 to {MOST_STUDENTS:,} students, and this has {has}.")


def _check_names(names: dict[int, str], unit: str) -> None:
    first_seen: dict[str, int] = {}
    for line, name in names.items():
        if len(name) > LONGEST_NAME:
            raise ValueError(f"The name in {unit} {line}, {quote(name)}, has over {LONGEST_NAME} characters.")
        if (first := first_seen.setdefault(identity(name), line)) != line:
            raise ValueError(
                f"The roster has {quote(name)} twice, in {unit}s {first} and {line}. If they are two people, "
                "add an initial to the newer one's name, or choose a column that tells them apart."
            )
