"""Figure 3: CUSUM paths round a change, and the error in its location."""

from dataclasses import replace

import numpy as np

import cpcore
from cpdash.charts.palette import DATA, INK
from cpdash.charts.panel import Panel, histogram, line, on_one_scale, paths
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, Setting, average, series_count
from cpdash.formatting import percent

NEAR = 20


def cusum_paths(n: int, size: float, location: int, shown: int, replicates: int, seed: int) -> Numbers:
    tau = min(max(n * location // 100, 1), n - 1)
    series = cpcore.simulate_series(n, size=size, tau=tau, n_series=shown, rng=seed)
    return {
        "n": n,
        "size": size,
        "tau": tau,
        "paths": np.array([cpcore.cusum(x) for x in series]),
        "noise_free": cpcore.cusum(size * (np.arange(n) >= tau)),
        "estimates": cpcore.simulate(n, size=size, tau=tau, n_resamples=replicates, rng=seed).tau,
    }


def three_scenarios(n: int, size: float, location: int, shown: int, replicates: int, seed: int) -> Numbers:
    scenarios = [(n, size), (4 * n, size), (n, 2 * size)]
    return {
        "rows": [
            cusum_paths(*each, location, shown, replicates, seed + i) for i, each in enumerate(scenarios)
        ]
    }


def row_panels(row: Numbers) -> list[Panel]:
    n, tau, t = row["n"], row["tau"], np.arange(1, row["n"])
    title, near = f"n = {n:,}, Δ = {row['size']:g}", np.abs(t - tau) <= NEAR
    whole = [
        paths("Simulated", t / n, row["paths"], DATA),
        line("No noise", t / n, row["noise_free"], INK, width=3),
    ]
    close = [
        paths("Simulated", t[near], row["paths"][:, near], DATA),
        line("No noise", t[near], row["noise_free"][near], INK, width=3),
    ]
    edges = tau + np.arange(-NEAR - 0.5, NEAR + 1)
    spread = histogram("", row["estimates"], edges, DATA, per=len(row["estimates"]))
    spread = replace(spread, name=f"The {percent(spread.y.sum())} within {NEAR}")
    return [
        Panel(title, "Scaled time t/n", "CUSUM", whole),
        Panel(f"Within {NEAR} of the change", "Time t", "CUSUM", close),
        Panel("Estimated location", "τ̂", "Share of series", [spread], percent=True),
    ]


def panels(d: Numbers) -> list[Panel]:
    columns = [on_one_scale(column) for column in zip(*map(row_panels, d["rows"]), strict=True)]
    return [panel for row in zip(*columns, strict=True) for panel in row]


def claims(d: Numbers) -> list[Claim]:
    peaks = [row["noise_free"].max() for row in d["rows"]]
    errors = [np.abs(row["estimates"] - row["tau"]) for row in d["rows"]]
    (small, small_error), (large, large_error) = average(errors[1]), average(errors[2])
    ratio = small / large if large else np.nan
    return [
        Claim(
            "Noise-free peak, row 2 ÷ row 3",
            "the same, as nΔ² is",
            peaks[1] / peaks[2],
            note="The chapter's “theoretical mean” is this curve, a little below the true mean of |CUSUM|.",
        ),
        Claim("τ̂ within 2 of the truth, row 1", "like row 2", *average(errors[0] <= 2), ".1%"),
        Claim("τ̂ within 2 of the truth, row 2", "like row 1", *average(errors[1] <= 2), ".1%"),
        Claim("τ̂ within 2 of the truth, row 3", "much higher", *average(errors[2] <= 2), ".1%"),
        Claim(
            "Mean error at Δ ÷ mean error at 2Δ (rows 2 and 3)",
            "2, from an error of order 1/Δ",
            ratio,
            ratio * np.hypot(small_error / small, large_error / large) if small * large else 0,
            note="The error goes as 1/Δ², so the ratio is 4 or a little more.",
        ),
    ]


FIGURE = Figure(
    "CUSUM paths, and the error in location",
    "The second row has four times the data of the first, and the third twice the change. Both raise the "
    "CUSUM alike (left), but only the larger change sharpens it in real time (middle) and so pins down τ "
    "(right).",
    (
        Setting("n", "Length in row 1", (50, 100, 200, 400), 100),
        Setting("size", "Δ in row 1", (0.25, 0.5, 0.75, 1.0, 1.5), 1.0),
        Setting("location", "Change at (% of n)", (10, 20, 30, 40, 50, 70, 90), 40),
        Setting("shown", "Paths", (1, 5, 10, 25, 50), 25),
        series_count(5_000, 20_000),
        SEED,
    ),
    three_scenarios,
    panels,
    claims,
    columns=3,
    helpers=(cusum_paths,),
)
