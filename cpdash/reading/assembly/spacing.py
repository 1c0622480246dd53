"""Put rows in time order, and report repeated times and gaps."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpdash.formatting import count
from cpdash.reading.assembly.grid import DAY
from cpdash.reading.journal import Journal, Rows
from cpdash.series import Series

_MAY_BE_ZEROS = "Gaps were taken as missing, but may stand for zeros. Use --gaps zero to read them so."


def time_order(times: NDArray[Any], journal: Journal, *, matters: bool) -> Rows | slice:
    if (times[1:] >= times[:-1]).all():
        return slice(None)
    if (times[1:] <= times[:-1]).all():
        journal.note("The rows are newest first; they were put in time order.")
        return slice(None, None, -1)
    text = "The rows were out of time order, and were sorted."
    journal.note(f"{text} Use --time none to keep their order." if matters else text, weighty=matters)
    return np.argsort(times, kind="stable")


def report_repeats(times: NDArray[Any], lines: Rows, journal: Journal) -> None:
    repeats = lines[1:][times[1:] == times[:-1]]
    if len(repeats):
        remedy = f" Use --per {journal.likely_period} to combine them." if journal.likely_period else ""
        text = f"Kept {count(len(repeats), 'row')} with the same time as another ({journal.at(repeats)})."
        journal.note(text + remedy, weighty=len(repeats) > len(times) / 100)


def report_gaps(series: Series, lines: Rows, journal: Journal, *, may_be_zeros: bool) -> None:
    """`series` still includes the rows with no value: those are reported already."""
    steps = _steps(series.times)
    if len(steps) < 3 or steps.min() == steps.max():
        return
    usual = np.median(steps[steps > 0])
    gaps = steps > 1.5 * usual
    for _, skipped in journal.skipped:  # a blank or unreadable line between two rows explains their gap
        gaps &= ~((np.abs(np.diff(lines)) > 1) & np.isin(np.minimum(lines[:-1], lines[1:]) + 1, skipped))
    if not gaps.any():
        return
    longest = int((steps * gaps).argmax())
    before, after = series.label(longest), series.label(longest + 1)
    if np.isclose(steps[steps > 0], usual, rtol=0.2).mean() < 0.6:
        finding = "The times are unevenly spaced; the longest step is"
    elif gaps.sum() == 1:
        finding = "The times have a gap"
    else:
        finding = f"The times have {gaps.sum():,} gaps; the longest is"
    lost = (steps[gaps] / usual - 1).sum() / len(steps)
    sequel = _MAY_BE_ZEROS if may_be_zeros else "Slopes and seasons allow for that."
    journal.note(f"{finding} from {before} to {after}. {sequel}", weighty=lost > 0.1)


def _steps(times: NDArray[Any]) -> NDArray[np.float64]:
    steps = np.diff(times)
    if times.dtype.kind == "M" and np.isin(steps[:20], (0 * DAY, DAY)).any() and not (steps % DAY).any():
        days = times.astype("datetime64[D]")
        if np.is_busday(days).all():  # weekends are no gap in trading days
            return np.busday_count(days[:-1], days[1:]).astype(np.float64)
    return np.asarray(steps.astype(np.float64))
