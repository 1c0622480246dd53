"""The seasons of a long series that pooling would blur. They are taken out first, as plain means.

Each place in such a season is seen so many times that its mean needs no model.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from cpcore.arrays import Bools, Floats, centre
from cpcore.changes.data import Data
from cpcore.changes.holidays import Found, anomalies, find_holidays, found_in, holiday_rows, in_sds
from cpcore.changes.plain_steps import plain_steps
from cpcore.changes.pooling import CELLS
from cpcore.changes.seasons import SEARCH_COST, USUAL_SHARE
from cpcore.clock import periods

CELLS_PER_CYCLE = 16  # a longer season keeps its first several harmonics in the cells, where it is fitted
MOST_SEASONS = 4  # as many as the calendar has


class ShortSeasons(NamedTuple):
    adjusted: Data
    """The data less the seasons."""
    seasonal: Floats
    periods: tuple[float, ...]
    on_holiday: Bools
    found_holidays: Found


def short_seasons(data: Data) -> ShortSeasons:
    """The short seasons and the holidays, and what is left of the data without them."""
    found = short_periods(data)
    seasonal = data.tame - less_seasons(data, data.tame, found)
    holiday_effects, on_holiday, holidays = _holidays(data, seasonal)
    seasonal = seasonal + holiday_effects

    tame = np.where(on_holiday, data.values, data.tame)  # a holiday was taken for a spike
    given = data.assumptions
    still_assumed = replace(given, season=None) if given.period in found else given
    adjusted = replace(data, values=data.values - seasonal, tame=tame - seasonal, assumptions=still_assumed)
    return ShortSeasons(adjusted, seasonal, tuple(found), on_holiday, holidays)


def less_seasons(data: Data, values: Floats, lengths: list[float]) -> Floats:
    """The values, which have the data's times, less their own means over each of these periods in turn."""
    for period in lengths:
        values = values - _means(data, values, period)
    return values


def short_periods(data: Data) -> list[float]:
    """Those of the short seasons: the ones that were foreseen, and then any others."""
    if not data.assumptions.allows_seasons:
        return []
    timeline, given = data.timeline, data.assumptions.period
    longest = CELLS_PER_CYCLE * timeline.span / CELLS
    adjusted = data.tame
    found: list[float] = []

    for period in periods.expected_periods(timeline, given):
        if period <= longest and (period == given or _gain(data, adjusted, period) > data.price):
            adjusted = less_seasons(data, adjusted, [period])
            found.append(period)

    while len(found) < MOST_SEASONS:
        likely = periods.likely_periods(timeline, _moves(adjusted), longest)
        if not likely or not _is_further_season(data, adjusted, likely[0], found):
            break
        adjusted = less_seasons(data, adjusted, likely[:1])
        found.append(likely[0])
    return found


def _moves(values: Floats) -> Floats:
    """The differences, in which neither drift nor steps hide a season."""
    return np.diff(values, prepend=values[0])


def _gain(data: Data, values: Floats, period: float) -> float:
    """Roughly what the season would take off the criterion, with only the harmonics that pay their way.

    They are picked one by one, and not from the first on, so each of their two columns pays the full price.
    """
    periodogram = periods.periodogram(data.timeline, _moves(values))
    gains = periods.harmonic_gains(periodogram, period, most=int(period / 2))
    return float(np.maximum(gains - 2 * data.price, 0).sum())


def _means(data: Data, values: Floats, period: float) -> Floats:
    """The season by classical decomposition: the mean at each phase, less a moving average of one cycle."""
    detrended = values - ndimage.uniform_filter1d(values, round(period))
    return centre(periods.means_by_phase(data.timeline, detrended, period))


def _is_further_season(data: Data, values: Floats, period: float, known: list[float]) -> bool:
    """Whether a period that was searched for is new, pays its way, and explains what suggested it."""
    pays = _gain(data, values, period) > (1 + SEARCH_COST) * data.price
    if not (pays and periods.is_new(data.timeline, period, known)):
        return False
    # Steps that only roughly keep time make a peak too, but most cycles still have one once it is taken out.
    steps_left = plain_steps(values - _means(data, values, period), data.floor)
    return len(steps_left) <= USUAL_SHARE * data.timeline.span / period


def _holidays(data: Data, seasonal: Floats) -> tuple[Floats, Bools, Found]:
    """In daily data: the mean effect of each value's holiday, whether it has one, and what they are."""
    timeline = data.timeline
    effects, on_holiday = np.zeros(data.n), np.zeros(data.n, dtype=bool)
    if timeline.days is None or not timeline.year or not data.assumptions.allows_calendar:
        return effects, on_holiday, Found()
    errors = anomalies(data.values - seasonal)
    found = find_holidays(timeline, timeline.year, in_sds(errors, data.floor))
    for rows in holiday_rows(timeline, found):
        effects[rows & ~on_holiday] = errors[rows].mean()
        on_holiday |= rows
    return effects, on_holiday, found_in(timeline, found)
