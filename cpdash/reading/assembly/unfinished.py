"""The end of an export: blank rows, zeros for times still to come, and a last period that isn't over."""

from dataclasses import replace

import numpy as np

from cpdash.reading.assembly.grid import CYCLES, DAY, LENGTHS, MONTHS, WEEK, Grid, grid_of, instants_of
from cpdash.reading.cells import words
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Journal, Rows
from cpdash.reading.options import Fate
from cpdash.series import Series

_PEERS, _FEWEST_PEERS = 12, 4  # twelve months reach back to the same one last year
_LOW_SHARE = 0.8  # of the least peer: a period that lacks less would hardly move an answer
_LOW_DEVIATIONS = 4  # below the latest peers: rare even where a few peers understate the noise


def newest_missing(series: Series, now: np.datetime64) -> int:
    """The rows after the last value. A sheet that is dated ahead lacks nothing in the future."""
    last = series.times[np.isfinite(series.values)][-1]
    return int(np.count_nonzero(series.times[: _rows_so_far(series, now)] > last))


def _rows_so_far(series: Series, now: np.datetime64) -> int:
    """All of them, unless the times are dates or years."""
    if not (series.has_dates or grid_of(series)):
        return len(series)
    return int(np.searchsorted(instants_of(series.times), now, side="right"))


def without_future_zeros(series: Series, lines: Rows, fate: Fate, journal: Journal) -> Series:
    """A forecast or a plan has other values in the future too, and is left whole."""
    if fate == "keep":
        return series
    stop = _rows_so_far(series, journal.now)
    future = series.values[stop:]
    if not (future == 0).any() or np.nan_to_num(future).any():
        return series
    past = series.values[:stop][np.isfinite(series.values[:stop])]
    if len(past) < 2:
        return series
    remedy = "Use --future-zeros keep to analyse them."
    # A sheet that was last filled in some time ago has such zeros in the past too. So has a real stop.
    zeros = np.count_nonzero(past == 0)
    if 1 < zeros < len(past) and not past[-zeros:].any():
        remedy = f"The {zeros:,} zeros before them were kept, but may be no data either. {remedy}"
    journal.skip(lines[stop:][future == 0], "of zeros dated in the future", remedy=remedy, weighty=True)
    return series.window(0, stop)


def without_unfinished(series: Series, fate: Fate | None, journal: Journal, *, adds_up: bool) -> Series:
    """`adds_up` is false where part of a period wouldn't give a lower value, as with a mean."""
    known = np.flatnonzero(np.isfinite(series.values))
    if fate == "keep" or (fate is None and len(known) < 3):
        return series
    if len(known) < 3:
        raise ReadError("Without its last value, the series has only one. Use --unfinished keep.")
    last, grid = known[-1], _steady_grid(series)
    subject = f"The last {grid.period if grid else 'value'}, {series.label(last)},"
    if fate == "skip":
        journal.warn(f"{subject} was left out as unfinished. Use --unfinished keep to analyse it.")
    elif is_under_way(series, journal.now):
        journal.warn(f"{subject} isn't over yet, so it was left out. Use --unfinished keep to analyse it.")
    else:
        if grid and adds_up and last == len(series) - 1 and _ends_on_a_lone_low(series, grid):
            journal.warn(
                f"{subject} is unusually low, and may have been unfinished when it was recorded. "
                "Use --unfinished skip to leave it out."
            )
        return series
    return replace(series, values=np.where(np.arange(len(series)) == last, np.nan, series.values))


def is_under_way(series: Series, now: np.datetime64) -> bool:
    """Whether the last period that has a value holds the present. A rate is fair on part of a period."""
    known = np.flatnonzero(np.isfinite(series.values))
    if series.trials is not None or len(known) < 3 or not (grid := _steady_grid(series)):
        return False
    (time,) = instants_of(series.times[known[-1:]])
    if grid.period in MONTHS:
        month, span = time.astype("datetime64[M]"), MONTHS[grid.period]
        start = month if time - month < WEEK else month + 1 - span  # a late date names a period by its end
        return bool(start <= now < start + span)
    names_end = time > now or not {"end", "ending", "ended"}.isdisjoint(words(series.time_name))
    start = time + DAY - WEEK if grid.period == "week" and names_end else time
    return bool(start <= now < start + LENGTHS[grid.period])


def _steady_grid(series: Series) -> Grid | None:
    """Rows on odd days are readings taken then, and not the totals of those days."""
    grid = grid_of(series)
    return grid if grid and np.median(np.diff(grid.places)) == 1 else None


def _ends_on_a_lone_low(series: Series, grid: Grid) -> bool:
    last = len(series) - 1
    is_amount = np.nanmin(series.values) >= 0
    return bool(is_amount and _is_low(series, grid, last) and not _is_low(series, grid, last - 1))


def _is_low(series: Series, grid: Grid, row: int) -> bool:
    """A quiet hour or Sunday is judged against the same hour or weekday."""
    value, earlier = series.values[row], series.values[:row]
    known = np.isfinite(earlier)
    in_step = known & ((grid.places[row] - grid.places[:row]) % CYCLES.get(grid.period, 1) == 0)
    peers = earlier[in_step if in_step.sum() >= _FEWEST_PEERS else known][-_PEERS:]
    if len(peers) < _FEWEST_PEERS or not value < _LOW_SHARE * peers.min():
        return False
    # Scaled so that nothing overflows. The noise is from successive steps, which a trend hardly widens.
    value, peers = value / peers.max(), peers / peers.max()
    noise = np.sqrt(np.mean(np.diff(peers) ** 2) / 2)
    return bool(peers[-_FEWEST_PEERS:].mean() - value > _LOW_DEVIATIONS * noise)
