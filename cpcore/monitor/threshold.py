"""How large an LR must be, if it is looked at again after every value, in each of several series."""

import numpy as np
from scipy import optimize, special

HORIZON = 100  # looks, over which alpha is the chance of a false alarm: about three months of nights
# ∫ x ν²(x) dx, where Siegmund's ν discounts the crossings that fall between two values. It is taken over all
# x, as for an endless history, so a short one gets a few alarms less than it might.
CROSSING_INTEGRAL = 0.86
# A score is cut off where this many in a row would just reach the threshold. So two never do, and three do.
WILD_RUN = 2.5
CUSUM_RANGE = (1.0, 37.0)  # from where the rate of alarms starts to fall, to where it would underflow


def alarm_rate(threshold: float) -> float:
    """The chance at each look that max LR first passes the threshold, in Gaussian noise that is known."""
    cusum = np.sqrt(threshold)
    return float(CROSSING_INTEGRAL * cusum * np.exp(-threshold / 2) / np.sqrt(2 * np.pi))


def threshold_for(alpha: float, among: int, freedom: float) -> float:
    """For a chance alpha of an alarm in HORIZON looks at `among` series, if σ̂² has that much freedom."""
    rate = alpha / among / HORIZON
    cusum = optimize.brentq(lambda each: alarm_rate(each**2) - rate, *CUSUM_RANGE)
    tail = float(special.ndtr(-cusum))
    return float(special.stdtrit(freedom, tail) ** 2)  # Student's t, as far in the tail


def score_limit(threshold: float) -> float:
    """Huber's c: the most SDs that any one value counts for."""
    return float(np.sqrt(threshold / WILD_RUN))
