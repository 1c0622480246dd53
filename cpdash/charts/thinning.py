"""Cuts a long trace down to what a screen can show, keeping its spikes."""

import numpy as np

from cpcore.arrays import Floats, Ints

MOST_POINTS = 4_000


def visible(y: Floats, most: int = MOST_POINTS) -> Ints:
    """Indices of the two ends, and of the lowest and highest value in each of `most`/2 buckets.

    A jump is kept too, to within a bucket, since the bucket that holds it has an extreme on each side.
    """
    if len(y) <= most:
        return np.arange(len(y))
    width = -(-len(y) // (most // 2 - 1))
    buckets = np.pad(y, (0, -len(y) % width), constant_values=np.nan).reshape(-1, width)
    missing, starts = np.isnan(buckets), np.arange(0, len(y), width)
    lowest = starts + np.where(missing, np.inf, buckets).argmin(axis=1)
    highest = starts + np.where(missing, -np.inf, buckets).argmax(axis=1)
    return np.unique(np.concatenate([[0, len(y) - 1], lowest, highest]))
