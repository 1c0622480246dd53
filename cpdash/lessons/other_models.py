"""The likelihood ratio beyond a change in mean."""

import numpy as np

import cpcore
from cpcore import Noise
from cpcore.arrays import Floats
from cpcore.models import MODELS
from cpcore.models.base import Known, Model
from cpcore.models.variance import VARIANCE
from cpdash.charts.fits import positions
from cpdash.charts.palette import ESTIMATE, RIVAL, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, line, upright
from cpdash.figures import f08_counts, f09_mean_and_variance, f10_slope_profile
from cpdash.formatting import percent
from cpdash.lessons import simulate
from cpdash.lessons.view import View, position

PAIR = (STATISTIC, RIVAL)


def counts(n: int, rate: float, change: int, seed: int) -> View:
    d = f08_counts.FIGURE.run(n=n, left_rate=rate, rate=rate, change=change, replicates=200, seed=seed)
    poisson, anscombe = (
        f"**{percent(claim.value, 0)}** (± {100 * claim.error:.0f})" for claim in f08_counts.claims(d)[:2]
    )
    return View(
        f08_counts.panels(d, (*PAIR, THRESHOLD)),
        f"When counts averaging {rate:g} rise by {change}% of that, the Poisson test finds it in {poisson} "
        f"of series. Taking square roots (the Anscombe transform) and testing the mean finds {anscombe}. "
        "They differ only when counts are rare.",
    )


def variance(n: int, ratio: float, location: int, seed: int) -> View:
    return simulate.truth_and_estimate(
        simulate.trial(VARIANCE, n, location, ratio - 1, Noise(), 0.05, seed), as_cusum=False
    )


def mean_and_variance(n: int, segment: int, seed: int) -> View:
    d = f09_mean_and_variance.FIGURE.run(n=n, min_segment=segment, replicates=5_000, seed=seed)
    least, restricted, shortest, *_ = f09_mean_and_variance.claims(d)
    return View(
        f09_mean_and_variance.panels(d, PAIR),
        f"Two close values look like a tiny variance, so **{percent(shortest.value)}** of false alarms cut "
        f"off just two observations. A minimum segment of {segment} lowers the 5% threshold from "
        f"{least.value:.1f} to **{restricted.value:.1f}** (± {restricted.error:.1f}).",
    )


def slope(n: int, seed: int) -> View:
    d = f10_slope_profile.FIGURE.run(n=n, seed=seed)
    smooth, rough = (f10_slope_profile.peaks(d[model]) for model in ("slope", "mean"))
    return View(
        f10_slope_profile.panels(d, PAIR),
        f"On the same noise the slope profile has **{smooth}** local peaks and the mean profile "
        f"**{rough}**. Fewer separate chances of a fluke mean a lower 5% threshold: "
        f"{cpcore.threshold(n, 'slope'):.1f} against {cpcore.threshold(n):.1f}.",
    )


def contrast_vector(model: Model, n: int, tau: int, phi: float) -> Floats:
    """The weights v with LR_τ = (v·x)², read off by testing each unit vector."""
    assert model.contrasts is not None
    return model.contrasts(np.eye(n), Known(phi=phi))[:, tau - 1]


def contrasts(location: int, rho: float) -> View:
    n = 100
    tau = position(n, location, 2)
    vectors = {model: contrast_vector(model, n, tau, rho) for model in MODELS.values() if model.contrasts}
    reach = 1.1 * max(np.abs(vector).max() for vector in vectors.values())
    panels = [
        Panel(
            model.title.capitalize(),
            "Time t",
            "Weight",
            [line("Contrast", positions(n), vector, ESTIMATE), upright("Split τ", tau, TRUTH, width=1)],
            y_range=(-reach, reach),
        )
        for model, vector in vectors.items()
    ]
    first, *_, last = (
        np.abs(vector[tau - 1 : tau + 1]).sum() / np.abs(vector).sum() for vector in vectors.values()
    )
    return View(
        panels,
        "Each test squares a weighted sum of the data. The level test spreads its weight evenly, with "
        f"{percent(first)} on the two points beside the split. With autocorrelation {rho:g} the AR(1) test "
        f"puts **{percent(last)}** there: in smooth noise the jump itself is the evidence.",
    )
