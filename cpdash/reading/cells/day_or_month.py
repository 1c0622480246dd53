"""Decide, on a whole column, which of 01/02/03 is the day, the month and the year."""

import numpy as np
from numpy.typing import NDArray

from cpdash.reading.cells.calendar_days import UNSET, Fields, Instants, calendar_days, is_ordered
from cpdash.reading.cells.shapes import Cells
from cpdash.reading.errors import Question
from cpdash.reading.journal import quote

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def _days_in_order(fields: Fields, order: str, notes: list[str]) -> Instants:
    rows, arranged = fields["first"] != UNSET, fields.copy()
    names = {"d": "day", "m": "month", "y": "short_year"}
    for letter, source in zip(order, ("first", "middle", "last"), strict=True):
        arranged[names[letter]] = np.where(rows, fields[source], fields[names[letter]])
    return calendar_days(arranged, notes)


def ordered_days(
    cells: Cells, fields: Fields, clock: NDArray[np.timedelta64], order: str | None, notes: list[str]
) -> tuple[Instants, str, str]:
    """The days, their order if the column shows one, and a sentence on it if it had to be guessed."""
    if "first" not in fields:
        return calendar_days(fields, notes), "", ""
    if order:
        return _days_in_order(fields, order, notes), order, ""
    guess = ""
    orders = ["dmy", "mdy", "ymd"] if (fields["last"] != UNSET).any() else ["dmy", "mdy"]
    readings = {order: _days_in_order(fields, order, []) for order in orders}
    valid = {order: ~np.isnat(days) for order, days in readings.items()}
    # An order is out if another reads all the dates that it does, and more.
    covers = {(a, b): (valid[a] >= valid[b]).all() for a in orders for b in orders}
    orders = [a for a in orders if not any(covers[b, a] and not covers[a, b] for b in orders)]
    numbers = np.array([readings[order].view(np.int64) for order in orders])
    differing = (numbers != numbers[0]).any(axis=0)
    if differing.any():
        both = differing & np.all([valid[order] for order in orders], axis=0)
        row = int((both if both.any() else differing).argmax())
        example = cells[row].as_py()
        if len({valid[order].tobytes() for order in orders}) == 1:
            orders = _likeliest(orders, {order: readings[order] + clock for order in orders}, example)
        if len(orders) > 1:
            raise Question(
                f"The dates don't show whether {quote(example)} has the "
                f"{' or the '.join(_ORDER_NAMES[order] for order in orders)}. "
                f"Use --date-order {' or '.join(orders)}.",
                "date_order",
                {order: _answer(order, readings[order][row]) for order in orders},
            )
        guess = f"Read {quote(example)} as {readings[orders[0]][row]}. Use --date-order if that is wrong."
    return _days_in_order(fields, orders[0], notes), orders[0] if len(orders) == 1 else "", guess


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
    if len(instants) < 6:  # a few dates fall in order by chance
        return False, False
    distinct = np.unique(instants)
    month_steps = np.diff(distinct.astype("datetime64[M]")).astype(np.int64)
    even = len(np.unique(np.diff(distinct))) == 1 or (len(set(month_steps)) == 1 and month_steps[0] > 0)
    return is_ordered(instants), bool(even)
