"""Isolated wild values, judged against a running median, which follows steps and trends but not them."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage, special

from cpcore.arrays import Floats, Ints, rounding_error, sample

WINDOW = 7  # so up to three in a row are spikes; at an end, which is mirrored, only one
NEIGHBOURHOOD, COMPANY = 21, 5  # with this many as large nearby, a value is part of a wider spread
CHANCE = 0.007  # that Gaussian noise has any


def despike(
    x: Floats, clock: Floats | None = None, scale: Callable[[Floats], Floats] = lambda values: values
) -> tuple[Floats, Ints]:
    """The series with each spike replaced by the running median, and their positions.

    With a `clock`, the typical slope is allowed for, since on a steep line a median sees only huge spikes.
    They are judged on the given `scale`.
    """
    line = np.zeros(1)
    if clock is not None and (moved := np.flatnonzero(np.diff(clock))[:: len(x) // 50_000 | 1]).size:
        line = np.median((x[moved + 1] - x[moved]) / (clock[moved + 1] - clock[moved])) * clock
    # The second pass removes what the mirror makes of spikes close to an end.
    smooth = (
        ndimage.median_filter(ndimage.median_filter(x - line, WINDOW), WINDOW)
        if len(x) >= WINDOW
        else x - line
    )
    spikes, cleaned = _find_spikes(scale(x - line), scale(smooth)), x.copy()
    cleaned[spikes] = (smooth + line)[spikes]
    return cleaned, spikes


def tamed(x: Floats, clock: Floats) -> Floats:
    """The series without its spikes. Where it all but stands still, even the smallest blip is one."""
    still = np.count_nonzero(np.diff(x)) <= min(8, len(x) / 4)
    return ndimage.median_filter(x, 5, mode="mirror") if still else despike(x, clock)[0]


def spike_limit(n: int) -> float:
    """In robust SDs, what n Gaussian values seldom pass. Such an SD is as steady as that of 0.45 n points."""
    return -float(special.stdtrit(0.45 * n, CHANCE / 2 / n))


def _find_spikes(x: Floats, smooth: Floats) -> Ints:
    n, distance, moves = len(x), np.abs(x - smooth), np.abs(np.diff(x))
    if n < WINDOW:
        return np.zeros(0, dtype=np.intp)
    for end, near, next_in in ((0, 1, 2), (-1, -2, -3)):  # a steep slope may carry on to the very end
        distance[end] = abs(x[end] - np.median([x[end], smooth[end], 3 * smooth[near] - 2 * smooth[next_in]]))
    limit = spike_limit(n)
    bar = limit * _usual_distance(x, distance, sample(moves))
    wild = distance > bar
    for inward in (wild, wild[::-1]):  # three or more at an end are a fresh change, whatever their signs
        run = int(inward.argmin())
        inward[: run * (run >= 3)] = False
    suspects = np.flatnonzero(wild)
    # A spike is reached or left by a leap; the crest of a smooth swell is not.
    suspects = suspects[
        moves[np.clip(suspects[:, np.newaxis] + np.arange(-3, 3), 0, n - 2)].max(axis=1) > bar
    ]
    company = _nearby(distance, suspects, COMPANY)
    company[company > bar] *= 3  # among others as wild, a value must be far wilder
    # The peak of a steep stretch stands off the median too, but by no more than a few of its own steps.
    nearby = np.maximum(company / 1.5, _nearby(moves, suspects, 2 * COMPANY - 2) / 1.4)
    return np.compress(distance[suspects] > limit * nearby, suspects)


def _nearby(values: Floats, places: Ints, rank: int) -> Floats:
    """The `rank`-th largest of the values round each place."""
    around = np.lib.stride_tricks.sliding_window_view(values, min(NEIGHBOURHOOD, len(values)))
    rows = np.sort(around[np.clip(places - NEIGHBOURHOOD // 2, 0, len(around) - 1)], axis=-1)
    return np.asarray(rows[:, -min(rank, len(values))])


def _usual_distance(x: Floats, distance: Floats, moves: Floats) -> float:
    """An SD from the differences, which a change does not spoil."""
    noise = rounding_error(*np.quantile(sample(x), [0.1, 0.9]))
    real = moves[moves > noise]
    if not len(real):
        return max(float(distance.max()), noise)
    # Where most values are tied, as rare counts are, an ordinary move is no outlier.
    share = float(np.clip(1 - 8 / len(moves), 0.5, 0.8))  # leaves out the two moves of each of four spikes
    usual = float(np.quantile(moves, share) / np.sqrt(2) / special.ndtri((1 + share) / 2))
    spread = max(usual, float(np.quantile(real, 0.1, method="lower")) / 2)
    # Nor is the long tail of skewed noise, within reason.
    rank = max(len(x) // 20, 4) + 1
    return float(np.clip(np.partition(distance, -rank)[-rank] / 2.2, spread, 2 * spread))
