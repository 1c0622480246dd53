"""The random part of the model, and a quick way to guess its parameters. With B the lag operator:

    drift + noise = irregular / (1 − φB) + level / (1 − B) + slope / ((1 − B)(1 − ρB))

where each of the three is a series of independent shocks.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from cpcore.arrays import TINY, Floats

PHIS = (0.0, -0.4, 0.2, 0.35, 0.5, 0.65, 0.8)  # longer memory is left to the wandering level


class Process(NamedTuple):
    """The variances of the three kinds of shock, in proportion, and the irregular's autocorrelation."""

    irregular: float = 1.0
    phi: float = 0.0
    level: float = 0.0
    slope: float = 0.0

    @property
    def drifts(self) -> bool:
        return bool(self.level or self.slope)


def damping(n: int) -> float:
    """ρ: so near 1 that the slope wanders freely over the series, yet has a variance to start from."""
    return 1 - 1 / (n + 1)


def _spectra(processes: Floats, frequencies: Floats, rho: float) -> Floats:
    irregular, phi, level, slope = processes.T[:, :, np.newaxis]
    walk = 4 * np.sin(frequencies / 2) ** 2
    drift = (level + slope / ((1 - rho) ** 2 + rho * walk)) / walk
    return np.asarray(irregular / ((1 - phi) ** 2 + phi * walk) + drift)


@lru_cache(maxsize=4096)
def interpolation_variance(process: Process) -> float:
    """The variance of one value given all the others, by Kolmogorov's formula."""
    return float(1 / np.mean(1 / _spectra(np.array([process]), np.linspace(0.05, np.pi - 0.05, 32), 1)))


@lru_cache(maxsize=8)
def _catalogue(n: int) -> tuple[Floats, Floats, Floats, Floats]:
    """A grid of processes; the starts of bands of frequencies; 1/spectrum in each; and Σ log spectrum."""
    # From drift that n values can only just show, to drift that swamps the noise.
    levels, slopes = np.geomspace(10 / n**2, 30, 14), np.geomspace(300 / n**4, 30, 22)
    grid = [(1, phi, level, slope) for phi in PHIS for level in (0, *levels) for slope in (0, *slopes)]
    processes = np.array([*grid, *((0, 0, 1, slope) for slope in (0, *slopes)), (0, 0, 0, 1)])
    edges = np.unique(np.r_[np.geomspace(1, n, 40), np.linspace(1, n, 20)].round())
    spectra = _spectra(processes, np.pi * (edges[:-1] + edges[1:] - 1) / 2 / n, damping(n))
    return processes, edges[:-1], 1 / spectra, np.log(spectra) @ np.diff(edges)


def likely_processes(residuals: Floats, price: float, memory: bool, drift: bool) -> list[Process]:
    """The best few by Whittle's approximate likelihood, each with a different set of components."""
    processes, starts, inverses, determinants = _catalogue(len(residuals))
    power = np.add.reduceat(fft.dct(residuals, norm="ortho") ** 2, starts.astype(np.intp))
    present = processes != 0
    costs = present @ np.where([True, memory, drift, drift], price, 1e12)
    scores = (len(residuals) - 1) * np.log(inverses @ power + TINY) + determinants + costs
    close = sorted(np.flatnonzero(scores < scores.min() + 1.5 * price), key=scores.__getitem__)
    firsts = np.sort(np.unique(present[close] @ [1, 2, 4, 8], return_index=True)[1])
    return [Process(*processes[close[first]].tolist()) for first in firsts[:3]]
