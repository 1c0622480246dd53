"""The chapter's LR for a step, maximised over τ again after each new value, as FOCuS does it.

With weights w, let W and S be the running sums of w and of wx. After t values,

    LR_τ = (mean after τ − mean up to τ)² / (1/W_τ + 1/(W_t − W_τ))

The best τ is a corner of the convex hull of the points (W_τ, S_τ). A point that is once inside the hull stays
there, so it is forgotten, and about 2 log t are left.
"""

from typing import NamedTuple


class Sums(NamedTuple):
    """Over the first `tau` values."""

    tau: int
    weight: float
    total: float


class Peak(NamedTuple):
    lr: float
    tau: int


class Focus:
    """Takes one value at a time. A value's weight is 1 over its variance, and the first mean is unknown."""

    def __init__(self) -> None:
        self._sums = Sums(0, 0.0, 0.0)
        self._lower, self._upper = [self._sums], [self._sums]  # the τ of possible rises, and of falls

    def add(self, value: float, weight: float) -> Peak:
        """The largest LR so far, and its τ."""
        tau, weights, total = self._sums
        self._sums = sums = Sums(tau + 1, weights + weight, total + weight * value)
        _extend(self._lower, sums, 1)
        _extend(self._upper, sums, -1)
        corners = self._lower[1:-1] + self._upper[1:-1]
        return Peak(*max([(_lr(corner, sums), corner.tau) for corner in corners], default=(0.0, 0)))


def _extend(hull: list[Sums], new: Sums, side: int) -> None:
    """Add a point to the lower hull (`side` 1) or to the upper one (−1), and drop those that it hides."""
    while len(hull) > 1 and side * (_mean(hull[-1], new) - _mean(hull[-2], hull[-1])) <= 0:
        hull.pop()
    hull.append(new)


def _mean(start: Sums, stop: Sums) -> float:
    return (stop.total - start.total) / (stop.weight - start.weight)


def _lr(before: Sums, whole: Sums) -> float:
    step = _mean(before, whole) - before.total / before.weight
    return step**2 / (1 / before.weight + 1 / (whole.weight - before.weight))
