"""The null distribution of max LR, and the thresholds drawn from it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

import cpcore
from cpcore import engine
from cpcore.arrays import Floats
from cpcore.laws import Estimate
from cpdash.charts.fits import data_line, positions
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import (
    Dash,
    Panel,
    Trace,
    across,
    estimates,
    histogram,
    labels,
    line,
    points,
    span,
    unlisted,
    upright,
)
from cpdash.figures.spec import SEED
from cpdash.formatting import count, level, percent
from cpdash.lessons.settings import ALPHA, LENGTH, LEVELS, SEGMENT, number
from cpdash.lessons.spec import Action, Scene, Values, preset
from cpdash.lessons.view import View, position

SERIES = 10_000
MOST_SERIES = 50_000
LARGEST_LR = 20
EDGES = np.linspace(0, LARGEST_LR, 41)
SEGMENT_AXIS = "Minimum segment (observations)"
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


@lru_cache(maxsize=32)
def _null_series(n: int, min_segment: int, series: int, seed: int) -> tuple[Floats, Floats]:
    """The peak of every series, and the last series itself."""
    null = cpcore.simulate_null(n, n_resamples=series, min_segment=min_segment, rng=seed)
    # The same draws again, keeping a row of each block: all of them together might not fit in memory.
    rows = engine.run(
        lambda rng, rows: rng.standard_normal((rows, n))[-1:].copy(), n, series, engine.as_seed(seed)
    )
    return null.statistic, rows[-1].copy()


def _latest(x: Floats, number: int, min_segment: int, naive: float, threshold: float) -> list[Panel]:
    t, profile = positions(len(x)), cpcore.lr_profile(x, sigma=1.0, min_segment=min_segment)
    peak = float(np.nanmax(profile))
    curve = [
        line("LR", t[:-1], profile, STATISTIC),
        points("Its peak", np.nanargmax(profile) + 1, peak, ESTIMATE, 11),
        unlisted(across("Fixed split's threshold", naive, INK, "dot")),
        unlisted(across("Best split's threshold", threshold, THRESHOLD)),
    ]
    return [
        Panel(f"Series {number:,}, the latest", "Time t", "Value", [data_line(t, x)]),
        Panel("", "Time t, and split τ", "LR", curve, y_range=(0, max(LARGEST_LR, 1.1 * peak))),
    ]


def _tails(naive: float, threshold: float, passing: list[str], top: float) -> list[Trace]:
    """Told apart by colour, dash and words."""
    texts = [f" {naive:.2f}, for a fixed split{passing[0]}", f" {threshold:.2f}, for the best{passing[1]}"]
    marks = [
        replace(span("Beyond the fixed split's", [naive, LARGEST_LR], DATA), opacity=0.7),
        span("Best split's false alarms", [threshold, LARGEST_LR], THRESHOLD),
        upright("Fixed split's threshold", naive, INK, "dot"),
        upright("Best split's threshold", threshold, THRESHOLD, width=3),
        labels(
            "Tails",
            [naive, threshold],
            [0.96 * top, 0.7 * top],
            texts,
            ["bottom right", "bottom right" if threshold < 0.7 * LARGEST_LR else "bottom left"],
        ),
    ]
    return [unlisted(mark) for mark in marks]


def null_distribution(n: int, alpha: float, segment: float, series: int, seed: int) -> View:
    m = position(n, segment)
    threshold, naive = cpcore.threshold(n, alpha=alpha, min_segment=m), float(special.chdtri(1, alpha))
    (grid, density), chi = exact_density(n, m), np.linspace(0.1, LARGEST_LR, 200)
    scale = EDGES[1] * max(series, 40)  # the curves' shapes stay in sight over the first few series
    traces = [
        line("Best split, in theory", grid, scale * density, TRUTH, width=3),
        line("One fixed split", chi, scale * np.exp(-chi / 2) / np.sqrt(2 * np.pi * chi), RIVAL, "dashdot"),
    ]
    fooled = float(cpcore.tail_probability(n, naive, min_segment=m))
    sentence = (
        f"With no change, the LR at one fixed split passes {naive:.2f} in {level(alpha)} of series, but the "
        f"best split's does in **{percent(fooled)}**. To keep to {level(alpha)} it needs a threshold of "
        f"**{threshold:.2f}**."
    )
    top, passing, latest = 1.6 * scale * density.max(), ["", ""], []
    if series:
        peaks, x = _null_series(n, m, series, seed)
        drawn = np.minimum(peaks, LARGEST_LR)
        bars, wrong, right = (
            histogram("Peaks", drawn, EDGES, DATA),
            sum(peaks > naive),
            sum(peaks > threshold),
        )
        landed = bars.y[np.abs(bars.x - drawn[-1]).argmin()]
        traces = [bars, *traces, points("Latest", drawn[-1], landed, ESTIMATE, 11)]
        top, latest = max(top, 1.3 * bars.y.max()), _latest(x, series, m, naive, threshold)
        passing = [f"\n Peaks beyond it: {each:,}" for each in (wrong, right)]
        sentence += f" Of {series:,} so far, {wrong:,} passed the lower threshold and {right:,} the higher."
    *tails, words = _tails(naive, threshold, passing, top)
    peaks_panel = Panel(
        f"{count(n, 'observation')}, no change",
        "Peak LR (the last bar holds the rest)" if series else "LR",
        "Series" if series else "How common",
        [*tails, *traces, words],
        x_range=(0, LARGEST_LR),
        y_range=(0, top),
    )
    facts = {"threshold": threshold, "naive": naive, "fooled": fooled}
    return View([*latest, peaks_panel], sentence, facts, stack=2 if series else 1)


Case = tuple[int, float, int]  # n, alpha and the minimum segment


def _comparison(
    x_title: str, grid: Sequence[float], at: float, case_at: Callable[..., Case], seed: int, sweep: str
) -> View:
    """The sentence follows the exact threshold over its `sweep`, and leaves the other rules to the table."""

    def by_rule(method: str, case: Case) -> float:
        return cpcore.threshold(case[0], alpha=case[1], min_segment=case[2], method=method)

    def simulated(case: Case) -> Estimate:
        return cpcore.simulate_null(case[0], n_resamples=SERIES, min_segment=case[2], rng=seed).threshold(
            case[1]
        )

    x = sorted({*grid, at})
    cases, yours = [case_at(each) for each in x], x.index(at)
    traces = [
        line(name, x, [by_rule(method, case) for case in cases], colour, dash)
        for method, (name, colour, dash) in RULES.items()
    ]
    dots = replace(estimates("Simulated", x, list(map(simulated, cases)), ESTIMATE), mark="points", width=7)

    n, _, m = cases[yours]
    values = {trace.name: float(trace.y[yours]) for trace in (*traces, dots)}
    sizes = {name: float(cpcore.tail_probability(n, value, min_segment=m)) for name, value in values.items()}
    error = f" ± {simulated(cases[yours]).error:.2f}"
    table = [
        {
            "Rule": name,
            "Threshold": f"{value:.2f}" + error * (name == dots.name),
            "True false-alarm rate": f"{100 * sizes[name]:.3g}%" if sizes[name] > 1e-6 else "under 0.0001%",
        }
        for name, value in values.items()
    ]
    exact, gumbel, bonferroni, two_log_n, _ = values.values()
    ends, marker = traces[0].y[[0, -1]], upright("Your setting", at, DATA, "solid", 1)
    log = x_title != SEGMENT_AXIS
    return View(
        [Panel("", x_title, "Threshold for the peak LR", [*traces, dots, marker], log_x=log)],
        f"{sweep}, the exact threshold goes from **{ends[0]:.1f}** to **{ends[1]:.1f}**. At your setting it "
        f"is **{exact:.2f}**.",
        {"exact": exact, "gumbel": gumbel, "bonferroni": bonferroni, "two_log_n": two_log_n},
        table,
    )


def against_length(n: int, alpha: float, segment: float, seed: int) -> View:
    lengths = [20, 50, 100, 200, 500, 1_000, 2_000]
    sweep = f"From {lengths[0]} observations to {lengths[-1]:,}"
    return _comparison(
        "Length n", lengths, n, lambda each: (each, alpha, position(each, segment)), seed, sweep
    )


def against_level(n: int, alpha: float, segment: float, seed: int) -> View:
    levels, m = [100 * each for each in LEVELS], position(n, segment)
    sweep = f"As the false alarms that you accept go from {level(LEVELS[0])} to {level(LEVELS[-1])}"
    return _comparison(
        "Significance level (%)", levels, 100 * alpha, lambda each: (n, each / 100, m), seed, sweep
    )


def against_segment(n: int, alpha: float, segment: float, seed: int) -> View:
    segments = [position(n, each) for each in (0, 1, 2.5, 5, 10, 25, 40)]
    sweep = f"As the minimum segment grows from {count(segments[0], 'observation')} to {segments[-1]}"
    return _comparison(
        SEGMENT_AXIS, segments, position(n, segment), lambda each: (n, alpha, each), seed, sweep
    )


def _add(more: int, values: Values) -> Values:
    return {"series": min(values["series"] + more, MOST_SERIES)}


MAIN = (LENGTH, ALPHA, SEGMENT)

SHORT_CUTS = (
    "**Bonferroni** divides the significance level equally among the splits. The **Gumbel limit** is a "
    "formula that becomes right as the series grows without end. **2 log n** is a rule of thumb for n "
    "observations."
)


def _rules(draw: Callable[..., View], question: str, *costly: str) -> Scene:
    spoilers = (*(name for name, _, _ in RULES.values()), "Simulated")
    return Scene(draw, question, SHORT_CUTS, MAIN, (SEED,), costly=costly, spoilers=spoilers)


SCENES = {
    "Histogram": Scene(
        null_distribution,
        "Can the best split be tested like any other?",
        "Even pure noise has a best split. The threshold is a height that its likelihood ratio (LR) seldom "
        "reaches.",
        main=MAIN,
        more=(number("series", "Series in the histogram", 0, MOST_SERIES, 100), SEED),
        costly=("n",),
        actions=(
            *(Action(f"add_{more}", f"Add {more:,}", partial(_add, more)) for more in (1, 100, 10_000)),
            preset("clear", "Clear", series=0),
        ),
        spoilers=("Best split", "Tails", "Peaks", "Latest"),
    ),
    "By length": _rules(
        against_length, "How fast must the threshold grow with the length?", "n", "alpha", "segment"
    ),
    "By level": _rules(against_level, "Which rule stays near the truth at a strict level?", "n", "segment"),
    "By minimum segment": _rules(against_segment, "What if short segments are ruled out?", "n", "alpha"),
}
