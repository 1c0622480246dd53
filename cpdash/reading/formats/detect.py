"""Tell a file's format by its content, since names mislead, and load its cells."""

import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from gzip import BadGzipFile
from zipfile import BadZipFile

import numpy as np

from cpdash.reading.cells import Kind, kind_of
from cpdash.reading.errors import ReadError
from cpdash.reading.formats.aligned_text import split_aligned
from cpdash.reading.formats.archive import PACKED, unpack
from cpdash.reading.formats.bare_numbers import as_column, bare_items
from cpdash.reading.formats.columns import Columns
from cpdash.reading.formats.encoding import decode
from cpdash.reading.formats.grid import NO_SEPARATOR, Grid, split
from cpdash.reading.formats.json_records import read_json
from cpdash.reading.formats.own_files import page_names, refuse_own_file
from cpdash.reading.formats.parquet import read_parquet
from cpdash.reading.formats.separators import NAMES, find_separator
from cpdash.reading.formats.stata import read_stata
from cpdash.reading.formats.workbook import read_sheet
from cpdash.reading.journal import Journal, quote
from cpdash.reading.options import ReadOptions

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd|Rar!\x1a|.{257}ustar[ \x00]": (
        "is compressed or archived, and not as plain gzip or zip. Unpack it first"
    ),
    rb"PARE.*PARE$": "is an encrypted Parquet file. Save it without encryption",
    rb"%PDF": "is a PDF. Copy the table out of it, and paste that or save it as CSV",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "is a picture. The numbers themselves are needed, as CSV or Excel",
}
_JSON = re.compile(rb'\s*(\{\s*["}]|\[\s*([\[{"\]]|[-\d.eE\s]*(,|$)))')
_MARKUP = re.compile(rb"\s*<(!doctype|\?xml|html|table|head|body|meta)", re.IGNORECASE)


def is_packed(data: bytes) -> bool:
    return PACKED.match(data) is not None


def load_cells(data: bytes, name: str, options: ReadOptions, journal: Journal) -> Grid | Columns:
    cells = _by_format(data, name, options, journal)
    refuse_own_file(cells.headings if isinstance(cells, Columns) else _first_row(cells))
    return cells


def _first_row(grid: Grid) -> list[str]:
    """Headings with no rows under them show no separator, so they are still in one cell."""
    cells = [cell for row in grid.content_rows[:1] for cell in grid.row(row)]
    return re.split("[,;\t]", cells[0]) if len(cells) == 1 else cells


def _by_format(data: bytes, name: str, options: ReadOptions, journal: Journal) -> Grid | Columns:
    with _explaining_failure("archive"):
        data, name = unpack(data, name, options.member, journal)
    if data.startswith(_WORKBOOKS):
        journal.facts["Format"], journal.unit = "workbook", "row"
        with _explaining_failure("workbook"):
            sheet = read_sheet(data, options.sheet, journal)
        return _resplit(sheet, options, journal)
    if options.sheet is not None:
        raise ReadError("The file isn't a workbook, so it has no sheets. Use --column to choose a series.")
    if (packed := PACKED.match(data)) and (kind := packed.lastgroup):
        journal.facts["Format"] = kind
        with _explaining_failure(f"{kind} file"):
            return {"Parquet": read_parquet, "Stata": read_stata}[kind](data, journal)
    for signature, verdict in _OTHER_FORMATS.items():
        if re.match(signature, data, re.DOTALL):
            raise ReadError(f"The input {verdict}.")

    text = decode(data, options.encoding, journal)
    if not text or text.isspace():
        raise ReadError("The input is empty. It needs a column or a row of numbers.")
    if _MARKUP.match(text):
        refuse_own_file(page_names(text))
        raise ReadError(
            "The input is a web page or XML, not a table. Open it in a spreadsheet and save it as CSV."
        )
    if (items := bare_items(text, options, journal)) is not None:
        return as_column(items, journal)
    is_named_json = name.lower().endswith((".json", ".jsonl", ".ndjson"))
    if _JSON.match(text[:1000]) or (is_named_json and text.lstrip()[:1] in b"[{"):
        journal.facts["Format"] = "JSON"
        return read_json(text, options.column, journal)
    journal.facts["Format"] = "text"
    return _resplit(_split_text(text, options, journal), options, journal)


@contextmanager
def _explaining_failure(subject: str) -> Iterator[None]:
    """Whatever a library raises, as a refusal that doesn't call a sound file damaged."""
    try:
        yield
    except (ReadError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is not an Exception
        if re.search("(?i)alloc|pointer is null", str(error)):  # how zlib and Rust say it
            raise MemoryError from None
        if isinstance(error, EOFError | BadZipFile | BadGzipFile | zlib.error) or "magic bytes" in str(error):
            cause = "is cut short or damaged. Save or download it again."
        else:
            cause = f"can't be read here: {quote(str(error))}. Unless it is cut short, save it as CSV."
        raise ReadError(f"The {subject} {cause}") from None


def _split_text(text: bytes, options: ReadOptions, journal: Journal) -> Grid:
    separator = find_separator(text, options, journal)
    journal.facts["Separator"] = NAMES.get(separator, separator)
    return (split_aligned(text) if separator == " " else None) or split(text, separator)


def _resplit(grid: Grid, options: ReadOptions, journal: Journal) -> Grid:
    """A CSV opened under the wrong locale and saved again has each whole line in one cell."""
    if grid.separator != NO_SEPARATOR or grid.widths.max() > 1 or not (grid.native or grid.quoted):
        return grid
    top = grid.column(0, grid.content_rows[:5]).to_pylist()
    if top and kind_of(top[0]) is Kind.TEXT and any(all(mark in cell for cell in top) for mark in ",;\t"):
        lines = grid.column(0, np.arange(len(grid.lines))).to_pylist()
        return _split_text("\n".join(lines).encode(), options, journal)
    return grid
