"""gzip and zip: the one file that is wanted, unpacked."""

import gzip
import io
import re
import zipfile

from cpdash.reading.cells import DATA, kind_of
from cpdash.reading.errors import Question, ReadError
from cpdash.reading.formats.workbook import main_part
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.limits import MEGABYTE, check_unpacked_size
from cpdash.reading.names import locate

PACKED = re.compile(
    rb"\x1f\x8b|PK\x03\x04|\xd0\xcf\x11\xe0|(?P<Parquet>PAR1[^\t-\r -~])"
    rb"|(?P<Stata><stata_dta>|[\x66-\x73][\x01\x02]\x01)"
)
"""The start of any file that isn't plain text."""
_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_JUDGED_BYTES, _FEW_LINES = 1 << 16, 10
_CLUTTER = re.compile(r"(^|/)(\.[^/.]|__MACOSX/|~\$)|/$")
_NOT_A_TABLE = re.compile(
    r"(^|/)(read.?me|licen[cs]e|copying)[^/]*$|\.(pdf|md|html?|xml|docx?|rtf|png|jpe?g|gif|svg|py|r|do)$",
    re.I,
)


def unpack(data: bytes, name: str, member: str | int | None, journal: Journal) -> tuple[bytes, str]:
    """The content and its name. Anything that isn't an archive comes back as it is."""
    if data.startswith(_ZIP) and not main_part(archive := zipfile.ZipFile(io.BytesIO(data))):
        data, name = _from_zip(archive, member, journal)
    elif member is not None:
        raise ReadError("The file isn't a zip archive, so it has no members. Use --sheet or --column.")
    if data.startswith(_GZIP):
        data, name = _from_gzip(data), name.removesuffix(".gz")
    return data, name


def _from_gzip(data: bytes) -> bytes:
    # The size that gzip states can't be trusted, so it is measured first, with nothing kept.
    with gzip.open(io.BytesIO(data)) as stream:
        while stream.read(MEGABYTE):
            check_unpacked_size(stream.tell())
    return gzip.decompress(data)


def _from_zip(archive: zipfile.ZipFile, wanted: str | int | None, journal: Journal) -> tuple[bytes, str]:
    files = [name for name in archive.namelist() if not _CLUTTER.search(name)]
    tables = tuple(name for name in files if not _NOT_A_TABLE.search(name))
    if not tables:
        raise ReadError(f"The zip archive holds no table, only {listing(files, 3) or 'empty folders'}.")
    journal.choices["member"] = Choice(tables)
    if wanted is None and len(tables) > 1:
        prose = [name for name in tables if _is_prose(archive, name)]
        if len(prose) != len(tables) - 1:
            raise Question(
                f"The zip archive holds {len(tables):,} files: {listing(tables, 3)}. "
                "Use --member with a name or a position.",
                "member",
                dict(zip(tables, tables, strict=True)),
            )
        (wanted,) = set(tables) - set(prose)
        journal.note(f"Read {quote(wanted)}, and not the text in {listing(prose)}. Use --member to choose.")
    member = tables[0 if wanted is None else locate(wanted, tables, "member", "member")]
    journal.choices["member"] = Choice(tables, (member,))
    journal.facts["Unpacked"] = quote(member)
    return _content(archive, member), member


def _content(archive: zipfile.ZipFile, name: str, length: int | None = None) -> bytes:
    member = archive.getinfo(name)
    if member.flag_bits & 1:
        raise ReadError("The zip archive is protected by a password. Unpack it first.")
    check_unpacked_size(length or member.file_size)
    with archive.open(member) as stream:
        return stream.read(length or member.file_size)


def _is_prose(archive: zipfile.ZipFile, name: str) -> bool:
    """Text in which few lines have a number or a date standing alone, as those of a table do."""
    head = _content(archive, name, _JUDGED_BYTES)
    lines = [line for line in head.replace(b"\0", b"").decode(errors="ignore").splitlines() if line.strip()]
    cells = (re.split(r'[][{}",;|\t]|  |(?<=\d) (?=[-\d])', line) for line in lines)
    rows = sum(any(kind_of(cell.strip()) in DATA for cell in row) for row in cells)
    return not PACKED.match(head) and rows <= min(len(lines) / 3, _FEW_LINES) and len(head) < _JUDGED_BYTES
