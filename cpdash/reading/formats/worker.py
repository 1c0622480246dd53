"""A child process with a cap on memory and time, since nothing bounds what a packed file unpacks to.

It takes most of a second to start, so it is kept for the next file.
"""

import faulthandler
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from queue import LifoQueue
from typing import Any, TypeVar

from cpdash import children
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, quote
from cpdash.reading.limits import MAX_WORKERS, MEGABYTE

T = TypeVar("T")
_LEFTOVER = 100 * MEGABYTE  # a worker that holds more after its job is not kept


def run_capped(job: Callable[[Journal], T], journal: Journal, memory: int, seconds: float) -> T:
    """What `job(journal)` returns or raises, or a `ReadError` if it needs more than it is allowed."""
    workers, is_kept = _workers(os.getpid()), False
    worker = workers.get()
    try:
        if worker is None or worker.poll() is not None:
            worker = _start()
        start, outcome = time.monotonic(), None
        replies = children.ask(worker, (job, journal, memory, seconds))
        while outcome is None:
            entries, outcome, is_kept = next(replies)
            vars(journal).update(entries)
    except children.EndedError as ending:
        if time.monotonic() - start >= seconds:
            raise _too_large(f"{seconds:.0f} seconds", journal) from None
        if ending.lacked_memory:
            raise _too_large(f"{memory // MEGABYTE:,} MB", journal) from None
        raise ReadError(
            f"The process that unpacks files {ending}. Try again, or save the table as plain CSV."
        ) from None
    finally:
        if worker and not is_kept:
            children.stop(worker)
            worker = None
        workers.put(worker)
    if isinstance(outcome, Exception):
        raise outcome
    result: T = outcome
    return result


def report_progress(journal: Journal) -> None:
    """Let the parent have the journal so far, in case the next step is the worker's last."""
    children.reply((vars(journal), None, False))


def _too_large(cost: str, journal: Journal) -> ReadError:
    sheets = journal.choices.get("sheet", Choice(()))
    subject = f"sheet {quote(sheets.chosen[0])}" if sheets.chosen else "file"
    other = "Use --sheet to choose another." * (len(sheets.among) > 1)
    return ReadError(
        f"The {subject} is too large once unpacked: reading it takes more than {cost}. "
        f"Save only the time and value columns, as CSV. {other}"
    )


@cache
def _workers(_owner: int) -> LifoQueue[children.Child | None]:
    """A place for each worker, so that more files wait their turn. A forked process gets its own."""
    places: LifoQueue[children.Child | None] = LifoQueue()
    for _ in range(MAX_WORKERS):
        places.put(None)
    return places


def _start() -> children.Child:
    # Arrow's own allocator, and each of its threads, reserve memory that would count against the cap.
    frugal = {"ARROW_DEFAULT_MEMORY_POOL": "system", "OMP_NUM_THREADS": "1"}
    with suppress(OSError):
        return children.start(_serve, frugal)
    raise ReadError("The process that unpacks files can't be started here. Save the table as plain CSV.")


def _serve() -> None:
    children.serve(lambda: partial(_answer, idle=_memory_held()))


def _answer(request: Any, idle: int) -> tuple[dict[str, Any], object, bool]:
    """The journal, the outcome, and whether to keep the worker. Running out of memory or time ends it."""
    job, journal, memory, seconds = request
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
        if children.lacks_memory(error):
            raise
        error.__context__, outcome = None, error.with_traceback(None)
    faulthandler.cancel_dump_traceback_later()
    return vars(journal), outcome, _memory_held() < idle + _LEFTOVER


def _memory_held() -> int:
    with suppress(OSError):
        return int(Path("/proc/self/status").read_text().split("VmData:")[1].split()[0]) * 1024
    return 0
