"""How well the location is estimated, and what an unknown σ costs."""

from dataclasses import replace
from functools import lru_cache
from math import inf

import numpy as np

import cpcore
from cpcore import Noise
from cpcore.laws import Estimate
from cpcore.models import mad_sigma
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, across, estimates, histogram, line, paths, points, rings, upright
from cpdash.figures.f03_cusum_paths import cusum_paths
from cpdash.figures.spec import SEED, average
from cpdash.formatting import percent
from cpdash.lessons.settings import LENGTH, LENGTHS, LOCATION, RHO, change_size
from cpdash.lessons.spec import Exercise, Lesson, Scene, preset
from cpdash.lessons.view import View, headroom, position
from cpdash.lessons.winners_curse import winners_curse

SERIES = 2_000
PATHS = 25


def cusum_near_change(n: int, size: float, location: int, seed: int) -> View:
    row = cusum_paths(n, size, location, PATHS, SERIES, seed)
    tau, t, found = row["tau"], np.arange(1, n) / n, row["estimates"]
    curves = [
        paths("Simulated", t, row["paths"], DATA),
        line("No noise", t, row["noise_free"], TRUTH, width=3),
    ]
    spread = [
        histogram("All series", found, np.arange(n) + 0.5, ESTIMATE, per=SERIES, outline=True),
        upright("True change", tau, TRUTH, "dot", 1),
    ]
    errors = np.abs(found - tau)
    return View(
        [
            Panel(
                f"{PATHS} series", "Scaled time t/n", "CUSUM", curves, y_range=headroom(row["paths"].max())
            ),
            Panel(
                f"{SERIES:,} estimates",
                "τ̂",
                "Share of series",
                spread,
                percent=True,
                y_range=headroom(spread[0].y.max()),
            ),
        ],
        f"Each grey line is one series' CUSUM, and its peak is the estimate τ̂. Over {SERIES:,} series, τ̂ "
        f"lands within 2 observations of the true change ({tau}) **{percent(float(np.mean(errors <= 2)))}** "
        f"of the time, and nine times in ten within {np.quantile(errors, 0.9, method='inverted_cdf')}.",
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
        [Panel("The CUSUM times √(t(1−t))", "Scaled time t", "Centred running sum ÷ √n", traces)],
        "The noise is a Brownian bridge, the same for any n and Δ. The change adds a tent of height "
        f"**{drift.max():.2f}**, which depends on them only through √n Δ. Here **{crossed} of {PATHS}** "
        f"paths leave the threshold's arch; in the long run {percent(float(cpcore.power(n, size, tau=tau)))} "
        "do.",
    )


def _mean_error(n: int, size: float, location: int, seed: int) -> Estimate:
    tau = position(n, location)
    return Estimate(
        *average(np.abs(cpcore.simulate(n, size=size, tau=tau, n_resamples=SERIES, rng=seed).tau - tau))
    )


def location_error(n: int, size: float, location: int, seed: int) -> View:
    lengths = sorted({50, 100, 200, 500, 1_000, 2_000, n, 4 * n})
    sizes = sorted({0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, size, 2 * size})
    by_length = estimates(
        "Simulated", lengths, [_mean_error(each, size, location, seed) for each in lengths], ESTIMATE
    )
    by_size = estimates(
        "Simulated", sizes, [_mean_error(n, each, location, seed) for each in sizes], ESTIMATE
    )
    now, more = by_length.y[[lengths.index(n), lengths.index(4 * n)]]
    larger = by_size.y[sizes.index(2 * size)]
    law = line("Falling as 1/Δ²", sizes, by_size.y[sizes.index(1)] / np.square(sizes), INK, "dot")
    left = [
        by_length,
        points("Yours", n, now, ESTIMATE, 12),
        rings("Four times n", 4 * n, more, ESTIMATE, 13),
    ]
    right = [
        by_size,
        law,
        points("Yours", size, now, ESTIMATE, 12),
        rings("Twice Δ", 2 * size, larger, ESTIMATE, 13),
    ]
    y_title = "Mean error (observations)"
    power = float(cpcore.power(n, size, tau=position(n, location)))
    moral = (
        "Once a change is this easy to detect, it is size that sharpens its location."
        if power > 0.95
        else f"The test misses this change {percent(1 - power)} of the time, and τ̂ can then fall anywhere."
    )
    return View(
        [
            Panel(
                "More data",
                "Length n",
                y_title,
                left,
                log_x=True,
                y_range=(0, 1.15 * by_length.y.max() + 0.01),
            ),
            Panel("A larger change", "Size of change Δ (SDs)", y_title, right, log_x=True, log_y=True),
        ],
        f"τ̂ is out by **{now:.1f}** observations on average. Four times the data makes that {more:.1f}; "
        f"twice the change makes it **{larger:.1f}**. {moral}",
        {"error": now},
    )


