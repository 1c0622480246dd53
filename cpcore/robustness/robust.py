"""The robust test: a CUSUM of the model's scores over their long-run variance, calibrated by bootstrap.

The bootstrap passes resampled innovations through a fitted autoregression, and repeats the whole
estimation in each replicate. So it answers for dependence, for the shape of the noise, and for the error
in estimating them. Where the spread changes, the statistic is discounted to what a steady spread would give.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cpcore import engine
from cpcore.arrays import TINY, Floats, Ints, centre, inner, is_negligible, kurtosis, mad, splits
from cpcore.laws.calibration import VALUES_BUDGET, Calibration, from_simulation, resamples_for
from cpcore.laws.long_series import proxy_of
from cpcore.laws.simulation import Simulation
from cpcore.models.gaussian import PERFECT_FIT
from cpcore.models.noise import autoregress
from cpcore.robustness.autoregression import inflation, lag_polynomial, partial_autocorrelations
from cpcore.robustness.drift import is_firm
from cpcore.robustness.scale import discount, scale_round
from cpcore.robustness.spikes import despike
from cpcore.search import Search

LEAST_LENGTH = 10
RESAMPLES = 1_999
# The memory fitted with no change gives the right size; that fitted round a change keeps the power when
# a short series has a large one. This share of the first keeps most of both.
NULL_SHARE = 0.75
CHANCE_GAIN = 40.0  # in variances: more than heavy tails give a split by chance
HANDICAP = 6.0  # of LR, for each factor of e by which a segment falls short of the usual minimum
NO_SPIKES = np.zeros(0, dtype=np.intp)


def default_min_segment(n: int) -> int:
    """n/20, so that one odd value is not a segment; at most 25, so that a late change is still seen."""
    return max(min(n // 20, 25), min(5, n // 4), 2)


def without_spikes(x: Floats, search: Search) -> tuple[Floats, Ints]:
    model = search.model
    clock = model.shape.clock(len(x)) if model.shape.parameters > 1 else None
    return despike(x, clock, lambda values: model.scores(values, search.known)[0] if model.counts else values)


def flat_scores(x: Floats, search: Search) -> list[Floats]:
    """The model's scores, less their fit with no change."""
    flats = map(search.model.shape.flatten, search.model.scores(x, search.known))
    return [np.zeros_like(flat) if is_negligible(flat, x) else flat for flat in flats]


def _studentised(flat: Floats, search: Search) -> Floats:
    shape, n = search.model.shape, flat.shape[-1]
    gain, tau, residuals = shape.best_fit(flat, search.min_segment)
    # However long the memory, k values cannot vary more than k times as much as independent ones.
    memory = np.minimum(
        inflation(partial_autocorrelations(residuals, shape.parameters + 1)), tau * (n - tau) / n
    )
    variance = inner(residuals, residuals) / (n - shape.parameters - 1) * memory
    return np.asarray(gain / np.maximum(variance, PERFECT_FIT * inner(flat, flat) + TINY))


def robust_profile(scores: list[Floats], search: Search, scale: Floats | None = None) -> Floats:
    """`scale` is the noise's local SD, if that varies."""
    profile = sum((_studentised(flat, search) for flat in scores[1:]), _studentised(scores[0], search))
    if scale is not None:
        profile /= discount(scale, search.model.shape)
    if (short := search.usual_segment - 1) > 0:
        handicap = HANDICAP * np.log(search.usual_segment / splits(search.usual_segment))
        profile[..., :short] = np.maximum(profile[..., :short] - handicap, 0)
        profile[..., -short:] = np.maximum(profile[..., -short:] - handicap[::-1], 0)
    return profile


@dataclass(frozen=True, eq=False)
class Sieve:
    """An autoregression fitted to one score."""

    polynomial: Floats
    innovations: Floats
    """Divided by their local scale."""
    scale: Floats
    inflation: float


