"""Times as a count of typical steps, so that results for an even series do not depend on its dates."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cpcore.arrays import Floats, Ints

JITTER = 0.15  # of a step: months, quarters and years stray less than this from an even grid
YEAR_DAYS = 365.25
# Retail months of 4, 4 and 5 weeks, first Fridays and half-months stray further, but keep to the year.
PARTS_OF_YEAR = (12, 24)
LOOSE_JITTER = 0.35  # of a step: over a week, in a month
SAME_LENGTH = 0.03  # of a part of the year. Four weeks and a fortnight are 8% shorter than theirs


def steps(times: ArrayLike | None, n: int) -> Floats:
    """Each observation's distance from the first. Weekdays and months are even; a missing one is a gap."""
    if times is None:
        return np.arange(float(n))
    given = _checked(times, n)
    elapsed = _elapsed(given)
    gaps = np.diff(elapsed)
    if not gaps.any():
        return elapsed
    if given.dtype.kind == "M" and (parts := _parts_of_year(given)) is not None:
        return parts
    usual = np.quantile(gaps[gaps > 0], 0.5, method="lower")
    ticks = np.append(0, np.cumsum(np.rint(gaps / gaps[np.abs(gaps / usual - 1) < JITTER].mean())))
    on_grid = np.abs(elapsed / elapsed[-1] * ticks[-1] - ticks).max() < JITTER
    return ticks if on_grid else np.asarray(elapsed / usual)


def _parts_of_year(dates: NDArray[np.generic]) -> Floats | None:
    """The months or half-months since the first date, if the dates are one to each, or nearly all."""
    first, last = dates[[0, -1]].astype("datetime64[D]").astype(np.intp)
    if last - first < (len(dates) - 1) * YEAR_DAYS / max(PARTS_OF_YEAR) * (1 - SAME_LENGTH):
        return None
    days = dates.astype("datetime64[D]").astype(np.intp) - first
    for count in PARTS_OF_YEAR:
        gaps = np.rint(np.diff(days) * count / YEAR_DAYS)
        if gaps.min() == np.median(gaps) == 1:
            parts = np.append(0, np.cumsum(gaps))
            length = days[-1] / parts[-1]
            keeps_to_year = abs(length * count / YEAR_DAYS - 1) < SAME_LENGTH
            if keeps_to_year and np.abs(days / length - parts).max() < LOOSE_JITTER:
                return parts
    return None


def is_whole(clock: Floats) -> bool:
    """Whether the times are on a grid, though some may be missing."""
    return not (clock % 1).any()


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
