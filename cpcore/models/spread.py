"""What the two models with a changing variance share: the LR from each side's variance, and ties."""

import numpy as np

from cpcore.arrays import TINY, Floats, rounding_error, splits

# Fewer equal values than this in a row are put down to rounding; more, to a real standstill.
LONG_RUN = 10


def variance_lr(x: Floats, left: Floats, right: Floats, total: Floats, tied_lr: float | Floats) -> Floats:
    """n log S² − τ log S²_left − (n−τ) log S²_right, from the three sums of squares.

    A side with no variance would make it infinite. Such a split gets `tied_lr`, unless the side is a long
    run, which is given the variance h²/12 of rounding to the data's finest step h.
    """
    n = x.shape[-1]
    tau = splits(n)
    variance = np.maximum(total / n, TINY)
    zero = rounding_error(x.min(), x.max()) ** 2
    lr, tied = np.zeros_like(left), np.zeros(left.shape, dtype=bool)
    for squares, length in ((left, tau), (right, tau[::-1])):
        side = squares / length
        flat = side <= zero
        if flat.any():
            standstill = flat & (length >= LONG_RUN)
            np.copyto(side, variance, where=flat)
            if standstill.any():
                steps = np.diff(np.sort(x))
                finest = np.where(steps**2 > zero, steps, np.inf).min(axis=-1, keepdims=True)
                np.copyto(side, np.minimum(finest**2 / 12, variance), where=standstill)
            tied |= flat & ~standstill
        side /= variance
        lr -= length * np.log(side, out=side)
    lr[tied] = 0
    return np.maximum(lr, tied_lr, out=lr)