def null_memory(flat: Floats, residuals: Floats, search: Search, share: float = NULL_SHARE) -> Floats:
    """The partial autocorrelations that the bootstrap gives its series."""
    parameters = search.model.shape.parameters
    if search.model.spreads:  # however large the change, this statistic levels off, and must stay in reach
        share /= 3
    partial = partial_autocorrelations(residuals, parameters + 1)
    # Spare lags only where the residuals show memory: elsewhere they would just be fitting the change.
    order = 2 * np.count_nonzero(partial, axis=-1, keepdims=True) - 1
    return partial + share * (partial_autocorrelations(flat, parameters, order) - partial)


def _shocks(residuals: Floats, polynomial: Floats) -> Floats:
    shocks = np.convolve(residuals, polynomial, "valid")
    return np.append(residuals[: len(polynomial) - 1] * shocks.std() / residuals.std(), shocks)


def fit_sieve(flat: Floats, search: Search, share: float = NULL_SHARE, spikes: Ints = NO_SPIKES) -> Sieve:
    _, tau, residuals = search.model.shape.best_fit(flat, search.min_segment)
    if is_negligible(residuals, flat):
        # All of the apparent memory is the change. It remains to ask whether shuffled values fit as well.
        return Sieve(np.ones(1), flat, np.ones_like(flat), 1.0)
    partial = null_memory(flat, residuals, search, share)
    own = lag_polynomial(partial_autocorrelations(residuals, search.model.shape.parameters + 1))
    # Where the spread is what is tested, no change means a steady one; and rare counts only seem to cluster.
    steady = search.model.spreads or mad(flat)[0] == 0
    scale = np.ones_like(flat) if steady else scale_round(_shocks(residuals, own), int(tau[0]), spikes)
    # What chance could have made of the change stays in the pool. A large one there would hide itself.
    change = flat - residuals
    pool = residuals + change * min(
        np.sqrt(CHANCE_GAIN * residuals.var() / (inner(change, change)[0] + TINY)), 1
    )
    innovations = centre(np.convolve(pool / scale, own, "valid"))
    return Sieve(lag_polynomial(partial), innovations, scale, float(inflation(partial)[0]))


def replicator(
    sieves: list[Sieve], search: Search
) -> tuple[Search, Callable[[np.random.Generator, int], list[Floats]]]:
    """The search, shortened if it is long, and a maker of rows of change-free scores for it."""
    available = min(len(sieve.innovations) for sieve in sieves)
    # A proxy must be long enough to hold its share of rare large values, such as sparse counts.
    proxy = proxy_of(search, min(20 * max(kurtosis(sieve.innovations) for sieve in sieves), 100_000))
    warm_up = int(min(20 + 3 * max(sieve.inflation for sieve in sieves), proxy.n + 50))

    def replicate(rng: np.random.Generator, rows: int) -> list[Floats]:
        # Counted from the end, so that every score's innovation comes from the same moment.
        picks = rng.integers(-available, 0, (rows, warm_up + proxy.n))
        return [autoregress(sieve.innovations[picks], sieve.polynomial)[:, warm_up:] for sieve in sieves]

    return proxy, replicate


def bootstrap(
    sieves: list[Sieve], search: Search, alpha: float, seed: int, most: int | None = None
) -> Calibration:
    proxy, replicate = replicator(sieves, search)

    def task(rng: np.random.Generator, rows: int) -> Floats:
        scores = list(map(proxy.model.shape.flatten, replicate(rng, rows)))
        return np.asarray(proxy.searched(robust_profile(scores, proxy)).max(axis=-1))

    total = resamples_for(alpha, min(most or RESAMPLES, int(VALUES_BUDGET / proxy.n / len(sieves))))
    found = engine.run(task, proxy.n + 30, total, seed)
    return from_simulation("bootstrap", Simulation(found, np.zeros(0, np.intp)), proxy, search, alpha)


def drift_explains(scores: list[Floats], sieves: list[Sieve], search: Search, tau: int) -> bool:
    """Whether slow drift with no change fits nearly as well as the change at `tau`."""
    return not any(
        is_firm(flat, sieve.scale, search.model.shape, tau, search.model.spreads)
        for flat, sieve in zip(scores, sieves, strict=True)
    )
