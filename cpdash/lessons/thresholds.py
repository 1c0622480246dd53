"""The null distribution of max LR, and the thresholds drawn from it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from math import inf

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
from cpdash.lessons.spec import Action, Exercise, Lesson, Scene, Values, preset
from cpdash.lessons.view import View, position

SERIES = 10_000
MOST_SERIES = 50_000
LARGEST_LR = 20
EDGES = np.linspace(0, LARGEST_LR, 41)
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
        unlisted(across("Wrong threshold", naive, INK, "dot")),
        unlisted(across("Right threshold", threshold, THRESHOLD)),
    ]
    return [
        Panel(f"Series {number:,}, the latest", "Time t", "Value", [data_line(t, x)]),
        Panel("", "Time t, and split τ", "LR", curve, y_range=(0, max(LARGEST_LR, 1.1 * peak))),
    ]


def _tails(naive: float, threshold: float, passing: list[str], top: float) -> list[Trace]:
    """Told apart by colour, dash and words."""
    texts = [f" Wrong: {naive:.2f}{passing[0]}", f" Right: {threshold:.2f}{passing[1]}"]
    marks = [
        replace(span("Beyond the wrong threshold", [naive, LARGEST_LR], DATA), opacity=0.7),
        span("Beyond the right threshold", [threshold, LARGEST_LR], THRESHOLD),
        upright("Wrong threshold", naive, INK, "dot"),
        upright("Right threshold", threshold, THRESHOLD, width=3),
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
        line("Best split", grid, scale * density, TRUTH, width=3),
        line("Fixed split: χ²₁", chi, scale * np.exp(-chi / 2) / np.sqrt(2 * np.pi * chi), RIVAL, "dashdot"),
    ]
    sentence = (
        f"Test the best split as if you had chosen it beforehand (threshold {naive:.2f}) and you raise a "
        f"false alarm in **{percent(float(cpcore.tail_probability(n, naive, min_segment=m)))}** of "
        f"change-free series, not {level(alpha)}. The right threshold is **{threshold:.2f}**."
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
        passing = [f"\n {each:,} of {series:,} beyond" for each in (wrong, right)]
        sentence += (
            f" Your latest series peaks at {peaks[-1]:.1f}. Of {series:,} so far, the wrong threshold is "
            f"passed by {wrong:,} and the right one by {right:,}."
        )
    *tails, words = _tails(naive, threshold, passing, top)
    peaks_panel = Panel(
        f"{count(n, 'observation')}, no change",
        f"Largest LR (cut off at {LARGEST_LR})",
        "Series",
        [*tails, *traces, words],
        x_range=(0, LARGEST_LR),
        y_range=(0, top),
    )
    return View([*latest, peaks_panel], sentence, {"threshold": threshold}, stack=2 if series else 1)


Case = tuple[int, float, int]  # n, alpha and the minimum segment


def _comparison(
    x_title: str, grid: Sequence[float], at: float, case_at: Callable[..., Case], seed: int, log: bool
) -> View:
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

    n, alpha, m = cases[yours]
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
    cost = "too high costs power" if gumbel > exact else "too low breaks its promise"
    return View(
        [
            Panel(
                "Five ways to choose the threshold",
                x_title,
                "Threshold for max LR",
                [*traces, dots, upright("Your setting", at, DATA, "solid", 1)],
                log_x=log,
            )
        ],
        f"For n = {n:,} and segments of at least {m}, the exact {level(alpha)} threshold is **{exact:.2f}**. "
        f"The Gumbel limit asks for {gumbel:.2f}, so its false-alarm rate is really "
        f"{percent(sizes['Gumbel limit'])}: a threshold that is {cost}.",
        {"exact": exact, "gumbel": gumbel, "bonferroni": bonferroni, "two_log_n": two_log_n},
        table,
    )


def against_length(n: int, alpha: float, segment: float, seed: int) -> View:
    lengths = [20, 50, 100, 200, 500, 1_000, 2_000]
    return _comparison(
        "Length n", lengths, n, lambda each: (each, alpha, position(each, segment)), seed, log=True
    )


def against_level(n: int, alpha: float, segment: float, seed: int) -> View:
    levels, m = [100 * each for each in LEVELS], position(n, segment)
    return _comparison("Level (%)", levels, 100 * alpha, lambda each: (n, each / 100, m), seed, log=True)


def against_segment(n: int, alpha: float, segment: float, seed: int) -> View:
    segments, title = (
        [position(n, each) for each in (0, 1, 2.5, 5, 10, 25, 40)],
        "Minimum segment (observations)",
    )
    return _comparison(title, segments, position(n, segment), lambda each: (n, alpha, each), seed, log=False)


def _add(more: int, values: Values) -> Values:
    return {"series": min(values["series"] + more, MOST_SERIES)}


MAIN = (LENGTH, ALPHA, SEGMENT)

LESSON = Lesson(
    name="thresholds",
    introduction="Even pure noise has a best split. The threshold is the height that its likelihood ratio "
    "(LR) seldom reaches.",
    scenes={
        "Histogram": Scene(
            null_distribution,
            "The best of many splits needs a higher bar",
            "Can the best split be tested like any other?",
            main=MAIN,
            more=(number("series", "Series in the histogram", 0, MOST_SERIES, 100), SEED),
            costly=("n",),
            actions=(
                *(Action(f"add_{more}", f"Add {more:,}", partial(_add, more)) for more in (1, 100, 10_000)),
                preset("clear", "Clear", series=0),
            ),
        ),
        "By length": Scene(
            against_length,
            "The exact threshold grows only slowly with the length",
            "How fast must the threshold grow with the length?",
            main=MAIN,
            more=(SEED,),
            costly=("n", "alpha", "segment"),
        ),
        "By level": Scene(
            against_level,
            "The stricter the level, the higher the bar",
            "Which rule stays near the truth at a strict level?",
            main=MAIN,
            more=(SEED,),
            costly=("n", "segment"),
        ),
        "By minimum segment": Scene(
            against_segment,
            "Fewer splits to search means a lower bar",
            "What happens to the threshold if short segments are ruled out?",
            main=MAIN,
            more=(SEED,),
            costly=("n", "alpha"),
        ),
    },
    exercises=(
        Exercise(
            "Ten times the data gives ten times the splits. What does the threshold do?",
            "Histogram",
            {"n": 1_000, "series": 10_000},
            lambda old, new: new.threshold / old.threshold,
            {"Rises a little": 1.5, "Doubles": 4, "Rises tenfold": inf},
            "It goes from {old.threshold:.2f} to {new.threshold:.2f}. Most of the new splits are near-copies "
            "of their neighbours, and add few fresh chances of a fluke.",
            start={"series": 10_000},
        ),
        Exercise(
            "Search only the middle half. How far does the threshold fall?",
            "Histogram",
            {"segment": 25.0, "series": 10_000},
            lambda old, new: 1 - new.threshold / old.threshold,
            {"Hardly at all": 0.1, "By about a quarter": 0.37, "By half": inf},
            "It goes from {old.threshold:.2f} to {new.threshold:.2f}. The ends held most of the separate "
            "chances of a fluke, but a search remains, so the bar stays above that for one fixed split.",
            start={"series": 10_000},
        ),
        Exercise(
            "At a level of 0.1%, which rule's threshold is furthest from the exact one?",
            "By length",
            {"alpha": 0.001},
            lambda old, new: int(
                np.abs(np.array([new.gumbel, new.bonferroni, new.two_log_n]) - new.exact).argmax()
            ),
            {"Gumbel limit": 0, "Bonferroni": 1, "2 log n": 2},
            "The exact threshold is {new.exact:.1f}; Gumbel gives {new.gumbel:.1f}, Bonferroni "
            "{new.bonferroni:.1f} and 2 log n {new.two_log_n:.1f}. The Gumbel limit is approached very "
            "slowly, and most slowly far out in the tail.",
        ),
    ),
    takeaway="Set the threshold from the distribution of the largest LR, exactly or by simulation. The one "
    "for a single split is far too low, and the limiting formula is usually too high.",
    figures=(1, 2),
    formulas=r"""
With no change, $LR_\tau\sim\chi^2_1$ at any one $\tau$, but the test uses $\max_{m\le\tau\le n-m}LR_\tau$,
where $m$ is the minimum segment. A threshold $c$ at level $\alpha$ can come from:

- **Exact.** The signed CUSUMs are a Gaussian Markov chain, so $\Pr(\max LR\le c)$ is a chain of
  one-dimensional integrals.
- **Simulation.** The upper $\alpha$ quantile of the maximum over many change-free series.
- **Gumbel limit.** $\Pr\{(\max C_\tau/\sigma-b_n)/a_n\le u\}\to\exp(-2\pi^{-1/2}e^{-u})$, with
  $a_n=(2\log\log n)^{-1/2}$ and $b_n=a_n^{-1}+\tfrac12a_n\log\log\log n$. It is approached very slowly.
- **Bonferroni.** Solve $(n-2m+1)\Pr(\chi^2_1>c)=\alpha$. This ignores how alike neighbouring splits are.
- **$2\log n$.** It has no level; its false-alarm rate tends to 0 as $n$ grows.
""",
)
