"""Which rows lie between the first and the last time affected."""

from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpcore.clock import wall_clock
from cpcore.validation import number, whole_number


def _written(time: Any) -> str:
    return str(np.datetime_as_string(time, unit="auto") if isinstance(time, np.datetime64) else time)


def _as_time(value: Any, name: str, times: NDArray[Any], zone: Any) -> Any:
    """`value` as something to compare with `times`. A date keeps its grain, so "2024-03" is all of March."""
    if times.dtype.kind not in "Mm":
        return number(value, name)
    if hasattr(value, "asfreq"):  # one of pandas' periods
        value = value.start_time if name == "start" else value.end_time
    if getattr(value, "tzinfo", None):
        value = (value.astimezone(zone) if zone else value).replace(tzinfo=None)
    time = np.datetime64("NaT")
    if not isinstance(value, Real) or isinstance(value, np.timedelta64):  # NumPy would count from 1970
        with suppress(TypeError, ValueError):
            time = times.dtype.type(value)
    if np.isnat(time):
        raise ValueError(
            f"{name} must be a time like the series' own, such as {_written(times[0])}, not {value!r}."
        )
    return time


def rows_affected(x: object, times: Any, n: int, start: object, end: object) -> tuple[int, int]:
    """The first row affected and the row after the last, counted oldest first."""
    clock, zone = wall_clock(x, times)
    if clock is None:
        first = whole_number(start, "start", 0, n - 1)
        last = n - 1 if end is None else whole_number(end, "end", first, n - 1)
        return first, last + 1

    first = int(np.count_nonzero(clock < _as_time(start, "start", clock, zone)))
    stop = n
    if end is not None:
        last_time = _as_time(end, "end", clock, zone)
        at_its_grain = clock.astype(last_time.dtype) if clock.dtype.kind == "M" else clock
        stop = int(np.count_nonzero(at_its_grain <= last_time))
    if first >= stop:
        until = "" if end is None else f" to end={end}"
        span = f"{_written(clock.min())} to {_written(clock.max())}"
        raise ValueError(f"There are no times from start={start}{until}; they run from {span}.")
    return first, stop
