"""Put rows in time order, and report repeated times and gaps."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpdash.reading.journal import Journal, Rows, count
from cpdash.series import Precision, format_times

_DAY = np.timedelta64(1, "D")


def time_order(times: NDArray[Any], journal: Journal) -> Rows | slice:
    if (times[1:] >= times[:-1]).all():
        return slice(None)
    if (times[1:] <= times[:-1]).all():
        journal.notes.append("The file is newest first; it was put in time order.")
        return slice(None, None, -1)
    journal.notes.append("The rows were out of time order, and were sorted. Use --time none to keep their order.")
    return np.argsort(times, kind="stable")


def report_repeats(times: NDArray[Any], lines: Rows, journal: Journal) -> None:
    repeats = lines[1:][times[1:] == times[:-1]]
    if len(repeats):
        journal.notes.append(f"Kept {count(len(repeats), 'row')} with the same time as another ({journal.at(repeats)}).")


def report_gaps(times: NDArray[Any], precision: Precision, dated: bool, journal: Journal) -> None:
    """`times` are sorted, and include rows with no value: those are reported already."""
    times = times[np.r_[True, times[1:] != times[:-1]]]
    if len(times) < 4:
        return
    steps = _steps(times)
    usual = np.median(steps)
    gaps = steps > 1.5 * usual
    if not gaps.any():
        return
    longest = int(steps.argmax())
    before, after = (label.replace("T", " ") for label in format_times(times[longest : longest + 2], precision, dated))
    if np.isclose(steps, usual, rtol=0.2).mean() < 0.6:
        finding = "The times are unevenly spaced; the longest step is"
    else:
        finding = "The times have a gap" if gaps.sum() == 1 else f"The times have {gaps.sum():,} gaps; the longest is"
    journal.notes.append(f"{finding} from {before} to {after}. The analysis treats all steps as equal.")


def _steps(times: NDArray[Any]) -> NDArray[np.float64]:
    steps = np.diff(times)
    if times.dtype.kind == "M" and steps.min() == _DAY:
        days = times.astype("datetime64[D]")
        if np.is_busday(days).all():  # weekends are no gap in trading days
            return np.busday_count(days[:-1], days[1:]).astype(np.float64)
    return np.asarray(steps.astype(np.float64))
