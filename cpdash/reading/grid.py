"""Delimited text cut into cells. The cuts are offsets into the text, and a column is copied out on demand."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cpdash.reading.journal import Rows
from cpdash.reading.limits import MAX_ROWS, check_cells, check_shape
from cpdash.reading.shapes import Cells

NO_SEPARATOR = "\x1f"
"""ASCII's unit separator: no file has it, so it joins cells that are already apart."""
COMMENT = re.compile(r"\s*(#(?!N/?[AVD]\b|[A-Z/0_]+[!?]|#*\s*$)|#\s*$|%|//)[#%]*")

_PADDING = " \t\n\x0b\x0c\u00a0\u202f\u200b\u200e\u200f\u3000\ufeff"
_NEWLINE, _QUOTE, _SPACE, _TAB = b'\n" \t'
_Bytes = NDArray[np.uint8]


@dataclass(frozen=True)
class Grid:
    cells: Cells
    """Every cell as written, with the separator or line feed that ends it."""
    starts: Rows
    """Row i is `cells[starts[i]:starts[i + 1]]`."""
    lines: Rows
    blank: NDArray[np.bool_]
    comment: NDArray[np.bool_]
    separator: str
    quoted: bool
    ends_in_newline: bool

    @property
    def widths(self) -> Rows:
        return np.diff(self.starts)

    def row(self, row: int, limit: int | None = None) -> list[str]:
        cells: list[str] = self._tidy(self.cells[self.starts[row] : self.starts[row + 1]][:limit]).to_pylist()
        return cells

    def column(self, column: int, rows: Rows) -> Cells:
        index = self.starts[rows] + column
        return self._tidy(self.cells.take(pa.array(index, mask=index >= self.starts[rows + 1])).fill_null(""))

    def _tidy(self, cells: Cells) -> Cells:
        cells = pc.utf8_trim(cells, _PADDING + self.separator)
        if self.quoted and pc.any(opens := pc.starts_with(cells, '"')).as_py():
            inside = pc.replace_substring(pc.utf8_slice_codeunits(cells, 1, -1), '""', '"')
            cells = pc.if_else(pc.and_(opens, pc.ends_with(cells, '"')), pc.utf8_trim(inside, _PADDING), cells)
        return cells


def split(text: bytes, separator: str, *, quoting: bool = True) -> Grid:
    """A separator of " " stands for any run of spaces and tabs."""
    if (line_count := text.count(b"\n")) > 1.001 * MAX_ROWS:  # the margin is for a header and a footer
        check_shape(line_count)
    ends_in_newline = text.endswith(b"\n")
    text = text if ends_in_newline else text + b"\n"
    raw = np.frombuffer(text, np.uint8)
    ends = _cell_ends(raw, separator)
    quoted = quoting and b'"' in text
    newlines = ends[raw[ends] == _NEWLINE]
    if quoted:
        ends = ends[np.searchsorted(_quote_marks(text, raw, separator), ends) % 2 == 0]
    offsets = np.zeros(len(ends) + 1, np.int32)
    offsets[1:] = ends + 1
    starts = np.r_[0, np.flatnonzero(raw[ends] == _NEWLINE) + 1]
    check_shape(1, int(np.diff(starts).max()))
    row_offsets = offsets[starts[:-1]]
    one_line_each = len(newlines) == len(row_offsets)
    lines = np.arange(len(newlines)) if one_line_each else np.searchsorted(newlines, row_offsets)

    content = raw > _SPACE
    for filler in (ord(separator), _QUOTE):
        content &= raw != filler
    blank = ~np.logical_or.reduceat(content, row_offsets)
    comment = np.zeros(len(blank), bool)
    for row in np.flatnonzero(np.isin(raw[row_offsets], list(b"#%/"))):
        start = row_offsets[row]
        first_cell = text[start : start + 20].partition(b"\n")[0].decode(errors="ignore")
        comment[row] = bool(COMMENT.match(first_cell))
    cells = pa.StringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(text))
    return Grid(cells, starts, lines + 1, blank, comment, separator, quoted, ends_in_newline)


def from_rows(rows: Iterable[Sequence[str]]) -> Grid:
    lines = (NO_SEPARATOR.join(row).replace("\n", " ").encode(errors="replace") + b"\n" for row in rows)
    return split(b"".join(lines), NO_SEPARATOR, quoting=False)


def _cell_ends(raw: _Bytes, separator: str) -> Rows:
    ends = raw == ord(separator)
    if separator == " ":
        ends |= raw == _TAB
        ends[1:] &= raw[:-1] > _SPACE
        ends[0] = False
    ends |= raw == _NEWLINE
    check_cells(int(np.count_nonzero(ends)))
    return np.flatnonzero(ends)


def _quote_marks(text: bytes, raw: _Bytes, separator: str) -> Rows:
    """The positions of the quotes that open and close cells, in pairs."""
    marks = np.flatnonzero(raw == _QUOTE)
    beside = [ord(separator), _NEWLINE, _QUOTE]
    if len(marks) % 2 == 0 and np.isin(raw[marks[::2] - 1], beside).all() and np.isin(raw[marks[1::2] + 1], beside).all():
        return marks
    # Some quotes are padded, or are plain text as in 5" pipe.
    edge = re.escape(separator.encode()) + (rb"\t\n" if separator == " " else rb"\n")
    padding = b"" if separator == " " else b" *+"
    cell = re.compile(rb'(?<![^%s])%s("(?:[^"]++|"")*+")%s(?=[%s])' % (edge, padding, padding, edge))
    return np.fromiter((at for match in cell.finditer(text) for at in (match.start(1), match.end(1) - 1)), np.int64)
