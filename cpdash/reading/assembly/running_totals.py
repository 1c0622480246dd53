"""Counters that only rise, though they may start again from 0, and what they gained at each step."""

from dataclasses import replace

import numpy as np

from cpcore.clock import steps
from cpdash.formatting import count
from cpdash.reading.cells import Floats, Mask
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Journal
from cpdash.series import Series

_FEWEST_RISES = 8  # a few values fall in order by chance, and a level that steps up is no counter
_LEAST_RISING = 0.2  # of the steps: a counter of rare events stands still in the others
_MOST_RESETS = 0.25  # of the steps: a total for the working week starts again at one in five
_RESET_SHARE = 0.5  # of the value before: a smaller fall is a correction
_RESTART = 2  # times the largest rise: after a reset, a counter holds one step's gain


def is_running_total(series: Series) -> bool:
    values = series.values[np.isfinite(series.values)]
    if series.trials is not None or values.min() < 0:
        return False
    moves, resets = np.diff(values), _resets(values)
    rises = moves[moves > 0]
    if ((moves < 0) & ~resets).any() or len(rises) < max(_FEWEST_RISES, _LEAST_RISING * len(moves)):
        return False
    counts_rows = np.allclose(moves[~resets], rises[0], atol=0)
    restarts_low = (values[1:][resets] / _RESTART <= rises.max()).all()
    return bool(not counts_rows and restarts_low and resets.mean() <= _MOST_RESETS)


def increments(series: Series, journal: Journal, *, per_step: bool) -> Series:
    """Each value less the one before. `per_step` spreads a gain over the steps that it took."""
    known = np.flatnonzero(np.isfinite(series.values))
    totals = series.values[known]
    resets = _resets(totals)
    gains = np.where(resets, totals[1:], np.diff(totals))
    text = "Took each value less the one before, so the first has no increment."
    if resets.any():
        text += f" Counted again from 0 after {count(int(resets.sum()), 'reset')}."
    spans = np.diff(steps(series.times, len(series))[known])
    if per_step and spans.all() and (spans != 1).any():
        # Nothing says when in a gap the counter was reset.
        gains = np.where(resets & (spans.round() > 1), np.nan, gains / spans)
        text += " Where the times are uneven, the increment is per typical step."
    if np.isfinite(gains).sum() < 2:
        raise ReadError("The series has fewer than two increments. Leave out --increments.")
    journal.note(text)
    values = np.full(len(series), np.nan)
    values[known[1:]] = gains
    return replace(series, values=values, value_name=f"{series.value_name} (increments)")


def _resets(values: Floats) -> Mask:
    return (values[1:] >= 0) & (values[1:] < _RESET_SHARE * values[:-1])
