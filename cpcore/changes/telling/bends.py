"""Which bends are told: the sudden ones that can be seen or, where the trend drifts, its turns."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import ndimage

from cpcore.arrays import Floats, Ints
from cpcore.changes.fit import Fit
from cpcore.changes.pooling import CELLS
from cpcore.changes.result import Evidence
from cpcore.changes.telling.taste import (
    FLEETING,
    GRADUAL_PEAK,
    HABIT,
    NOISE_BAND,
    PLAIN,
    STRIDE,
    height,
    lost_in_seasons,
    merged,
    seen,
)

NO_TIME = 1e-9  # typical steps, added to a leg so that one between tied times can be divided by
MOST_POINTS = 2_500  # of a drift that are searched for turns: more than a chart has pixels
FAINTEST_TURN = 0.5  # SDs: the eye averages the noise along a leg, and so sees a corner smaller than one
MOST_KNOTS = 5 * HABIT  # saves time: a curve that needs so many will not be pruned to a few


def told_bends(fit: Fit, clock: Floats, steps: list[Evidence]) -> list[Evidence]:
    """Given the steps that are told."""
    reach = STRIDE * (1 + fit.n / CELLS)  # in a long series, bends are placed only to the cell
    bends = merged(fit.of_kind("slope"), lambda earlier, later: later.tau - earlier.tau <= reach)
    if not fit.process.drifts:
        return seen(fit, bends, _corner_heights(clock, bends))
    if not fit.firm_drift:
        return []

    def bend_or(turn: Evidence) -> Evidence:
        """A turn at which the fit has a sudden bend is that bend."""
        return next((bend for bend in bends if abs(bend.tau - turn.tau) <= STRIDE), turn)

    return [bend_or(turn) for turn in _turns(fit, clock, fit.trend_without(steps))]


def _corner_heights(clock: Floats, bends: list[Evidence]) -> list[float]:
    """How far each bend is from the line between its neighbours: size/(1/a + 1/b), for legs a and b long."""
    knots = [0, *(bend.tau - 1 for bend in bends), -1]
    legs = np.diff(clock[knots]) + NO_TIME
    return [bend.size / (1 / a + 1 / b) for bend, (a, b) in zip(bends, pairwise(legs), strict=True)]


def _off_lines(times: Floats, curve: Floats, knots: list[int]) -> Floats:
    """The curve less the lines that join its points at the knots."""
    return np.asarray(curve - np.interp(times, times[knots], curve[knots]))


def _knots(times: Floats, curve: Floats, tolerance: float) -> list[int]:
    """Few points whose joined lines keep within the tolerance of the curve (Douglas and Peucker)."""

    def misses(knots: list[int]) -> Floats:
        return np.abs(_off_lines(times, curve, knots))

    def without(knot: int) -> list[int]:
        return [each for each in knots if each != knot]

    knots = [0, len(curve) - 1]
    while misses(knots).max() > tolerance and len(knots) < MOST_KNOTS:
        knots = sorted([*knots, int(misses(knots).argmax())])

    # A knot may have been made needless by later ones.
    least_missed_first = sorted(knots[1:-1], key=lambda knot: misses(without(knot)).max())
    for knot in least_missed_first:
        if misses(without(knot)).max() <= tolerance:
            knots = without(knot)
    return sorted(set(knots))


def _turns(fit: Fit, clock: Floats, gradual: Floats) -> list[Evidence]:
    """The corners of the few joined lines that describe the `gradual` movement."""
    rows = np.unique(np.linspace(0, fit.n - 1, MOST_POINTS).round().astype(np.intp))
    times, curve = clock[rows], fit.natural(gradual[rows])
    reach = int(FLEETING * len(rows))
    lasting = ndimage.median_filter(curve, 2 * reach + 1, mode="nearest")

    # A corner must show beside the trend's range, the drift's fleeting moves, the noise and the seasons.
    covered = height(fit, fit.n // 2, max(FAINTEST_TURN * fit.noise_sd, lost_in_seasons(fit)))
    tolerance = max(PLAIN * np.ptp(fit.natural(fit.trend)), NOISE_BAND * np.std(curve - lasting), covered)

    # Steady growth is curved in the units of x, and yet has no turn.
    steady = fit.natural(np.interp(times, times[[0, -1]], gradual[[0, -1]]))
    if np.abs(steady - lasting).max() <= tolerance:
        return []
    knots = _knots(times, lasting, tolerance)
    if len(knots[1:-1]) > HABIT:
        return []

    # The median has rounded the corners, so each knot moves to the curve's own corner nearby.
    turns, first = [], 0
    for knot, last in pairwise(knots[1:]):
        between = np.arange(first + 1, last)
        off_line = _off_lines(times, curve, [first, last])[between]
        distances = np.abs(between - knot)
        outwards = off_line * np.sign(off_line[distances.argmin()]) * (distances <= reach)
        if outwards.max() > 0:
            corner = between[outwards.argmax()]
            turns.append(_turn(gradual, rows[[first, corner, last]], rows[between], outwards))
            first = corner
    return turns


def _turn(gradual: Floats, knots: Ints, rows: Ints, prominence: Floats) -> Evidence:
    """The turn at the middle one of three knots. Its size is left to the slopes of all the lines."""
    # A walk's slope over m observations has the variance of one move, over m.
    error = np.diff(gradual).std() * np.sum(1 / np.diff(knots)) ** 0.5
    profile = GRADUAL_PEAK * prominence / prominence.max()
    return Evidence(tau=int(knots[1]) + 1, kind="slope", size=0, error=error, taus=rows + 1, profile=profile)


def joined(steps: list[Evidence], bends: list[Evidence]) -> list[Evidence]:
    """The steps and bends, with a step and the bend beside it as one change. A turn there goes unsaid."""
    pairs = [(step, bend) for step in steps for bend in bends if abs(step.tau - bend.tau) <= STRIDE]
    bent_steps = {step for step, bend in pairs if not bend.is_gradual}
    paired_bends = {bend for _, bend in pairs}
    steps = [replace(step, kind="both") if step in bent_steps else step for step in steps]
    return steps + [bend for bend in bends if bend not in paired_bends]
