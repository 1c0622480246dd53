"""Days that are only counted, as under "Nth day", dated from the start that the lines above them give."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from cpdash.reading.assembly.grid import DAY, HOUR, WEEK
from cpdash.reading.cells import Kind, Times, counted_period, kind_of, parse_dates
from cpdash.reading.journal import quote
from cpdash.reading.options import ReadOptions
from cpdash.reading.tables import Column

_STEPS: dict[str, np.timedelta64] = {
    "minute": np.timedelta64(1, "m"),
    "hour": HOUR,
    "day": DAY,
    "week": WEEK,
    "month": np.timedelta64(1, "M"),
}
_LARGEST_COUNT = 100_000
"""Keeps every date within NumPy's range. Larger numbers are no count from a report's start."""
_LABEL = r"(?i)(?:(?:report|period|date) )?(?:{})(?:[ _]?(?:date|datum|day|time|on|at))?\W+(\w.*)"
_START = re.compile(_LABEL.format("start|started|starting|begin|beginn|first|from|von|début"))
_END = re.compile(_LABEL.format("end|ended|ending|ende|last|to|until|bis|fin"))
_RANGE = re.compile(r"(?:[^\d:]*:|(?i:date range|period|dates))?\s*(.+?)(?: [-–] | to |(?<=\d{8})-)(.+)")


def dated_from_start(times: Times, column: Column, preamble: tuple[str, ...], options: ReadOptions) -> Times:
    """The numbers as dates, or as they are if nothing says what they count or from when."""
    period, known = counted_period(column.heading), np.isfinite(times.values)
    counts = times.values[known]
    if period not in _STEPS or not (stated := _start_and_end(preamble)):
        return times
    if (counts % 1).any() or counts.min() < 0 or counts.max() > _LARGEST_COUNT:
        return times
    is_from_zero = counts.min() == 0 or "nth" in column.words  # reports leave out the days that have no data
    if not is_from_zero and counts.min() > 1:
        return times  # days of the month, or weeks of the year
    span = parse_dates(pa.array(stated), options.date_order)
    start, *ends = span.values
    if np.isnat(start):
        return times

    first = 0 if is_from_zero else 1
    step, steps = _STEPS[period], counts.astype(np.int64) - first
    if period == "month":
        start = start.astype("datetime64[M]")
    instants = start + steps * step
    # An end is a whole day, and a report's first and last weeks may be short.
    slack = WEEK if period == "week" else DAY
    if ends and instants.max() >= ends[0] + slack:
        doubt = (
            f"Left {quote(column.name)} as numbers: counted from {quote(stated[0])}, they would run "
            f"past the end, {quote(stated[1])}, that is given above the table."
        )
        return replace(times, guess=doubt)
    is_borne_out = bool(ends) and (start + (steps.max() + 1) * step) > ends[0]
    note = (
        f"Read {quote(column.name)} as {period}s from {quote(stated[0])}, which is given above the table, "
        f"taking that as {period} {first}."
    )
    dates = np.full(len(known), np.datetime64("NaT", "us"))
    dates[known] = instants
    periods = np.full(len(known), ord("M" if period == "month" else "D"), np.uint8)
    if is_borne_out:
        return Times(dates, periods, (*span.notes, note), span.guess)
    return Times(dates, periods, span.notes, f"{note} {span.guess}".strip())


def _start_and_end(preamble: tuple[str, ...]) -> list[str]:
    """The start that is nearest the table, then any end. Earlier ones belong to earlier tables."""
    end: list[str] = []
    for line in reversed(preamble):
        labelled = _START.fullmatch(line)
        text = labelled[1] if labelled else line
        if (span := _RANGE.fullmatch(text)) and all(map(_is_date, span.groups())):
            return list(span.groups())
        if labelled and _is_date(text):
            return [text, *end]
        if (labelled := _END.fullmatch(line)) and _is_date(labelled[1]):
            end = [labelled[1]]
    return []


def _is_date(text: str) -> bool:
    return kind_of(text) is Kind.DATE or re.fullmatch(r"(19|20)\d{6}", text) is not None
