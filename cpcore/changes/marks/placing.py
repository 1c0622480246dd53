"""From a caller's marks to the rows of a series, oldest first."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from cpcore.arrays import Bools, Floats, Ints
from cpcore.changes.known.calendar import spans_of
from cpcore.changes.marks.mark import Mark, described
from cpcore.changes.marks.rows import Marked
from cpcore.clock import Clocks, Timeline, clocks_of
from cpcore.clock.sides import as_time, period_ends, sides
from cpcore.clock.timeline import Dates, date_in_year
from cpcore.validation import whole_number

END_OF = "end of"
UNNAMED_HOLIDAY = "a marked holiday"
FURTHEST_POSITION = 2**62  # any whole number will do, since one beyond the series only gets a note


class Placed(NamedTuple):
    """What a caller's marks say of each row."""

    is_ignored: Bools
    marked: Marked
    holidays: Mapping[str, Floats]
    """For each label, how many of its days each row covers."""
    notes: tuple[str, ...]
    """On the marks that fit nowhere."""
    rows: Mapping[Mark, "Rows"]


class Rows(NamedTuple):
    first: int
    stop: int


def placed(marks: Sequence[Mark], x: object, times: Any, timeline: Timeline, has_value: Bools) -> Placed:
    """`x` and `times` are the caller's. `timeline` and `has_value` run oldest first."""
    n = len(has_value)
    clocks = _own_clocks(x, times) if marks else None
    rows = {mark: _rows(mark, x, clocks, n) for mark in _distinct(marks)}

    def covered(kind: str) -> Bools:
        mask = np.zeros(n, dtype=bool)
        for mark in rows:
            mask[slice(*rows[mark])] |= mark.kind == kind
        return mask

    is_ignored, is_denied = covered("ignore"), covered("no change")
    present = np.flatnonzero(has_value & ~is_ignored)
    steps = {mark: _steps(mark, rows[mark], present) for mark in rows if mark.kind == "change"}
    holidays = _holidays({mark: rows[mark] for mark in rows if mark.kind == "holiday"}, timeline)

    def fits(mark: Mark) -> bool:
        if mark.kind == "holiday":
            return bool(holidays[_holiday_name(mark)][present].any())
        return bool(steps[mark]) if mark.kind == "change" else rows[mark].first < rows[mark].stop

    in_order = sorted((step for each in steps.values() for step in each), key=lambda step: step[0])
    counts = np.searchsorted([row for row, _ in in_order], np.arange(n), "right")
    marked = Marked(
        changes=counts if in_order else counts[:0],
        labels=tuple(label for _, label in in_order),
        denials=np.cumsum(is_denied) if is_denied.any() else counts[:0],
    )
    used = {name: column for name, column in holidays.items() if column[present].any()}
    return Placed(is_ignored, marked, used, tuple(_unused(mark) for mark in rows if not fits(mark)), rows)


def _distinct(marks: Sequence[Mark]) -> list[Mark]:
    try:
        return list(dict.fromkeys(marks))
    except TypeError:
        raise ValueError("A mark's start and end must each be one time; make a mark for each.") from None


def _unused(mark: Mark) -> str:
    lack = "does not have values on both sides" if mark.kind == "change" else "fits no row of the series"
    return f"The mark {described(mark)} {lack}, so it was not used."


def _own_clocks(x: object, times: Any) -> Clocks | None:
    """The caller's times. The row numbers that pandas gives a Series by itself are none."""
    index = getattr(x, "index", None)
    only_counts = type(index).__name__ == "RangeIndex" and getattr(index, "name", None) is None
    counts_from_zero = only_counts and (getattr(index, "start", 0), getattr(index, "step", 1)) == (0, 1)
    return None if times is None and counts_from_zero else clocks_of(x, times)


