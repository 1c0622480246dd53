"""How well the location is estimated, and what an unknown σ costs."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

import cpcore
from cpcore import Noise
from cpcore.laws import Estimate
from cpcore.models import mad_sigma
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, across, estimates, line, paths, points, rings, span, upright
from cpdash.figures.f03_cusum_paths import cusum_paths
from cpdash.figures.spec import SEED, average
from cpdash.formatting import percent
from cpdash.lessons.scenes.winners_curse import winners_curse
from cpdash.lessons.settings import LENGTH, LENGTHS, LOCATION, RHO, change_size
from cpdash.lessons.spec import Scene, preset
from cpdash.lessons.view import MISS, REACH, View, headroom, misses, position

SERIES = 2_000
PATHS = 25


def cusum_near_change(n: int, size: float, location: int, seed: int) -> View:
    row = cusum_paths(n, size, location, PATHS, SERIES, seed)
    tau, found = row["tau"], row["estimates"]
    offsets, errors = np.arange(1, n) - tau, np.abs(found - tau)
    near = np.abs(offsets) <= 2 * REACH  # all n splits would make a longer series' peaks look sharper
    curves = [
        span("The histogram's range", [-REACH, REACH], ESTIMATE),
        paths("Simulated", offsets[near], row["paths"][:, near], DATA),
        line("With no noise", offsets[near], row["noise_free"][near], TRUTH, width=3),
    ]
    bars = misses("Estimates", found, tau, ESTIMATE)
    close, error = float(np.mean(errors <= 2)), float(errors.mean())
    return View(
        [
            Panel(
                f"{PATHS} series",
                "Split − true change (observations)",
                "CUSUM: √LR",
                curves,
                x_range=(-2 * REACH, 2 * REACH),
                y_range=headroom(row["paths"].max()),
            ),
            Panel(
                f"Where {SERIES:,} series peak",
                MISS,
                "Share of series",
                [bars, upright("True change", 0, TRUTH, "dot", 1)],
                percent=True,
                y_range=headroom(bars.y.max()),
            ),
        ],
        f"Over {SERIES:,} series, the estimate lands within 2 observations of the true change "
        f"**{percent(close)}** of the time, and within the {REACH} shown {percent(float(bars.y.sum()))} of "
        f"the time. On average it is out by **{error:.1f}**.",
        {"close": close, "error": error},
    )


def bridge(n: int, size: float, location: int, seed: int) -> View:
    tau, t = position(n, location), np.arange(n + 1) / n
    series = cpcore.simulate_series(n, size=size, tau=tau, n_series=PATHS, rng=seed)
    sums = np.cumsum(series.mean(axis=1, keepdims=True) - series, axis=1) / np.sqrt(n)
    walks, q = np.pad(sums, ((0, 0), (1, 0))), tau / n
    drift = np.sqrt(n) * size * np.minimum(t * (1 - q), (1 - t) * q)
    limit = np.sqrt(cpcore.threshold(n) * t * (1 - t))
    traces = [
        paths("Tent + Brownian bridge", t, walks, DATA),
        line("The tent alone", t, drift, TRUTH, width=3),
        line("5% threshold", t, limit, THRESHOLD, "dash"),
        line("5% threshold", t, -limit, THRESHOLD, "dash"),
    ]
    crossed = int((np.abs(walks) > limit)[:, 1:-1].any(axis=1).sum())
    return View(
        [Panel("", "Share of the way through", "Running sum of gaps ÷ √n", traces)],
        "The bridge wanders just as far whatever the length n and the size Δ. The change adds a tent, of "
        f"height **{drift.max():.2f}**, which grows as √n × Δ. Here **{crossed} of {PATHS}** paths leave the "
        f"threshold's arch; in the long run {percent(float(cpcore.power(n, size, tau=tau)))} do.",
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
        "Once a change is this easy to detect, more data hardly helps to place it."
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
    )


MEMORY = replace(RHO, label="Strength of the memory, ρ")  # the word "autocorrelation" comes in a later lesson


@lru_cache(maxsize=32)
def _sigma_panels(n: int, seed: int) -> tuple[Panel, Panel]:
    sizes = np.linspace(0, 10 / np.sqrt(n), 11)
    unknown, plugged = (
        cpcore.simulate_power(n, sizes, sigma=sigma, n_resamples=SERIES, rng=seed) for sigma in (None, "mad")
    )
    power = [
        line("σ known", sizes, cpcore.power(n, sizes), TRUTH, width=3),
        line("σ from the gaps", sizes, unknown.value, ESTIMATE, "dash", error=unknown.error),
        line("σ from the MAD", sizes, plugged.value, RIVAL, "dot", error=plugged.error),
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
        Panel("Power, in noise with no memory", "Size of change Δ (SDs)", "Power", power, percent=True),
        Panel(
            "The MAD, in noise with memory",
            MEMORY.label,
            "Estimate of σ",
            bias,
            y_range=(0, 1.1),
        ),
    )


def unknown_sigma(n: int, rho: float, seed: int) -> View:
    power, bias = _sigma_panels(n, seed)
    known, unknown, plugged = (float(trace.y[6]) for trace in power.traces)
    mad = bias.traces[0].y[RHO.options.index(rho)]
    effect = f", which multiplies every LR by {1 / mad**2:.1f}" if rho else ""
    size = power.traces[0].x[6]
    return View(
        [
            replace(power, traces=[*power.traces, points("Compared here", size, known, TRUTH, 11)]),
            replace(bias, traces=[*bias.traces, points("Your ρ", rho, mad, ESTIMATE, 12)]),
        ],
        f"For a change of {size:.2f} SD, power is {percent(known)} with σ known, {percent(unknown)} with σ "
        f"from the gaps and {percent(plugged)} with σ from the MAD. With memory ρ = {rho:g} the MAD gives "
        f"**{mad:.2f}** for a true σ of 1{effect}.",
        {"known": known, "unknown": unknown, "plugged": plugged},
    )


SHORT_LENGTH = replace(LENGTH, options=tuple(n for n in LENGTHS if n <= 1_000))
MAIN = (SHORT_LENGTH, change_size(0.5, low=0.1), LOCATION)
SIGMA = (
    "That SD, σ, can be estimated from the gaps around the fit. It can also come from the typical move "
    "between one value and the next, measured by the median absolute deviation, or **MAD**."
)

SCENES = {
    "CUSUM paths": Scene(
        cusum_near_change,
        "How close does the estimate come to the true change?",
        "The CUSUM is the square root of the likelihood ratio (LR). Its peak, τ̂, estimates the true change "
        "τ.",
        main=MAIN,
        more=(SEED,),
        spoilers=("Estimates",),
    ),
    "Brownian bridge": Scene(
        bridge,
        "What shape does a change leave in a running sum?",
        "Add up each value's gap from the overall mean. In pure noise that sum wanders at random from 0 and "
        "comes back to 0: such a path is called a **Brownian bridge**.",
        main=MAIN,
        more=(SEED,),
        spoilers=("Tent", "The tent"),
    ),
    "Location error": Scene(
        location_error,
        "Which pins down the date: more data, or a larger change?",
        "The error is how far the estimate τ̂ falls from the true change.",
        main=MAIN,
        more=(SEED,),
        costly=("n", "size", "location"),
        spoilers=("Simulated", "Falling", "Four", "Twice"),
    ),
    "Winner's curse": Scene(
        winners_curse,
        "Is a detected change as large as it looks?",
        "The size of a change is estimated by the difference between the two means.",
        main=MAIN,
        more=(SEED,),
        costly=("n", "location"),
        actions=(preset("chapter", "The chapter's case of high power", n=400, size=0.5, location=50),),
        spoilers=("At the", "Corrected"),
    ),
    "Unknown σ": Scene(
        unknown_sigma,
        "What does it cost not to know σ?",
        f"The test needs the noise's SD. {SIGMA}",
        main=(SHORT_LENGTH, MEMORY),
        more=(SEED,),
        costly=("n",),
        spoilers=("σ from",),
    ),
}
