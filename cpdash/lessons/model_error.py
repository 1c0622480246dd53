"""What wrong assumptions about the noise do to the test."""

from dataclasses import replace
from math import inf

import numpy as np

import cpcore
from cpcore import Noise
from cpcore.laws import proportion
from cpdash.charts.fits import data_line, fit_traces, positions
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, STATISTIC, THRESHOLD
from cpdash.charts.panel import Panel, Trace, across, estimates, labels, points, steadied
from cpdash.figures import f06_autocorrelation, f07_heavy_tails, f12_ar1_test
from cpdash.figures.spec import SEED, Setting
from cpdash.formatting import level, percent
from cpdash.lessons.settings import ALPHA, LENGTH, RHO, SEGMENT, change_size, per_cent
from cpdash.lessons.spec import DRAW_AGAIN, Exercise, Lesson, Scene
from cpdash.lessons.view import View, position, with_error

SERIES = 4_000


def _marked(panel: Panel, rho: float, curves: int = 1) -> Panel:
    """With a dot at `rho` on each of the first so many curves."""
    dots = [
        points("Your ρ", rho, each.y[RHO.options.index(rho)], ESTIMATE, 12) for each in panel.traces[:curves]
    ]
    return replace(panel, traces=[*panel.traces, *dots])


def autocorrelation(n: int, rho: float, alpha: float, seed: int) -> View:
    d = f06_autocorrelation.FIGURE.run(n=n, alpha=alpha, replicates=1_000, seed=seed)
    (rates,) = f06_autocorrelation.panels(d, (STATISTIC, RIVAL))
    plain, inflated = (d[key][RHO.options.index(rho)] for key in ("plain", "inflated"))
    x, t = cpcore.simulate_series(n, noise=Noise(phi=rho), rng=seed)[0], positions(n)
    found, reach = cpcore.detect(x, sigma=1.0, alpha=alpha), max(4.0, float(np.abs(x).max()))
    series = [
        data_line(t, x),
        *fit_traces(t, found.fitted, None, found.tau or 1, "Best split"),
        labels("Verdict", n / 2, reach, ["A false alarm" if found.detected else "No alarm"], "bottom center"),
    ]
    remedy = (
        f"Multiplying its LR threshold by (1+ρ)/(1−ρ) = {(1 + rho) / (1 - rho):.1f} gives "
        f"{with_error(inflated)}, but needs the true ρ."
        if rho
        else "This is the noise that it expects, and its threshold needs no inflating."
    )
    return View(
        [
            _marked(replace(rates, y_range=(0, 1.04)), rho),
            Panel("One such series", "Time t", "Value (SDs)", series, y_range=(-reach, reach)),
        ],
        f"With autocorrelation {rho:g} and no change at all, the {level(alpha)} test raises an alarm in "
        f"{with_error(plain)} of series. {remedy}",
        {"rate": plain.value},
    )


def heavy_tails(n: int, df: int, segment: float, seed: int) -> View:
    m = position(n, segment)
    d = f07_heavy_tails.FIGURE.run(n=n, df=df, min_segment=m, replicates=10_000, seed=seed)
    panels = f07_heavy_tails.panels(d, (DATA, RIVAL))
    (heavy, gaussian), (tamed, _) = ([trace.y for trace in panel.traces] for panel in panels)
    rates = {"gaussian": gaussian.sum(), "heavy": heavy.sum(), "tamed": tamed.sum()}
    told = {name: with_error(proportion(rate, d["replicates"])) for name, rate in rates.items()}
    outer = [0, 1, -2, -1]
    sentence = (
        f"The false-alarm rate is {told['gaussian']} for Gaussian noise, and {told['heavy']} for noise from "
        f"a t distribution with {df} degrees of freedom (df). The two outer bars at each end hold "
        f"{percent(gaussian[outer].sum(), 1)} and {percent(heavy[outer].sum(), 1)} of the series."
    )
    if m > 1:
        sentence += f" With {m} observations required on each side, the rate for t noise is {told['tamed']}."
    return View(panels, sentence, rates)


