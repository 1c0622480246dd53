"""Which of a series' times are before a time that a caller gives, which within it, and which after."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpcore.clock.timeline import Clocks
from cpcore.validation import number

# NumPy would take 20240317 for a year, and turn a time with an offset into UTC without saying which it had.
_ISO = re.compile(
    r"(?P<time>\d{4}(-\d\d){0,2}|\d{8}|today|now)"
    r"((?<=\d)[T ](?P<clock>\d\d(:?\d\d){0,2}(\.\d+)?) ?(?P<offset>Z|[+-]\d\d(:?\d\d)?)?)?"
)
_WHOLE_HOURS = ("Y", "M", "W", "D", "h")  # a period of such a grain holds both passes of a repeated hour
_MONTHS_IN_PERIODS = (12, 3, 1)


def sides(clocks: Clocks, value: Any, name: str) -> NDArray[np.int8]:
    """For each time: −1 if it is before `value`, 1 if after, and 0 if within it, as March is in "2024-03"."""
    clock = clocks.local
    if clock.dtype.kind not in "Mm":
        return _compared(clock, number(value, name))
    time, offset = as_time(value, name, clock)
    if clock.dtype.kind == "m":
        return _compared(clock, time)

    if offset is None or clocks.universal is None:  # times with no zone are on the same clock as the value
        found = _compared_dates(clock, time)
        if _comes_twice(clocks, time, found):
            raise ValueError(f"{name}={value} comes twice, as the clocks go back; add its offset from UTC.")
        return found
    return _compared_dates(clocks.universal + np.timedelta64(offset // timedelta(seconds=1), "s"), time)


def period_ends(clocks: Clocks) -> Clocks:
    """The last second of each year, quarter, month or day, if the times are the starts of such periods."""
    local = clocks.local
    if local.dtype.kind != "M" or (local != (days := local.astype("datetime64[D]"))).any():
        return clocks
    months, next_starts = local.astype("datetime64[M]"), days + 1
    if (days == months).all():
        length = next(each for each in _MONTHS_IN_PERIODS if not (months.astype(np.intp) % each).any())
        next_starts = months + length
    ends = next_starts.astype("datetime64[s]") - 1
    if clocks.universal is None:
        return Clocks(ends)
    return Clocks(ends, ends + (clocks.universal - local).astype("timedelta64[s]"), clocks.zone)


def _compared_dates(clock: NDArray[Any], time: Any) -> NDArray[np.int8]:
    """In the coarser of their units, since a fine one reaches few years: nanoseconds end in 2262."""
    if np.promote_types(clock.dtype, time.dtype) == clock.dtype:
        return _compared(clock.astype(time.dtype), time)
    rounded = time.astype(clock.dtype)
    found = _compared(clock, rounded)
    return found if rounded == time else np.where(found == 0, np.int8(-1), found)


def _compared(clock: NDArray[Any], time: Any) -> NDArray[np.int8]:
    return np.asarray(np.subtract(clock > time, clock < time, dtype=np.int8))


def as_time(value: Any, name: str, clock: NDArray[Any]) -> tuple[Any, timedelta | None]:
    """`value` on its own clock and at its own grain, and its offset from UTC if it has one."""
    if hasattr(value, "asfreq"):  # one of pandas' periods
        value = value.start_time if name == "start" else value.end_time
    plain, offset, time = value, None, np.datetime64("NaT")
    with suppress(TypeError, ValueError):
        if isinstance(value, str):
            plain, offset = _without_offset(value)
        elif getattr(value, "tzinfo", None):
            plain, offset = value.replace(tzinfo=None), value.utcoffset()
        if getattr(plain, "nanosecond", 0) or getattr(plain, "nanoseconds", 0):  # NumPy would drop them
            plain = plain.to_numpy()
        is_text_for_span = isinstance(value, str) and clock.dtype.kind == "m"
        is_bare_number = isinstance(value, Real) and not isinstance(value, np.timedelta64)
        if not is_text_for_span and not is_bare_number:  # NumPy would count in a unit of its choice
            time = clock.dtype.type(plain)
    if np.isnat(time):
        raise ValueError(
            f"{name} must be a time like the series' own, such as {written(clock[0])}, not {value!r}."
        )
    return time, offset


def _without_offset(text: str) -> tuple[str, timedelta | None]:
    """An ISO time as NumPy reads it, with its separators, and its offset."""
    if not (parts := _ISO.fullmatch(text.strip())):
        raise ValueError(text)
    plain = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", parts["time"])
    if parts["clock"]:
        whole, point, fraction = parts["clock"].partition(".")
        plain += "T" + ":".join(re.findall(r"\d\d", whole)) + point + fraction
    if not parts["offset"]:
        return plain, None
    return plain, datetime.fromisoformat(f"2000-01-01T00:00{parts['offset']}").utcoffset()


def _comes_twice(clocks: Clocks, time: np.datetime64, found: NDArray[np.int8]) -> bool:
    """Whether the local clock shows `time` on both sides of being put back."""
    if clocks.universal is None or np.datetime_data(time.dtype)[0] in _WHOLE_HOURS:
        return False
    in_time_order = found[np.argsort(clocks.universal)]
    if (np.diff(in_time_order) < 0).any():  # times with bare offsets have no zone to ask
        return True
    moment = time.astype("datetime64[s]").item()
    if not isinstance(moment, datetime):  # it is beyond Python's range of years
        return False
    early, late = (moment.replace(tzinfo=clocks.zone, fold=fold).timestamp() for fold in (0, 1))
    return early < late


def written(time: Any) -> str:
    return str(np.datetime_as_string(time, unit="auto") if isinstance(time, np.datetime64) else time)
