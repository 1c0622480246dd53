"""Huber's scores: each value's error of prediction, cut off so that a wild one counts for no more than c SDs.

The prediction is the account's. With Δ and L as in `changes/covariance.py`, the innovations z of a series x
solve Lz = Δx, one row at a time. A value that is cut off is drawn in before the next is predicted, so a spike
leaves no echo, and a drift cannot leap after a step.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import mul
from typing import NamedTuple

import numpy as np

from cpcore.arrays import Floats, mad
from cpcore.changes.covariance import Covariance, make_covariance
from cpcore.changes.model import Model

FIRST_VALUES = 5  # their median starts a level: two may be wild, and the three that raise an alarm are most


class Score(NamedTuple):
    error: float
    """Of predicting the value from those before it, once cut off."""
    weight: float
    """1 over that error's variance."""
    value: float
    """The value, drawn in as far as its error was."""


@dataclass(frozen=True, eq=False)
class Noise:
    """What the values are judged against."""

    model: Model
    """Over all the values."""
    sigma: float
    limit: float
    """Huber's c."""

    def covariance_from(self, start: int) -> Covariance:
        """V for the values from `start` on, with none of them wild."""
        data, weights = self.model.data, self.model.weights
        gaps, scale = np.append(1, data.gaps[start + 1 :]), weights.scale[start:]
        by_phase = (weights.by_phase / data.precision)[start:]
        return make_covariance(self.model.process, gaps, scale, by_phase, np.zeros(len(gaps)))


def scores(values: Floats, noise: Noise, start: int, stop: int) -> Iterator[Score]:
    """Those of `values[start:stop]`, which are taken to have one unknown level."""
    level = float(np.median(values[start:stop][:FIRST_VALUES]))
    covariance = noise.covariance_from(start)
    sigma = max(noise.sigma, _own_sigma(values[start:] - level, covariance)) if start else noise.sigma

    _, *difference = covariance.difference.tolist()
    rows_of_factor = np.array([np.roll(band, lag) for lag, band in enumerate(covariance.factor)]).T.tolist()
    earlier, innovations = [0.0] * len(difference), [0.0] * len(difference)  # the latest first
    centre = weights = 0.0  # the errors' mean so far, which mends the level
    for value, (sd, *factor) in zip((values[start:stop] - level).tolist(), rows_of_factor, strict=False):
        predicted = sum(map(mul, factor, innovations)) - sum(map(mul, difference, earlier))
        reach = noise.limit * sigma * sd
        error = min(max(value - predicted, centre - reach), centre + reach)
        weight = (sigma * sd) ** -2
        yield Score(error, weight, level + predicted + error)

        earlier = [predicted + error, *earlier[:-1]]
        innovations = [error / sd, *innovations[:-1]]
        weights += weight
        centre += (error - centre) * weight / weights


def _own_sigma(values: Floats, covariance: Covariance) -> float:
    """A new level may be noisier than the old. The innovations' moves show that, whatever steps follow."""
    moves = np.diff(covariance.whiten(values))
    return float(mad(moves)[0] / np.sqrt(2)) if len(moves) else 0.0
