"""A column of written dates to instants. Day order, century and time zone are decided on the whole column."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cpdash.reading.cells.calendar_days import UNSET, Fields, Instants, Integers
from cpdash.reading.cells.date_forms import DateForm, date_form
from cpdash.reading.cells.day_or_month import ordered_days
from cpdash.reading.cells.durations import duration_form, seconds_in
from cpdash.reading.cells.shapes import Cells, Digits, by_shape, cast_whole, integers
from cpdash.reading.journal import Rows
from cpdash.reading.options import DateOrder

NO_DATE = np.datetime64("NaT", "us")
_DAY = 86_400 * 10**6


@dataclass(frozen=True)
class Times:
    values: NDArray[Any]
    """Instants or numbers: NaT or NaN where a cell isn't a time."""
    periods: NDArray[np.uint8] | None = None
    """For instants, what each covers: the code of its `DateForm.period`, or 0."""
    notes: tuple[str, ...] = ()
    guess: str = ""
    """A warning of what had to be guessed, such as the order of day and month."""
    date_order: str = ""
    offsets: NDArray[np.timedelta64] | None = None
    """If the instants were turned into UTC, what each was ahead of it."""


def parse_dates(cells: Cells, order: DateOrder | None, *, long_hours: bool = False) -> Times:
    """With `long_hours`, a clock after a date may run on past 24:00, as one with no date always may."""
    if (iso := cast_whole(cells, pa.timestamp("us"))) is not None:
        return Times(iso, np.full(len(cells), ord("D"), np.uint8), ())
    fields: Fields = defaultdict(lambda: np.full(len(cells), UNSET, np.int32))
    periods = np.zeros(len(cells), np.uint8)
    clock = np.full(len(cells), np.timedelta64("NaT", "us"))
    for shape, rows, digits in by_shape(cells):
        if form := date_form(shape):
            periods[rows] = ord(form.period or "\0")
            clock[rows] = _time_of_day(form, digits, long_hours or not form.period)
            _collect(form, rows, digits, fields)
        elif duration := duration_form(shape):
            clock[rows] = np.round(seconds_in(duration, digits) * 1e6).astype("timedelta64[us]")
    notes: list[str] = []
    if not periods.any():
        return Times(_past_midnight(clock), periods, ())
    _merge_split_years(fields, periods, notes)
    days, order_found, guess = ordered_days(cells, fields, clock, order, notes)
    instants = days + clock
    offsets = _changing_offsets(instants, clock, fields["zone"]) if "zone" in fields else None
    if offsets is not None:
        notes.append("The times have more than one time-zone offset, so all are given in UTC.")
        instants = instants - offsets
    return Times(instants, periods, tuple(notes), guess, order_found, offsets)


def _collect(form: DateForm, rows: Rows, digits: Digits, fields: Fields) -> None:
    zone = np.full(len(rows), 60 * (form.zone_hours or 0)) if form.zone_hours is not None else None
    for name, span in form.fields.items():
        if zone is not None and name.startswith("zone"):
            zone += form.zone_sign * integers(digits[:, span]) * (60 if name == "zone_hour" else 1)
        elif name == "year" and form.era:
            fields[name][rows] = form.era + np.maximum(integers(digits[:, span]) - 1, 0)
        elif name not in ("hour", "minute", "second", "fraction"):
            short = name == "year" and span.stop - span.start < 4
            fields["short_year" if short else name][rows] = integers(digits[:, span])
    if form.month:
        fields["month"][rows] = form.month
    if zone is not None:
        fields["zone"][rows] = zone


def _time_of_day(form: DateForm, digits: Digits, long_hours: bool) -> NDArray[np.timedelta64]:
    hour, minute, second = (
        integers(digits[:, form.fields.get(name, slice(0))]) for name in ("hour", "minute", "second")
    )
    valid = (minute < 60) & (second <= 60) & (hour <= (12 if form.half else 999 if long_hours else 24))
    if form.half:
        hour = hour % 12 + 12 * (form.half == "p")
    fraction = digits[:, form.fields.get("fraction", slice(0))][:, :6]
    micros = (hour * 3600 + minute * 60 + second).astype(np.int64) * 10**6
    micros += integers(fraction) * 10 ** (6 - fraction.shape[1])
    return np.where(valid, micros.view("timedelta64[us]"), np.timedelta64("NaT"))


def _past_midnight(clock: NDArray[np.timedelta64]) -> Instants:
    """Times of day with no date: a leap of over twelve hours crosses midnight."""
    known = ~np.isnat(clock)
    micros: NDArray[Any] = clock[known].astype(np.int64)
    if micros.max(initial=0) <= _DAY:  # otherwise the hours count on, and say so themselves
        micros = np.unwrap(micros, period=_DAY)
    instants = np.full(len(clock), NO_DATE)
    instants[known] = micros.astype("datetime64[us]")
    return instants


def _merge_split_years(fields: Fields, periods: NDArray[np.uint8], notes: list[str]) -> None:
    """2019/20 is a financial or school year, not a twentieth month."""
    rows = periods == ord("M")
    if "month" in fields and rows.sum() > 1:
        follows = fields["month"][rows] == (fields["year"][rows] + 1) % 100
        if follows.mean() > 0.9:
            fields["month"][rows], periods[rows] = UNSET, ord("Y")
            fields["next_year"][rows] = 0
    if "next_year" in fields:
        notes.append("Each span of years is labelled by its first year.")


def _changing_offsets(
    instants: Instants, clock: NDArray[np.timedelta64], minutes: Integers
) -> NDArray[np.timedelta64] | None:
    """Keep the clock as written, unless its offset changes: then only UTC keeps order and spacing."""
    known = ~np.isnat(instants)
    zoned = known & (minutes != UNSET)
    if len(np.unique(minutes[zoned])) < 2 or not clock[known].astype(np.int64).any():
        return None
    return np.where(zoned, minutes, 0).astype("timedelta64[m]")
