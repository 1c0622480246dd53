"""Delimited text cut into cells. The cuts are offsets into the text, and a column is copied out on demand."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cpdash.reading.cells import Cells, Kind, Mask, kind_of
from cpdash.reading.formats.encoding import narrow_digits
from cpdash.reading.journal import Rows
from cpdash.reading.limits import MAX_ROWS, check_cells, check_shape

NO_SEPARATOR = "\x1f"
"""ASCII's unit separator: no file has it, so it joins cells that are already apart."""
COMMENT = re.compile(r"\s*(#(?!N/?[AVD]\b|[A-Z/0_]+[!?]|#*\s*$)|#\s*$|%|//)[#%]*")
_ORDER_NUMBER = r"# ?[A-Z-]*\d+[,;|\t\x1f]"
_STARTS_A_CELL = rf"(#|%|//)\w|{_ORDER_NUMBER}"

_PADDING = " \t\n\x0b\x0c\u00a0\u202f\u200b\u200e\u200f\u3000\ufeff"
_NEWLINE, _QUOTE, _SPACE, _TAB = b'\n" \t'
_NUMBER_STARTS = np.isin(np.arange(256), list(b"0123456789+-."))
_BLOCK = 1 << 18


@dataclass(frozen=True)
class Grid:
    cells: Cells
    """Every cell as written, with the separator or line feed that ends it."""
    starts: Rows
    """Row i is `cells[starts[i]:starts[i + 1]]`."""
    widths: Rows
    lines: Rows
    blank: Mask
    comment: Mask
    separator: str
    quoted: bool
    ends_in_newline: bool
    native: bool = False
    """As for `Columns`."""
    from_1904: bool = False
    """The workbook counts its days from 1904, not from 1900."""

    @property
    def content_rows(self) -> Rows:
        return np.flatnonzero(~(self.blank | self.comment))

    def row(self, row: int) -> list[str]:
        cells: list[str] = self._tidy(self.cells[self.starts[row] : self.starts[row + 1]]).to_pylist()
        return cells

    def kinds(self, row: int) -> list[Kind]:
        return list(map(kind_of, self.row(row)))

    def is_filled(self, column: int, rows: Rows) -> Mask:
        return np.asarray(pc.not_equal(self.column(column, rows), ""))

    def column(self, column: int, rows: Rows) -> Cells:
        absent = self.widths[rows] <= column
        index = pa.array(self.starts[rows] + column, mask=absent if absent.any() else None)
        return self._tidy(self.cells.take(index).fill_null(""))

    def starts_like_number(self, column: int, rows: Rows) -> Mask:
        """A quick sieve. Only cells whose first byte fails are copied out, in case they are padded."""
        _, offsets, text = self.cells.buffers()
        present = self.widths[rows] > column
        at = np.frombuffer(offsets, np.int32)[self.starts[rows] + column * present]
        found = present & _NUMBER_STARTS[np.frombuffer(text, np.uint8)[at]]
        rest = np.flatnonzero(present & ~found)
        found[rest] = np.asarray(pc.match_substring_regex(self.column(column, rows[rest]), r"^[-+.\d]"))
        return np.asarray(found)

    def _tidy(self, cells: Cells) -> Cells:
        cells = pc.utf8_trim(cells, _PADDING + self.separator)
        if self.quoted and pc.any(opens := pc.starts_with(cells, '"')).as_py():
            inside = pc.replace_substring(pc.utf8_slice_codeunits(cells, 1, -1), '""', '"')
            is_quoted = pc.and_(opens, pc.ends_with(cells, '"'))
            cells = pc.if_else(is_quoted, pc.utf8_trim(inside, _PADDING), cells)
        return cells


def comment_pattern(text: bytes) -> re.Pattern[str]:
    """`COMMENT`, less the marks that start rows: any, if most rows have one, and #1001 among other names."""
    lines = text[-_BLOCK:].decode(errors="ignore").split("\n")[-200:]
    rows = [line for line in lines if re.search(r"\d", line)]
    marked = [bool(re.match(_STARTS_A_CELL, row)) for row in rows]
    if 2 * sum(marked) > len(rows) and any(marked[-3:]):
        return re.compile(f"(?!{_STARTS_A_CELL}){COMMENT.pattern}")
    are_named = not any(re.match(r'[ "]*[-+.]?\d', row) for row in rows)
    return re.compile(f"(?!{_ORDER_NUMBER}){COMMENT.pattern}") if are_named else COMMENT