def _rows(mark: Mark, x: object, clocks: Clocks | None, n: int) -> Rows:
    """The rows from its start to its end, or those at its start. There may be none."""
    end = mark.start if mark.end is None else mark.end
    try:
        if clocks is None:
            first, last = _named(x, mark.start, "start"), _named(x, end, "end")
            if not len(first) or not len(last):
                return Rows(0, 0)
            rows = Rows(int(first[0]), int(last[-1]) + 1)
            is_reversed = rows.stop <= rows.first
        else:
            rows = Rows(_count_before(clocks, mark.start), _count_up_to(clocks, end))
            is_reversed = rows.stop < rows.first
    except ValueError as error:
        raise ValueError(f"In the mark {described(mark)}, {error}") from None
    if is_reversed:
        raise _reversed(mark)
    return Rows(*np.clip(rows, 0, n).tolist())


def _reversed(mark: Mark) -> ValueError:
    return ValueError(f"The mark {described(mark)} ends before it starts; swap its start and end.")


def _named(x: object, value: Any, name: str) -> Ints:
    """The rows with that label. Failing any, a number is a position, and a numeral counts from 1."""
    index = getattr(x, "index", None)
    labels = np.asarray(index).tolist() if hasattr(index, "dtype") else []
    if isinstance(value, str):
        rows = np.flatnonzero([isinstance(label, str) and label == value for label in labels])
        return np.array([int(value) - 1]) if not len(rows) and value.isdecimal() else rows
    return np.array([whole_number(value, name, 0, FURTHEST_POSITION)])


def _as_clocks_have_it(clocks: Clocks, value: Any) -> Any:
    """A marks file has only text, where the times may be numbers."""
    if isinstance(value, str) and clocks.local.dtype.kind in "iuf":
        with suppress(ValueError):
            return float(value)
    return value


def _count_before(clocks: Clocks, start: Any) -> int:
    """A month's value is not before a day in that month."""
    return int(np.count_nonzero(sides(period_ends(clocks), _as_clocks_have_it(clocks, start), "start") < 0))


def _count_up_to(clocks: Clocks, end: Any) -> int:
    return int(np.count_nonzero(sides(clocks, _as_clocks_have_it(clocks, end), "end") <= 0))


def _steps(change: Mark, rows: Rows, present: Ints) -> list[tuple[int, str]]:
    """The first row and the label of its step and, if it ended, of the step back."""
    steps = [(rows.first, change.label)]
    if change.end is not None:
        steps.append((rows.stop, f"{END_OF} {change.label}" * bool(change.label)))
    return [(row, label) for row, label in steps if len(present) and present[0] < row <= present[-1]]


def _holiday_name(mark: Mark) -> str:
    return mark.label or UNNAMED_HOLIDAY


def _holidays(rows: Mapping[Mark, Rows], timeline: Timeline) -> dict[str, Floats]:
    """Marks with one label are one holiday. Without dates, it is on just their rows."""
    spans, n = spans_of(timeline) if rows else None, len(timeline.clock)
    columns = {}
    for name in dict.fromkeys(map(_holiday_name, rows)):
        own = [mark for mark in rows if _holiday_name(mark) == name]
        if spans is None:
            columns[name] = np.zeros(n)
            for mark in own:
                columns[name][slice(*rows[mark])] = 1
        else:
            columns[name] = spans.covers(_recurring(own, np.arange(spans.starts[0], spans.stops[-1])))
    return columns


def _recurring(marks: list[Mark], calendar: Dates) -> Dates:
    """The days of the calendar that the holiday is on.

    If every year that is marked has the same dates, so do all the others. If not, the holiday moves, and
    only the marked days are known.
    """
    by_year: dict[Any, set[int]] = {}
    marked = [_days(mark, calendar) for mark in marks]
    for days in marked:
        by_year.setdefault(days[0].astype("datetime64[Y]"), set()).update(date_in_year(days).tolist())
    first, *others = by_year.values()
    if all(dates == first for dates in others):
        return calendar[np.isin(date_in_year(calendar), list(first))]
    return np.unique(np.concatenate(marked))


def _days(mark: Mark, calendar: Dates) -> Dates:
    """All the days that it touches. "2024-08" touches the whole of August."""
    start, _ = as_time(mark.start, "start", calendar)
    end, _ = as_time(mark.start if mark.end is None else mark.end, "end", calendar)
    first = start.astype("datetime64[D]")
    stop = max((end + 1).astype("datetime64[D]"), end.astype("datetime64[D]") + 1)
    if stop <= first:
        raise _reversed(mark)
    return np.arange(first, stop)
