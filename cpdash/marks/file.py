"""The marks file: a small CSV, which is read as spreadsheets save it."""

import codecs
import csv
import io
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from cpcore.changes import MARK_KINDS, MarkKind
from cpdash.formatting import listing
from cpdash.text import csv_safe, inert

COLUMNS = ("series", "start", "end", "kind", "label")
REQUIRED = ("start", "kind")
SEPARATORS = ",;\t"
MOST_BYTES = 1_000_000  # some twenty thousand marks: a larger file is something else
BOM = "\ufeff"  # without it, Excel does not take a CSV for UTF-8


@dataclass(frozen=True)
class Entry:
    """One row of the file, as text."""

    series: str
    """Empty for all of them."""
    start: str
    end: str
    kind: MarkKind
    label: str = ""
    others: tuple[tuple[str, str], ...] = field(default=(), compare=False)
    """The heading and the cell of each column that a person has added. They are kept, and not read."""


class _Layout(NamedTuple):
    text: str
    separator: str
    headings: list[str]
    """Ours in lower case, and any others as they are written."""


def load(path: str | os.PathLike[str]) -> list[Entry]:
    """The entries of the file at `path`. Raises ValueError, with the cause, if it can't be read."""
    try:
        with Path(path).open("rb") as stream:
            return parse(stream.read(MOST_BYTES + 1))
    except OSError as error:
        raise ValueError(f"Can't open the marks file {path}: {error.strerror}.") from None


def parse(data: bytes) -> list[Entry]:
    """Raises ValueError, with the line and the cause, rather than pass over a row that is no mark."""
    layout = _layout(data)
    stream = io.StringIO(layout.text.removeprefix(BOM), newline="")
    reader = csv.reader(stream, delimiter=layout.separator, strict=True)  # or an open quote would hide rows
    try:
        rows = [(reader.line_num, row) for row in reader if any(map(str.strip, row))]
    except csv.Error:
        raise ValueError(f"By line {reader.line_num} of the marks file, a quote is out of place.") from None
    return [_entry(layout.headings, row, line) for line, row in rows[1:]]


def as_csv(entries: Sequence[Entry]) -> str:
    others = dict.fromkeys(heading for entry in entries for heading, _ in entry.others)
    headings = [*COLUMNS, *others]
    text = _written([headings, *(_cells(entry, headings) for entry in entries)], ",", "\n")
    return text if text.isascii() else BOM + text


def appended(data: bytes, entries: Sequence[Entry]) -> str:
    """The file's own text, with those of the entries that it lacks after it, in its own layout."""
    old, layout = parse(data), _layout(data)
    new = [entry for entry in dict.fromkeys(entries) if entry not in old]
    needed = {name for entry in new for name in COLUMNS if getattr(entry, name)}
    if not layout.headings or not needed <= set(layout.headings):
        return as_csv([*old, *new])
    newline = "\r\n" if "\r\n" in layout.text else "\n"
    text = layout.text if layout.text.endswith(("\n", "\r")) else layout.text + newline
    return text + _written((_cells(entry, layout.headings) for entry in new), layout.separator, newline)


def _decoded(data: bytes) -> str:
    """Text that was in another encoding gets a BOM, since it will be written as UTF-8."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return BOM + data.decode("utf-16", errors="replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return BOM + data.decode("cp1252", errors="replace")


def _layout(data: bytes) -> _Layout:
    if len(data) > MOST_BYTES:
        raise ValueError("That file is too large to be a marks file.")
    if data.startswith(b"PK"):
        raise ValueError("That is a workbook or an archive. Save the marks as CSV.")
    text = _decoded(data)
    lines = (line for line in text.removeprefix(BOM).splitlines() if line.strip(f"{SEPARATORS} "))
    if (header := next(lines, None)) is None:
        return _Layout(text, ",", [])
    separator = max(SEPARATORS, key=header.count)
    written = [cell.strip().strip('"') for cell in header.split(separator)]
    headings = [each.lower() if each.lower() in COLUMNS else each for each in written]
    if any(headings.count(name) != 1 for name in REQUIRED):
        raise ValueError(f"That is no marks file: its first line should be {','.join(COLUMNS)}.")
    return _Layout(text, separator, headings)


def _entry(headings: list[str], row: list[str], line: int) -> Entry:
    where = f"Line {line} of the marks file"
    if any(map(str.strip, row[len(headings) :])):
        raise ValueError(f"{where} has more cells than headings; put a label with a comma in quotes.")
    cells = dict(zip(headings, map(_unguarded, row), strict=False))
    series, start, end, written_kind, label = (cells.get(name, "") for name in COLUMNS)
    plain_kind = re.sub(r"[\s_-]+", " ", written_kind.lower())
    kind = next((kind for kind in MARK_KINDS if kind == plain_kind), None)
    if kind is None:
        kinds = listing(list(MARK_KINDS))
        raise ValueError(f"{where} has the kind “{inert(written_kind[:40])}”, but the kinds are {kinds}.")
    if not start:
        raise ValueError(f"{where} has no start; give the first time that the mark affects.")
    others = tuple((heading, cell) for heading, cell in cells.items() if heading not in COLUMNS and cell)
    return Entry(series, start, end, kind, label, others)


def _unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    cell = cell.strip()
    return cell[1:] if cell and csv_safe(cell[1:]) == cell else cell


def _cells(entry: Entry, headings: list[str]) -> list[str]:
    cells = dict(entry.others) | {name: getattr(entry, name) for name in COLUMNS}
    return [cells.get(heading, "") for heading in headings]


def _written(rows: Iterable[list[str]], separator: str, newline: str) -> str:
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator=newline).writerows(
        map(csv_safe, row) for row in rows
    )
    return stream.getvalue()
