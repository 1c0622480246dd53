"""Exports of counts that have no row for a period in which nothing happened."""

from dataclasses import replace

import numpy as np

from cpdash.formatting import count
from cpdash.reading.assembly.drivers import blanked
from cpdash.reading.assembly.grid import CYCLES, Grid, every_time, grid_of
from cpdash.reading.cells import Floats, Mask
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Journal
from cpdash.reading.limits import MAX_ROWS
from cpdash.reading.options import Gaps
from cpdash.series import Series

_SMALL = 2  # counts that never come down to this would hardly ever be 0
_FEWEST_ROWS = 10  # fewer say too little about how often a zero would come
_LEEWAY = 4  # the factor by which the gaps may miss the zeros expected: real counts vary more than Poisson's
_STRETCH = 10  # rows: few enough to show a quiet spell, which leaves most of the zeros in few rows
_OUTAGE = 5  # times the next longest gap: chance seldom leaves one run of zeros so far ahead
_CUT_OFF = 5  # values due just above the greatest: about 1% of Poisson samples stop so short


def are_small_counts(series: Series) -> bool:
    """Whole numbers, one to a period, that come close to 0 and never reach it."""
    values = series.values[np.isfinite(series.values)]
    if series.trials is not None or len(values) < _FEWEST_ROWS or not 1 <= values.min() <= _SMALL:
        return False
    return bool((values == values.round()).all() and grid_of(series))


def with_absent_zeros(series: Series, gaps: Gaps | None, journal: Journal) -> Series:
    """The same object if no zero is added. A row that is there, but blank, stays missing."""
    if gaps == "missing" or series.trials is not None or not (gaps or are_small_counts(series)):
        return series
    grid = grid_of(series)
    if grid is None or grid.places[-1] >= MAX_ROWS:
        if gaps is None:
            return series
        raise ReadError(
            "The rows don't come one to an hour, day, week, month, quarter or year, so their gaps can't be "
            "read as zeros. Use --per with --combine sum, or leave out --gaps."
        )
    times = every_time(series, grid)
    values, is_absent = np.zeros(len(times)), np.ones(len(times), bool)
    values[grid.places], is_absent[grid.places] = series.values, False
    kept = np.ones(len(times), bool) if gaps else _is_open(grid)
    added = int((is_absent & kept).sum())
    if not added or not (gaps or _pass_for_zeros(series.values, is_absent[kept])):
        return series
    reason = "" if gaps else ", since these are small counts with never a zero"
    journal.warn(
        f"Read {count(added, grid.period)} with no row as 0{reason}. Use --gaps missing to leave them out."
    )
    if any(entries.dtype.kind != "U" for entries in series.drivers.values()):
        journal.warn("Those zeros have no drivers, and so can't be used. Without them the level is too high.")
    filled = series.take(np.cumsum(~is_absent) - 1)  # a new row has the offset of the one before
    filled = filled.with_columns(lambda entries: blanked(entries, is_absent))
    return replace(filled, values=values, times=times).take(kept)


def _is_open(grid: Grid) -> Mask:
    """False at the hours and weekdays that never have a row, such as nights and weekends."""
    places = np.arange(grid.places[-1] + 1)
    cycle = CYCLES.get(grid.period, 1)
    return np.isin(places % cycle, grid.places % cycle)


def _pass_for_zeros(values: Floats, is_absent: Mask) -> bool:
    """Whether the gaps are about as many as the zeros that such counts would have, and none is an outage."""
    if _has_ceiling(values):
        return False
    starts = np.arange(0, len(values), _STRETCH)
    ones, twos = (np.add.reduceat(values == number, starts, dtype=float) for number in (1, 2))
    overall, absent = _unseen(ones.sum(), twos.sum()), is_absent.sum()
    # With hardly any twos the estimate is wild, so it may ask for no more zeros than there are ones.
    fewest, most = min(overall, ones.sum()) / _LEEWAY, max(overall, _unseen(ones, twos)) * _LEEWAY
    next_longest, longest = np.sort(np.diff(np.flatnonzero(~is_absent)))[-2:]
    return bool(fewest <= absent <= most and longest <= _OUTAGE * next_longest)


def _has_ceiling(values: Floats) -> bool:
    """Counts thin out towards their greatest. Ranks, and scores from 1 to 5, stop short."""
    top = np.nanmax(values)
    at_top, below = (np.count_nonzero(values == number) for number in (top, top - 1))
    due_above = at_top * at_top / max(below, at_top) * top / (top + 1)  # as Poisson's tail falls
    return bool(top > 1 and due_above >= _CUT_OFF)


def _unseen(ones: Floats, twos: Floats) -> float:
    """Chao's estimate of the number of zeros, summed over stretches."""
    return float(np.sum(ones * (ones - 1) / (2 * (twos + 1))))
