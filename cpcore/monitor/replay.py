"""The looks at a series, one after each value, starting afresh from each step that they find."""

import numpy as np

from cpcore.arrays import Floats
from cpcore.monitor.focus import Focus
from cpcore.monitor.scores import FIRST_VALUES, Noise, scores


def replay(values: Floats, noise: Noise, threshold: float, start: int) -> list[int]:
    """The τ of each step that raises an alarm, from the value at `start` on."""
    taus = [start]
    while (tau := _first_step(values, noise, threshold, taus[-1])) is not None:
        taus.append(tau)
    return taus[1:]


def _first_step(values: Floats, noise: Noise, threshold: float, start: int) -> int | None:
    focus = Focus()
    for stop, score in enumerate(scores(values, noise, start, len(values)), start + 1):
        peak = focus.add(score.error, score.weight)
        if peak.lr > threshold:
            return _placed(values, noise, start, start + peak.tau, stop)
    return None


def _placed(values: Floats, noise: Noise, start: int, tau: int, stop: int) -> int:
    """The scores hide how large a step is, so the values near it say better than they do where it is."""
    first = max(tau - max(stop - tau, FIRST_VALUES), start)
    before, after = np.median(values[first:tau]), np.median(values[tau:stop])
    profile = location_profile(values, noise, first, stop, float(before), float(after))
    return first + 1 + int(profile.argmax())


def location_profile(values: Floats, noise: Noise, start: int, stop: int, old: float, new: float) -> Floats:
    """For each τ between `start` and `stop`: the LR, but for a constant, of a step from `old` to `new`."""
    sds = noise.sigma * noise.covariance_from(0).innovation_sds[start:stop]

    def huber_loss(level: float) -> Floats:
        distance = np.abs(values[start:stop] - level) / sds
        within = np.minimum(distance, noise.limit)
        return np.asarray(within * (2 * distance - within))

    return np.cumsum(huber_loss(new) - huber_loss(old))[:-1]
