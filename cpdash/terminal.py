"""All that a command writes: to the terminal, which a user's text must not steer, and to files."""

import errno
import io
import os
import re
import secrets
import stat
import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Literal, TextIO

# Control codes but tab and line feed; marks that reorder a line; a file name's undecodable bytes.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_STATUS_WIDTH = 20  # characters: more than any status has, so that each covers the last
_STANDARD_STREAMS = {"/dev/stdout": 1, "/dev/fd/1": 1, "/dev/stderr": 2, "/dev/fd/2": 2}


def _escaped(text: str) -> str:
    """In JSON's own notation, so that printed JSON still parses to the same strings."""
    return _UNPRINTABLE.sub(lambda code: f"\\u{ord(code[0]):04x}", text)


@contextmanager
def _writing_to(target: str | Path) -> Iterator[None]:
    """Name `target` in an error. A full disk's names no file, and others may name a temporary one."""
    try:
        yield
    except BrokenPipeError:
        pass  # its reader, such as `head`, has had enough, but the other outputs are still wanted
    except OSError as error:
        error.filename = str(target)
        raise


class _Escaping(io.TextIOBase):
    def __init__(self, stream: TextIO | None, title: str) -> None:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")  # a redirected Windows console has no τ or ≤
        self._stream, self._title = stream, title

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> int:
        self.write_unescaped(_escaped(text))
        return len(text)

    def write_unescaped(self, text: str) -> None:
        with _writing_to(self._title):
            if self._stream is None:
                raise OSError(errno.EBADF, "It is closed")
            try:
                self._stream.write(text)
                self._stream.flush()
            except OSError:
                # Python would try the unwritten text again as it exits, and complain.
                with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
                    os.dup2(nowhere.fileno(), self._stream.fileno())
                raise


def show_status(text: str) -> None:
    """Write over the last status, or clear it with "". Only a terminal gets it: a log would keep them all."""
    if isinstance(sys.stderr, _Escaping) and sys.stderr.isatty():
        sys.stderr.write_unescaped(f"\r{_escaped(text):{_STATUS_WIDTH}}\r")


@contextmanager
def safe_streams() -> Iterator[None]:
    """Within this, whatever is printed is UTF-8, has its control codes spelled out, and fails by name."""
    with (
        redirect_stdout(_Escaping(sys.stdout, "to standard output")),
        redirect_stderr(_Escaping(sys.stderr or io.StringIO(), "to standard error")),
    ):
        yield


def claim_outputs(*paths: Path | None, source: str | None = None) -> Callable[[Path, str], None]:
    """The function that writes a text to any of `paths`. Every command calls this before its work:

        write = claim_outputs(args.report, args.fit, source=args.file)
        ...
        write(args.report, html)

    `source` is the data file, or "-". An output, standard output included, that would land on the source or
    on another output is a `ValueError`. One that can't be written is an `OSError` that names it.
    """
    outputs = [path for path in paths if path is not None]
    _refuse_clashes(outputs, source)
    for path in outputs:
        with _writing_to(path):
            _check_writable(path)

    def write(path: Path, text: str) -> None:
        if path not in outputs:
            raise LookupError(f"{path} was not passed to claim_outputs")
        _refuse_clashes(outputs, source)  # on a disk that ignores case, two new names may now be one file
        with _writing_to(path):
            if _is_stream(path):
                descriptor = _STANDARD_STREAMS.get(str(path))
                with _open(os.dup(descriptor) if descriptor else path, "w") as stream:
                    stream.write(_escaped(text) if stream.isatty() else text)
            else:
                _replace(Path(os.path.realpath(path)), text)

    return write


def _refuse_clashes(outputs: list[Path], source: str | None) -> None:
    data = _identity(0 if source == "-" else source) if source else None
    taken = {_identity(2): "is where standard error goes", _identity(1): "is where standard output goes"}
    if data and data == _identity(1):
        raise ValueError("Standard output goes to the data file itself; send it to another file.")
    taken[data] = "is the data file itself"
    for path in outputs:
        if _is_stream(path):
            continue
        place = _identity(path) or os.path.normcase(os.path.realpath(path))
        if place in taken:
            raise ValueError(f"{path} {taken[place]}; choose another name for the output.")
        taken[place] = f"would overwrite another output, {path}"


def _identity(file: int | str | Path) -> Hashable:
    """What all the names and descriptors of a file share. None if it is absent, or a device or pipe."""
    try:
        status = os.stat(file)  # noqa: PTH116 (it takes descriptors too)
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) and status.st_ino else None


def _is_stream(path: Path) -> bool:
    """A device or a pipe is written in place: it has no contents to lose, and must not be replaced."""
    return str(path) in _STANDARD_STREAMS or (path.exists() and not path.is_file() and not path.is_dir())


def _check_writable(path: Path) -> None:
    if _is_stream(path):
        return
    with suppress(FileNotFoundError):  # replacing would get round a file's being read-only
        os.close(os.open(path, os.O_WRONLY))
    folder = Path(os.path.realpath(path)).parent
    if not folder.is_dir():
        raise OSError(errno.ENOENT, "Its folder doesn't exist")
    if not os.access(folder, os.W_OK):
        raise OSError(errno.EACCES, "Its folder is read-only")


def _replace(path: Path, text: str) -> None:
    """Write beside `path`, and take its place and permissions only when all is on the disk."""
    draft = path.with_name(f".cpdash-{secrets.token_hex(8)}.tmp")
    try:
        with _open(draft, "x") as stream:
            with suppress(OSError):  # there is no earlier file, or the disk has no such notions
                earlier = path.stat()
                draft.chmod(stat.S_IMODE(earlier.st_mode))
                if sys.platform != "win32":
                    os.chown(draft, -1, earlier.st_gid)
                    os.chown(draft, earlier.st_uid, -1)
            stream.write(text)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _open(file: int | Path, mode: Literal["w", "x"]) -> TextIO:
    """Line ends are written as they are, since a marks file keeps its own."""
    return open(file, mode, encoding="utf-8", errors="replace", newline="")  # noqa: PTH123
