"""The fit sets outliers aside, but the window's mean has its own in it. So a forecast must expect some."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage, special

from cpcore.arrays import TINY, Floats, centre
from cpcore.changes.model import Model
from cpcore.changes.weights import deletions
from cpcore.robustness.spikes import WINDOW

ACCIDENTS = 2  # outliers. So few say nothing of the future, if they are far beyond all the rest
FAR_BEYOND = 2.0  # times the next largest error, which even a lognormal tail seldom leaves
WILDEST = 20.0  # SDs: a wilder one is an accident too, or three typing errors would hide any effect
COMMON = 0.03  # of the values: errors that are reached so often set the SD for that, however large they are


def usual_wild_errors(model: Model) -> Floats:
    """The error of each value that the model has set aside, unless it is an accident; and otherwise 0.

    Two or three outliers in a row may have been fitted as steps, which a running median shows up.
    """
    stairs = sum((model.sizes[step] * model.regressor(step) for step in model.steps), np.zeros(model.data.n))
    blips = stairs - ndimage.median_filter(stairs, WINDOW, mode="nearest")
    errors = deletions(model).errors + blips
    z = np.abs(errors) / (model.sigma * np.sqrt(model.weights.scale))
    next_largest = np.sort(z)[-1 - ACCIDENTS]
    sd = max(np.quantile(z, 1 - COMMON) / special.ndtri(1 - COMMON / 2), 1)
    is_usual = z <= min(FAR_BEYOND * next_largest, WILDEST * sd)
    return np.where(((model.weights.wild > 0) | (blips != 0)) & is_usual, errors, 0)


def skew(model: Model) -> float:
    """The cube root of the errors' third moment, usual outliers included. It is 0 unless that is clear."""
    wild = usual_wild_errors(model)
    errors = centre(np.where(wild != 0, wild, model.sigma * model.solution.innovations))
    sd = errors.std()
    skewness = np.mean((errors / (sd + TINY)) ** 3)
    is_clear = len(errors) * skewness**2 / 6 > model.data.price  # the score test, against one parameter
    return float(sd * np.cbrt(skewness)) if is_clear else 0.0


class Outliers(NamedTuple):
    """What outliers add to a value, which is usually nothing."""

    mean: float
    variance: float
    """Over σ²."""


def usual_outliers(model: Model) -> Outliers:
    errors = usual_wild_errors(model)
    return Outliers(float(errors.mean()), float(errors.var()) / model.sigma**2)
