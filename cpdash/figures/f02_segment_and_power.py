"""Figure 2: thresholds against the minimum segment, and the bound on power."""

import numpy as np

import cpcore
from cpdash.charts.palette import BLUE, GREEN, INK, RED
from cpdash.charts.panel import Panel, line
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, Setting, length, series_count, significance


def segments_and_power(n: int, location: int, alpha: float, replicates: int, seed: int) -> Numbers:
    lengths = [100, 1_000, 10_000]
    fractions = np.array([0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45])
    segments = [np.maximum(np.rint(fractions * each), 1).astype(int) for each in lengths]
    thresholds = [
        [
            null.threshold(alpha)
            for null in cpcore.simulate_min_segments(each, m.tolist(), n_resamples=replicates, rng=seed)
        ]
        for each, m in zip(lengths, segments, strict=True)
    ]
    sizes = np.linspace(0, 0.6, 121) * np.sqrt(1_000 / n)
    return {
        "lengths": lengths,
        "fractions": np.array(segments) / np.array(lengths)[:, None],
        "thresholds": np.array([[each.value for each in row] for row in thresholds]),
        "errors": np.array([[each.error for each in row] for row in thresholds]),
        "sizes": sizes,
        **{
            method: cpcore.power(n, sizes, tau=n * location // 100, alpha=alpha, method=method)
            for method in ("bound", "noncentral", "exact")
        },
    }


def panels(d: Numbers) -> list[Panel]:
    by_length = [
        line(f"n = {n:,}", d["fractions"][i], d["thresholds"][i], colour, width=width, error=d["errors"][i])
        for i, (n, colour, width) in enumerate(
            zip(d["lengths"], (INK, RED, GREEN), (1.5, 2.2, 3), strict=True)
        )
    ]
    power = [
        line("Exponential bound", d["sizes"], d["bound"], INK),
        line("Non-central χ² bound", d["sizes"], d["noncentral"], INK, "dash"),
        line("True power", d["sizes"], d["exact"], BLUE, "dot"),
    ]
    return [
        Panel(f"(a) {d['alpha']:.0%} thresholds", "Minimum segment ÷ n", "Threshold for max LR", by_length),
        Panel(f"(b) Power, n = {d['n']:,}", "Size of change Δ (SDs)", "Power", power, percent=True),
    ]


def claims(d: Numbers) -> list[Claim]:
    def at(size: float, method: str) -> float:
        return float(np.interp(size, d["sizes"], d[method], right=np.nan))

    fall = d["thresholds"][1, 0] - d["thresholds"][1, 7]
    return [
        Claim(
            "Fall in threshold, n = 1,000, when segments must be n/4",
            "substantial",
            fall,
            np.hypot(*d["errors"][1, [0, 7]]),
            note="The caption lists n = 1,000 twice; we read the third as 10,000.",
        ),
        Claim(
            "Non-central χ² bound at Δ = 0.2",
            "hard to detect",
            at(0.2, "noncentral"),
            style=".1%",
            note="The exponential bound starts only where ν > k − 1.",
        ),
        Claim(
            "True power at Δ = 0.2",
            "hard to detect",
            at(0.2, "exact"),
            style=".1%",
            note="The bounds understate it.",
        ),
        Claim("Exponential bound at Δ = 0.4", "easy to detect", at(0.4, "bound"), style=".1%"),
        Claim("True power at Δ = 0.4", "easy to detect", at(0.4, "exact"), style=".1%"),
    ]


FIGURE = Figure(
    "Minimum segments, and power",
    "(a) Ruling out short segments lowers the simulated threshold. (b) The chance of detecting a change: the "
    "chapter's two lower bounds, to which we add the exact value.",
    (
        length(),
        Setting("location", "Change at (% of n)", (5, 10, 25, 50), 50),
        significance(0.01),
        series_count(10_000, 20_000),
        SEED,
    ),
    segments_and_power,
    panels,
    claims,
    heavy=True,
)