def ar1_against_cusum(size: float, rho: float, location: int, seed: int) -> View:
    d = f12_ar1_test.FIGURE.run(size=size, location=location, replicates=1_000, seed=seed)
    ar1, cusum = (d[model][:, RHO.options.index(rho)] for model in ("ar1", "mean"))
    alarm = "finds the change" if size else "raises a false alarm"
    errors = (
        f" On average they misplace it by {ar1[2]:.1f} and {cusum[2]:.1f} observations."
        if size
        else " With no change, there is no place to get right."
    )
    return View(
        [_marked(panel, rho, 2) for panel in f12_ar1_test.panels(d, (STATISTIC, RIVAL))],
        f"At ρ = {rho:g}, in {d['n']} observations, the AR(1) test {alarm} **{percent(ar1[0])}** of the "
        f"time, and the CUSUM, given an honest threshold, **{percent(cusum[0])}**.{errors}",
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
        return _marked(Panel(title, "Lag-1 autocorrelation ρ", y_title, traces), rho)

    left = steadied(
        panel("The threshold", "Threshold for max LR", needed, across("Usual", usual, INK, "dot"))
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
    )


SIZE, PLACE = change_size(2.0, high=3.0), per_cent("location", "Location", 25, 5)
TAILS = Setting("df", "Degrees of freedom", (3, 4, 5, 8, 15, 30), 5, hint="Fewer means heavier tails.")

LESSON = Lesson(
    name="model_error",
    introduction="The textbook test expects independent Gaussian noise. In AR(1) noise each value follows "
    "the one before.",
    scenes={
        "Autocorrelation": Scene(
            autocorrelation,
            "Noise with memory floods the test with false alarms",
            "What if each value follows the last?",
            main=(RHO, LENGTH, ALPHA),
            more=(SEED,),
            costly=("n",),
            actions=(DRAW_AGAIN,),
        ),
        "Heavy tails": Scene(
            heavy_tails,
            "Heavy tails add false alarms, mostly at the ends",
            "What if the noise has wild values?",
            main=(TAILS, LENGTH, replace(SEGMENT, default=10.0)),
            more=(SEED,),
            costly=("n",),
        ),
        "AR(1) test against CUSUM": Scene(
            ar1_against_cusum,
            "Modelling the memory pays only when it is strong",
            "Is it worth modelling the autocorrelation?",
            main=(RHO, SIZE, PLACE),
            more=(SEED,),
            costly=("size", "location"),
        ),
        "Threshold and location": Scene(
            threshold_and_location,
            "A wrong model upsets the threshold before the location",
            "Which suffers first, the threshold or the location?",
            main=(RHO, LENGTH, SIZE, PLACE),
            more=(SEED,),
            costly=("n", "size", "location"),
        ),
    },
    exercises=(
        Exercise(
            "Autocorrelation is only 0.2. What does ten times the data do to the false alarms?",
            "Autocorrelation",
            {"rho": 0.2, "n": 1_000},
            lambda old, new: new.rate,
            {"Cures them": 0.07, "Nearly cures them": 0.1, "Doesn't help": inf},
            "Their rate goes from {old.rate:.0%} to {new.rate:.0%}. The memory inflates the variance of a "
            "mean by much the same factor however many values go into it.",
            start={"rho": 0.2},
        ),
        Exercise(
            "With very heavy tails, how much does a minimum segment of 10% help?",
            "Heavy tails",
            {"df": 3, "n": 1_000},
            lambda old, new: (new.heavy - new.tamed) / (new.heavy - new.gaussian),
            {"Hardly at all": 0.25, "It halves the excess": 0.7, "It removes most or all": inf},
            "The false-alarm rate falls from {new.heavy:.1%} to {new.tamed:.1%}, for an intended 5%. The "
            "mean of a hundred values is much nearer Gaussian than any one of them.",
            start={"n": 1_000},
        ),
        Exercise(
            "The noise gets smoother, from ρ = 0.7 to 0.9. For the AR(1) test, a jump becomes…",
            "AR(1) test against CUSUM",
            {"rho": 0.9},
            lambda old, new: new.ar1 - old.ar1,
            {"Harder to find": -0.05, "No different": 0.05, "Easier to find": inf},
            "Its power goes from {old.ar1:.0%} to {new.ar1:.0%}, and the CUSUM's from {old.cusum:.0%} to "
            "{new.cusum:.0%}. Smooth noise never jumps, so the step itself stands out.",
            start={"rho": 0.7},
        ),
    ),
    takeaway="Under the wrong model, trust the location sooner than the p-value. Mend the threshold first: "
    "allow for memory, and rule out short segments when tails are heavy.",
    figures=(6, 7, 12),
    formulas=r"""
**Autocorrelation.** If the noise has autocorrelations $\rho_h\ge0$, the mean of $m$ values has variance

$$
\frac{\sigma^2}{m^2}\sum_{i,j}\rho_{|i-j|}\le\frac{\sigma^2}{m}\Bigl(1+2\sum_{h\ge1}\rho_h\Bigr).
$$

For AR(1) noise the bracket is $(1+\rho)/(1-\rho)$. Multiply the LR threshold by it, or the CUSUM threshold
by its root. It is an upper bound, so the result is cautious at high $\rho$.

**Heavy tails.** The signed CUSUM $\sqrt{t(n-t)/n}\,(\bar X_{1:t}-\bar X_{t+1:n})$ keeps its mean and
covariance, and is nearly Gaussian once both sides are long. Only the ends suffer.

In both cases it is the threshold that goes wrong. The location of a clear change is less sensitive.
""",
)
