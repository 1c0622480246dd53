"""Runs every simulation: cache-sized blocks on one shared thread pool.

Each block has its own random stream, fixed by the seed and the block's number. So the results do not
depend on the thread count, and a longer run begins with the series of a shorter one.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from cpcore.arrays import Floats

Rng = int | np.random.Generator | np.random.SeedSequence | np.random.BitGenerator | None
Progress = Callable[[float], None]

BLOCK_VALUES = 2**17
THREADS = min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, 8)

# glibc hands freed megabytes straight back to the system, to be faulted in again by the next block, until
# it has seen a larger allocation freed. Showing it one, never touched, halves the time of a simulation.
np.empty(30 * 2**20, dtype=np.uint8)


def _new_pool() -> ThreadPoolExecutor:
    # With its usual, larger buffer NumPy copies short rows together before each row-wise operation.
    return ThreadPoolExecutor(THREADS, "cpcore", initializer=lambda: np.setbufsize(1024))


_pool = _new_pool()
_listener: ContextVar[Progress | None] = ContextVar("listener", default=None)


def _replace_pool() -> None:
    global _pool
    _pool = _new_pool()


if hasattr(os, "register_at_fork"):  # a forked child inherits the pool but none of its threads
    os.register_at_fork(after_in_child=_replace_pool)


def as_seed(rng: Rng) -> int:
    """Reduce whatever SciPy accepts as `rng` to one integer, which can key a cache."""
    try:
        return int(np.random.default_rng(rng).integers(2**63))
    except (TypeError, ValueError):
        raise ValueError(f"rng must be a non-negative seed, a Generator or None, not {rng!r}.") from None


@contextmanager
def reporting(progress: Progress | None) -> Iterator[None]:
    """Have all long work inside call `progress(fraction done)`, in this thread. It may raise to cancel."""
    token = _listener.set(progress or _listener.get())
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def stage(start: float, end: float) -> Iterator[None]:
    """Have the work inside report as this stretch of the whole, never going back.

    A report below the last one comes from a further job, such as a simulation, which gets what is left.
    """
    outer = _listener.get()
    job_start, reached, last = start, start, 0.0

    def advance(fraction: float) -> None:
        nonlocal job_start, reached, last
        if fraction < last:
            job_start = reached
        last = fraction
        reached = min(job_start + (end - job_start) * fraction, end)
        if outer:
            outer(reached)

    with reporting(advance):
        yield
    report(end)


def report(fraction: float) -> None:
    if listener := _listener.get():
        listener(fraction)


def blocks(
    task: Callable[[np.random.Generator, int], Floats], n: int, total: int, seed: int
) -> Iterator[Floats]:
    """`task(rng, rows)` for successive blocks of `total` series of length `n`."""
    rows = max(1, BLOCK_VALUES // n)
    count = -(-total // rows)

    def run_block(index: int) -> Floats:
        rng = np.random.Generator(np.random.SFC64([seed, index]))
        return task(rng, min(rows, total - index * rows))

    # Only a few blocks are queued at a time: memory stays flat, and callers take turns on the pool.
    queued: deque[Future[Floats]] = deque()
    try:
        for index in range(count):
            while len(queued) < min(2 * THREADS, count - index):
                queued.append(_pool.submit(run_block, index + len(queued)))
            yield queued.popleft().result()
            report((index + 1) / count)
    finally:
        for future in queued:
            future.cancel()


def run(task: Callable[[np.random.Generator, int], Floats], n: int, total: int, seed: int) -> Floats:
    return np.concatenate(list(blocks(task, n, total, seed)))
