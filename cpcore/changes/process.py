"""The random part of the model, and a quick way to guess its parameters. With B the lag operator:

    drift  μ = η / (1 − B) + ζ / ((1 − B)(1 − ρB))      a wandering level, and a wandering slope
    noise  u = ε / (1 − φB)                             the irregular, with AR(1) memory

where η, ζ and ε are series of independent shocks.
"""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import fft

from cpcore.arrays import TINY, Bools, Floats, Ints

PHIS = (0.0, -0.4, 0.2, 0.35, 0.5, 0.65, 0.8)  # the values of φ; longer memory is left to the wandering level

# The drift's variances, relative to the irregular's, run from what n values can only just show to what
# swamps the noise. Over n values a walk's variance grows as n, and a wandering slope's as n³.
FAINTEST_LEVEL = 10  # over n²: the walk's whole variance is then ten times that of the noise's mean
FAINTEST_SLOPE = 300  # over n⁴: about as visible, once a line has been fitted
STRONGEST_DRIFT = 30  # beyond this the process with no irregular fits as well
LEVEL_POINTS, SLOPE_POINTS = 14, 22  # neighbours then differ threefold, which the likelihood hardly feels

# The periodogram is summed in bands, within which every spectrum is nearly flat.
GEOMETRIC_BANDS, EVEN_BANDS = 40, 20  # the first resolve the drift's low frequencies, and the second φ
CLOSE_SCORE = 1.5  # parameters: Whittle's likelihood may misjudge a process by about this much
MOST_CANDIDATES = 3  # each costs an exact likelihood

# Where Kolmogorov's integral is sampled. It only sets the unit of σ, so a rough one serves.
FREQUENCIES = np.linspace(0.05, np.pi - 0.05, 32)


class Process(NamedTuple):
    """The variances of ε, η and ζ, in proportion to each other, and φ. The default is white noise."""

    irregular: float = 1.0
    phi: float = 0.0
    level: float = 0.0
    slope: float = 0.0

    @property
    def drifts(self) -> bool:
        return bool(self.level or self.slope)

    @property
    def parameters(self) -> int:
        """How many are fitted besides σ, which stands for one of the variances."""
        return sum(each != 0 for each in self) - 1


def damping(n: int) -> float:
    """ρ = n/(n + 1): so near 1 that the slope wanders freely, and yet has a variance to start from."""
    return 1 - 1 / (n + 1)


def _spectra(processes: Floats, frequencies: Floats, rho: float) -> Floats:
    """f(ω) = σ²_ε/|1 − φz|² + (σ²_η + σ²_ζ/|1 − ρz|²)/|1 − z|², with z = exp(iω). A process is a row."""
    irregular, phi, level, slope = processes.T[:, :, np.newaxis]
    difference_gain = 4 * np.sin(frequencies / 2) ** 2  # |1 − z|²
    slope_gain = (1 - rho) ** 2 + rho * difference_gain  # |1 − ρz|²
    memory_gain = (1 - phi) ** 2 + phi * difference_gain  # |1 − φz|²
    drift = (level + slope / slope_gain) / difference_gain
    return np.asarray(irregular / memory_gain + drift)


@lru_cache(maxsize=4096)
def interpolation_variance(process: Process) -> float:
    """The variance of one value given all the others: the spectrum's harmonic mean (Kolmogorov's formula)."""
    spectrum = _spectra(np.array([process]), FREQUENCIES, rho=1)
    return float(1 / np.mean(1 / spectrum))


class Catalogue(NamedTuple):
    """The grid of processes for a series of one length, with what Whittle's likelihood needs of each."""

    processes: Floats
    band_starts: Floats
    inverse_spectra: Floats
    """1/f, for each process and band."""
    log_determinants: Floats
    """Σ log f over all frequencies, for each process."""
    components: Bools
    counts: Ints
    """Which of its fields each process has, with a row for each field; and how many."""


def level_variances(n: int) -> Floats:
    """Those that are tried for the wandering level of n values."""
    return np.geomspace(FAINTEST_LEVEL / n**2, STRONGEST_DRIFT, LEVEL_POINTS)


@lru_cache(maxsize=8)
def _catalogue(n: int) -> Catalogue:
    levels = (0, *level_variances(n))
    slopes = (0, *np.geomspace(FAINTEST_SLOPE / n**4, STRONGEST_DRIFT, SLOPE_POINTS))
    noisy = [Process(1, phi, level, slope) for phi, level, slope in product(PHIS, levels, slopes)]
    walks = [Process(irregular=0, level=1, slope=slope) for slope in slopes]
    processes = np.array([*noisy, *walks, Process(irregular=0, slope=1)])

    edges = np.append(np.geomspace(1, n, GEOMETRIC_BANDS), np.linspace(1, n, EVEN_BANDS))
    edges = np.unique(edges.round())
    middles = np.pi * (edges[:-1] + edges[1:] - 1) / 2 / n
    spectra = _spectra(processes, middles, damping(n))
    components = np.ascontiguousarray(processes.T != 0)
    log_determinants = np.log(spectra) @ np.diff(edges)
    return Catalogue(processes, edges[:-1], 1 / spectra, log_determinants, components, components.sum(axis=0))


def likely_processes(residuals: Floats, price: float, memory: bool, drift: bool) -> list[Process]:
    """The best few processes by Whittle's approximate deviance, (n − 1) log Σ I/f + Σ log f, plus their cost.

    I is the periodogram, from the cosine transform, which does not join a drifting series' two ends. No two
    of the results have the same set of components.
    """
    grid = _catalogue(len(residuals))
    periodogram = fft.dct(residuals, norm="ortho") ** 2
    band_power = np.add.reduceat(periodogram, grid.band_starts.astype(np.intp))
    squares = grid.inverse_spectra @ band_power
    deviances = (len(residuals) - 1) * np.log(squares + TINY) + grid.log_determinants

    _, has_memory, has_level, has_slope = components = grid.components
    scores = deviances + price * grid.counts
    scores[(has_memory & (not memory)) | ((has_level | has_slope) & (not drift))] = np.inf

    close = np.flatnonzero(scores < scores.min() + CLOSE_SCORE * price)
    best_of_its_form: dict[bytes, int] = {}
    for row in sorted(close.tolist(), key=scores.__getitem__):
        best_of_its_form.setdefault(components[:, row].tobytes(), row)
    rows = list(best_of_its_form.values())[:MOST_CANDIDATES]
    return [Process(*grid.processes[row].tolist()) for row in rows]
