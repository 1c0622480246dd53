"""Files made for the tests, and what is read from them."""

import io
import struct
import sys
import zipfile

import openpyxl
import pytest

from cpdash.reading import ReadOptions, read

needs_memory_cap = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def reading(data, **options):
    return read(data.encode() if isinstance(data, str) else data, options=ReadOptions(**options))


def pairs(data, **options):
    """The series as "2001=5 2002=3"."""
    series = reading(data, **options)
    return " ".join(f"{time}={value:g}" for time, value in zip(series.labels(), series.values, strict=True))


def zipped(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ods(**sheets):
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    tables = "".join(
        f'<table:table table:name="{name}">{rows}</table:table>' for name, rows in sheets.items()
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def ods_row(value, rows=1, columns=1):
    is_text = isinstance(value, str)
    kind = '"string"' if is_text else f'"float" office:value="{value}"'
    return (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell office:value-type={kind} '
        f'table:number-columns-repeated="{columns}"><text:p>{value}</text:p></table:table-cell></table:table-row>'
    )


def _link(kind, target):
    return f'<Relationships><Relationship Id="r1" Type="{_TYPES}/{kind}" Target="{target}"/></Relationships>'


def xlsx_repeating(text, rows):
    """One shared text in every row."""
    sheets = '<sheets><sheet name="S" r:id="r1"/></sheets>'
    cells = "".join(
        f'<row r="{r}"><c r="A{r}"><v>{r % 7}</v></c><c r="B{r}" t="s"><v>0</v></c></row>'
        for r in range(1, rows + 1)
    )
    return zipped(
        {
            "_rels/.rels": _link("officeDocument", "xl/workbook.xml"),
            "xl/workbook.xml": f'<workbook xmlns:r="{_TYPES}">{sheets}</workbook>',
            "xl/_rels/workbook.xml.rels": _link("worksheet", "worksheets/sheet1.xml"),
            "xl/sharedStrings.xml": f"<sst><si><t>{text}</t></si></sst>",
            "xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{cells}</sheetData></worksheet>",
        }
    )


def xlsb(cells, text="", from_1904=False):
    """`cells` maps (row, column) to a number, or to None for the shared `text`."""

    def varint(number):
        return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + varint(number // 128)

    def record(kind, body=b""):
        return varint(kind) + varint(len(body)) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(0x81) + record(0x94, bytes(16)) + record(0x91)
    sheet += b"".join(
        record(0, struct.pack("<I", row) + bytes(13))
        + (
            record(7, struct.pack("<3I", column, 0, 0))
            if value is None
            else record(5, struct.pack("<2Id", column, 0, value))
        )
        for (row, column), value in cells.items()
    )
    book = record(0x99, bytes([from_1904]) + bytes(11)) + record(0x9C, bytes(8) + wide("r1") + wide("S"))
    return zipped(
        {
            "xl/workbook.bin": book + record(0x90) + record(0x9D) + record(0x84),
            "xl/_rels/workbook.bin.rels": _link("worksheet", "worksheets/sheet1.bin"),
            "xl/sharedStrings.bin": record(0x9F, struct.pack("<2I", 1, 1)) + record(0x13, b"\0" + wide(text)),
            "xl/worksheets/sheet1.bin": sheet + record(0x92),
        }
    )
