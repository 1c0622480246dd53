"""The one pool of processes that all scans share. Each has a thread to tend it, and can die alone."""

import math
import os
import threading
import traceback
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from cpcore.engine import THREADS
from cpdash import children

T = TypeVar("T")
_Jobs = SimpleQueue[tuple[Callable[[], Any], Future[Any]]]

IDLE_SECONDS = 30  # a process holds over 100 MB, and takes a second or two to start again
ATTEMPTS = 2  # a job that two processes die on is likely to be the cause
QUEUED_PER_WORKER = 2  # enough that none waits for work, and few enough that scans take turns


class LostError(Exception):
    """No process lived to finish the job."""


def _cores_allowed() -> float:
    """A container's quota of processor time, which may be far less than the cores that it sees."""
    with suppress(OSError, ValueError):  # there is no such file, or the quota is "max"
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        return math.ceil(quota / period)
    return math.inf


WORKERS = int(min(THREADS, _cores_allowed()))

_queues: dict[int, _Jobs] = {}  # by process, since a fork inherits none of the threads
_starting = threading.Lock()


def finished(jobs: Mapping[int, Callable[[], T]]) -> Generator[tuple[int, Future[T]], None, None]:
    """Each job's key and outcome, as it is done. Closing this drops the jobs that have not begun."""
    queue, waiting = _queue(), iter(jobs.items())
    keys: dict[Future[T], int] = {}
    try:
        while True:
            for key, job in islice(waiting, QUEUED_PER_WORKER * WORKERS - len(keys)):
                future: Future[T] = Future()
                keys[future] = key
                queue.put((job, future))
            if not keys:
                return
            for future in wait(keys, return_when=FIRST_COMPLETED).done:
                yield keys.pop(future), future
    finally:
        for future in keys:
            future.cancel()


def _queue() -> _Jobs:
    with _starting:
        if os.getpid() not in _queues:
            queue = _queues[os.getpid()] = SimpleQueue()
            for _ in range(WORKERS):  # daemons, so that a server that is told to stop waits for no job
                threading.Thread(target=_Worker().tend, args=[queue], name="scan", daemon=True).start()
        return _queues[os.getpid()]


class _Worker:
    """A place in the pool, which has a process while there is work."""

    _child: children.Child | None = None

    def tend(self, queue: _Jobs) -> None:
        while True:
            try:
                self._settle(*queue.get(timeout=IDLE_SECONDS if self._child else None))
            except Empty:
                self._retire()

    def _settle(self, job: Callable[[], T], future: Future[T]) -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(self._run(job))
            except Exception as error:
                self._retire()  # it may be halfway through a message
                future.set_exception(error)

    def _run(self, job: Callable[[], Any]) -> Any:
        for _ in range(ATTEMPTS):
            try:
                self._child = self._child or children.start(_serve, {"OPENBLAS_NUM_THREADS": "1"})
                outcome = next(children.ask(self._child, job))
            except children.EndedError as error:
                fate = str(error)
            except OSError as error:
                fate = f"could not be started ({error.strerror or error})"
            else:
                if isinstance(outcome, Exception):
                    raise outcome
                return outcome
            self._retire()
        raise LostError(f"The process for this series {fate}. Try the series alone.")

    def _retire(self) -> None:
        if self._child:
            children.stop(self._child)
        self._child = None


def _serve() -> None:
    children.serve(lambda: _outcome)


def _outcome(job: Callable[[], object]) -> object:
    try:
        return job()
    except Exception as error:
        if children.lacks_memory(error):
            raise
        error.add_note(traceback.format_exc())  # a traceback is not pickled
        return error