@lru_cache(maxsize=32)
def _sigma_panels(n: int, seed: int) -> tuple[Panel, Panel]:
    sizes = np.linspace(0, 10 / np.sqrt(n), 11)
    unknown, plugged = (
        cpcore.simulate_power(n, sizes, sigma=sigma, n_resamples=SERIES, rng=seed) for sigma in (None, "mad")
    )
    power = [
        line("σ known", sizes, cpcore.power(n, sizes), TRUTH, width=3),
        line("σ unknown", sizes, unknown.value, ESTIMATE, "dash", error=unknown.error),
        line("σ by MAD", sizes, plugged.value, RIVAL, "dot", error=plugged.error),
    ]
    rhos = np.array(RHO.options)
    mads = [
        Estimate(*average(mad_sigma(cpcore.simulate_series(n, n_series=300, noise=Noise(phi=rho), rng=seed))))
        for rho in rhos
    ]
    bias = [
        estimates("MAD estimate", rhos, mads, RIVAL),
        line("√(1 − ρ)", rhos, np.sqrt(1 - rhos), INK, "dot"),
        across("True σ", 1, TRUTH),
    ]
    return (
        Panel("Power, independent noise", "Size of change Δ (SDs)", "Power", power, percent=True),
        Panel(
            "The MAD under autocorrelation",
            "Lag-1 autocorrelation ρ",
            "Estimate of σ",
            bias,
            y_range=(0, 1.1),
        ),
    )


def unknown_sigma(n: int, rho: float, seed: int) -> View:
    power, bias = _sigma_panels(n, seed)
    known, unknown, plugged = (float(trace.y[6]) for trace in power.traces)
    mad = bias.traces[0].y[RHO.options.index(rho)]
    effect = f", which multiplies every LR by {1 / mad**2:.1f}" if rho else ": it relies on independent noise"
    return View(
        [power, replace(bias, traces=[*bias.traces, points("Your ρ", rho, mad, ESTIMATE, 12)])],
        f"At Δ = {power.traces[0].x[6]:.2f}, power is {percent(known)} with σ known, {percent(unknown)} with "
        f"it unknown and {percent(plugged)} with the median absolute deviation (MAD) of the differences. At "
        f"ρ = {rho:g} the MAD gives **{mad:.2f}** for a true σ of 1{effect}.",
        {"known": known, "unknown": unknown, "plugged": plugged},
    )


SHORT_LENGTH = replace(LENGTH, options=tuple(n for n in LENGTHS if n <= 1_000))
MAIN = (SHORT_LENGTH, change_size(0.5, low=0.1), LOCATION)

