"""A child process with a cap on memory and time, since nothing bounds what a packed file unpacks to.

It takes most of a second to start, so it is kept for the next file. `multiprocessing` won't do: its
children import `__main__`, which under Streamlit is the app.
"""

import faulthandler
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from queue import LifoQueue
from typing import IO, Any, TypeVar

from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, quote
from cpdash.reading.limits import MAX_WORKERS, MEGABYTE

T = TypeVar("T")
_LEFTOVER = 100 * MEGABYTE  # a worker that holds more after its job is not kept
_to_parent: IO[bytes] | None = None


def run_capped(job: Callable[[Journal], T], journal: Journal, memory: int, seconds: float) -> T:
    """What `job(journal)` returns or raises, or a `ReadError` if it needs more than it is allowed."""
    workers, is_kept = _workers(os.getpid()), False
    worker = workers.get()
    try:
        if worker is None or worker.poll() is not None:
            worker = _start()
        assert worker.stdin and worker.stdout
        start, outcome = time.monotonic(), None
        with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):  # the worker has died
            _send(worker.stdin, (job, journal, memory, seconds))
            while outcome is None:
                entries, outcome, is_kept = pickle.load(worker.stdout)
                vars(journal).update(entries)
    finally:
        if worker and not is_kept:
            worker.kill()
            worker.communicate()
        workers.put(worker)
    if outcome is None:
        is_late = time.monotonic() - start >= seconds
        raise _too_large(f"{seconds:.0f} seconds" if is_late else f"{memory // MEGABYTE:,} MB", journal)
    if isinstance(outcome, Exception):
        raise outcome
    result: T = outcome
    return result


def report_progress(journal: Journal) -> None:
    """Let the parent have the journal so far, in case the next step is the worker's last."""
    if _to_parent:
        _send(_to_parent, (vars(journal), None, False))


def _too_large(cost: str, journal: Journal) -> ReadError:
    sheets = journal.choices.get("sheet", Choice(()))
    subject = f"sheet {quote(sheets.chosen[0])}" if sheets.chosen else "file"
    other = "Use --sheet to choose another." * (len(sheets.among) > 1)
    return ReadError(
        f"The {subject} is too large once unpacked: reading it takes more than {cost}. "
        f"Save only the time and value columns, as CSV. {other}"
    )


@cache
def _workers(_owner: int) -> LifoQueue[subprocess.Popen[bytes] | None]:
    """A place for each worker, so that more files wait their turn. A forked process gets its own."""
    places: LifoQueue[subprocess.Popen[bytes] | None] = LifoQueue()
    for _ in range(MAX_WORKERS):
        places.put(None)
    return places


def _start() -> subprocess.Popen[bytes]:
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    # Arrow's own allocator, and each of its threads, reserve memory that would count against the cap.
    frugal = {"ARROW_DEFAULT_MEMORY_POOL": "system", "OMP_NUM_THREADS": "1"}
    environment = os.environ | frugal | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with suppress(OSError):
        pipe = subprocess.PIPE
        worker = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment
        )
        if worker.stdout and b"ready\n" in worker.stdout:
            return worker
    raise ReadError("The process that unpacks files can't be started here. Save the table as plain CSV.")


def serve() -> None:
    """The worker's life: jobs until its parent goes. Running out of memory or time ends it."""
    global _to_parent
    _to_parent, sys.stdout, idle = sys.stdout.buffer, sys.stderr, _memory_held()
    os.write(_to_parent.fileno(), b"\nready\n")
    while True:
        job, journal, memory, seconds = pickle.load(sys.stdin.buffer)
        if sys.platform == "linux":  # macOS doesn't enforce this limit, and Windows has none
            import resource

            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a dump would put the upload on disk
            with suppress(ValueError):  # a lower limit is in force already
                _, hard = resource.getrlimit(resource.RLIMIT_DATA)
                resource.setrlimit(resource.RLIMIT_DATA, (idle + memory, hard))
        faulthandler.dump_traceback_later(seconds, exit=True)  # this timer works while native code runs
        try:
            outcome = job(journal)
        except Exception as error:
            if isinstance(error, MemoryError) or "start new thread" in str(error):  # no room for its stack
                os._exit(1)
            error.__context__, outcome = None, error.with_traceback(None)
        faulthandler.cancel_dump_traceback_later()
        _send(_to_parent, (vars(journal), outcome, _memory_held() < idle + _LEFTOVER))
        del job, journal, outcome


def _memory_held() -> int:
    with suppress(OSError):
        return int(Path("/proc/self/status").read_text().split("VmData:")[1].split()[0]) * 1024
    return 0


def _send(stream: IO[bytes], message: Any) -> None:
    pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
    stream.flush()
