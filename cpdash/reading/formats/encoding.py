"""Bytes in any encoding to UTF-8 with plain line feeds."""

import codecs
import re

from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Journal, quote

_CODE_PAGES = "cp1250 cp1251 cp1252 cp1253 cp1255 cp1256 cp932 gb18030 big5 cp949"
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")
_FULL_WIDTH = dict(zip("０１２３４５６７８９．－", "0123456789.-", strict=True))
_SAMPLE = 1 << 16


def decode(data: bytes, encoding: str | None, journal: Journal) -> bytes:
    known = encoding or _marked_encoding(data)
    try:
        text = data if not known and data.isascii() else data.decode(known or "utf-8").encode()
    except LookupError:
        raise ReadError(
            f"{quote(known or '')} isn't a text encoding. Use --encoding cp1252, for example."
        ) from None
    except ValueError:
        if known:
            raise ReadError(
                f"The input isn't valid {known} text: it is cut short, or in another encoding. "
                "Use --encoding to name one."
            ) from None
        _refuse_binary(data)
        known = _code_page(data)
        text = data.decode(known, errors="replace").encode()
        journal.note(f"The file isn't UTF-8, so it was read as {known}. Use --encoding if names look wrong.")
    journal.facts["Encoding"] = known or "utf-8"
    text = text.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")  # loggers pad; DOS ends with Ctrl-Z
    _refuse_binary(text)
    if b"\r" in text or not text.isascii():
        for end in _LINE_ENDS:
            text = text.replace(end.encode(), b"\n")
    return narrow_digits(text)


def narrow_digits(text: bytes) -> bytes:
    """The full-width digits of East Asian keyboards as plain ones."""
    if not text.isascii() and b"\xef\xbc" in text:
        for wide, narrow in _FULL_WIDTH.items():
            text = text.replace(wide.encode(), narrow.encode())
    return text


def _marked_encoding(data: bytes) -> str | None:
    # UTF-32's mark starts with UTF-16's, so it is tried first.
    for encoding in ("utf-8", "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if data.startswith("\ufeff".encode(encoding)):
            return encoding[:6]  # without the byte order, which the mark gives
    # Without a mark, UTF-16 shows by the zero byte beside each digit.
    head = data[:_SAMPLE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 10 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _refuse_binary(data: bytes) -> None:
    head = data[:_SAMPLE]
    if len(_CONTROL.findall(head)) > len(head) / 100:
        raise ReadError("The input is binary, not a table. Save it as CSV, Excel, JSON or Parquet.")


def _code_page(data: bytes) -> str:
    # A few accents among ASCII letters are too little for a detector, and are most often Western.
    head = data[:_SAMPLE]
    if not re.search(rb"[\x80-\xff]{3}", head):
        return "mac-roman" if re.search(rb"[A-Za-z][\x87-\x8b\x8d-\x90\x9d\x9f]", head) else "cp1252"
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    words = b"\n".join(line for line in head.splitlines() if not line.isascii())
    best = from_bytes(words, cp_isolation=_CODE_PAGES.split()).best()
    return best.encoding if best else "cp1252"
