"""What the two models with a changing variance share: the LR from each side's variance, and ties."""

import numpy as np

from cpcore.arrays import TINY, Floats, centre, lag_one, rounding_error, sample, shocks, splits
from cpcore.models.gaussian import PERFECT_FIT

# Fewer equal values than this in a row are put down to rounding; more, to a real standstill.
LONG_RUN = 10


def _rounding_variance(x: Floats, noise: float) -> float:
    """h²/12, where ties show that the data are rounded to a step h; otherwise 0."""
    steps = np.diff(np.sort(x[:: len(x) // 5_000 + 1]))  # a sample shows the step, and spares a long sort
    real = steps[steps > noise]
    return float(real.min() ** 2 / 12) if 0 < len(real) < len(steps) else 0.0


def variance_lr(x: Floats, left: Floats, right: Floats, total: Floats, tied_lr: float | Floats) -> Floats:
    """n log S² − τ log S²_left − (n−τ) log S²_right, from the three sums of squares.

    Rounded data cannot show less variance than their rounding hides, so no side is given less. A short
    side with none at all is put down to ties, and its split gets `tied_lr`.
    """
    tau, variance = splits(x.shape[-1]), np.maximum(total / x.shape[-1], TINY)
    noise = rounding_error(x.min(), x.max())
    least = _rounding_variance(x, noise) if x.ndim == 1 else 0.0  # simulated rows are never rounded
    floor = np.clip(least / variance, PERFECT_FIT, 1)
    lr, tied = np.zeros_like(left), np.zeros(left.shape, dtype=bool)
    for squares, length in ((left, tau), (right, tau[::-1])):
        side = squares / length
        tied |= (side <= noise**2) & (length < LONG_RUN)
        side /= variance
        lr -= length * np.log(np.maximum(side, floor, out=side), out=side)
    lr[tied] = 0
    return np.maximum(lr, tied_lr, out=lr)


def spread_score(deviations: Floats) -> Floats:
    """The size of each shock: the robust test's view of the spread.

    Absolute, because with heavy tails squares have no variance to scale by. Freed of lag-1 memory first,
    because the sizes of correlated values are too far from a linear process for the bootstrap to copy.
    """
    sizes = np.abs(shocks(deviations, lag_one(centre(deviations))))
    # Large ones grow as a logarithm, or their own scatter would hide a huge change in a short series.
    knee = _knee(sizes)
    return np.asarray(knee * np.arcsinh(sizes / knee))


def _knee(sizes: Floats) -> float:
    """Softening hardly moves it, so it can be read back from the scores."""
    return max(5 * float(np.quantile(sample(sizes), 0.25)), float(sizes.mean()) / 20, TINY)


def log_spread_ratio(score: Floats, rise: float) -> float:
    """The change that raises a spread score's mean by `rise`. Being softened, it lags behind the spread."""
    level, knee = float(score.mean()) + TINY, _knee(score)
    elasticity = (knee * float(np.tanh(score / knee).mean()) + TINY) / level
    return float(np.log1p(rise / level) / elasticity)
