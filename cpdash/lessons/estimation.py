"""How well the location is estimated, and what an unknown σ costs."""

from functools import lru_cache

import numpy as np

import cpcore
from cpcore import Noise
from cpcore.models.gaussian import mad_sigma
from cpcore.simulation import Estimate
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, across, estimates, line, paths, points
from cpdash.figures.f03_cusum_paths import cusum_paths, row_panels
from cpdash.figures.spec import average, cached
from cpdash.formatting import percent
from cpdash.lessons.view import View, position

SERIES = 2_000
PATHS = 25


def cusum_near_change(n: int, size: float, location: int, seed: int) -> View:
    row = cached(cusum_paths, n=n, size=size, location=location, shown=PATHS, replicates=SERIES, seed=seed)
    whole, _, spread = row_panels(row, TRUTH)
    errors = np.abs(row["estimates"] - row["tau"])
    return View(
        [whole, spread],
        f"Each grey line is one series' CUSUM, and its peak is the estimate τ̂. Over {SERIES:,} series, τ̂ "
        f"lands within 2 observations of the true change ({row['tau']}) "
        f"**{percent(float(np.mean(errors <= 2)))}** of the time, and nine times in ten within "
        f"{np.quantile(errors, 0.9):.0f}.",
    )


def bridge(n: int, size: float, location: int, seed: int) -> View:
    tau, t = position(n, location), np.arange(n + 1) / n
    series = cpcore.simulate_series(n, size=size, tau=tau, n_series=PATHS, rng=seed)
    sums = np.cumsum(series.mean(axis=1, keepdims=True) - series, axis=1) / np.sqrt(n)
    walks, q = np.pad(sums, ((0, 0), (1, 0))), tau / n
    drift = np.sqrt(n) * size * np.minimum(t * (1 - q), (1 - t) * q)
    limit = np.sqrt(cpcore.threshold(n) * t * (1 - t))
    traces = [
        paths("Drift + Brownian bridge", t, walks, DATA),
        line("Drift √n Δ μ(t)", t, drift, TRUTH, width=3),
        line("5% threshold", t, limit, THRESHOLD, "dash"),
        line("5% threshold", t, -limit, THRESHOLD, "dash"),
    ]
    crossed = int((np.abs(walks) > limit)[:, 1:-1].any(axis=1).sum())
    return View(
        [
            Panel(
                "The CUSUM before it is divided by √(t(1−t))",
                "Scaled time t",
                "Centred running sum ÷ √n",
                traces,
            )
        ],
        "The noise is a Brownian bridge, the same for any n and Δ. The change adds a tent of height "
        f"**{drift.max():.2f}**, which depends on them only through √n Δ. Here **{crossed} of {PATHS}** "
        "paths leave the threshold's arch and are detections.",
    )


def _mean_error(n: int, size: float, location: int, seed: int) -> Estimate:
    tau = position(n, location)
    return Estimate(
        *average(np.abs(cpcore.simulate(n, size=size, tau=tau, n_resamples=SERIES, rng=seed).tau - tau))
    )


def location_error(n: int, size: float, location: int, seed: int) -> View:
    lengths, sizes = [50, 100, 200, 500, 1_000, 2_000], np.array([0.25, 0.35, 0.5, 0.7, 1, 1.4, 2])
    by_length = [_mean_error(each, size, location, seed) for each in lengths]
    by_size = [_mean_error(n, float(each), location, seed) for each in sizes]
    now, more, larger = (
        float(_mean_error(*each, location, seed).value) for each in ((n, size), (4 * n, size), (n, 2 * size))
    )
    y_title = "Mean error (observations)"
    law = line("Falling as 1/Δ²", sizes, by_size[4].value / sizes**2, INK, "dot")
    return View(
        [
            Panel(
                f"More data, Δ = {size:g}",
                "Length n",
                y_title,
                [estimates("Simulated", lengths, by_length, ESTIMATE)],
                log_x=True,
                y_range=(0, 1.15 * max(float(each.value) for each in by_length) + 0.01),
            ),
            Panel(
                f"A larger change, n = {n:,}",
                "Size of change Δ (SDs)",
                y_title,
                [estimates("Simulated", sizes, by_size, ESTIMATE), law],
                log_x=True,
                log_y=True,
            ),
        ],
        f"τ̂ is out by **{now:.1f}** observations on average. Four times the data makes that {more:.1f}; "
        f"twice the change makes it **{larger:.1f}**. Once a change is easy to detect, only its size "
        "sharpens its location.",
    )


@lru_cache(maxsize=128)
def unknown_sigma(n: int, rho: float, seed: int) -> View:
    sizes = np.linspace(0, 10 / np.sqrt(n), 11)
    known = np.asarray(cpcore.power(n, sizes))
    unknown, plugged = (
        cpcore.simulate_power(n, sizes, sigma=sigma, n_resamples=SERIES, rng=seed) for sigma in (None, "mad")
    )
    power = [
        line("σ known", sizes, known, TRUTH, width=3),
        line("σ unknown", sizes, unknown.value, ESTIMATE, "dash", error=unknown.error),
        line("σ by MAD", sizes, plugged.value, RIVAL, "dot", error=plugged.error),
    ]

    def mad(phi: float) -> Estimate:
        return Estimate(
            *average(mad_sigma(cpcore.simulate_series(n, n_series=300, noise=Noise(phi=phi), rng=seed)))
        )

    rhos, yours = np.arange(10) / 10, mad(rho).value
    bias = [
        estimates("MAD estimate", rhos, [mad(each) for each in rhos], RIVAL),
        line("√(1 − ρ)", rhos, np.sqrt(1 - rhos), INK, "dot"),
        points("Your ρ", rho, yours, ESTIMATE, 12),
        across("True σ", 1, TRUTH),
    ]
    return View(
        [
            Panel("Power, independent noise", "Size of change Δ (SDs)", "Power", power, percent=True),
            Panel(
                "The MAD under autocorrelation",
                "Lag-1 autocorrelation ρ",
                "Estimate of σ",
                bias,
                y_range=(0, 1.1),
            ),
        ],
        f"At Δ = {sizes[6]:.2f}, power is {percent(known[6])} with σ known, "
        f"{percent(np.asarray(unknown.value)[6])} with it unknown and "
        f"{percent(np.asarray(plugged.value)[6])} with the median absolute deviation (MAD) of the "
        f"differences. But at ρ = {rho:g} the MAD gives **{yours:.2f}** for a true σ of 1, which "
        f"multiplies every LR by {1 / yours**2:.1f}.",
    )
