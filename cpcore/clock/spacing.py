"""Times as a count of typical steps, so that results for an even series do not depend on its dates."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cpcore.arrays import Floats, Ints

JITTER = 0.15  # of a step: months, quarters and years stray less than this from an even grid


def steps(times: ArrayLike | None, n: int) -> Floats:
    """Each observation's distance from the first. Weekdays and months are even; a missing one is a gap."""
    if times is None:
        return np.arange(float(n))
    elapsed = _elapsed(_checked(times, n))
    gaps = np.diff(elapsed)
    if not gaps.any():
        return elapsed
    usual = np.quantile(gaps[gaps > 0], 0.5, method="lower")
    ticks = np.append(0, np.cumsum(np.rint(gaps / gaps[np.abs(gaps / usual - 1) < JITTER].mean())))
    on_grid = np.abs(elapsed / elapsed[-1] * ticks[-1] - ticks).max() < JITTER
    return ticks if on_grid else np.asarray(elapsed / usual)


def is_even(clock: Floats) -> bool:
    return bool((np.diff(clock) == 1).all())


def ticks(clock: Floats) -> Ints:
    """Each observation's place on a regular grid, so that a missing one does not shift the seasons."""
    return np.rint(np.minimum(clock, 2.0**52)).astype(np.intp)


def _checked(times: ArrayLike, n: int) -> NDArray[np.generic]:
    given = np.asarray(times)
    if given.dtype.kind not in "iufMm":
        raise ValueError("times must be numbers, dates or periods; convert them first.")
    if given.shape != (n,):
        raise ValueError(f"times must have one entry for each of the {n} values, not shape {given.shape}.")
    if not np.isfinite(given).all():
        raise ValueError("times has missing or infinite entries; drop those rows first.")
    if (back := given[1:] < given[:-1]).any():
        raise ValueError(f"times must be in order, but go back at index {back.argmax() + 1}; sort the rows.")
    return given


def _elapsed(times: NDArray[np.generic]) -> Floats:
    if times.dtype.kind == "M" and len(times) > 5:
        days = times.astype("datetime64[D]")
        gaps = np.diff(days).astype(np.int64)
        if np.median(gaps) == 1 and gaps.min() > 0 and np.is_busday(days).all():
            return np.busday_count(days[0], days).astype(np.float64)
    if times.dtype.kind == "f":
        return np.asarray(times - times[:1]).astype(np.float64)  # type: ignore[operator]
    # Signed differences overflow, as nanoseconds do after 292 years. Unsigned ones of sorted times can't.
    counts = times.astype(np.int64).view(np.uint64)
    return (counts - counts[:1]).astype(np.float64)