LESSON = Lesson(
    name="estimation",
    introduction="The CUSUM compares the means before and after each split. Its peak, τ̂, estimates the true "
    "change τ.",
    scenes={
        "CUSUM paths": Scene(
            cusum_near_change,
            "More data finds a change; only a larger one pins it down",
            "How close does the estimate come to the true change?",
            main=MAIN,
            more=(SEED,),
        ),
        "Brownian bridge": Scene(
            bridge,
            "The CUSUM is a tent plus a Brownian bridge",
            "What do the length and the size do to these paths?",
            main=MAIN,
            more=(SEED,),
        ),
        "Location error": Scene(
            location_error,
            "More data finds a change; only a larger one pins it down",
            "Does more data pin down the date?",
            main=MAIN,
            more=(SEED,),
            costly=("n", "size", "location"),
        ),
        "Winner's curse": Scene(
            winners_curse,
            "A change that is barely detected looks larger than it is",
            "Is a detected change as large as it looks?",
            main=MAIN,
            more=(SEED,),
            costly=("n", "location"),
            actions=(preset("chapter", "The chapter's case of high power", n=400, size=0.5, location=50),),
        ),
        "Unknown σ": Scene(
            unknown_sigma,
            "Estimating σ costs little, unless the series is short or has memory",
            "What does it cost not to know σ?",
            main=(SHORT_LENGTH, RHO),
            more=(SEED,),
            costly=("n",),
        ),
    },
    exercises=(
        Exercise(
            "A change of 1 SD, and ten times the data. How much more precise is τ̂?",
            "Location error",
            {"n": 1_000, "size": 1.0},
            lambda old, new: old.error / new.error,
            {"Hardly at all": 2, "About 3 times": 6, "About 10 times": inf},
            "The mean error goes from {old.error:.1f} observations to {new.error:.1f}. Only the values close "
            "to the change say where it is, and a longer series has no more of those.",
            start={"size": 1.0},
        ),
        Exercise(
            "When a change of 0.3 SD is detected, how large does it look on average?",
            "Winner's curse",
            {"size": 0.3},
            lambda old, new: new.excess,
            {"About right": 0.2, "Half as large again": 0.8, "Double, or more": inf},
            "It is overstated by {new.excess:.0%}, against {old.excess:.0%} for a change of 0.5. Only "
            "{new.power:.0%} of series are detections: those in which the noise exaggerated the change.",
        ),
        Exercise(
            "With only 20 observations, how much power does not knowing σ cost?",
            "Unknown σ",
            {"n": 20},
            lambda old, new: new.known - new.unknown,
            {"Under 3 points": 0.03, "3 to 20 points": 0.2, "More": inf},
            "Power falls from {new.known:.0%} to {new.unknown:.0%}; with 100 observations it fell from "
            "{old.known:.0%} to {old.unknown:.0%}. A rough estimate of σ needs a higher threshold.",
        ),
    ),
    takeaway="The error in the location depends on the size of the change, hardly on the length of the "
    "series. The size itself is overstated when power is low.",
    figures=(3, 4),
    formulas=r"""
**Location.** For a change of $\Delta$ at a fraction $q$, the CUSUMs are distributed as $|\tilde W(t)|$ at
$t=\tau/n$, where

$$
\tilde W(t)=\frac{\sqrt n\,\Delta\,\mu(t)+W_0(t)}{\sqrt{t(1-t)}},\qquad\mu(t)=\min\{t(1-q),\,(1-t)q\},
$$

and $W_0$ is a Brownian bridge. In observations, the error of $\hat\tau$ does not shrink with $n$, and goes
as $1/\Delta^2$.

**Size.** $\hat\Delta=\bar X_{\hat\tau+1:n}-\bar X_{1:\hat\tau}$ is too large twice over: we see it only
when it is large enough to detect, and we choose the split that flatters it. The corrected size is the
$\Delta$ for which the observed peak is the median peak among detections; it is 0 when the evidence only
just passes.

**Unknown σ.** With $S^2=\sum(X_i-\bar X)^2$,
$LR_\tau=n\log\dfrac{S^2}{S^2-C_\tau^2}=C_\tau^2/\hat\sigma^2+O_p(1/n)$. Or plug in
$\hat\sigma=\mathrm{MAD}(X_{t+1}-X_t)/\sqrt2$; but those differences have variance $2(1-\rho)\sigma^2$.
""",
)
