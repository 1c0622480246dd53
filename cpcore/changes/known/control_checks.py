"""What would spoil a control: too many gaps, or a spike or a break that is its own."""

from collections.abc import Hashable
from dataclasses import replace
from itertools import compress

import numpy as np

from cpcore.arrays import TINY, Bools, Floats, Ints, inner, mad
from cpcore.changes.known.controls import Controls, filled, is_amount
from cpcore.changes.plain_steps import step_contrasts
from cpcore.robustness.spikes import despike

LEAST_SHARE = 0.5  # of the past, and of the window: a control with less would be more filling than data
NEXT_TO_NOTHING = 0.01  # of an amount's median: it stands for 0, which has no log
BREAK_WINDOWS = (3, 12, 48)  # values on each side. Each is four times the last, so sees half the size
BREAK = 6.0  # standard errors, which noise passes once in five hundred million places
SHARED = 0.5  # of a break: with as much in another control, it is a shock that the series may share too
CONTRASTS_PER_WINDOW = 6  # at least, in the series: a step spoils two windows' worth, and leaves a majority
ROUNDING = 1e-6  # of a control's SD: controls that agree to this are copies of each other

LEFT_OUT = "The control “{}” {}, so it was left out."
LONE_BREAK = (
    "The control “{}” jumps where the series does not. With no other to check it against, that counts as a "
    "change in the series."
)


def checked_controls(controls: Controls, x: Floats, rows: Ints, known: int) -> tuple[Controls, list[str]]:
    """Those that can stand for x at these `rows`, of which so many are its past; and notes on the rest."""
    if controls.values is None:
        return controls, []
    faults = {
        name: _fault(each[rows], known) for name, each in zip(controls.names, controls.values, strict=True)
    }
    faults = {name: fault for name, fault in faults.items() if fault}
    controls = _without_own_spikes(controls.without(faults), rows)
    breaks = dict.fromkeys(
        _with_own_breaks(controls[rows]), "has a sudden break that the other controls lack"
    )
    controls = controls.without(breaks)
    notes = [LEFT_OUT.format(*pair) for pair in (faults | breaks).items()]

    if controls.values is not None and len(controls.names) == 1:
        beside_series = Controls(("control", "series"), np.vstack([controls.values, x])[:, rows])
        notes += [LONE_BREAK.format(*controls.names)] * ("control" in _with_own_breaks(beside_series))
    return controls, notes


def _fault(values: Floats, known: int) -> str:
    is_there = ~np.isnan(values)
    if any(len(part) and part.mean() < LEAST_SHARE for part in (is_there[:known], is_there[known:])):
        return "is missing at most of the times that matter"
    return "" if np.ptp(values[:known][is_there[:known]]) else "never varies"


def _standardised(values: Floats) -> Floats:
    """In logs where they are amounts, and with their gaps filled."""

    def one(control: Floats) -> Floats:
        if is_amount(control):
            control = np.log(np.maximum(control, NEXT_TO_NOTHING * np.nanmedian(control)))
        return np.asarray((control - np.nanmean(control)) / (np.nanstd(control) or 1))

    return filled(np.array([one(control) for control in values]))


def _without_own_spikes(controls: Controls, rows: Ints) -> Controls:
    """A spike that no other control has is made a gap."""
    if controls.values is None or len(controls.names) == 1:
        return controls
    is_spike = np.zeros(controls.values.shape, dtype=bool)
    for own, control in zip(is_spike, _standardised(controls.values[:, rows]), strict=True):
        own[rows[despike(control)[1]]] = True
    is_own = is_spike & (is_spike.sum(axis=0) == 1)
    return replace(controls, values=np.where(is_own, np.nan, controls.values))


def _with_own_breaks(controls: Controls) -> list[Hashable]:
    if controls.values is None or len(controls.names) == 1:
        return []
    z = _standardised(controls.values)
    is_broken = np.zeros(len(z), dtype=bool)
    for window in BREAK_WINDOWS:
        if CONTRASTS_PER_WINDOW * window <= z.shape[1]:
            is_broken |= _breaks(np.array([step_contrasts(each, window) for each in z]))
    return list(compress(controls.names, is_broken))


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
