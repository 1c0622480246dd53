"""Excel and OpenDocument workbooks."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from cpdash.reading.cells import DATA, kind_of
from cpdash.reading.errors import ReadError
from cpdash.reading.formats.grid import Grid, from_rows
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.limits import MAX_SHEET_CELLS, check_cells, check_unpacked_size
from cpdash.reading.names import locate
from cpdash.series import format_number

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*? r="([A-Z]{1,3})(\d{1,9})"[^>/]*>')
_ODS_PART = re.compile(rb"<table:(table-row|table-cell|table)(?=[ >/])([^>]*)>")
_CHUNK = 1 << 22


def read_sheet(data: bytes, wanted: str | int | None, journal: Journal) -> Grid:
    with _refusing_damage():
        if data.startswith(b"PK"):
            _check_archive(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = tuple(sheet.name for sheet in sheets)
        journal.choices["sheet"] = Choice(names)
        if wanted is None:
            visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
            sheet = _sheet_with_data(book, visible or list(names), journal)
        else:
            sheet = book.get_sheet_by_name(names[locate(wanted, names, "sheet", "sheet")])
        journal.choices["sheet"] = Choice(names, (sheet.name,))
        if not sheet.height:
            raise ReadError(f"The sheet {quote(sheet.name)} is empty. Use --sheet to choose another.")
        check_cells(sheet.height * sheet.width, MAX_SHEET_CELLS)
        return from_rows([_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (ReadError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine's Rust is not an Exception
        raise ReadError(
            "The workbook can't be opened: it is cut short, damaged or protected by a password. "
            "Save it again, or as CSV."
        ) from None


def _check_archive(archive: zipfile.ZipFile) -> None:
    names = archive.namelist()
    if not any(name == "content.xml" or name.lower().startswith("xl/") for name in names):
        raise ReadError(f"The file is a zip archive of {listing(names, 3)}, not a workbook. Unpack it first.")
    check_unpacked_size(sum(member.file_size for member in archive.infolist()))
    # Calamine makes room for the whole rectangle, so one far-off cell in a tiny file can take all memory.
    for name in names:
        if name == "content.xml":
            check_cells(_ods_area(archive.read(name)), MAX_SHEET_CELLS)
        elif "worksheets/" in name and name.endswith(".xml"):
            _check_xlsx_area(archive, name)


def _check_xlsx_area(archive: zipfile.ZipFile, name: str) -> None:
    height = width = 0
    with archive.open(name) as stream:
        tail = b""
        while chunk := stream.read(_CHUNK):
            if cells := _FILLED_CELL.findall(tail + chunk):
                columns, rows = zip(*cells, strict=True)
                width = max(width, *map(_column_number, set(columns)))
                height = max(height, *map(int, set(rows)))
            check_cells(height * width, MAX_SHEET_CELLS)
            tail = chunk[-200:]


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _ods_area(content: bytes) -> int:
    """The largest rectangle of filled cells on any sheet. Rows and cells carry repeat counts."""
    largest = row = column = width = 0
    for match in _ODS_PART.finditer(content):
        part, attributes = match.groups()
        repeated = re.search(rb'-repeated="(\d{1,12})"', attributes)
        repeats = int(repeated[1]) if repeated else 1
        if part == b"table":
            row = width = 0
        elif part == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value-type" in attributes:
                width = max(width, column)
                largest = max(largest, row * width)
    return largest


def _sheet_with_data(book: CalamineWorkbook, names: list[str], journal: Journal) -> CalamineSheet:
    """The first sheet with a fair share of the numbers: covers and contents pages have few."""
    if len(names) == 1:
        return book.get_sheet_by_name(names[0])
    amounts = {}
    for name in names:
        rows = book.get_sheet_by_name(name).to_python(nrows=100)
        amounts[name] = min(sum(kind_of(_text(cell)) in DATA for row in rows for cell in row[:100]), 100)
        if amounts[name] == 100:
            break
    chosen = next(name for name, amount in amounts.items() if amount >= max(amounts.values()) / 2)
    others = listing((name for name in names if name != chosen), 3)
    journal.note(f"Read the sheet {quote(chosen)}; the workbook also has {others}. Use --sheet to choose.")
    return book.get_sheet_by_name(chosen)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return format_number(cell)
    if isinstance(cell, datetime.timedelta):
        return format_number(cell.total_seconds())
    if isinstance(cell, datetime.datetime):  # a fraction of a day seldom lands on the second
        nearest = (cell + datetime.timedelta(milliseconds=500)).replace(microsecond=0)
        return str(nearest if abs(nearest - cell) <= datetime.timedelta(milliseconds=1) else cell)
    return str(cell)