def split(text: bytes, separator: str, *, quoting: bool = True) -> Grid:
    """A separator of " " stands for any run of spaces and tabs."""
    ends_in_newline = text.endswith(b"\n")
    text = text if ends_in_newline else text + b"\n"
    offsets, ends_line = _cuts(text, separator)
    quoted = quoting and b'"' in text
    lines = np.arange(1, np.count_nonzero(ends_line) + 1)
    if quoted:
        outside = np.searchsorted(_quote_marks(text, separator), offsets) % 2 == 0
        lines = np.r_[1, lines[outside[1:][ends_line]][:-1] + 1]
        offsets, ends_line = offsets[outside], ends_line[outside[1:]]
    starts = np.r_[0, np.flatnonzero(ends_line) + 1]
    widths = np.diff(starts)
    check_shape(1, int(widths.max()))
    cells = pa.StringArray.from_buffers(len(ends_line), pa.py_buffer(offsets), pa.py_buffer(text))
    blank, comment = _blank_and_comment(text, offsets[starts], separator)
    return Grid(cells, starts, widths, lines, blank, comment, separator, quoted, ends_in_newline)


def from_rows(rows: Iterable[Sequence[str]]) -> Grid:
    lines = (NO_SEPARATOR.join(row).replace("\n", " ").encode(errors="replace") + b"\n" for row in rows)
    return split(narrow_digits(b"".join(lines)), NO_SEPARATOR, quoting=False)


def _cuts(text: bytes, separator: str) -> tuple[NDArray[np.int32], Mask]:
    """Where each cell starts, and whether it ends its line. Blocks that fit the cache are twice as quick."""
    raw = np.frombuffer(text, np.uint8)
    offsets, ends_line = [np.zeros(1, np.int32)], []
    cell_count = line_count = 0
    for start in range(0, len(raw), _BLOCK):
        block = raw[start : start + _BLOCK]
        is_end = block == ord(separator)
        if separator == " ":
            is_end |= block == _TAB
            is_end &= np.r_[raw[start - 1], block[:-1]] > _SPACE
        ends = np.flatnonzero(is_end | (block == _NEWLINE))
        offsets.append((ends + (start + 1)).astype(np.int32))
        ends_line.append(block[ends] == _NEWLINE)
        cell_count, line_count = cell_count + len(ends), line_count + int(np.count_nonzero(ends_line[-1]))
        check_cells(cell_count)
        if line_count > 1.001 * MAX_ROWS:  # the margin is for a header and a footer
            check_shape(text.count(b"\n"))
    return np.concatenate(offsets), np.concatenate(ends_line)


def _blank_and_comment(text: bytes, offsets: NDArray[np.int32], separator: str) -> tuple[Mask, Mask]:
    """Only rows that start like one or the other are looked at."""
    rows = pa.StringArray.from_buffers(len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(text))
    initials = np.frombuffer(text, np.uint8)[offsets[:-1]]
    suspects = np.flatnonzero((initials <= ord("%")) | (initials == ord("/")) | (initials == ord(separator)))
    blank, comment = np.zeros((2, len(rows)), bool)
    rest = pc.ascii_ltrim(rows.take(suspects), f' \t\n\f"{separator}')
    blank[suspects] = np.asarray(pc.binary_length(rest)) == 0
    pattern = comment_pattern(text)
    for row in suspects[np.isin(initials[suspects], list(b"#%/"))]:
        comment[row] = bool(pattern.match(rows[row].as_py()))
    return blank, comment


def _quote_marks(text: bytes, separator: str) -> Rows:
    """The positions of the quotes that open and close cells, in pairs."""
    raw = np.frombuffer(text, np.uint8)
    marks = np.flatnonzero(raw == _QUOTE)
    outside = np.r_[raw[marks[::2] - 1], raw[marks[1::2] + 1]]
    if len(marks) % 2 == 0 and np.isin(outside, [ord(separator), _NEWLINE, _QUOTE]).all():
        return marks
    # Some quotes are padded, or are plain text as in 5" pipe.
    edge = re.escape(separator.encode()) + (rb"\t\n" if separator == " " else rb"\n")
    padding = b"" if separator == " " else b" *+"
    cell = re.compile(rb'(?<![^%s])%s("(?:[^"]++|"")*+")%s(?=[%s])' % (edge, padding, padding, edge))
    positions = (at for match in cell.finditer(text) for at in (match.start(1), match.end(1) - 1))
    return np.fromiter(positions, np.int64)
