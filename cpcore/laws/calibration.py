"""Thresholds and p-values: the null distribution of max LR, by each method."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from cpcore import engine
from cpcore.arrays import TINY, Floats
from cpcore.engine import Rng
from cpcore.laws import exact
from cpcore.laws.long_series import expected_crossings, extend_tail, proxy_of
from cpcore.laws.simulation import TIE, Simulation, make_process, maxima
from cpcore.models.base import Process, Sigma
from cpcore.models.mean import MEAN
from cpcore.search import Search, planned_search
from cpcore.validation import level_of_test, numbers, one_of

METHODS = ("auto", "exact", "monte-carlo", "gumbel", "bonferroni", "2logn")
RESAMPLES = 10_000
VALUES_BUDGET = 4e7  # simulated values that "auto" may spend: about a second
FAR_TAIL = 90.0  # beyond this LR, where p is below 10⁻¹⁶, the crossing rate stands in for the recursion


@dataclass(frozen=True)
class Calibration:
    method: str
    threshold: float
    tail: Callable[[float], float]
    """P(max LR ≥ statistic) under the null."""
    resamples: int = 0

    def pvalue(self, statistic: float) -> float:
        return min(max(self.tail(statistic), TINY), 1.0) if statistic > 0 else 1.0


def has_exact_law(search: Search) -> bool:
    return search.model is MEAN and isinstance(search.known.sigma, float)


def calibrate(
    search: Search, process: Process, alpha: float, method: str, seed: int, resamples: int | None = None
) -> Calibration:
    search = search.standardised()
    one_of(method, "method", METHODS)
    if method == "auto" and has_exact_law(search):
        return exact_calibration(search, proxy_of(search), alpha)
    if method == "auto":
        proxy = proxy_of(search, _settling_length(search, process))
        total = resamples or resamples_for(alpha, min(RESAMPLES, int(VALUES_BUDGET / proxy.n)))
        simulation, unit = maxima(proxy, process, total, seed), search.model.null_mean(process)
        return from_simulation("monte-carlo", simulation, proxy, search, alpha, unit)
    if method == "monte-carlo":
        simulation = maxima(search, process, resamples or resamples_for(alpha, RESAMPLES), seed)
        return from_simulation(method, simulation, search, search, alpha)
    if method == "exact":
        _check_exact(search)
        return exact_calibration(search, search, alpha)
    if method == "gumbel":
        return _gumbel(search, alpha)
    _require(search.model.contrasts is not None, method, "the mean, slope and ar1 models")
    if method == "bonferroni":
        return _bonferroni(search, alpha)
    # 2 log n is a threshold with no level, so the p-value is the calibrated one.
    calibrated = calibrate(search, process, alpha, "auto", seed, resamples)
    return replace(calibrated, method=method, threshold=2 * math.log(search.n))


def _require(condition: bool, method: str, cases: str) -> None:
    if not condition:
        raise ValueError(f"method={method!r} applies only to {cases}; use method='auto'.")


def _check_exact(search: Search) -> None:
    _require(has_exact_law(search), "exact", "the mean model with sigma known")
    _require(search.n <= exact.LONGEST, "exact", f"n up to {exact.LONGEST:,}")


def resamples_for(alpha: float, usual: int) -> int:
    """The usual number, or more if too few of those would lie beyond the threshold."""
    if alpha < 1e-5:
        raise ValueError(f"alpha={alpha:g} is too small to calibrate by simulation; use 1e-05 or more.")
    return max(usual, math.ceil(10 / alpha) - 1)


def _settling_length(search: Search, process: Process) -> float:
    """How long a proxy must be for its middle to be Gaussian: rare counts and high φ take longer."""
    if search.model.counts:
        return 200 / process.rate
    return 300 * (max(process.noise.phi, 0) / (1 - process.noise.phi)) ** 2


def from_simulation(
    method: str, simulation: Simulation, proxy: Search, search: Search, alpha: float, unit: float = 1.0
) -> Calibration:
    """`simulation` is of `proxy`. Far from the ends, the statistic is `unit` times a χ²."""
    total = len(simulation.statistic)

    def tail(statistic: float) -> float:
        as_large = int(np.count_nonzero(simulation.statistic * (1 + TIE) >= statistic))
        return extend_tail((as_large + 1) / (total + 1), proxy, search, statistic / unit)

    low = float(simulation.threshold(alpha).value)
    if proxy.n == search.n:
        return Calibration(method, low, tail, total)
    high = float(simulation.statistic.max()) + 100
    threshold = low if tail(low) <= alpha else optimize.brentq(lambda c: tail(c) - alpha, low, high)
    return Calibration(f"{method}+asymptotic", float(threshold), tail, total)


def exact_tail(search: Search, proxy: Search, statistic: float) -> float:
    if statistic > FAR_TAIL:
        return float(exact.two_sided_tail(math.sqrt(statistic))) + expected_crossings(search, statistic)
    return extend_tail(exact.tail(proxy.n, proxy.min_segment, statistic), proxy, search, statistic)


@lru_cache(maxsize=1024)
def exact_calibration(search: Search, proxy: Search, alpha: float) -> Calibration:
    tail = partial(exact_tail, search, proxy)

    def rough(c: float) -> float:
        return 1 - (1 - float(exact.two_sided_tail(math.sqrt(c)))) * math.exp(-expected_crossings(search, c))

    def miss(bar: float) -> float:  # nearly linear in √c, so that a few recursions find its root
        return float(special.ndtri(min(tail(bar * bar), 1 - 1e-16) / 2) - special.ndtri(alpha / 2))

    start = math.sqrt(optimize.brentq(lambda c: rough(c) - alpha, 0, 2 * FAR_TAIL, xtol=1e-300, rtol=1e-4))
    bar = optimize.newton(miss, start, x1=start * 1.01, tol=1e-5)
    return Calibration("exact" if proxy.n == search.n else "exact+asymptotic", float(bar * bar), tail)


def _gumbel(search: Search, alpha: float) -> Calibration:
    _require(search.model is MEAN, "gumbel", "the mean model")
    _require(search.n >= 16, "gumbel", "n of 16 or more, where log log log n is positive")
    log_log = math.log(math.log(search.n))
    scale = (2 * log_log) ** -0.5
    centre = 1 / scale + scale * math.log(log_log) / 2
    constant = 2 / math.sqrt(math.pi)
    bar = max(centre - scale * math.log(-math.log1p(-alpha) / constant), 0)
    return Calibration(
        "gumbel", bar**2, lambda c: -math.expm1(-constant * math.exp((centre - math.sqrt(c)) / scale))
    )


def _bonferroni(search: Search, alpha: float) -> Calibration:
    known, n, tests = search.known, search.n, search.last - search.first + 1
    plugged_in = known.sigma == "mad" or ("phi" in search.model.options and known.phi is None)
    _require(not plugged_in, "bonferroni", "tests with no plug-in estimate (the MAD, or phi)")
    if known.sigma is not None:
        threshold = float(special.chdtri(1, alpha / tests))
        return Calibration("bonferroni", threshold, lambda c: tests * float(special.chdtrc(1, c)))
    half_df = (n - search.model.shape.parameters - 1) / 2  # at a fixed τ, RSS₁/RSS₀ is Beta(df/2, 1/2)
    threshold = -n * math.log(special.betaincinv(half_df, 0.5, alpha / tests))
    return Calibration(
        "bonferroni", threshold, lambda c: tests * float(special.betainc(half_df, 0.5, math.exp(-c / n)))
    )


def threshold(
    n: int,
    model: str = "mean",
    *,
    alpha: float = 0.05,
    min_segment: int | None = None,
    sigma: Sigma = 1.0,
    method: str = "auto",
    mean: float | None = None,
    phi: float | None = None,
    rate: float = 1.0,
    n_resamples: int | None = None,
    rng: Rng = 0,
) -> float:
    """The value that max LR exceeds with probability `alpha` when nothing changes.

    `sigma`, `mean` and `phi` say what the test knows, as in `lr_profile`; `rate` is the mean of counts.
    """
    search = planned_search(n, model, min_segment, sigma, mean, phi)
    process = make_process(search.n, 0.0, None, None, rate, phi)
    return calibrate(
        search, process, level_of_test(alpha), method, engine.as_seed(rng), n_resamples
    ).threshold


def tail_probability(n: int, statistic: ArrayLike, *, min_segment: int | None = None) -> float | Floats:
    """P(max LR > statistic) with no change, for the mean model with σ known: a threshold's true size.

    Exact up to n = 2,000, and within 2% of the probability beyond. `statistic` may be an array.
    """
    search = planned_search(n, "mean", min_segment, 1.0, None, None)
    law = Calibration("exact", math.nan, partial(exact_tail, search, proxy_of(search)))
    return np.asarray(np.vectorize(law.pvalue, otypes=[float])(numbers(statistic, "statistic")))[()]
