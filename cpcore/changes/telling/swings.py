"""Which changes in the seasons' swing, and in the noise's spread, are told."""

from dataclasses import replace

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes.fit import Fit
from cpcore.changes.result import Evidence
from cpcore.changes.scan import SWING_CYCLES
from cpcore.changes.telling.taste import (
    BRIEF,
    GRADUAL_PEAK,
    NOISE_BAND,
    NOTICEABLE,
    VISIBLE,
    is_clear_of_error,
    merged,
)

WIDER = 1.5  # the least ratio of two swings, or of two spreads, that the eye takes for a difference
# Outliers are told as bursts if there are more than both of these.
BURST_SHARE = 1 / 50  # of the values: several times what tails as heavy as t₅ would give
MOST_LISTED = 5  # a few can be listed by their dates, however short the series


def _differ(sides: Floats, least: float) -> bool:
    """Whether the larger of two widths is clearly wider, and is itself over `least`."""
    return bool(sides.max() > max(WIDER * sides.min(), least))


def told_swings(fit: Fit, steps: list[Evidence]) -> list[Evidence]:
    """The large changes in the seasons' swing, sudden or not. A new level may well bring a new swing."""
    cycle = round(max(fit.periods, default=fit.n))
    swings = _sudden_swings(fit, cycle) or _gradual_swings(fit, cycle)

    def is_told(swing: Evidence) -> bool:
        comes_with_step = any(abs(swing.tau - step.tau) <= cycle for step in steps)
        is_large = _differ(swing.sides, NOISE_BAND * fit.noise_sd) and is_clear_of_error(swing)
        return is_large and not comes_with_step

    return list(filter(is_told, swings))


def _sudden_swings(fit: Fit, cycle: int) -> list[Evidence]:
    """The fit's own, each with the range of the season in the cycle on either side."""
    reach = SWING_CYCLES * cycle + BRIEF  # a swing that lasts no longer is no new swing
    swings = merged(fit.of_kind("season"), lambda earlier, later: later.tau - earlier.tau <= reach)

    def with_sides(swing: Evidence) -> Evidence:
        before = fit.seasonal_shape[: swing.tau][-cycle:]
        after = fit.seasonal_shape[swing.tau :][:cycle]
        return replace(swing, sides=np.array([np.ptp(before), np.ptp(after)]))

    return [with_sides(swing) for swing in swings]


def _gradual_swings(fit: Fit, cycle: int) -> list[Evidence]:
    """The best split, by CUSUM, of a swing that wanders from cycle to cycle; dated from when it set out."""
    cycles = fit.n // cycle
    if cycles < 2 * SWING_CYCLES:
        return []
    ranges = np.ptp(fit.seasonal_shape[: cycles * cycle].reshape(cycles, cycle), axis=1)
    cusums = np.abs(np.cumsum(ranges - ranges.mean()))
    split = SWING_CYCLES + cusums[SWING_CYCLES - 1 : -SWING_CYCLES].argmax()
    before, after = ranges[:split], ranges[split:]
    sides = np.array([np.median(before), np.median(after)])

    as_it_was = np.abs(before - sides[0]) <= NOTICEABLE * np.ptp(sides)
    onset = 1 + np.flatnonzero(as_it_was).max(initial=0)
    splits = np.arange(1, cycles)
    swing = Evidence(
        tau=int(onset * cycle),
        kind="season",
        size=sides[1] - sides[0],
        error=np.hypot(before.std(), after.std()),
        taus=splits * cycle,
        profile=GRADUAL_PEAK * ((onset <= splits) & (splits <= split)),
        sides=sides,
    )
    return [swing]


def told_spreads(fit: Fit, spreads: list[Evidence], swings: list[Evidence]) -> list[Evidence]:
    """The changes in spread that can be seen and last, and are not just a new swing's."""

    def is_told(spread: Evidence) -> bool:
        neighbours = [spread.taus[0], spread.taus[-1], *(swing.tau for swing in swings)]
        lasts = all(abs(spread.tau - neighbour) >= BRIEF for neighbour in neighbours)
        return lasts and _differ(spread.sides, VISIBLE * np.ptp(fit.trend))

    return list(filter(is_told, spreads))


def spikes_are_bursts(fit: Fit) -> bool:
    return bool(fit.is_outlier.sum() > max(BURST_SHARE * fit.n, MOST_LISTED))
