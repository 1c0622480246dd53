"""Tell a file's format by its content, since names mislead, and load it as a table."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from cpdash.reading.aligned import split_aligned
from cpdash.reading.bare import bare_items
from cpdash.reading.decode import decode
from cpdash.reading.errors import ReadError
from cpdash.reading.find_table import find_table
from cpdash.reading.grid import NO_SEPARATOR, Grid, split
from cpdash.reading.journal import Journal
from cpdash.reading.json_table import read_json
from cpdash.reading.kinds import NUMERIC, Kind, kind_of, share
from cpdash.reading.layout import content_rows
from cpdash.reading.limits import check_shape, check_size
from cpdash.reading.options import ReadOptions
from cpdash.reading.parquet import read_parquet
from cpdash.reading.separators import NAMES, find_separator
from cpdash.reading.table import Table, from_columns
from cpdash.reading.times_across import find_times_across
from cpdash.reading.workbook import read_sheet

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd"): "is compressed. Unpack it first",
    (b"%PDF",): "is a PDF. Copy the table out of it, and paste that or save it as CSV",
    (
        b"\x89PNG",
        b"\xff\xd8\xff",
        b"GIF8",
    ): "is a picture. The numbers themselves are needed, as CSV or Excel",
}
_JSON = re.compile(rb'\s*(\{\s*["}]|\[\s*([\[{"\]]|[-\d.eE\s]*(,|$)))')
_MARKUP = re.compile(rb"\s*<(!doctype|\?xml|html|table|head|body|meta)", re.IGNORECASE)


def load_table(data: bytes, name: str, options: ReadOptions, journal: Journal) -> Table:
    check_size(len(data))
    if data.startswith(_WORKBOOKS):
        journal.facts["Format"], journal.unit = "workbook", "row"
        grid = read_sheet(data, options.sheet, journal)
        return _from_grid(grid, options, journal, native=True)
    if options.sheet is not None:
        raise ReadError("The file isn't a workbook, so it has no sheets. Use --column to choose a series.")
    if data.startswith(b"PAR1"):
        journal.facts["Format"] = "Parquet"
        return read_parquet(data, journal)
    for signatures, verdict in _OTHER_FORMATS.items():
        if data.startswith(signatures):
            raise ReadError(f"The file {verdict}.")

    text = decode(data, options.encoding, journal)
    if not text or text.isspace():
        raise ReadError("The file is empty. It needs a column or a row of numbers.")
    if _MARKUP.match(text):
        raise ReadError(
            "The file is a web page or XML, not a table. Open it in a spreadsheet and save it as CSV."
        )
    if (items := bare_items(text, options, journal)) is not None:
        return _from_items(items, journal)
    if _JSON.match(text[:1000]) or (
        name.lower().endswith((".json", ".jsonl", ".ndjson")) and text.lstrip()[:1] in b"[{"
    ):
        journal.facts["Format"] = "JSON"
        return read_json(text, journal)
    journal.facts["Format"] = "text"
    return _from_grid(_split_text(text, options, journal), options, journal)


def _split_text(text: bytes, options: ReadOptions, journal: Journal) -> Grid:
    separator = find_separator(text, options, journal)
    journal.facts["Separator"] = NAMES.get(separator, separator)
    return (split_aligned(text) if separator == " " else None) or split(text, separator)


def _from_grid(grid: Grid, options: ReadOptions, journal: Journal, *, native: bool = False) -> Table:
    rows = content_rows(grid)
    if grid.separator == NO_SEPARATOR and len(rows) and grid.widths.max() == 1 and (native or grid.quoted):
        # A CSV opened under the wrong locale and saved again has each whole line in one cell.
        top = grid.column(0, rows[:5]).to_pylist()
        if kind_of(top[0]) is Kind.TEXT and any(all(mark in cell for cell in top) for mark in ",;\t"):
            lines = grid.column(0, np.arange(len(grid.lines))).to_pylist()
            grid, native = _split_text("\n".join(lines).encode(), options, journal), False
    if len(rows) in (1, 2) and options.column is None and find_times_across(grid, rows, options) is None:
        cells = list(filter(None, grid.row(rows[-1])))
        is_labelled_row = len(cells) > 4 and kind_of(cells[0]) is Kind.TEXT and share(cells[1:], NUMERIC) == 1
        if (len(rows) == 1 and len(cells) > 1 and native) or (
            is_labelled_row and not share(grid.row(rows[0]), NUMERIC)
        ):
            journal.skip(grid.lines[rows[:-1]], "of labels above the row of numbers", data=False)
            return _from_items(cells, journal, native=native)
    return find_table(grid, options, journal, native=native)


def _from_items(items: list[str], journal: Journal, *, native: bool = False) -> Table:
    check_shape(len(items))
    journal.facts["Format"], journal.unit = "a list of numbers", "item"
    named = kind_of(items[0]) is Kind.TEXT
    heading, cells = (items[0].rstrip(":="), items[1:]) if named else ("", items)
    table = from_columns([heading], [pa.array(cells, pa.string())], np.arange(len(cells)) + 1 + named)
    # Where no item has a comma, a point can only be decimal.
    return replace(table, native=native or not any("," in cell for cell in cells))
