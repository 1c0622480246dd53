"""Controls: other series that share this one's ups and downs, but not the change in question.

They enter as a blend, which starts from their average. Its four terms each have to pay their way:

    one for one    the series follows the average exactly, as in a difference in differences
    average        it follows the average more closely than that, or less
    passing moves  it follows brief moves less than lasting ones, since those are partly the controls' noise
    departures     each weight departs from the average's, by as much as the data support

The last are shrunk, so there may be more controls than observations.
"""

from collections.abc import Container, Hashable
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from cpcore.arrays import TINY, Floats, Ints
from cpcore.changes.known.term import Part, Term

CONTROLS = Part("controls", "controls")
ONE_FOR_ONE, AVERAGE, PASSING, DEPARTURES = "one for one", "average", "passing moves", "departures"

MOSTLY_POSITIVE = 0.95  # of an amount's values. The others are taken for gaps, on the log scale
PASSING_WIDTHS = (3, 9, 27)  # of the running medians that a passing move departs from, and a jump does not
CLOSEST = 1e-6  # of the mean square gap: a copy of the series gets all the weight, and yet a finite one


@dataclass(frozen=True, eq=False)
class Controls:
    names: tuple[Hashable, ...] = ()
    values: Floats | None = None
    """A row for each, with NaN for a gap."""

    def __getitem__(self, rows: Ints | slice) -> "Controls":
        return self if self.values is None else replace(self, values=self.values[:, rows])

    def without(self, names: Container[Hashable]) -> "Controls":
        rows = [row for row, name in enumerate(self.names) if name not in names]
        if self.values is None or not rows:
            return Controls()
        return Controls(tuple(self.names[row] for row in rows), self.values[rows])


def is_amount(values: Floats) -> bool:
    """Whether its size means something, so that it can be put in proportion."""
    return bool(np.mean(values[~np.isnan(values)] > 0) >= MOSTLY_POSITIVE)


def _like_series(control: Floats, past: Floats, log: bool) -> Floats:
    """The control as if it were the series, whose `past` is on the scale of the fit. It is centred."""
    own_past = control[: len(past)]
    if is_amount(own_past) and log:
        scaled = np.log(np.where(control > 0, control, np.nan))
    elif is_amount(own_past) and is_amount(past):
        scaled = control * (past.mean() / np.nanmean(np.abs(own_past)))
    elif log:  # it has no log, and so no unit in common with the series
        scaled = control * (past.std() / (np.nanstd(own_past) or 1))
    else:
        scaled = control
    return np.asarray(scaled - np.nanmean(scaled[: len(past)]))


def _bridged(values: Floats) -> Floats:
    """With a straight line across each gap."""
    there = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), there, values[there])


def filled(z: Floats) -> Floats:
    """In a gap, a control moves as the others do, and keeps its distance from them."""
    if not np.isnan(z).any():
        return z
    moves = np.ma.masked_invalid(np.diff(z)).mean(axis=0).filled(0)
    common = np.append(0, np.cumsum(moves))
    return np.array([common + _bridged(each - common) for each in z])


def _average_weights(z: Floats, past: Floats) -> Floats:
    """Inversely as the mean square move of each one's gap from the series, as forecasts are pooled."""
    squares = np.mean(np.diff(z[:, : len(past)] - past) ** 2, axis=1)
    precisions = 1 / (squares / (squares.mean() or 1) + CLOSEST)
    return np.asarray(precisions / precisions.sum())


def control_terms(controls: Controls, past: Floats, log: bool) -> list[Term]:
    """For controls with no fault. `past` is the tame series as far as it is known, on the fit's scale."""
    if controls.values is None:
        return []
    z = filled(np.array([_like_series(control, past, log) for control in controls.values]))
    shares = _average_weights(z, past)[np.newaxis]
    average = shares @ z
    passing = np.vstack([ndimage.median_filter(average[0], width) - average for width in PASSING_WIDTHS])
    departures = np.sqrt(shares.T) * (np.eye(len(z)) - shares)
    terms = [
        Term(CONTROLS, ONE_FOR_ONE, average, "offset", mixes=shares),
        Term(CONTROLS, AVERAGE, average, mixes=shares),
        Term(CONTROLS, PASSING, passing),
    ]
    return [*terms, Term(CONTROLS, DEPARTURES, departures @ z, mixes=departures)] if len(z) > 1 else terms


def weights(controls: Controls, slopes: Floats | float) -> dict[Hashable, float]:
    """Each control's share of the blend, from how far the series follows each. Their sizes sum to 1."""
    shares = np.broadcast_to(slopes / (np.sum(np.abs(slopes)) + TINY), len(controls.names))
    return dict(zip(controls.names, shares.tolist(), strict=True))
