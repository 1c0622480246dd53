"""The seasons of a long series that pooling would blur. They are taken out first, as plain means.

Each place in such a season is seen so many times that its mean needs no model.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from cpcore.arrays import Bools, Floats, centre
from cpcore.changes.data import Data
from cpcore.changes.holidays import anomalies, find_holidays, holiday_rows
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


def short_seasons(data: Data) -> ShortSeasons:
    """The short seasons and the holidays, and what is left of the data without them."""
    seasonal, on_holiday = np.zeros(data.n), np.zeros(data.n, dtype=bool)
    found: list[float] = []
    if data.assumptions.allows_seasons:
        seasonal, found = _seasons(data)
        holiday_effects, on_holiday = _holidays(data, seasonal)
        seasonal = seasonal + holiday_effects

    tame = np.where(on_holiday, data.values, data.tame)  # a holiday was taken for a spike
    given = data.assumptions
    still_assumed = replace(given, season=None) if given.period in found else given
    adjusted = replace(data, values=data.values - seasonal, tame=tame - seasonal, assumptions=still_assumed)
    return ShortSeasons(adjusted, seasonal, tuple(found), on_holiday)


def _seasons(data: Data) -> tuple[Floats, list[float]]:
    """The sum of the short seasons, and their periods: those that were foreseen, and then any others."""
    timeline, given = data.timeline, data.assumptions.period
    longest = CELLS_PER_CYCLE * timeline.span / CELLS
    seasonal = np.zeros(data.n)
    found: list[float] = []

    for period in periods.expected_periods(timeline, given):
        adjusted = data.tame - seasonal
        if period <= longest and (period == given or _gain(data, adjusted, period) > data.price):
            seasonal = seasonal + _means(data, adjusted, period)
            found.append(period)

    while len(found) < MOST_SEASONS:
        adjusted = data.tame - seasonal
        likely = periods.likely_periods(timeline, _moves(adjusted), longest)
        if not likely or not _is_further_season(data, adjusted, likely[0], found):
            break
        seasonal = seasonal + _means(data, adjusted, likely[0])
        found.append(likely[0])
    return seasonal, found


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


def _holidays(data: Data, seasonal: Floats) -> tuple[Floats, Bools]:
    """In daily data, the mean effect of the holiday that each value falls on, and whether it is on one."""
    timeline = data.timeline
    effects, on_holiday = np.zeros(data.n), np.zeros(data.n, dtype=bool)
    if timeline.days is not None and timeline.year:
        errors = anomalies(data.values - seasonal)
        for rows in holiday_rows(timeline, find_holidays(timeline, timeline.year, errors, data.floor)):
            effects[rows & ~on_holiday] = errors[rows].mean()
            on_holiday |= rows
    return effects, on_holiday
