"""Excel and OpenDocument workbooks."""

import datetime
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from cpdash.reading.errors import ReadError
from cpdash.reading.formats.choose_sheet import SAMPLE, sheet_with_data
from cpdash.reading.formats.grid import Grid, from_rows
from cpdash.reading.formats.workbook_parts import Package
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.limits import check_sheet_size
from cpdash.reading.names import locate
from cpdash.series import format_number

_DAY = datetime.timedelta(days=1)


def read_sheet(data: bytes, wanted: str | int | None, journal: Journal) -> Grid:
    with _refusing_damage():
        package = Package(data)
        sheet = _open_sheet(package, wanted, journal)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        _fill_merged(rows, sheet, journal)
        day_zero = datetime.datetime(1904, 1, 1) if package.from_1904 else datetime.datetime(1899, 12, 31)
        columns = (map(_text, _with_long_clocks(column, day_zero)) for column in zip(*rows, strict=True))
        return replace(from_rows(zip(*columns, strict=True)), native=True, from_1904=package.from_1904)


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


def _open_sheet(package: Package, wanted: str | int | None, journal: Journal) -> CalamineSheet:
    book = CalamineWorkbook.from_filelike(io.BytesIO(package.data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = tuple(sheet.name for sheet in sheets)
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
    journal.choices["sheet"] = Choice(names)

    @lru_cache(maxsize=1)
    def load(name: str) -> CalamineSheet:
        package.check_sheet(book.sheet_names.index(name))
        sheet = book.get_sheet_by_name(name)
        check_sheet_size(sheet.height * sheet.width)
        return sheet

    def top_rows(name: str) -> list[list[str]] | None:
        try:
            return [list(map(_text, row[:SAMPLE])) for row in load(name).to_python(nrows=SAMPLE)]
        except ReadError:
            return None

    if wanted is not None:
        name = names[locate(wanted, names, "sheet", "sheet")]
    elif len(visible) == 1:
        name = visible[0]
    else:
        name = sheet_with_data(visible, top_rows)
        others = listing((other for other in visible if other != name), 3)
        journal.note(f"Read the sheet {quote(name)}; the workbook also has {others}. Use --sheet to choose.")
    journal.choices["sheet"] = Choice(names, (name,))
    remedy = "Use --sheet to choose another." * (len(names) > 1)
    try:
        if load(name).height:
            return load(name)
    except ReadError as refusal:
        raise ReadError(f"The sheet {quote(name)} is too large. {refusal} {remedy}") from None
    raise ReadError(f"The sheet {quote(name)} is empty. {remedy}")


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
