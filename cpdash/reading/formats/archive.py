"""gzip and zip: the one file that is wanted, unpacked."""

import gzip
import io
import re
import shutil
import zipfile
import zlib

from cpdash.reading.errors import Question, ReadError
from cpdash.reading.formats.workbook_parts import is_workbook
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.limits import MEGABYTE, check_unpacked_size
from cpdash.reading.names import locate

_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_CLUTTER = re.compile(r"(^|/)(\.[^/.]|__MACOSX/|~\$)|/$")
_NOT_A_TABLE = re.compile(
    r"(^|/)(read.?me|licen[cs]e|copying)[^/]*$|\.(pdf|md|html?|xml|docx?|rtf|png|jpe?g|gif|svg|py|r|do)$",
    re.I,
)


def unpack(data: bytes, name: str, member: str | int | None, journal: Journal) -> tuple[bytes, str]:
    """The content and its name. Anything that isn't an archive comes back as it is."""
    try:
        if data.startswith(_ZIP) and not is_workbook(archive := zipfile.ZipFile(io.BytesIO(data))):
            data, name = _from_zip(archive, member, journal)
        elif member is not None:
            raise ReadError("The file isn't a zip archive, so it has no members. Use --sheet or --column.")
        if data.startswith(_GZIP):
            data, name = _from_gzip(data), name.removesuffix(".gz")
    except ReadError:
        raise
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, NotImplementedError):
        raise ReadError(
            "The file is cut short or damaged, and can't be unpacked. Save or download it again."
        ) from None
    return data, name


def _from_gzip(data: bytes) -> bytes:
    # The size that gzip states can't be trusted, so it is measured first, with nothing kept.
    with gzip.open(io.BytesIO(data)) as stream:
        while stream.read(MEGABYTE):
            check_unpacked_size(stream.tell())
        stream.seek(0)
        shutil.copyfileobj(stream, unpacked := io.BytesIO())
    return unpacked.getvalue()


def _from_zip(archive: zipfile.ZipFile, wanted: str | int | None, journal: Journal) -> tuple[bytes, str]:
    files = [name for name in archive.namelist() if not _CLUTTER.search(name)]
    tables = tuple(name for name in files if not _NOT_A_TABLE.search(name))
    if not tables:
        raise ReadError(f"The zip archive holds no table, only {listing(files, 3) or 'empty folders'}.")
    journal.choices["member"] = Choice(tables)
    if wanted is None and len(tables) > 1:
        raise Question(
            f"The zip archive holds {len(tables):,} files: {listing(tables, 3)}. "
            "Use --member with a name or a position.",
            "member",
            dict(zip(tables, tables, strict=True)),
        )
    member = archive.getinfo(tables[0 if wanted is None else locate(wanted, tables, "member", "member")])
    journal.choices["member"] = Choice(tables, (member.filename,))
    journal.facts["Unpacked"] = quote(member.filename)
    if member.flag_bits & 1:
        raise ReadError("The zip archive is protected by a password. Unpack it first.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the rest unpack unbounded
        raise ReadError("The zip archive is compressed by an unusual method. Unpack it first.")
    check_unpacked_size(member.file_size)
    with archive.open(member) as stream:
        return stream.read(member.file_size), member.filename
