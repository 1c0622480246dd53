"""What the dates say: the holidays that a caller names, working days, and the feasts that move."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpcore.arrays import Floats
from cpcore.changes.known.term import Part, Term
from cpcore.clock import Timeline
from cpcore.clock.feasts import FEASTS, dates_round
from cpcore.clock.timeline import DAY, YEAR, Dates

HOLIDAYS = Part("holidays", "holidays")
MARKED = "marked"  # the role of the user's own holidays in that part

WEEK, LONGEST_MONTH = 7, 31
MONTHS_IN_A_STEP = (1, 3)  # working days hardly differ between longer periods
SAME_LENGTH = 0.1  # of a step, by which the typical one may differ from a week, a month or a quarter
FEWEST_VALUES = 20  # with fewer, σ is too poorly known for the criterion's costs to hold back chance
FEWEST_MONTHS = 3  # in which to see a month's first or last working day: twice could be chance
FEWEST_YEARS = 3  # likewise, to see that a dip moves with a feast
FEAST_WEEKS = (-1, 0, 1)  # the weeks from a feast, which cover it whichever end of a week names a value


class Spans(NamedTuple):
    """The days that each value is of."""

    starts: Dates
    stops: Dates

    @property
    def length(self) -> int:
        return int((self.stops[0] - self.starts[0]).astype(np.intp))

    def covers(self, days: Dates) -> Floats:
        """How many of these days, which are in order, each value covers."""
        return (days.searchsorted(self.stops) - days.searchsorted(self.starts)).astype(np.float64)


def spans_of(timeline: Timeline) -> Spans | None:
    """For values that are each of a day or a part of one, or of a week, a month or a quarter."""
    if timeline.dates is None:
        return None
    days, step = timeline.dates.astype("datetime64[D]"), timeline.seconds
    if step < (1 + SAME_LENGTH) * DAY:
        return Spans(days, days + 1)
    if abs(step / (WEEK * DAY) - 1) < SAME_LENGTH:
        return Spans(days, days + WEEK)
    for length in MONTHS_IN_A_STEP:
        if abs(step / (length * YEAR / 12) - 1) < SAME_LENGTH:
            months = days.astype("datetime64[M]")
            first = months - months.astype(np.intp) % length
            return Spans(first.astype("datetime64[D]"), (first + length).astype("datetime64[D]"))
    return None


class Holidays(NamedTuple):
    days: Dates
    """In order."""
    names: NDArray[np.str_]

    def names_at(self, timeline: Timeline) -> dict[int, str]:
        """For each row that is of a week or less and covers a holiday, the name of the first."""
        spans = spans_of(timeline) if len(self.days) else None
        if spans is None or spans.length > WEEK:
            return {}
        rows = np.flatnonzero(spans.covers(self.days))
        return dict(
            zip(rows.tolist(), self.names[self.days.searchsorted(spans.starts[rows])].tolist(), strict=True)
        )


NO_HOLIDAYS = Holidays(np.array([], "datetime64[D]"), np.array([], np.str_))


def as_holidays(given: Any, timeline: Timeline) -> Holidays:
    """Those in or beside the series. Each day is looked up, since a calendar may fill a year only then."""
    if given is None or isinstance(given, bool | np.bool_):
        return NO_HOLIDAYS
    if not isinstance(given, Mapping):
        raise ValueError("holidays must be a mapping from dates to names, such as holidays.US(), or False.")
    if (spans := spans_of(timeline)) is None:
        raise ValueError(
            "Holidays need dates, with a value for each day or part of a day, week, month or quarter; "
            "leave them out."
        )
    days = np.arange(spans.starts[0] - WEEK, spans.stops[-1] + WEEK)
    names = {day: given.get(day) for day in days.tolist() if isinstance(day, date)}
    names |= {_as_date(key): name for key, name in list(given.items()) if type(key) is not date}
    found = sorted(day for day, name in names.items() if name is not None)
    return Holidays(np.array(found, "datetime64[D]"), np.array([str(names[day]) for day in found], np.str_))


def _as_date(key: Any) -> date:
    try:
        day = key.date() if hasattr(key, "date") else np.datetime64(key).astype("datetime64[D]").item()
    except (TypeError, ValueError):
        day = None
    if not isinstance(day, date):
        raise ValueError(f"holidays has the key {key!r}, which is no date; write it as 2024-12-25.")
    return day


def holiday_terms(timeline: Timeline, holidays: Holidays) -> list[Term]:
    """What all holidays share, what each has of its own, and what the values beside each have.

    A holiday that has not yet been seen is therefore expected to be like the others, and about as unlike.
    """
    spans = spans_of(timeline) if holidays.names_at(timeline) else None
    if spans is None:
        return []
    is_weekday = np.is_busday(holidays.days)  # on a weekend it may make no difference
    kinds = [is_weekday, ~is_weekday]
    named = [holidays.names == name for name in np.unique(holidays.names)]
    shared = [spans.covers(holidays.days[kind]) for kind in kinds]
    own = [spans.covers(holidays.days[name & kind]) for name in named for kind in kinds]
    is_ordinary = spans.covers(holidays.days) == 0
    beside = [
        is_ordinary * spans.covers(holidays.days[name] + side * spans.length)
        for name in named
        for side in (-1, 1)
    ]
    roles = {"shared": shared, "own": own, "beside": beside}
    kept = {role: [column for column in columns if column.any()] for role, columns in roles.items()}
    return [Term(HOLIDAYS, role, np.array(columns)) for role, columns in kept.items() if columns]


def learnable(own_holidays: Mapping[str, Floats], known: int) -> dict[str, Floats]:
    """The marked holidays that some of the first `known` values are on, and some not."""
    return {name: days for name, days in own_holidays.items() if np.ptp(days[:known])}


def own_holiday_terms(own_holidays: Mapping[str, Floats], known: int) -> list[Term]:
    """A column for each marked holiday. The user vouches for it, so it need not pay its way."""
    columns = list(learnable(own_holidays, known).values())
    return [Term(HOLIDAYS, MARKED, np.array(columns), "required")] if columns else []


def calendar_terms(timeline: Timeline, holidays: Holidays, known: int, log: bool) -> Iterator[Term]:
    """Those that the first `known` values could show. In daily values, feasts are found as holidays are."""
    spans = spans_of(timeline) if known >= FEWEST_VALUES and timeline.seconds > DAY / 2 else None
    if spans is None:
        return
    years = timeline[:known].span * timeline.seconds / YEAR
    if spans.length > WEEK:
        yield _working_days(spans, holidays, log)
    elif 12 * years >= FEWEST_MONTHS:
        yield from _month_ends(spans, holidays)
    if spans.length > 1 and years >= FEWEST_YEARS:
        yield from _feast_weeks(spans)


def _working_days(spans: Spans, holidays: Holidays, log: bool) -> Term:
    counts = np.busday_count(spans.starts, spans.stops, holidays=holidays.days).astype(np.float64)
    column = np.log(np.maximum(counts, 1)) if log else counts
    return Term(Part("calendar", "the number of working days"), "count", np.array([column - column.mean()]))


def _month_ends(spans: Spans, holidays: Holidays) -> Iterator[Term]:
    first, last = np.array([spans.starts[0], spans.stops[-1]]).astype("datetime64[M]")
    firsts = np.arange(first, last + 2).astype("datetime64[D]")
    for name, offset in (("first", 0), ("last", -1)):
        days = np.busday_offset(firsts, offset, roll="forward", holidays=holidays.days)
        yield Term(Part("calendar", f"the month's {name} working day"), "day", np.array([spans.covers(days)]))


def _feast_weeks(spans: Spans) -> Iterator[Term]:
    """For each feast, the share of each week round it that falls in each value's period."""
    for feast in FEASTS:
        if feast.roams and spans.length > LONGEST_MONTH:  # it would stand in for any slow change of season
            continue
        one_week = np.add.outer(dates_round(feast, spans.starts), np.arange(WEEK)).ravel()
        shares = [spans.covers(one_week + WEEK * week) / WEEK for week in FEAST_WEEKS]
        yield Term(Part("calendar", feast.name), "weeks", np.array(shares), is_long_shot=True)
