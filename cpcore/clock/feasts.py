"""The feasts that move with the moon, so that no date or weekday of a month fixes them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpcore.arrays import Floats, Ints

Dates = NDArray[np.datetime64]

# The new moon, by the larger terms of Meeus's series. Lunations are counted from that of 6 January 2000.
FIRST_NEW_MOON = 10_962.59766  # days since 1970 began
LUNATION = 29.530588861  # days
# At lunation 0, and for each further one, in degrees: the anomalies of the sun and the moon, and the moon's
# argument of latitude.
ANGLES = np.array([[2.5534, 29.10535670], [201.5643, 385.81693528], [160.7108, 390.67050284]])
# Each correction is so many days, times the sine of these multiples of the angles. The rest add two minutes.
CORRECTIONS = {
    (0, 1, 0): -0.40720,
    (1, 0, 0): 0.17241,
    (0, 2, 0): 0.01608,
    (0, 0, 2): 0.01039,
    (-1, 1, 0): 0.00739,
    (1, 1, 0): -0.00514,
    (2, 0, 0): 0.00208,
}

HOUR = 1 / 24
BEIJING, MECCA, INDIA = 8 * HOUR, 3 * HOUR, 5.5 * HOUR  # ahead of UTC
SUNSET = 18 * HOUR  # by the local clock, near enough in the tropics
CRESCENT_LAG = 3 * HOUR  # a younger moon tends to set before the sun, and so starts no month
MONTHS = 12  # lunations in an Islamic year
SHAWWAL, DHU_AL_HIJJAH = 0, 2  # the lunations that start these months, modulo 12
NOWHERE = -1  # the place of a day that is too far from a feast to hang on it
ADHA = 9  # days after the first of its month


class Feast(NamedTuple):
    name: str
    dates: Callable[[Ints], Dates]
    """All of its dates in these years, in order."""
    reach: range
    """The days from it on which a holiday may hang."""
    roams: bool = False
    """It goes round the year, 11 days earlier each time, and so stays eight years in each quarter."""


def _date(years: Ints, month: int, day: int) -> Dates:
    months = (12 * (years - 1970) + month - 1).astype("datetime64[M]")
    return np.asarray(months.astype("datetime64[D]") + (day - 1))


def _sunday_after(days: Dates) -> Dates:
    return np.asarray(np.busday_offset(days + 1, 0, roll="forward", weekmask="Sun"))


def _western_easter(years: Ints) -> Dates:
    """The Sunday after the Gregorian tables' full moon, which Gauss's formula counts from 21 March."""
    golden, century = years % 19, years // 100
    skipped_leap_days = century - century // 4
    lunar_correction = (13 + 8 * century) // 25
    full_moon = (19 * golden + 15 + skipped_leap_days - lunar_correction) % 30
    is_held_back = (full_moon == 29) | ((full_moon == 28) & (golden > 10))  # it never falls after 18 April
    return _sunday_after(_date(years, 3, 21) + full_moon - is_held_back)


def _orthodox_easter(years: Ints) -> Dates:
    """The same by the Julian tables."""
    full_moon = (19 * (years % 19) + 15) % 30
    julian_lag = years // 100 - years // 400 - 2
    return _sunday_after(_date(years, 3, 21) + full_moon + julian_lag)


def _lunations(years: Ints) -> Ints:
    """The numbers of all those that begin in these years, with one to spare at each end."""
    ends = _date(np.array([years[0], years[-1] + 1]), 1, 1).astype(np.intp)
    first, last = (ends - FIRST_NEW_MOON) // LUNATION
    return np.arange(int(first), int(last) + 2)


def _new_moons(lunations: Ints) -> Floats:
    """In days since 1970 began, in UTC."""
    angles = np.radians(ANGLES[:, :1] + ANGLES[:, 1:] * lunations)
    correction = np.array(list(CORRECTIONS.values())) @ np.sin(np.array(list(CORRECTIONS)) @ angles)
    return np.asarray(FIRST_NEW_MOON + LUNATION * lunations + correction)


def _day_of(instants: Floats) -> Dates:
    return np.floor(instants).astype(np.intp).astype("datetime64[D]")


def _first_from(days: Dates, starts: Dates) -> Dates:
    return np.asarray(days[days.searchsorted(starts)])


def _lunar_new_year(years: Ints) -> Dates:
    """The day in China of the first new moon from 21 January."""
    return _first_from(_day_of(_new_moons(_lunations(years)) + BEIJING), _date(years, 1, 21))


def _diwali(years: Ints) -> Dates:
    """The last evening in India before a new moon, from 17 October."""
    return _first_from(_day_of(_new_moons(_lunations(years)) + INDIA - SUNSET), _date(years, 10, 17))


def _islamic_month(years: Ints, month: int) -> Dates:
    """Its first day, which follows the first sunset in Mecca at which the new moon is up."""
    lunations = _lunations(years)
    visible = _new_moons(lunations[lunations % MONTHS == month]) + CRESCENT_LAG
    first_evening = _day_of(visible + MECCA - SUNSET) + 1
    return np.asarray(first_evening + 1)


def _eid_al_fitr(years: Ints) -> Dates:
    return _islamic_month(years, SHAWWAL)


def _eid_al_adha(years: Ints) -> Dates:
    return np.asarray(_islamic_month(years, DHU_AL_HIJJAH) + ADHA)


CARNIVAL_TO_CORPUS_CHRISTI = range(-48, 61)
A_WEEK_EACH_WAY = range(-7, 8)
FEASTS = (
    Feast("Easter", _western_easter, CARNIVAL_TO_CORPUS_CHRISTI),
    Feast("Orthodox Easter", _orthodox_easter, CARNIVAL_TO_CORPUS_CHRISTI),
    Feast("Lunar New Year", _lunar_new_year, range(-14, 15)),  # it ends with the full moon
    Feast("Eid al-Fitr", _eid_al_fitr, A_WEEK_EACH_WAY, roams=True),
    Feast("Eid al-Adha", _eid_al_adha, A_WEEK_EACH_WAY, roams=True),
    Feast("Diwali", _diwali, A_WEEK_EACH_WAY),
)


def dates_round(feast: Feast, days: Dates) -> Dates:
    """The feast's dates, from the year before the first of these days to the year after the last."""
    first, last = np.array([days.min(), days.max()]).astype("datetime64[Y]").astype(np.intp) + 1970
    return feast.dates(np.arange(first - 1, last + 2))


def days_from(feast: Feast, days: Dates) -> Ints:
    """For each day, how long after the nearest of the feast's dates it is. Before one, that is negative."""
    dates = dates_round(feast, days)
    midpoints = dates[:-1] + np.diff(dates) // 2
    return np.asarray((days - dates[midpoints.searchsorted(days)]).astype(np.intp))


def places_round(feast: Feast, days: Dates) -> Ints:
    """Each day's number among those within the feast's reach."""
    offsets = days_from(feast, days)
    in_reach = (feast.reach.start <= offsets) & (offsets < feast.reach.stop)
    return np.where(in_reach, offsets - feast.reach.start, NOWHERE)
