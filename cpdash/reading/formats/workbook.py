"""Excel and OpenDocument workbooks."""

import datetime
import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from cpdash.reading.errors import ReadError
from cpdash.reading.formats.choose_sheet import SAMPLE, sheet_with_data
from cpdash.reading.formats.grid import Grid, from_rows
from cpdash.reading.formats.worker import report_progress
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.limits import MEGABYTE
from cpdash.reading.names import locate
from cpdash.series import format_number

_DAY = datetime.timedelta(days=1)
_ODS_SHEET = re.compile(rb"<table:table\s[^>]*(?:/>|>(.*?)</table:table>)", re.S)
_FROM_1904 = {
    "xl/workbook.xml": rb"""date1904=["'](1|true)""",
    "xl/workbook.bin": rb"(?s)^.{0,200}\x99\x01.[%s]" % re.escape(bytes(range(1, 256, 2))),  # the low bit
    "content.xml": rb'null-date [^>]*"1904-01-01',
}
"""The main part of each zipped format, and how it says that days count from 1904. Calamine doesn't tell."""
_XLS_FROM_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"


def main_part(archive: zipfile.ZipFile) -> tuple[str, str] | None:
    """Its usual name, and its name in this archive. None if the archive isn't a workbook."""
    names = {name.lower().replace("\\", "/").lstrip("/"): name for name in archive.namelist()}
    is_ods = "mimetype" in names and b"spreadsheet" in archive.open(names["mimetype"]).read(100)
    return next(((n, names[n]) for n in _FROM_1904 if n in names and (is_ods or n != "content.xml")), None)


def read_sheet(data: bytes, wanted: str | int | None, journal: Journal) -> Grid:
    from_1904, is_ods = _XLS_FROM_1904 in data, False
    if data.startswith(b"PK"):
        if not (main := main_part(archive := zipfile.ZipFile(io.BytesIO(data)))):
            raise ReadError("The file is an archive inside an archive. Unpack it first.")
        from_1904 = re.search(_FROM_1904[main[0]], archive.open(main[1]).read(MEGABYTE)) is not None
        is_ods = main[0] == "content.xml"
    sheet = _open_sheet(data, is_ods, wanted, journal)
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    _fill_merged(rows, sheet, journal)
    day_zero = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 31)
    columns = (map(_text, _with_long_clocks(column, day_zero)) for column in zip(*rows, strict=True))
    return replace(from_rows(zip(*columns, strict=True)), native=True, from_1904=from_1904)


def _with_one_sheet(ods: bytes, position: int | None) -> bytes:
    """Calamine loads all of an ods at once, so the rest are emptied, lest a huge sheet block the others."""
    content = bytearray()
    with zipfile.ZipFile(io.BytesIO(ods)).open("content.xml") as part:
        while block := part.read(MEGABYTE):  # reading it at once would hold it twice
            content += block
    others = [sheet.span(1) for place, sheet in enumerate(_ODS_SHEET.finditer(content)) if place != position]
    for start, stop in reversed(others):
        del content[start:stop]
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", content)
    return stream.getvalue()


def _open_sheet(data: bytes, is_ods: bool, wanted: str | int | None, journal: Journal) -> CalamineSheet:
    def open_book(position: int | None) -> CalamineWorkbook:
        return CalamineWorkbook.from_filelike(io.BytesIO(_with_one_sheet(data, position) if is_ods else data))

    book = open_book(None)
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = tuple(sheet.name for sheet in sheets)
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
    journal.choices["sheet"] = Choice(names)

    @lru_cache(maxsize=1)
    def load(name: str) -> CalamineSheet:
        journal.choices["sheet"] = Choice(names, (name,))
        report_progress(journal)
        return (open_book(book.sheet_names.index(name)) if is_ods else book).get_sheet_by_name(name)

    def top_rows(name: str) -> list[list[str]]:
        return [list(map(_text, row[:SAMPLE])) for row in load(name).to_python(nrows=SAMPLE)]

    if wanted is not None:
        name = names[locate(wanted, names, "sheet", "sheet")]
    elif len(visible) == 1:
        name = visible[0]
    else:
        name = sheet_with_data(visible, top_rows)
        others = listing((other for other in visible if other != name), 3)
        journal.note(f"Read the sheet {quote(name)}; the workbook also has {others}. Use --sheet to choose.")
    if not load(name).height:
        remedy = "Use --sheet to choose another." * (len(names) > 1)
        raise ReadError(f"The sheet {quote(name)} is empty. {remedy}")
    return load(name)


def _fill_merged(rows: list[list[Any]], sheet: CalamineSheet, journal: Journal) -> None:
    """A cell that spans several rows belongs to each of them, but is stored in the first."""
    filled = 0
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        below = rows[top + 1 : bottom + 1]
        for row in below if below and left < len(below[0]) else ():
            if row[left] == "" and any(cell != "" for cell in row):
                row[left], filled = rows[top][left], filled + 1
    if filled:
        journal.note("Read each merged cell as belonging to all the rows that it spans.")


def _with_long_clocks(column: Sequence[Any], day_zero: datetime.datetime) -> Sequence[Any]:
    """Under a clock's format, a time from 24:00 on arrives as one of the workbook's first days."""
    types = set(map(type, column))
    if datetime.datetime not in types and not {datetime.time, datetime.date} <= types:
        return column
    spans = {}
    for row, cell in enumerate(column):
        if isinstance(cell, datetime.date):
            spans[row] = datetime.datetime.fromisoformat(cell.isoformat()) - day_zero
            if not 0 <= spans[row].days < 366:
                return column
    # Excel counts a 29 February 1900.
    leap = _DAY * (day_zero.year < 1900)
    spans = {row: span + leap * (span.days >= 60) for row, span in spans.items()}
    return [spans.get(row, cell) for row, cell in enumerate(column)]


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return format_number(cell)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds()), 3), 60)
        clock = f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
        return "-" * (cell.days < 0) + clock
    if isinstance(cell, datetime.datetime):  # a fraction of a day seldom lands on the second
        nearest = (cell + datetime.timedelta(milliseconds=500)).replace(microsecond=0)
        return str(nearest if abs(nearest - cell) <= datetime.timedelta(milliseconds=1) else cell)
    return str(cell)
