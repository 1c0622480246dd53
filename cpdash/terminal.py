"""All that a command writes: to the terminal, which a user's text must not steer, and to files."""

import errno
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import TextIO

# Control codes but tab and line feed; marks that reorder a line; a file name's undecodable bytes.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def _escaped(text: str) -> str:
    """In JSON's own notation, so that printed JSON still parses to the same strings."""
    return _UNPRINTABLE.sub(lambda code: f"\\u{ord(code[0]):04x}", text)


@contextmanager
def writing_to(target: str | Path) -> Iterator[None]:
    """Name `target` in an error that names no file, as a full disk's doesn't."""
    try:
        yield
    except OSError as error:
        error.filename = error.filename or str(target)
        raise


class _Escaping(io.TextIOBase):
    def __init__(self, stream: TextIO | None, title: str) -> None:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")  # a redirected Windows console has no τ or ≤
        self._stream, self._title = stream, title

    def write(self, text: str) -> int:
        with writing_to(self._title):
            if self._stream is None:
                raise OSError(errno.EBADF, "It is closed")
            try:
                self._stream.write(_escaped(text))
                self._stream.flush()
            except OSError:
                # Python would try the unwritten text again as it exits, and complain.
                with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
                    os.dup2(nowhere.fileno(), self._stream.fileno())
                raise
        return len(text)


@contextmanager
def safe_streams() -> Iterator[None]:
    """Within this, whatever is printed is UTF-8, has its control codes spelled out, and fails by name."""
    with (
        redirect_stdout(_Escaping(sys.stdout, "to standard output")),
        redirect_stderr(_Escaping(sys.stderr or io.StringIO(), "to standard error")),
    ):
        yield


def write_file(path: Path, text: str) -> None:
    """Write all of `text` in UTF-8, or raise an `OSError` that names `path` and leave no part of it."""
    with writing_to(path):
        stream = path.open("w", encoding="utf-8", errors="replace")
        try:
            with stream:
                stream.write(_escaped(text) if stream.isatty() else text)
        except OSError:
            if path.is_file() and not path.is_symlink():
                path.unlink()
            raise
