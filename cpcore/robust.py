"""The robust test: a CUSUM of the model's scores over their long-run variance, calibrated by bootstrap.

The bootstrap passes resampled innovations through a fitted autoregression, and repeats the whole
estimation in each replicate. So it answers for dependence, for the shape of the noise, and for the error
in estimating both.
"""

from dataclasses import dataclass

import numpy as np

from cpcore import engine
from cpcore.arrays import TINY, Floats, centre, inner, is_negligible, kurtosis, mad
from cpcore.autoregression import inflation, lag_polynomial, long_run_variance, partial_autocorrelations
from cpcore.calibration import VALUES_BUDGET, Calibration, from_simulation, resamples_for
from cpcore.long_series import proxy_of
from cpcore.models.gaussian import PERFECT_FIT
from cpcore.noise import autoregress
from cpcore.search import Search
from cpcore.simulation import Simulation

LEAST_LENGTH = 10
RESAMPLES = 1_999
WILD = 4.5  # robust standard deviations from the fit
# The memory fitted with no change gives the right size; that fitted round a change keeps the power when
# a short series has a large one. This share of the first keeps most of both.
NULL_SHARE = 0.75


def default_min_segment(n: int) -> int:
    """n/20, so that one odd value is not a segment; at most 25, so that a late change is still seen."""
    return max(min(n // 20, 25), min(5, n // 4), 2)


def tamed_scores(x: Floats, search: Search) -> list[Floats]:
    """The model's scores less their no-change fit, with a few wild values put back on that fit.

    Wildness is judged against the no-change fit, since judging it against the best change would flatter
    that change. But a value that the change explains is left alone, and so are all but a few of the rest.
    """
    shape, tamed = search.model.shape, []
    for score in search.model.scores(x, search.known):
        flat = shape.flatten(score)
        if is_negligible(flat, x):
            flat = np.zeros_like(flat)
        elif mad(score)[0] > 0:  # rare counts are not outliers
            distance, unexplained = np.abs(flat), np.abs(shape.best_fit(flat, search.min_segment)[1])
            wild = np.flatnonzero(distance > WILD * max(mad(flat)[0], flat.std() / 2))
            wild = wild[unexplained[wild] > distance[wild] / 2]
            flat[wild[np.argsort(-distance[wild])[: search.min_segment // 2]]] = 0
        tamed.append(shape.flatten(flat))
    return tamed


def studentised_profile(flat: Floats, search: Search) -> Floats:
    shape = search.model.shape
    gain, residuals = shape.best_fit(flat, search.min_segment)
    floor = PERFECT_FIT * inner(flat, flat) + TINY
    return gain / np.maximum(long_run_variance(residuals, shape.parameters + 1), floor)


@dataclass(frozen=True, eq=False)
class _Sieve:
    """An autoregression fitted to one score."""

    polynomial: Floats
    innovations: Floats
    inflation: float


def _fit_sieve(flat: Floats, search: Search) -> _Sieve:
    shape = search.model.shape
    residuals = shape.best_fit(flat, search.min_segment)[1]
    # After a perfect fit all of the apparent memory is the change, and what is left to ask is whether
    # shuffled values would fit as well.
    partial = np.zeros(1)
    if not is_negligible(residuals, flat):
        partial = partial_autocorrelations(residuals, shape.parameters + 1)
        # Spare lags only where the residuals show memory: elsewhere they would just be fitting the change.
        order = 2 * int(np.count_nonzero(partial)) - 1
        partial += NULL_SHARE * (partial_autocorrelations(flat, shape.parameters, order) - partial)
    polynomial = lag_polynomial(partial)
    return _Sieve(polynomial, centre(np.convolve(flat, polynomial, "valid")), float(inflation(partial)[0]))


def bootstrap(scores: list[Floats], search: Search, alpha: float, seed: int) -> Calibration:
    sieves = [_fit_sieve(flat, search) for flat in scores]
    available = min(len(sieve.innovations) for sieve in sieves)
    # A proxy must be long enough to hold its share of rare large values, such as sparse counts.
    proxy = proxy_of(search, min(20 * max(kurtosis(sieve.innovations) for sieve in sieves), 100_000))
    warm_up = int(min(20 + 3 * max(sieve.inflation for sieve in sieves), proxy.n + 50))

    def task(rng: np.random.Generator, rows: int) -> Floats:
        # Counted from the end, so that every score's innovation comes from the same moment.
        picks = rng.integers(-available, 0, (rows, warm_up + proxy.n))
        profile = np.zeros((rows, proxy.n - 1))
        for sieve in sieves:
            series = autoregress(sieve.innovations[picks], sieve.polynomial)[:, warm_up:]
            profile += studentised_profile(search.model.shape.flatten(series), proxy)
        searched = proxy.searched(profile)
        return np.column_stack([searched.max(axis=-1), searched.argmax(axis=-1) + proxy.first])

    total = resamples_for(alpha, min(RESAMPLES, int(VALUES_BUDGET / proxy.n / len(sieves))))
    found = engine.run(task, proxy.n + warm_up, total, seed)
    return from_simulation(
        "bootstrap", Simulation(found[:, 0], found[:, 1].astype(np.intp)), proxy, search, alpha
    )
