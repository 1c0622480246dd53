"""Calibration for series too long to simulate: calibrate a short proxy, then add the missing middle.

Models differ near the ends, and a proxy keeps the ends. Far from them every LR profile is a stationary
Gaussian process in the time logit(τ/n), which crosses a threshold at a known rate. A longer series has
more of that time, and nothing else.
"""

from dataclasses import replace

import numpy as np
from scipy import optimize, special

from cpcore.models.shapes import STEP
from cpcore.search import Search, timed

PROXY_LENGTH = 2_000
OVERSHOOT = 0.5826  # a Gaussian walk acts like a continuous one whose barrier is this many steps higher


def proxy_position(tau: int, n: int, proxy_n: int) -> int:
    """Where `tau` falls in the proxy: as far from the end if it is near one, else in proportion."""
    if 2 * tau > n:
        return proxy_n - proxy_position(n - tau, n, proxy_n)
    return min(tau, max(proxy_n // 10, tau * proxy_n // n))


def proxy_of(search: Search, length: float = PROXY_LENGTH) -> Search:
    n = min(search.n, max(PROXY_LENGTH, int(length)))
    model, times = search.model, search.model.shape.times
    if times is not None and n < search.n:
        model = timed(model, times[np.linspace(0, search.n - 1, n).round().astype(np.intp)])
    return replace(search, model=model, n=n, min_segment=proxy_position(search.min_segment, search.n, n))


def _escape_rate(threshold: float, dimension: int) -> float:
    """How fast a squared Ornstein-Uhlenbeck process escapes: the first root of Kummer's function."""
    half = dimension / 2
    if threshold > 40:
        log_density = half * np.log(threshold / 2) - threshold / 2 - special.gammaln(half)
        return float((1 - dimension / threshold) * np.exp(log_density))

    def kummer(rate: float) -> float:
        return float(special.hyp1f1(-rate, half, max(threshold, 0.01) / 2))

    high = 1e-3
    while kummer(high) > 0:
        high *= 2
    return float(optimize.brentq(kummer, 0, high, xtol=1e-16))


def expected_crossings(search: Search, threshold: float) -> float:
    reach = float(special.logit(search.last / search.n))
    if search.model.shape is not STEP:  # a smooth process: Rice's formula
        return float(2 * reach * np.sqrt(3) / (2 * np.pi) * np.exp(-threshold / 2))
    # Siegmund's ν(x) discounts the crossings that fall between two observations.
    times = reach * (np.arange(400) + 0.5) / 400
    half_x = np.sqrt(max(threshold, 0.01) / search.n) * np.cosh(times / 2)
    below, density = special.ndtr(half_x), np.exp(-(half_x**2) / 2) / np.sqrt(2 * np.pi)
    nu = (below - 0.5) / half_x / (half_x * below + density)
    return float(2 * reach * nu.mean() * _escape_rate(threshold, search.model.dimension))


def extend_tail(proxy_tail: float, proxy: Search, search: Search, threshold: float) -> float:
    """P(max LR > threshold) for `search`, from the same for its proxy."""
    if proxy.n == search.n:
        return proxy_tail
    missing = max(expected_crossings(search, threshold) - expected_crossings(proxy, threshold), 0)
    return float(proxy_tail - (1 - proxy_tail) * np.expm1(-missing))
