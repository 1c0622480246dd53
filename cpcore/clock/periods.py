"""Periods worth trying for a season: the calendar's, and those that the periodogram suggests."""

import numpy as np
from scipy import fft, ndimage

from cpcore.arrays import TINY, Floats
from cpcore.clock.spacing import ticks
from cpcore.clock.timeline import Timeline


def expected_periods(timeline: Timeline, given: float | None) -> list[float]:
    """The period that was given, and the calendar's; the shortest first."""
    others = [each for each in timeline.cycles if not given or each != timeline.calendar_period(given)]
    return sorted([*others, given] if given else others)


def means_by_phase(timeline: Timeline, values: Floats, period: float, most: float = np.inf) -> Floats:
    """For each value, the mean of all those at its place in the cycle, which has at `most` so many places."""
    count = int(min(period if period % 1 == 0 else max(period, 64), most))
    places = ticks(timeline.phase(period) * count + 1e-3) % count
    return np.asarray((np.bincount(places, values) / np.maximum(np.bincount(places), 1))[places])


def periodogram(timeline: Timeline, values: Floats) -> Floats:
    """Roughly the LR of a sine wave at each frequency from 0 to ½ a step, against the noise round it."""
    n, places = len(values), ticks((timeline.clock - timeline.clock[0]) / timeline.step)
    if not 16 <= places[-1] <= 20 * n:  # too short, or mostly gaps
        return np.zeros(2)
    padding = 16 if places[-1] < 50_000 else 2
    size = 2 * fft.next_fast_len((places[-1] + 1) * padding // 2, real=True)
    power = np.abs(fft.rfft(np.bincount(places, values - values.mean()), size)) ** 2
    stride = padding * (len(power) // 40_000 + 1)
    noise = np.repeat(ndimage.median_filter(power[::stride], 61), stride)[: len(power)] / np.log(2)
    return np.asarray(n * np.log1p(2 * power / (noise + 1e-9 * power.max() + TINY) / n))


def harmonic_gains(gains: Floats, steps: Floats | float, most: int) -> Floats:
    """From the periodogram, those of the first harmonics of periods of so many steps; 0 if too fast."""
    places = np.rint(np.multiply.outer(2 * (len(gains) - 1) / steps, np.arange(1, most + 1))).astype(np.intp)
    return np.where(places < len(gains), gains[np.minimum(places, len(gains) - 1)], 0)


def likely_periods(timeline: Timeline, values: Floats, longest: float) -> list[float]:
    """The period whose harmonics together gain most, and that of the highest peak, if they might pay."""
    gains, price = periodogram(timeline, values), np.log(len(values))
    size = 2 * (len(gains) - 1) * timeline.step
    if (lowest := int(np.ceil(size / longest))) > len(gains) - 3:
        return []
    peak = lowest + int(gains[lowest:].argmax())
    left, top, right = np.log(np.append(gains, gains[-2])[peak - 1 : peak + 2] + TINY)
    exact = size / (peak + np.clip((left - right) / (2 * min(left + right - 2 * top, -1e-9)), -0.5, 0.5))
    periods = np.append(np.arange(2.0, min(longest, 2_100)), exact * np.arange(1, 13))
    totals = np.cumsum(harmonic_gains(gains, periods / timeline.step, 26) - price, axis=1).max(axis=1)
    totals = (totals - price * (periods % 1 > 0)) * (periods <= longest)
    whole = abs(1 / exact - 1 / round(exact)) * timeline.span < 0.25  # it slips by under a quarter of a cycle
    found = [float(periods[totals.argmax()]), float(round(exact) if whole else exact)]
    return found if totals.max() > price else []


def usual_gaps(times: Floats) -> list[float]:
    """The gap that many of these times keep, if there is one."""
    gaps, counts = np.unique(np.diff(ticks(times)), return_counts=True)
    return [float(gaps[counts.argmax()])] if counts.max(initial=0) >= max(2, len(times) / 3) else []


def is_new(timeline: Timeline, period: float, known: list[float]) -> bool:
    """Whether a period is neither a known one nor its harmonic. Beside a calendar it must be whole."""
    if period < 2 * timeline.step or (timeline.dated and period % 1):
        return False
    return all(abs(1 / period - max(round(each / period), 1) / each) * timeline.span > 2 for each in known)
