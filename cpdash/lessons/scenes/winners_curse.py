"""Why a detected change looks larger than it is, and the correction."""

from functools import lru_cache

import numpy as np
from scipy.interpolate import RegularGridInterpolator

import cpcore
from cpcore.arrays import Floats
from cpcore.single import planned_search, selection
from cpdash.charts.palette import DATA, ESTIMATE, RIVAL, TRUTH
from cpdash.charts.panel import Panel, Trace, histogram, upright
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


def _reason(size: float, at_truth: float, at_best: float) -> str:
    """From the mean estimates. Each cause is named only if it shows in two decimals and exceeds 2%."""
    least, causes = max(0.02 * size, 0.01), []
    if at_truth - size > least:
        causes.append("The series that pass are those in which noise made the change look larger.")
    if at_best - at_truth > least:
        causes.append("The search picks the split that flatters it most.")
    elif at_truth - at_best > least:
        causes.append("A split in the wrong place mixes the two levels, which shrinks the estimate.")
    return " ".join(causes) or "Neither being detected nor the search distorts it much."


@lru_cache(maxsize=128)
def winners_curse(n: int, size: float, location: int, seed: int) -> View:
    at_truth, at_best, corrected = sizes(n, size, position(n, location), seed)
    low, high = np.quantile(at_best, [0.05, 0.95])
    edges, total = np.linspace(min(np.floor(low + 0.05), 0) - 0.05, np.ceil(high), 41), len(at_best)

    def binned(name: str, values: Floats, colour: str) -> Trace:
        return histogram(
            name, np.clip(values, *edges[[0, -1]]), edges, colour, per=total, outline=colour != DATA
        )

    raw, truth = binned("At the best split", at_best, DATA), upright("True size", size, TRUTH)
    pairs = {
        "If the split were known": binned("At the true split", at_truth, RIVAL),
        "With a correction": binned("Corrected", corrected, ESTIMATE),
    }
    power, mean, known = total / SERIES, float(at_best.mean()), float(at_truth.mean())
    sentence = (
        f"In the {percent(power)} of series where it is detected, a change of {size:g} is estimated at "
        f"**{mean:.2f}** on average, or {known:.2f} at the true split. {_reason(size, known, mean)} The "
        f"correction moves the median from {np.median(at_best):.2f} to **{np.median(corrected):.2f}**."
    )
    x_title = "Estimated size (the end bars hold the rest)"
    return View(
        [
            Panel(title, x_title, "Share of detections", [raw, other, truth], percent=True)
            for title, other in pairs.items()
        ],
        sentence.replace("-", "−"),
        {"power": power, "mean": mean, "excess": mean / size - 1, "known": known},
    )
