"""A column of written dates to instants. Day order, century and time zone are decided on the whole column."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpdash.reading.date_forms import DateForm, date_form
from cpdash.reading.errors import Question
from cpdash.reading.journal import Rows, quote
from cpdash.reading.options import DateOrder
from cpdash.reading.shapes import Cells, Digits, by_shape, integers

Instants = NDArray[np.datetime64]
_Integers = NDArray[Any]
_Fields = defaultdict[str, _Integers]

NO_DATE = np.datetime64("NaT", "us")
_UNSET = -1
_LATEST_SHORT_YEAR = 2049
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Dates:
    instants: Instants
    periods: NDArray[np.bytes_]
    """What each covers, as in `DateForm.period`."""
    notes: tuple[str, ...]


def parse_dates(cells: Cells, order: DateOrder | None) -> Dates:
    fields: _Fields = defaultdict(lambda: np.full(len(cells), _UNSET, np.int32))
    periods = np.zeros(len(cells), "S1")
    clock = np.full(len(cells), np.timedelta64("NaT", "us"))
    for shape, rows, digits in by_shape(cells):
        if form := date_form(shape):
            periods[rows] = form.period
            clock[rows] = _time_of_day(form, digits)
            _collect(form, rows, digits, fields)
    notes: list[str] = []
    if not periods.any():
        return Dates(_past_midnight(clock), periods, ())
    _merge_split_years(fields, periods, notes)
    days = _ordered_days(cells, fields, clock, order, notes) if "first" in fields else _days(fields, notes)
    instants = days + clock
    if "zone" in fields:
        instants = _one_zone(instants, clock, fields["zone"], notes)
    return Dates(instants, periods, tuple(notes))


def _collect(form: DateForm, rows: Rows, digits: Digits, fields: _Fields) -> None:
    zone = np.full(len(rows), 60 * (form.zone_hours or 0)) if form.zone_hours is not None else None
    for name, span in form.fields.items():
        if zone is not None and name.startswith("zone"):
            zone += form.zone_sign * integers(digits[:, span]) * (60 if name == "zone_hour" else 1)
        elif name not in ("hour", "minute", "second", "fraction"):
            short = name == "year" and span.stop - span.start < 4
            fields["short_year" if short else name][rows] = integers(digits[:, span])
    if form.month:
        fields["month"][rows] = form.month
    if zone is not None:
        fields["zone"][rows] = zone


def _time_of_day(form: DateForm, digits: Digits) -> NDArray[np.timedelta64]:
    hour, minute, second = (integers(digits[:, form.fields.get(name, slice(0))]) for name in ("hour", "minute", "second"))
    valid = (minute < 60) & (second <= 60) & (hour <= (12 if form.half else 24))
    if form.half:
        hour = hour % 12 + 12 * (form.half == "p")
    fraction = digits[:, form.fields.get("fraction", slice(0))][:, :6]
    micros = (hour * 3600 + minute * 60 + second).astype(np.int64) * 10**6
    micros += integers(fraction) * 10 ** (6 - fraction.shape[1])
    return np.where(valid, micros.view("timedelta64[us]"), np.timedelta64("NaT"))


def _past_midnight(clock: NDArray[np.timedelta64]) -> Instants:
    """Times of day with no date: a leap of over twelve hours crosses midnight."""
    known = ~np.isnat(clock)
    micros = np.unwrap(clock[known].astype(np.int64), period=86_400 * 10**6)
    instants = np.full(len(clock), NO_DATE)
    instants[known] = micros.astype("datetime64[us]")
    return instants


def _merge_split_years(fields: _Fields, periods: NDArray[np.bytes_], notes: list[str]) -> None:
    """2019/20 is a financial or school year, not a twentieth month."""
    rows = periods == b"M"
    if "month" in fields and rows.sum() > 1:
        follows = fields["month"][rows] == (fields["year"][rows] + 1) % 100
        if follows.mean() > 0.9:
            fields["month"][rows], periods[rows] = _UNSET, b"Y"
            fields["next_year"][rows] = 0
    if "next_year" in fields:
        notes.append("Each span of years is labelled by its first year.")


def _full_years(short: _Integers) -> _Integers:
    years = np.unwrap(short, period=100)
    steps = np.diff(years)
    if not ((steps >= 0).all() or (steps <= 0).all()):
        return np.asarray(_LATEST_SHORT_YEAR - (_LATEST_SHORT_YEAR - short) % 100)
    return np.asarray(years + (_LATEST_SHORT_YEAR - years.max()) // 100 * 100)


def _days(fields: _Fields, notes: list[str]) -> Instants:
    year = fields["year"].copy()
    if "short_year" in fields and (short := fields["short_year"] != _UNSET).any():
        year[short] = _full_years(fields["short_year"][short])
        notes.append(f"Read two-digit years as {year[short].min()} to {year[short].max()}.")
    month = np.where(fields["month"] == _UNSET, 1, fields["month"])
    for name, length in (("quarter", 3), ("half", 6)):
        if name in fields:
            month = np.where(fields[name] == _UNSET, month, (fields[name] - 1) * length + 1)
    day = np.where(fields["day"] == _UNSET, 1, fields["day"])
    valid = (year > 0) & (month >= 1) & (month <= 12) & (day >= 1)

    # A table of month starts is much quicker than NumPy's calendar on every row.
    first_year = int(year[valid].min(initial=9999))
    index = np.where(valid, (year - first_year) * 12 + month - 1, 0)
    starts = (np.datetime64(f"{first_year:04}", "M") + np.arange(index.max() + 2)).astype("datetime64[D]")
    days = starts[index] + (day - 1)
    valid &= days < starts[index + 1]
    if "day_of_year" in fields:
        rows, number = fields["day_of_year"] != _UNSET, fields["day_of_year"]
        valid &= ~rows | ((number >= 1) & (number <= 366))
        days[rows] += number[rows] - 1
    if "week" in fields:
        rows, week = fields["week"] != _UNSET, fields["week"]
        valid &= ~rows | (week <= 53)
        first_monday = np.busday_offset(days[rows] + 3, 0, roll="backward", weekmask="Mon")  # ISO 8601
        days[rows] = first_monday + 7 * (week[rows] - 1) + np.maximum(fields["weekday"][rows], 1) - 1
    days[~valid] = np.datetime64("NaT")
    return np.asarray(days)


def _days_in_order(fields: _Fields, order: str, notes: list[str]) -> Instants:
    rows, arranged = fields["first"] != _UNSET, fields.copy()
    names = {"d": "day", "m": "month", "y": "short_year"}
    for letter, source in zip(order, ("first", "middle", "last"), strict=True):
        arranged[names[letter]] = np.where(rows, fields[source], fields[names[letter]])
    return _days(arranged, notes)


def _ordered_days(
    cells: Cells, fields: _Fields, clock: NDArray[np.timedelta64], order: str | None, notes: list[str]
) -> Instants:
    if order:
        return _days_in_order(fields, order, notes)
    orders = ["dmy", "mdy", "ymd"] if (fields["last"] != _UNSET).any() else ["dmy", "mdy"]
    readings = {order: _days_in_order(fields, order, []) for order in orders}
    valid = {order: ~np.isnat(days) for order, days in readings.items()}
    # An order is out if another reads all the dates that it does, and more.
    orders = [a for a in orders if not any((valid[b] >= valid[a]).all() and (valid[b] > valid[a]).any() for b in orders)]
    differing = np.zeros(len(cells), bool)
    for other in orders[1:]:
        differing |= readings[other].view(np.int64) != readings[orders[0]].view(np.int64)
    if differing.any():
        both = differing & np.all([valid[order] for order in orders], axis=0)
        row = int((both if both.any() else differing).argmax())
        example = cells[row].as_py()
        if len({valid[order].tobytes() for order in orders}) == 1:
            orders = _likeliest(orders, {order: readings[order] + clock for order in orders}, example)
        if len(orders) > 1:
            raise Question(
                f"The dates don't show whether {quote(example)} has the "
                f"{' or the '.join(_ORDER_NAMES[order] for order in orders)}. Use --date-order {' or '.join(orders)}.",
                "date_order",
                {order: _answer(order, readings[order][row]) for order in orders},
            )
        notes.append(f"Read {quote(example)} as {readings[orders[0]][row]}. Use --date-order if that is wrong.")
    return _days_in_order(fields, orders[0], notes)


def _answer(order: str, day: np.datetime64) -> str:
    return _ORDER_NAMES[order].capitalize() + ("" if np.isnat(day) else f": {day.item():%d %B %Y}")


def _likeliest(orders: list[str], readings: dict[str, Instants], example: str) -> list[str]:
    """The orders that make the most orderly series. Dotted dates are never month first."""
    dotted = example.count(".") >= 2
    scores = {
        order: (*_orderliness(readings[order]), order != "ymd" or "-" in example)
        for order in orders
        if not (dotted and order == "mdy")
    }
    return [order for order, score in scores.items() if score == max(scores.values())]


def _orderliness(instants: Instants) -> tuple[bool, bool]:
    instants = instants[~np.isnat(instants)]
    steps = np.diff(instants).astype(np.int64)
    if len(steps) < 5:  # a few dates fall in order by chance
        return False, False
    distinct = np.unique(instants)
    month_steps = np.diff(distinct.astype("datetime64[M]")).astype(np.int64)
    even = len(np.unique(np.diff(distinct))) == 1 or (len(set(month_steps)) == 1 and month_steps[0] > 0)
    return bool((steps >= 0).all() or (steps <= 0).all()), bool(even)


def _one_zone(instants: Instants, clock: NDArray[np.timedelta64], minutes: _Integers, notes: list[str]) -> Instants:
    """Keep the clock as written, unless its offset changes: then only UTC keeps order and spacing."""
    known = ~np.isnat(instants)
    zoned = known & (minutes != _UNSET)
    if len(np.unique(minutes[zoned])) < 2 or not clock[known].astype(np.int64).any():
        return instants
    notes.append("The times have more than one time-zone offset, so all are given in UTC.")
    return np.asarray(instants - np.where(zoned, minutes, 0).astype("timedelta64[m]"))
