"""Power, and what follows from it: how many observations, and how small a change."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from cpcore import engine
from cpcore.arrays import TINY, Floats
from cpcore.engine import Progress, Rng
from cpcore.laws import exact
from cpcore.laws.calibration import calibrate, exact_tail, has_exact_law
from cpcore.laws.long_series import OVERSHOOT, proxy_of, proxy_position
from cpcore.laws.simulation import Estimate, make_process, proportion, unit_of
from cpcore.models.base import Process, Sigma
from cpcore.models.noise import Noise, draw_noise
from cpcore.search import Search, planned_search
from cpcore.validation import level_of_test, number, numbers, one_of, whole_number

METHODS = ("auto", "exact", "monte-carlo", "noncentral", "bound")


def power_curve(search: Search, threshold: float, tau: int) -> Callable[[Floats], Floats]:
    """Power against √ν for the mean model with σ known: exact, or from a proxy for a long series."""
    proxy = proxy_of(search)
    if proxy.n == search.n:
        return exact.crossing_curve(search.n, search.min_segment, threshold, tau)
    # The proxy's steps at the change are coarser, which a slightly lower barrier makes up for.
    position = proxy_position(tau, search.n, proxy.n)
    coarser = 1 / _precision(proxy.n, position) - 1 / _precision(search.n, tau)
    lowered = max(math.sqrt(threshold) - OVERSHOOT * coarser, 1e-3) ** 2
    curve = exact.crossing_curve(proxy.n, proxy.min_segment, lowered, position)
    quiet = (1 - exact_tail(search, proxy, threshold)) / max(1 - float(curve(np.zeros(()))), TINY)
    return lambda shift: 1 - (1 - curve(shift)) * quiet


def _precision(n: int, tau: int) -> float:
    """√ν for a change of one σ."""
    return math.sqrt(tau * (n - tau) / n)


def _nearest_searched(search: Search, tau: int) -> tuple[int, float]:
    """The searched split nearest a change at `tau`, and the mean of its CUSUM for a change of one σ.

    All that the search can see of a change beyond its reach passes through that split.
    """
    nearest = min(max(tau, search.first), search.last)
    early, late = sorted((tau, nearest))
    return nearest, early * (search.n - late) / search.n / _precision(search.n, nearest)


def power(
    n: int,
    size: ArrayLike,
    *,
    tau: int | None = None,
    alpha: float = 0.05,
    min_segment: int | None = None,
    sigma: Sigma = 1.0,
    method: str = "auto",
    model: str = "mean",
    **simulation: Any,
) -> float | Floats:
    """The chance of detecting a change of `size` after `tau` (by default n // 2) points.

    For the mean model with σ known, "noncentral" is the lower bound from LR at the true τ alone, and
    "bound" the chapter's exponential bound on that, NaN where it is undefined. Other tests are simulated,
    and `simulation` takes the further options of `simulate_power`. `size` may be an array.
    """
    one_of(method, "method", METHODS)
    search = planned_search(n, model, min_segment, sigma, simulation.get("mean"), simulation.get("phi"))
    solvable = has_exact_law(search) and simulation.get("noise") in (None, Noise())
    if method == "monte-carlo" or (method == "auto" and not solvable):
        return simulate_power(
            n, size, tau=tau, alpha=alpha, min_segment=min_segment, sigma=sigma, model=model, **simulation
        ).value
    if not solvable:
        raise ValueError(
            f"method={method!r} needs the mean model, sigma known and Gaussian noise; use 'auto'."
        )
    if unknown := set(simulation) - set(simulate_power.__kwdefaults__ or ()):
        raise TypeError(f"power() got an unexpected keyword argument {unknown.pop()!r}")

    nearest, precision = _nearest_searched(search, make_process(search.n, 0.0, tau, None, 1.0).tau)
    shift = np.abs(numbers(size, "size")) / unit_of(sigma) * precision
    threshold = calibrate(
        search, Process(), level_of_test(alpha), "exact" if method == "exact" else "auto", 0
    ).threshold
    if method == "exact":
        return exact.crossing_curve(search.n, search.min_segment, threshold, nearest)(shift)[()]
    if method == "auto":
        return np.asarray(power_curve(search, threshold, nearest)(shift))[()]
    if method == "noncentral":
        return exact.two_sided_tail(math.sqrt(threshold), shift)[()]
    nu = np.minimum(shift, 1e6) ** 2
    return np.where(nu > threshold - 1, -np.expm1(-((1 + nu - threshold) ** 2) / (4 + 8 * nu)), np.nan)[()]


def simulate_power(
    n: int,
    size: ArrayLike,
    *,
    tau: int | None = None,
    alpha: float = 0.05,
    min_segment: int | None = None,
    sigma: Sigma = 1.0,
    model: str = "mean",
    mean: float | None = None,
    phi: float | None = None,
    noise: Noise | None = None,
    rate: float = 1.0,
    n_resamples: int = 10_000,
    rng: Rng = 0,
    progress: Progress | None = None,
) -> Estimate:
    """Power by simulation, with its error. Every size is tried on the same noise, so curves are smooth.

    The threshold is the one for the model's own null; `size` is as in `simulate`.
    """
    search = planned_search(n, model, min_segment, sigma, mean, phi)
    process = make_process(search.n, 0.0, tau, noise, rate, phi)
    sizes = numbers(size, "size") / unit_of(sigma)
    total, seed = whole_number(n_resamples, "n_resamples", 1), engine.as_seed(rng)
    linear = search.known.sigma == 1 and ("phi" not in search.model.options or phi is not None)
    count = _count_by_interval if linear else _count_by_size
    with engine.reporting(progress):
        null = make_process(search.n, 0.0, None, None, rate, phi)
        with engine.stage(0, 0.5):
            threshold = calibrate(search, null, level_of_test(alpha), "auto", seed + 1).threshold

        def task(stream: np.random.Generator, rows: int) -> Floats:
            draws = draw_noise(process.noise, stream, rows, search.n)
            return count(search, process, draws, sizes.ravel(), threshold)

        with engine.stage(0.5, 1):
            detections = sum(engine.blocks(task, search.n, total, seed), np.zeros(sizes.size))
    return proportion((detections.reshape(sizes.shape) / total)[()], total)


def _count_by_size(search: Search, process: Process, noise: Floats, sizes: Floats, limit: float) -> Floats:
    def detections(size: float) -> int:
        x = search.model.generate(noise.copy(), replace(process, size=size))
        return int((search.searched(search.model.profile(x, search.known)).max(axis=-1) > limit).sum())

    return np.array([detections(size) for size in sizes], dtype=np.float64)


def _count_by_interval(
    search: Search, process: Process, noise: Floats, sizes: Floats, limit: float
) -> Floats:
    """With linear contrasts, the sizes that a series misses form an interval: one pass serves all."""
    contrasts = search.model.contrasts
    assert contrasts is not None  # every model with a known σ has them
    signal = search.model.generate(np.zeros(search.n), replace(process, size=1.0))
    gain = search.searched(contrasts(signal, search.known))
    gain = np.where(np.abs(gain) > 1e-100, gain, 1e-100)
    middle, reach = search.searched(contrasts(noise, search.known)) / -gain, math.sqrt(limit) / np.abs(gain)
    low, high = (middle - reach).max(axis=-1, keepdims=True), (middle + reach).min(axis=-1, keepdims=True)
    return np.asarray(((sizes < low) | (sizes > high)).sum(axis=0), dtype=np.float64)


def smallest_change(
    n: int,
    *,
    power: float = 0.8,
    tau: int | None = None,
    alpha: float = 0.05,
    min_segment: int | None = None,
    sigma: float = 1.0,
) -> float:
    """The smallest change in mean that `n` observations detect with probability `power`."""
    search = planned_search(n, "mean", min_segment, number(sigma, "sigma", 0), None, None)
    target = number(power, "power", level_of_test(alpha), 1)
    nearest, precision = _nearest_searched(search, make_process(search.n, 0.0, tau, None, 1.0).tau)
    curve = power_curve(search, calibrate(search, Process(), alpha, "auto", 0).threshold, nearest)
    return sigma * invert(curve, target, 30) / precision


def invert(increasing: Callable[[Floats], Floats], target: float, high: float) -> float:
    """Where `increasing` reaches `target`, or 0 if it starts there."""

    def shortfall(value: float) -> float:
        return target - float(increasing(np.asarray(value)))

    return float(optimize.brentq(shortfall, 0, high)) if shortfall(0) > 0 else 0.0


def sample_size(
    size: float, *, power: float = 0.8, fraction: float = 0.5, alpha: float = 0.05, sigma: float = 1.0
) -> int:
    """The fewest observations that detect a change in mean of `size`, a `fraction` of the way through."""
    fraction, ratio = (
        number(fraction, "fraction", 0, 1),
        abs(number(size, "size")) / number(sigma, "sigma", 0),
    )
    if min(ratio, 1) ** 2 * fraction * (1 - fraction) < 1e-11:
        raise ValueError("size is too small beside sigma, or fraction too near an end, for any real series.")

    def excess(n: int) -> float:
        """How many times larger than `size` the smallest detectable change is."""
        tau = min(max(int(fraction * n + 1e-9), 1), n - 1)
        return smallest_change(n, power=power, tau=tau, alpha=alpha) / ratio

    n = 100
    for _ in range(4):  # the smallest change falls nearly as 1/√n, so this lands close
        n = max(2, math.ceil(n * excess(n) ** 2))
    low, high, stride = n - 1, n, 1
    while excess(high) > 1:
        low, high, stride = high, high + stride, 2 * stride
    while low > 1 and excess(low) <= 1:
        low, high, stride = max(low - stride, 1), low, 2 * stride
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if excess(middle) > 1 else (low, middle)
    return high
