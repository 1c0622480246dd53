"""Why a detected change looks larger than it is, and the correction."""

from functools import lru_cache

import numpy as np
from scipy.interpolate import RegularGridInterpolator

import cpcore
from cpcore.arrays import Floats
from cpcore.intervals import selection
from cpcore.search import planned_search
from cpdash.charts.palette import DATA, ESTIMATE, RIVAL, TRUTH
from cpdash.charts.panel import Panel, histogram, upright
from cpdash.figures.f04_winners_curse import estimated_changes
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
        return selection(search, tau, ALPHA, strength, detected=True).shrinkage()

    table = np.array([[factor(int(tau), strength) for strength in strengths] for tau in taus])
    return RegularGridInterpolator((np.log(taus), strengths), table, bounds_error=False, fill_value=1.0)


def sizes(n: int, size: float, tau: int, seed: int) -> tuple[Floats, Floats, Floats]:
    """Among detections, the size estimated at the true split, at the best one, and corrected."""
    lr, best, changes = estimated_changes(
        cpcore.simulate_series(n, size=size, tau=tau, n_series=SERIES, rng=seed)
    )
    threshold = cpcore.threshold(n, alpha=ALPHA)
    detected = np.flatnonzero(lr > threshold)
    at_truth, at_best, split = (
        changes[detected, tau - 1],
        changes[detected, best[detected]],
        best[detected] + 1,
    )
    factors = _shrinkage(n)((np.log(np.minimum(split, n - split)), np.sqrt(lr[detected] / threshold)))
    return at_truth, at_best, at_best * factors


@lru_cache(maxsize=128)
def winners_curse(n: int, size: float, location: int, seed: int) -> View:
    at_truth, at_best, corrected = sizes(n, size, position(n, location), seed)
    low, high = np.quantile(at_best, [0.02, 0.99])
    edges, total = np.linspace(min(low, 0) - 0.05, high, 41), len(at_best)
    raw, truth = (
        histogram("At the best split", at_best, edges, DATA, per=total),
        upright("True Δ", size, TRUTH),
    )
    pairs = {
        "Where the excess comes from": histogram(
            "At the true split", at_truth, edges, RIVAL, per=total, outline=True
        ),
        "The correction": histogram("Corrected", corrected, edges, ESTIMATE, per=total, outline=True),
    }
    detection, choice = at_truth.mean() / size - 1, (at_best.mean() - at_truth.mean()) / size
    return View(
        [
            Panel(title, "Estimated size (SDs)", "Share of detections", [raw, other, truth], percent=True)
            for title, other in pairs.items()
        ],
        f"In the {percent(total / SERIES)} of series where it is detected, the change is out by "
        f"**{detection + choice:+.0%}** on average: {100 * detection:.0f} points from being detected, and "
        f"{100 * choice:.0f} from choosing the best split. The correction moves the median from "
        f"{np.median(at_best):.2f} to **{np.median(corrected):.2f}**, for a true {size:g}; it gives 0 when "
        "the evidence only just passes.",
    )
