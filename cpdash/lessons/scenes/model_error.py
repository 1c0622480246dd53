"""What wrong assumptions about the noise do to the test."""

from dataclasses import replace

import numpy as np

import cpcore
from cpcore import Noise
from cpcore.laws import proportion
from cpdash.charts.fits import data_line, fit_traces, positions
from cpdash.charts.palette import ESTIMATE, INK, RIVAL, STATISTIC, THRESHOLD
from cpdash.charts.panel import (
    Panel,
    Trace,
    across,
    estimates,
    labels,
    on_one_scale,
    points,
    steadied,
)
from cpdash.figures import f06_autocorrelation, f07_heavy_tails, f12_ar1_test
from cpdash.figures.spec import SEED, Setting
from cpdash.formatting import level, percent
from cpdash.lessons.settings import ALPHA, LENGTH, RHO, SEGMENT, change_size, per_cent
from cpdash.lessons.spec import DRAW_AGAIN, Scene
from cpdash.lessons.view import TYPICAL_OF, WHERE, View, middling, over_splits, position, with_error

SERIES, RATE_SERIES, TAIL_SERIES = 4_000, 1_000, 10_000
MEMORY = "Autocorrelation ρ"


def _marked(panel: Panel, rho: float, curves: int = 1) -> Panel:
    """With a dot at `rho` on each of the first so many curves."""
    dots = [
        points("Your ρ", rho, each.y[RHO.options.index(rho)], ESTIMATE, 12) for each in panel.traces[:curves]
    ]
    return replace(panel, traces=[*panel.traces, *dots])


def autocorrelation(n: int, rho: float, alpha: float, seed: int) -> View:
    d = f06_autocorrelation.FIGURE.run(n=n, alpha=alpha, replicates=RATE_SERIES, seed=seed)
    (rates,) = f06_autocorrelation.panels(d, (STATISTIC, RIVAL))
    plain, inflated = (d[key][RHO.options.index(rho)] for key in ("plain", "inflated"))
    noise, t = Noise(phi=rho), positions(n)
    peaks = cpcore.simulate_null(n, noise=noise, n_resamples=RATE_SERIES, rng=seed).statistic
    x = cpcore.simulate_series(n, noise=noise, n_series=RATE_SERIES, rng=seed)[middling(peaks)].copy()
    found, reach = cpcore.detect(x, sigma=1.0, alpha=alpha), max(4.0, float(np.abs(x).max()))
    verdict, share = ("A false alarm", plain.value) if found.detected else ("No alarm", 1 - plain.value)
    series = [
        data_line(t, x),
        *fit_traces(t, found.fitted, None, found.tau or 1, "Best split"),
        labels(
            "Verdict", n / 2, reach, [f"{verdict}, as in {percent(float(share), 0)} of them"], "bottom center"
        ),
    ]
    remedy = (
        f"Multiplying its threshold by (1+ρ)/(1−ρ) = {(1 + rho) / (1 - rho):.1f} gives "
        f"{with_error(inflated)}, but needs the true ρ."
        if rho
        else "This is the noise that it expects, and its threshold needs no inflating."
    )
    return View(
        [
            _marked(replace(rates, x_title=MEMORY, y_range=(0, 1.04)), rho),
            Panel(TYPICAL_OF.format(RATE_SERIES), "Time t", "Value (SDs)", series, y_range=(-reach, reach)),
        ],
        f"With autocorrelation {rho:g} and no change at all, the {level(alpha)} test raises an alarm in "
        f"{with_error(plain)} of series. {remedy}",
        {"rate": plain.value, "inflated": inflated.value},
    )


def heavy_tails(n: int, df: int, segment: float, seed: int) -> View:
    m = position(n, segment)
    d = f07_heavy_tails.FIGURE.run(n=n, df=df, min_segment=m, replicates=TAIL_SERIES, seed=seed)
    total, panels = d["replicates"], []
    for index, title in enumerate(["Every split", f"Minimum segment {m}"]):
        traces = [
            over_splits(f"Heavy tails, {title.lower()}", d["heavy"][index], n, RIVAL, per=total),
            over_splits("Gaussian", d["gaussian"][index], n, INK, per=total, outline=True),
        ]
        panels.append(Panel(title, WHERE, "Share of all series", traces, percent=True))
    counts = {"gaussian": d["gaussian"][0], "heavy": d["heavy"][0], "tamed": d["heavy"][1]}
    rates = {name: len(alarms) / total for name, alarms in counts.items()}
    told = {name: with_error(proportion(rate, total)) for name, rate in rates.items()}
    sentence = f"Gaussian noise gives {told['gaussian']} false alarms, and heavy tails {told['heavy']}."
    if m > 1:
        sentence += f" With {m} observations required on each side, that becomes {told['tamed']}."
    return View(on_one_scale(panels), sentence, rates)


