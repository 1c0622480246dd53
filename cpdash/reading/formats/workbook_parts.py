"""What calamine doesn't say of a workbook: whether a sheet is too large to load, and where its days start.

Calamine makes room for a sheet's whole rectangle, and copies a shared text into each cell that uses it.
So one far-off cell, or one long text, in a tiny file can take all memory. Both are measured here first.
"""

import io
import re
import struct
import zipfile
from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree

from cpdash.reading.errors import ReadError
from cpdash.reading.limits import MEGABYTE, check_sheet_size, check_unpacked_size

_PROSE = 100
"""Shorter texts are bounded by the limit on cells."""
_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\b[^>]*? r=["']([A-Z]{1,3})(\d{1,9})["'][^>/]*>""")
_XLSX_SHARED = re.compile(rb""" t=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d+)""")
_XLSX_TEXT = re.compile(rb"<(?:\w+:)?si[ />]")
_ODS_PART = re.compile(
    rb"<table:(table-row|table-cell)(?=[ >/])([^>]*)>(?:\s*<text:.*?</table:table-cell>)?", re.S
)
_ODS_SHEET = re.compile(rb"<table:table\s[^>]*(?<!/)>(.*?)</table:table>|<table:table\s[^>]*/>", re.S)
_ROW, _LAST_CELL, _SHARED_CELL, _TEXT, _PROPERTIES, _SHEET = 0, 11, 7, 19, 153, 156  # records of xlsb


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return any(name == "content.xml" or name.lower().startswith("xl/") for name in archive.namelist())


class Package:
    """A workbook's bytes, made safe to open."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self._sheets: list[str] = []
        self._refusals: dict[int, ReadError] = {}
        if not data.startswith(b"PK"):  # xls: the record of the date system, and the one that follows it
            self.from_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00" in data
            return
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        if not is_workbook(self._archive):
            raise ReadError("The file is an archive inside an archive. Unpack it first.")
        self._parts = {_path(part.filename): part for part in self._archive.infolist()}
        loaded_at_once = (part for part in self._archive.infolist() if "worksheets/" not in part.filename)
        check_unpacked_size(sum(part.file_size for part in loaded_at_once))
        if "content.xml" in self._parts:
            self._open_ods()
        else:
            self._open_excel()

    def check_sheet(self, position: int) -> None:
        """Raise a `ReadError` if the sheet is too large."""
        if position in self._refusals:
            raise self._refusals[position]
        if position < len(self._sheets):
            name = self._sheets[position]
            check_unpacked_size(self._parts[name].file_size)
            (self._check_xlsb if name.endswith(".bin") else self._check_xlsx)(name)

    def _read(self, name: str) -> bytes:
        if name not in self._parts:
            return b""
        with self._archive.open(self._parts[name]) as stream:
            return stream.read(self._parts[name].file_size)

    def _open_excel(self) -> None:
        binary = "xl/workbook.bin" in self._parts
        name = "xl/workbook.bin" if binary else "xl/workbook.xml"
        book = self._read(name)
        if binary:
            records = list(_records(book))
            self.from_1904 = any(book[at] & 1 for kind, at, _ in records if kind == _PROPERTIES)
            links = [_wide_text(book, at + 8) for kind, at, _ in records if kind == _SHEET]
            texts = (size for kind, _, size in _records(self._read("xl/sharedstrings.bin")) if kind == _TEXT)
        else:
            self.from_1904 = re.search(rb"""date1904=["'](1|true)""", book) is not None
            sheets = ElementTree.fromstring(book).iterfind("{*}sheets/{*}sheet")
            links = [link for sheet in sheets for key, link in sheet.items() if key.endswith("}id")]
            texts = (len(text) for text in _XLSX_TEXT.split(self._read("xl/sharedstrings.xml"))[1:])
        targets = {
            link.get("Id"): link.get("Target", "")
            for link in ElementTree.fromstring(self._read(f"xl/_rels/{name[3:]}.rels"))
        }
        self._sheets = ["xl/" + _path(targets.get(link, "")).removeprefix("xl/") for link in links]
        self._prose = {number: size for number, size in enumerate(texts) if size > _PROSE}

    def _check_xlsx(self, name: str) -> None:
        height = width = prose = 0
        with self._archive.open(self._parts[name]) as stream:
            tail = b""
            while chunk := stream.read(MEGABYTE):
                if cells := _XLSX_CELL.findall(tail + chunk):
                    columns, rows = zip(*cells, strict=True)
                    width = max(width, *map(_column_number, set(columns)))
                    height = max(height, *map(int, set(rows)))
                if self._prose:
                    uses = Counter(_XLSX_SHARED.findall(chunk))
                    prose += sum(self._prose.get(int(text), 0) * times for text, times in uses.items())
                check_sheet_size(height * width, prose)
                tail = chunk[-200:]

    def _check_xlsb(self, name: str) -> None:
        sheet = self._read(name)
        row = height = width = prose = 0
        for kind, at, _ in _records(sheet):
            if kind == _ROW:
                (row,) = struct.unpack_from("<I", sheet, at)
            elif 1 < kind <= _LAST_CELL:
                height, width = max(height, row + 1), max(width, struct.unpack_from("<I", sheet, at)[0] + 1)
                if kind == _SHARED_CELL:
                    prose += self._prose.get(struct.unpack_from("<I", sheet, at + 8)[0], 0)
        check_sheet_size(height * width, prose)

    def _open_ods(self) -> None:
        """All its sheets are loaded together, so those that are too large are emptied."""
        content = self._read("content.xml")
        self.from_1904 = re.search(rb'null-date [^>]*"1904-01-01', content) is not None
        for position, sheet in reversed(list(enumerate(_ODS_SHEET.finditer(content)))):
            try:
                _check_ods(sheet[1] or b"")
            except ReadError as refusal:
                self._refusals[position] = refusal
                content = content[: sheet.start(1)] + content[sheet.end(1) :]
        if self._refusals:
            with zipfile.ZipFile(smaller := io.BytesIO(), "w") as archive:
                for name, part in self._parts.items():
                    archive.writestr(part.filename, content if name == "content.xml" else self._read(name))
            self.data = smaller.getvalue()


def _check_ods(sheet: bytes) -> None:
    """Rows and cells carry repeat counts."""
    row = rows = column = width = prose = 0
    for match in _ODS_PART.finditer(sheet):
        part, attributes = match.groups()
        repeated = re.search(rb'-repeated="(\d{1,12})"', attributes)
        repeats = int(repeated[1]) if repeated else 1
        if part == b"table-row":
            row, rows, column = row + repeats, repeats, 0
            continue
        column += repeats
        if b"value-type" in attributes:
            width = max(width, column)
            prose += (rows * repeats - 1) * max(len(match[0]) - 2 * _PROSE, 0)
            check_sheet_size(row * width, prose)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _records(part: bytes) -> Iterator[tuple[int, int, int]]:
    """The kind, start and size of each record in a part of an xlsb."""
    at = 0
    while at < len(part):
        kind, at = _varint(part, at)
        size, at = _varint(part, at)
        yield kind, at, size
        at += size


def _varint(part: bytes, at: int) -> tuple[int, int]:
    if part[at] < 128:
        return part[at], at + 1
    rest, stop = _varint(part, at + 1)
    return part[at] - 128 + 128 * rest, stop


def _wide_text(part: bytes, at: int) -> str:
    (length,) = struct.unpack_from("<i", part, at)
    return part[at + 4 : at + 4 + 2 * length].decode("utf-16-le")


def _path(name: str) -> str:
    return name.lower().replace("\\", "/").lstrip("/")
