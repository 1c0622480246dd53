"""Controls: other series that share this one's ups and downs, but not the change in question.

They enter as a blend, in three terms. With the first the series follows their average one for one, as in a
difference in differences. The second lets it follow that more or less closely. The third lets each weight
depart from an equal share, by as much as the data support, so there may be more controls than observations.
"""

from collections.abc import Container, Hashable
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from cpcore.arrays import TINY, Bools, Floats, Ints, inner, mad
from cpcore.changes.known.term import Part, Term
from cpcore.changes.plain_steps import step_contrasts

CONTROLS = Part("controls", "controls")
AVERAGE, DEPARTURES = "average", "departures"

LEAST_SHARE = 0.5  # of the past, and of the window: a control with less would be more filling than data
MOSTLY_POSITIVE = 0.95  # of its values: the others are then taken for gaps, on the log scale
BREAK_WINDOWS = (3, 12, 48)  # values on each side. Each is four times the last, so sees half the size
BREAK = 6.0  # standard errors, which noise passes once in five hundred million places
SHARED = 0.5  # of a break: with as much in another control, it is a shock that the series may share too
CONTRASTS_PER_WINDOW = 6  # at least, in the series: a step spoils two windows' worth, and leaves a majority
ROUNDING = 1e-6  # of a control's SD: controls that agree to this are copies of each other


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


def control_faults(controls: Controls, known: int) -> dict[Hashable, str]:
    """Why any of them cannot stand for the series, in its first `known` values or after them."""
    if controls.values is None:
        return {}
    faults = {
        name: _fault(values, known) for name, values in zip(controls.names, controls.values, strict=True)
    }
    faults = {name: fault for name, fault in faults.items() if fault}
    sound = controls.without(faults)
    if sound.values is not None and len(sound.names) > 1:
        any_past = np.linspace(0, 1, known)  # no control's own scale matters to its breaks
        broken = compress(sound.names, _have_own_breaks(_comparable(sound.values, any_past, log=True)))
        faults |= dict.fromkeys(broken, "has a sudden break that the other controls lack")
    return faults


def _fault(values: Floats, known: int) -> str:
    is_there = ~np.isnan(values)
    if any(len(part) and part.mean() < LEAST_SHARE for part in (is_there[:known], is_there[known:])):
        return "is missing at most of the times that matter"
    return "" if np.ptp(values[:known][is_there[:known]]) else "never varies"


def _comparable(values: Floats, past: Floats, log: bool) -> Floats:
    """Each control as if it were the series, whose `past` is on the scale of the fit. Its gaps are filled.

    An amount is put in proportion to the series, and anything else is given the series' SD.
    """
    known = len(past)
    positive_share = np.sum(values[:, :known] > 0, axis=1) / np.isfinite(values[:, :known]).sum(axis=1)
    is_amount = (positive_share >= MOSTLY_POSITIVE) & (log or np.mean(past > 0) >= MOSTLY_POSITIVE)

    def rescaled(control: Floats, is_amount: bool) -> Floats:
        if not is_amount:
            return np.asarray(control * (past.std() / np.nanstd(control[:known])))
        if log:
            return np.log(np.where(control > 0, control, np.nan))
        return np.asarray(control * (past.mean() / np.nanmean(np.abs(control[:known]))))

    scaled = np.array([rescaled(*each) for each in zip(values, is_amount, strict=True)])
    return _filled(scaled - np.nanmean(scaled[:, :known], axis=1, keepdims=True))


def _bridged(values: Floats) -> Floats:
    """With a straight line across each gap."""
    there = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), there, values[there])


def _filled(z: Floats) -> Floats:
    """In a gap, a control moves as the others do, and keeps its distance from them."""
    if not np.isnan(z).any():
        return z
    moves = np.ma.masked_invalid(np.diff(z)).mean(axis=0).filled(0)
    common = np.append(0, np.cumsum(moves))
    return np.array([common + _bridged(each - common) for each in z])


def _have_own_breaks(z: Floats) -> Bools:
    found = np.zeros(len(z), dtype=bool)
    for window in BREAK_WINDOWS:
        if CONTRASTS_PER_WINDOW * window <= z.shape[1]:
            found |= _breaks(np.array([step_contrasts(each, window) for each in z]))
    return found


def _breaks(contrasts: Floats) -> Bools:
    """Whether each control has a step that the others do not explain, and that no other shares.

    A row of `contrasts` has the size of a step at every τ. It is regressed on the median of half the rest.
    """
    halves = np.array([np.median(contrasts[1::2], axis=0), np.median(contrasts[::2], axis=0)])
    common = halves[np.arange(len(contrasts)) % 2]
    slopes = inner(contrasts, common) / (inner(common, common) + TINY)
    own = contrasts - slopes * common
    scores = own / np.maximum(mad(own), ROUNDING)

    def has_break(row: int) -> bool:
        tau = np.abs(scores[row]).argmax()
        has_moved = contrasts[row, tau] / own[row, tau] > SHARED  # or else it is the others that did
        is_alone = np.count_nonzero(scores[:, tau] / scores[row, tau] > SHARED) == 1
        return bool(has_moved and is_alone)

    return np.array([np.abs(scores[row]).max() > BREAK and has_break(row) for row in range(len(scores))])


def control_terms(controls: Controls, past: Floats, log: bool) -> list[Term]:
    """For controls with no fault. `past` is the tame series as far as it is known, on the fit's scale."""
    if controls.values is None:
        return []
    z = _comparable(controls.values, past, log)
    average = z.mean(axis=0, keepdims=True)
    terms = [Term(CONTROLS, "one for one", average, "offset"), Term(CONTROLS, AVERAGE, average)]
    return [*terms, Term(CONTROLS, DEPARTURES, z - average)] if len(z) > 1 else terms


def weights(controls: Controls, coefficients: dict[str, Floats]) -> dict[Hashable, float]:
    """Each control's share of the blend, from the `coefficients` of its terms. Their sizes sum to 1."""
    if not (count := len(controls.names)):
        return {}
    departures = coefficients.get(DEPARTURES, np.zeros(count))
    on_average = sum(each.item() for role, each in coefficients.items() if role != DEPARTURES)
    slopes = on_average / count + departures - departures.mean()
    shares = slopes / (np.abs(slopes).sum() or 1)
    return dict(zip(controls.names, shares.tolist(), strict=True))