def ar1_against_cusum(size: float, rho: float, location: int, seed: int) -> View:
    d = f12_ar1_test.FIGURE.run(size=size, location=location, replicates=RATE_SERIES, seed=seed)
    ar1, cusum = (d[model][:, RHO.options.index(rho)] for model in ("ar1", "mean"))
    alarm = "finds the change" if size else "raises a false alarm"
    errors = (
        f" On average they misplace it by {ar1[2]:.1f} and {cusum[2]:.1f} observations."
        if size
        else " With no change, there is no place to get right."
    )
    titles = (f"Power, with false alarms held to {level(d['alpha'])}", "Error in the date")
    return View(
        [
            _marked(replace(panel, title=title, x_title=MEMORY), rho, 2)
            for title, panel in zip(titles, f12_ar1_test.panels(d, (STATISTIC, RIVAL)), strict=True)
        ],
        f"At ρ = {rho:g}, in {d['n']} observations, the AR(1) test {alarm} **{percent(ar1[0])}** of the "
        "time, and the usual CUSUM test, with its threshold raised to suit, "
        f"**{percent(cusum[0])}**.{errors}",
        {"ar1": ar1[0], "cusum": cusum[0]},
    )


def threshold_and_location(n: int, size: float, rho: float, location: int, seed: int) -> View:
    tau, usual, index = position(n, location), cpcore.threshold(n), RHO.options.index(rho)
    noises = [Noise(phi=each) for each in RHO.options]
    nulls = [cpcore.simulate_null(n, noise=noise, n_resamples=SERIES, rng=seed) for noise in noises]
    found = [
        cpcore.simulate(n, size=size, tau=tau, noise=noise, n_resamples=SERIES // 4, rng=seed)
        for noise in noises
    ]
    shares = [proportion(float(np.mean(np.abs(each.tau - tau) <= 2)), len(each.tau)) for each in found]
    needed = estimates("Needed for 5%", RHO.options, [null.threshold() for null in nulls], THRESHOLD)
    close = estimates("τ̂ within 2 of the truth", RHO.options, shares, STATISTIC)

    def panel(title: str, y_title: str, *traces: Trace) -> Panel:
        return _marked(Panel(title, MEMORY, y_title, traces), rho)

    left = steadied(
        panel("The threshold", "Threshold for the peak LR", needed, across("Usual", usual, INK, "dot"))
    )
    right = replace(panel("The location", "Share of series", close), percent=True, y_range=(0, 1.04))
    placed = (
        f"τ̂ is within 2 of the change in **{percent(close.y[index], 0)}** of series"
        + f", against {percent(close.y[0], 0)} in independent noise" * bool(rho)
        if size
        else "With no change, there is no place to get right"
    )
    return View(
        [left, right],
        f"At ρ = {rho:g} a 5% test needs a threshold of about **{needed.y[index]:.0f}**; the usual "
        f"{usual:.1f} gives false alarms in {with_error(nulls[index].rate(usual))} of change-free series. "
        f"{placed}.",
        {"needed": needed.y[index], "usual": usual, "close": close.y[index]},
    )


SIZE, PLACE = change_size(2.0, high=3.0), per_cent("location", "Location", 25, 5)
TAILS = Setting("df", "Degrees of freedom", (3, 4, 5, 8, 15, 30), 5, hint="Fewer means heavier tails.")
AR1 = (
    "In the simplest noise with memory, called **AR(1)**, each value keeps a share ρ of the one before. That "
    "share is its **autocorrelation**."
)

SCENES = {
    "Autocorrelation": Scene(
        autocorrelation,
        "What if each value follows the last?",
        AR1,
        main=(RHO, LENGTH, ALPHA),
        more=(SEED,),
        costly=("n",),
        actions=(DRAW_AGAIN,),
        spoilers=("Usual", "Inflated", "Your ρ", "Verdict"),
    ),
    "Heavy tails": Scene(
        heavy_tails,
        "What if the noise has wild values?",
        "Noise with heavy tails has occasional wild values. Here it is from a t distribution, with the usual "
        "SD.",
        main=(TAILS, LENGTH, replace(SEGMENT, default=10.0)),
        more=(SEED,),
        costly=("n",),
        spoilers=("Heavy tails, minimum",),
    ),
    "AR(1) test against CUSUM": Scene(
        ar1_against_cusum,
        "Is it worth building the memory into the test?",
        f"{AR1} The AR(1) test has it built in.",
        main=(RHO, SIZE, PLACE),
        more=(SEED,),
        costly=("size", "location"),
        spoilers=("AR(1) test", "CUSUM"),
    ),
    "Threshold and location": Scene(
        threshold_and_location,
        "Which suffers first, the threshold or the location?",
        AR1,
        main=(RHO, LENGTH, SIZE, PLACE),
        more=(SEED,),
        costly=("n", "size", "location"),
        spoilers=("Needed", "τ̂ within"),
    ),
}
