"""Why a detected change looks larger than it is, and the correction."""

from functools import lru_cache

import numpy as np
from scipy.interpolate import RegularGridInterpolator

import cpcore
from cpcore.arrays import Floats
from cpcore.intervals import signal_quantiles
from cpcore.search import planned_search
from cpdash.charts.palette import DATA, ESTIMATE, RIVAL, TRUTH
from cpdash.charts.panel import Panel, histogram, upright
from cpdash.formatting import percent
from cpdash.lessons.view import View, position

SERIES = 4_000
ALPHA = 0.05


@lru_cache(maxsize=16)
def _shrinkage(n: int) -> RegularGridInterpolator[np.float64]:
    """The factor that `corrected_size` applies, tabulated so that thousands of series can share it."""
    search = planned_search(n, "mean", None, 1.0, None, None)
    taus = np.unique(np.geomspace(1, n // 2, 4).round().astype(int))
    strengths = np.array([1, 1.04, 1.07, 1.1, 1.13, 1.17, 1.22, 1.3, 1.4, 1.55, 1.8, 2.2, 2.9, 12])

    def factor(tau: int, strength: float) -> float:
        peak, quantile = signal_quantiles(search, tau, ALPHA, strength, detected=True)
        return quantile(0.5) / peak

    table = np.array([[factor(int(tau), strength) for strength in strengths] for tau in taus])
    return RegularGridInterpolator((np.log(taus), strengths), table, bounds_error=False, fill_value=1.0)


def sizes(n: int, size: float, tau: int, seed: int) -> tuple[Floats, Floats, Floats]:
    """Among detections, the size estimated at the true split, at the best one, and corrected."""
    series = cpcore.simulate_series(n, size=size, tau=tau, n_series=SERIES, rng=seed)
    found, threshold = cpcore.simulate(n, size=size, tau=tau, n_resamples=SERIES, rng=seed), cpcore.threshold(n, alpha=ALPHA)
    detected = found.statistic > threshold
    at_truth = np.abs(series[detected, tau:].mean(axis=1) - series[detected, :tau].mean(axis=1))
    statistic, best = found.statistic[detected], found.tau[detected]
    at_best = np.sqrt(statistic * n / (best * (n - best)))
    factors = _shrinkage(n)((np.log(np.minimum(best, n - best)), np.sqrt(statistic / threshold)))
    return at_truth, at_best, at_best * factors


@lru_cache(maxsize=128)
def winners_curse(n: int, size: float, location: int, seed: int) -> View:
    at_truth, at_best, corrected = sizes(n, size, position(n, location), seed)
    edges, total = np.linspace(0, 1.5 * size + 12 / np.sqrt(n), 41), len(at_best)
    raw, truth = histogram("At the best split", at_best, edges, DATA, per=total), upright("True Δ", size, TRUTH)
    pairs = {
        "Where the excess comes from": histogram("At the true split", at_truth, edges, RIVAL, per=total, outline=True),
        "The correction": histogram("Corrected", corrected, edges, ESTIMATE, per=total, outline=True),
    }
    detection, choice = at_truth.mean() / size - 1, (at_best.mean() - at_truth.mean()) / size
    return View(
        [Panel(title, "Estimated size (SDs)", "Share of detections", [raw, other, truth], percent=True) for title, other in pairs.items()],
        f"In the {percent(total / SERIES)} of series where it is detected, the change is overstated by **{percent(detection + choice, 0)}** on "
        f"average: {100 * detection:.0f} points from being detected, and {100 * choice:.0f} from choosing the best split. "
        f"The correction moves the median from {np.median(at_best):.2f} to **{np.median(corrected):.2f}**, for a true {size:g}; "
        "it gives 0 when the evidence only just passes.",
    )
