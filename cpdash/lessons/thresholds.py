"""The null distribution of max LR, and the thresholds drawn from it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

import cpcore
from cpcore.arrays import Floats
from cpcore.simulation import Estimate
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Dash, Panel, estimates, histogram, line, upright
from cpdash.formatting import count, level, percent
from cpdash.lessons.view import View, position, with_error

SERIES = 10_000
LARGEST_LR = 20
RULES: dict[str, tuple[str, str, Dash]] = {
    "exact": ("Exact", TRUTH, "solid"),
    "gumbel": ("Gumbel limit", RIVAL, "dash"),
    "bonferroni": ("Bonferroni", STATISTIC, "dashdot"),
    "2logn": ("2 log n", INK, "dot"),
}


@lru_cache(maxsize=128)
def exact_density(n: int, min_segment: int) -> tuple[Floats, Floats]:
    """The derivative of a spline through a few exact tail probabilities, on a scale where they are smooth."""
    bars = np.linspace(0.6, np.sqrt(LARGEST_LR), 9)
    tails = np.clip(cpcore.tail_probability(n, bars**2, min_segment=min_segment), 0, 1)
    usable = tails < 1 - 1e-5
    spline = CubicSpline(bars[usable], -special.ndtri(tails[usable] / 2))
    grid = np.linspace(bars[usable][0], bars[-1], 150)
    return grid**2, np.exp(-(spline(grid) ** 2) / 2) / np.sqrt(2 * np.pi) * spline(grid, 1) / grid


def null_distribution(n: int, alpha: float, segment: float, series: int, seed: int) -> View:
    m = position(n, segment)
    threshold, naive = cpcore.threshold(n, alpha=alpha, min_segment=m), float(special.chdtri(1, alpha))
    grid, density = exact_density(n, m)
    chi = np.linspace(0.1, LARGEST_LR, 200)
    traces = [
        line("Best split: exact", grid, density, TRUTH, width=3),
        line("One fixed split: χ²₁", chi, np.exp(-chi / 2) / np.sqrt(2 * np.pi * chi), RIVAL, "dot"),
        upright("χ²₁ threshold", naive, RIVAL),
        upright(f"Right {level(alpha)} threshold", threshold, THRESHOLD),
    ]
    sentence = (
        f"Test the best split as if you had chosen it beforehand (threshold {naive:.2f}) and you raise a "
        f"false alarm in **{percent(float(cpcore.tail_probability(n, naive, min_segment=m)))}** of "
        f"change-free series, not {level(alpha)}. The right threshold is **{threshold:.2f}**."
    )
    top = 1.6 * density.max()
    if series:
        null = cpcore.simulate_null(n, n_resamples=series, min_segment=m, rng=seed)
        edges = np.linspace(0, LARGEST_LR, 41)
        bars = histogram(f"{series:,} simulated", null.statistic, edges, DATA, per=series * edges[1])
        traces, top = [bars, *traces], max(top, 1.05 * bars.y.max())
        if series < 100:
            traces.append(upright("The latest series", null.statistic[-1], ESTIMATE, "solid"))
        sentence += f" Of your {series:,} series, {with_error(null.rate(threshold))} exceed it."
    title = f"The largest LR in {count(n, 'observation')} with no change"
    return View(
        [Panel(title, "Largest LR", "Density", traces, x_range=(0, LARGEST_LR), y_range=(0, top))], sentence
    )


Case = tuple[int, float, int]  # n, alpha and the minimum segment


def _rule(method: str, case: Case) -> float:
    n, alpha, m = case
    return cpcore.threshold(n, alpha=alpha, min_segment=m, method=method)


def _comparison(
    x_title: str, x: Sequence[float], cases: list[Case], at: float, case: Case, seed: int, log: bool
) -> View:
    def simulated(each: Case) -> Estimate:
        return cpcore.simulate_null(each[0], n_resamples=SERIES, min_segment=each[2], rng=seed).threshold(
            each[1]
        )

    traces = [
        line(name, x, [_rule(method, each) for each in cases], colour, dash)
        for method, (name, colour, dash) in RULES.items()
    ]
    dots = replace(
        estimates("Simulated", x, [simulated(each) for each in cases], ESTIMATE), mark="points", width=7
    )
    traces += [dots, upright("Your setting", at, DATA, "solid", 1)]

    n, alpha, m = case
    values, drawn = {name: _rule(method, case) for method, (name, *_) in RULES.items()}, simulated(case)
    values["Simulated"] = float(drawn.value)
    sizes = {name: float(cpcore.tail_probability(n, value, min_segment=m)) for name, value in values.items()}
    table = [
        {
            "Rule": name,
            "Threshold": f"{value:.2f}" + (f" ± {drawn.error:.2f}" if name == "Simulated" else ""),
            "True false-alarm rate": f"{100 * sizes[name]:.3g}%" if sizes[name] > 1e-6 else "under 0.0001%",
        }
        for name, value in values.items()
    ]
    sentence = (
        f"For n = {n:,} and segments of at least {m}, the exact {level(alpha)} threshold is "
        f"**{values['Exact']:.2f}**. The Gumbel limit asks for {values['Gumbel limit']:.2f}, so its "
        f"false-alarm rate is really {percent(sizes['Gumbel limit'])}: a threshold that is too high costs "
        "power."
    )
    return View(
        [Panel("Five ways to choose the threshold", x_title, "Threshold for max LR", traces, log_x=log)],
        sentence,
        table,
    )


def against_length(n: int, alpha: float, segment: float, seed: int) -> View:
    lengths = [20, 50, 100, 200, 500, 1_000, 2_000]
    cases = [(each, alpha, position(each, segment)) for each in lengths]
    return _comparison("Length n", lengths, cases, n, (n, alpha, position(n, segment)), seed, log=True)


def against_level(n: int, alpha: float, segment: float, seed: int) -> View:
    levels, m = [0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2], position(n, segment)
    cases = [(n, each, m) for each in levels]
    return _comparison(
        "Level (%)", [100 * each for each in levels], cases, 100 * alpha, (n, alpha, m), seed, log=True
    )


def against_segment(n: int, alpha: float, segment: float, seed: int) -> View:
    segments, m = sorted({position(n, each) for each in (0, 1, 2.5, 5, 10, 25, 40)}), position(n, segment)
    cases = [(n, alpha, each) for each in segments]
    return _comparison("Minimum segment (observations)", segments, cases, m, (n, alpha, m), seed, log=False)
