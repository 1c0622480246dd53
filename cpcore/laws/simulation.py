"""Simulated series, and what the test makes of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cpcore import engine
from cpcore.arrays import Floats, Ints
from cpcore.engine import Progress, Rng
from cpcore.models.base import Model, Process, Sigma
from cpcore.models.noise import Noise, draw_noise
from cpcore.models.poisson import LARGEST_RATE
from cpcore.search import Search, find_model, planned_search
from cpcore.validation import level_of_test, number, whole_number

TIE = 1e-9  # statistics closer than this, relatively, are equal but for rounding


@dataclass(frozen=True, eq=False)
class Estimate:
    """A simulated figure and its Monte Carlo standard error."""

    value: float | Floats
    error: float | Floats


@dataclass(frozen=True, eq=False)
class Simulation:
    """One entry for each simulated series: its largest LR, and the τ at which that falls."""

    statistic: Floats
    tau: Ints

    def threshold(self, alpha: float = 0.05) -> Estimate:
        """The value that a share `alpha` of the statistics exceed."""
        ordered, total = np.sort(self.statistic)[::-1], len(self.statistic)
        rank = int(level_of_test(alpha) * (total + 1) + TIE)
        if rank < 1:
            raise ValueError(f"alpha={alpha:g} is too small for {total} series; raise n_resamples.")
        # The rank of the true quantile is binomial; the local spacing turns its error into LR units.
        spread = np.sqrt(total * alpha * (1 - alpha))
        high, low = max(int(rank - 2 * spread), 1), min(int(np.ceil(rank + 2 * spread)), total)
        error = spread * (ordered[high - 1] - ordered[low - 1]) / max(low - high, 1)
        return Estimate(float(ordered[min(rank, total) - 1]) * (1 + TIE), float(error))

    def rate(self, threshold: float) -> Estimate:
        """The share of series whose statistic exceeds `threshold`."""
        return proportion(float(np.mean(self.statistic > threshold)), len(self.statistic))


def proportion(share: float | Floats, total: int) -> Estimate:
    return Estimate(share, np.sqrt(share * (1 - share) / total))


def make_process(
    n: int, size: float, tau: int | None, noise: Noise | None, rate: float, phi: float | None = None
) -> Process:
    """Check the arguments that describe simulated data. A test's known `phi` is the default noise's too."""
    if not isinstance(noise, Noise | None):
        raise ValueError(f"noise must be a cpcore.Noise or None, not {noise!r}.")
    return Process(
        noise=noise or Noise(phi=phi or 0.0),
        rate=number(rate, "rate", 0, LARGEST_RATE + 1),
        tau=n // 2 if tau is None else whole_number(tau, "tau", 1, n - 1),
        size=number(size, "size"),
    )


def draw(model: Model, process: Process, rng: np.random.Generator, rows: int, n: int) -> Floats:
    if not process.fixed_total:
        return model.generate(draw_noise(process.noise, rng, rows, n), process)
    total = round(process.rate * n)
    if process.rate > 8:
        return rng.multinomial(total, np.full(n, 1 / n), rows).astype(np.float64)
    cells = rng.integers(n, size=(rows, total)) + n * np.arange(rows)[:, np.newaxis]
    return np.bincount(cells.ravel(), minlength=rows * n).reshape(rows, n).astype(np.float64)


def _maxima(search: Search, process: Process, total: int, seed: int) -> Simulation:
    def task(rng: np.random.Generator, rows: int) -> Floats:
        x = draw(search.model, process, rng, rows, search.n)
        profile = search.searched(search.model.profile(x, search.known))
        best = profile.argmax(axis=-1)
        return np.column_stack([profile[np.arange(rows), best], best + search.first])

    found = engine.run(task, search.n, total, seed)
    statistic, tau = found[:, 0].copy(), found[:, 1].astype(np.intp)
    statistic.flags.writeable = tau.flags.writeable = False  # the cache hands out these very arrays
    return Simulation(statistic, tau)


_cached_maxima = lru_cache(maxsize=256)(_maxima)


def maxima(search: Search, process: Process, total: int, seed: int) -> Simulation:
    total = whole_number(total, "n_resamples", 1)
    shareable = total <= 20_000 and search.model.shape.times is None  # a user's times are not for others
    return (_cached_maxima if shareable else _maxima)(search, process, total, seed)


def simulate(
    n: int,
    model: str = "mean",
    *,
    size: float = 0.0,
    tau: int | None = None,
    n_resamples: int = 10_000,
    min_segment: int | None = None,
    sigma: Sigma = 1.0,
    mean: float | None = None,
    phi: float | None = None,
    noise: Noise | None = None,
    rate: float = 1.0,
    rng: Rng = 0,
    progress: Progress | None = None,
) -> Simulation:
    """Test the series that `simulate_series` draws for the same arguments, without keeping them.

    `sigma`, `mean` and `phi` say what the test knows, as in `lr_profile`. With `sigma` a number, `size`
    is in its units. The noise is Gaussian unless given, and AR(1) if `phi` is.
    """
    search = planned_search(n, model, min_segment, sigma, mean, phi)
    process = make_process(search.n, number(size, "size") / unit_of(sigma), tau, noise, rate, phi)
    with engine.reporting(progress):
        return maxima(search, process, n_resamples, engine.as_seed(rng))


def unit_of(sigma: Sigma) -> float:
    return 1.0 if sigma is None or isinstance(sigma, str) else float(sigma)


def simulate_null(
    n: int,
    model: str = "mean",
    *,
    n_resamples: int = 10_000,
    min_segment: int | None = None,
    sigma: Sigma = 1.0,
    mean: float | None = None,
    phi: float | None = None,
    noise: Noise | None = None,
    rate: float = 1.0,
    rng: Rng = 0,
    progress: Progress | None = None,
) -> Simulation:
    """The largest LR, and its location, in each of `n_resamples` series with no change."""
    return simulate(
        n,
        model,
        n_resamples=n_resamples,
        min_segment=min_segment,
        sigma=sigma,
        mean=mean,
        phi=phi,
        noise=noise,
        rate=rate,
        rng=rng,
        progress=progress,
    )


def simulate_series(
    n: int,
    model: str = "mean",
    *,
    size: float = 0.0,
    tau: int | None = None,
    n_series: int = 1,
    noise: Noise | None = None,
    rate: float = 1.0,
    rng: Rng = 0,
) -> Floats:
    """An array of `n_series` rows, each with a change of `size` after `tau` (by default n // 2) points.

    Before the change the mean is 0 and σ is 1, or counts have mean `rate`. `size` is added to whatever
    the model changes: the mean, the rate, σ, the mean and σ, or the slope.
    """
    chosen, n = find_model(model), whole_number(n, "n", 2)
    process = make_process(n, size, tau, noise, rate)
    total, seed = whole_number(n_series, "n_series", 1), engine.as_seed(rng)
    return engine.run(lambda stream, rows: draw(chosen, process, stream, rows, n), n, total, seed)


def simulate_min_segments(
    n: int, min_segments: Sequence[int], *, n_resamples: int = 10_000, rng: Rng = 0
) -> list[Simulation]:
    """`simulate_null` for the mean model at each of several minimum segments, in a single pass."""
    search = planned_search(n, "mean", None, 1.0, None, None)
    segments = np.array([whole_number(m, "each of min_segments", 1, n // 2) for m in min_segments])
    edges, order = np.unique(segments, return_inverse=True)

    def task(stream: np.random.Generator, rows: int) -> Floats:
        profile = search.model.profile(stream.standard_normal((rows, n)), search.known)
        best, found, each = np.zeros((rows, 2)), [], np.arange(rows)
        # Outward from the centre, each minimum segment adds one ring of splits to the previous one's.
        for outer, within in zip(edges[::-1], [n // 2 + 1, *edges[:0:-1]], strict=True):
            for first, stop in ((outer, within), (n - within + 1, n - outer + 1)):
                tau = profile[:, first - 1 : stop - 1].argmax(axis=-1) + first
                rival = np.column_stack([profile[each, tau - 1], tau])
                best = np.where(rival[:, :1] > best[:, :1], rival, best)
            found.append(best)
        return np.stack(found[::-1], axis=1)

    found = engine.run(task, n, whole_number(n_resamples, "n_resamples", 1), engine.as_seed(rng))
    return [Simulation(found[:, i, 0], found[:, i, 1].astype(np.intp)) for i in order]
