"""Figure 1: thresholds against n, and where false alarms fall."""

import numpy as np

import cpcore
from cpdash.charts.palette import BLUE, DATA, GREEN, INK, RED
from cpdash.charts.panel import Panel, histogram, line
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, Setting, average, series_count
from cpdash.formatting import level


def thresholds_by_length(longest: int, replicates: int, seed: int) -> Numbers:
    lengths = [n for n in (20, 50, 100, 300, 1_000, 3_000) if n < longest] + [longest]
    levels = [0.05, 0.01, 0.001]
    nulls = [cpcore.simulate_null(n, n_resamples=max(replicates, 1_000), rng=seed) for n in lengths]
    simulated = [[null.threshold(alpha) for null in nulls] for alpha in levels]
    alarms = nulls[-1].statistic > simulated[0][-1].value
    return {
        "lengths": np.array(lengths),
        "levels": levels,
        "simulated": np.array([[each.value for each in row] for row in simulated]),
        "errors": np.array([[each.error for each in row] for row in simulated]),
        "gumbel": np.array(
            [[cpcore.threshold(n, alpha=a, method="gumbel") for n in lengths] for a in levels]
        ),
        "locations": nulls[-1].tau[alarms] / longest,
    }


def panels(d: Numbers) -> list[Panel]:
    lengths, traces = d["lengths"], []
    for i, colour in enumerate((INK, RED, GREEN)):
        name = level(d["levels"][i])
        traces.append(line(f"{name} simulated", lengths, d["simulated"][i], colour, error=d["errors"][i]))
        traces.append(line(f"{name} Gumbel", lengths, d["gumbel"][i], colour, "dash"))
    traces.append(line("2 log n", lengths, 2 * np.log(lengths), BLUE, "dot"))
    alarms = histogram("False alarms", d["locations"], np.linspace(0, 1, 21), DATA, per=len(d["locations"]))
    return [
        Panel("(a) Thresholds", "Length n", "Threshold for max LR", traces, log_x=True),
        Panel(
            f"(b) False alarms, n = {d['longest']:,}",
            "Estimated location τ̂/n",
            "Share of false alarms",
            [alarms],
            percent=True,
        ),
    ]


def claims(d: Numbers) -> list[Claim]:
    ratio = d["gumbel"][:, -1] / d["simulated"][:, -1]
    error = ratio * d["errors"][:, -1] / d["simulated"][:, -1]
    growth = 2 * np.log(d["longest"] / d["lengths"][0])
    return [
        Claim(
            "Gumbel ÷ true threshold, 5%, longest n",
            "roughly 2",
            ratio[0],
            error[0],
            note="Too high, but nearer twice only at stricter levels.",
        ),
        Claim("Gumbel ÷ true threshold, 0.1%, longest n", "roughly 2", ratio[2], error[2]),
        Claim(
            "Rise of the 5% threshold over these n ÷ rise of 2 log n",
            "far below 1",
            (d["simulated"][0, -1] - d["simulated"][0, 0]) / growth,
            np.hypot(*d["errors"][0, [0, -1]]) / growth,
        ),
        Claim(
            "False alarms in the first or last 5%",
            "far above 10%",
            *average(np.abs(d["locations"] - 0.5) >= 0.45),
            ".1%",
        ),
    ]


FIGURE = Figure(
    "Thresholds, and where false alarms fall",
    "With no change in the data: (a) how high max LR gets by chance, from simulation (solid), from the "
    "Gumbel limit (dashed) and by the rule 2 log n (dotted); (b) where the 5% test puts the changes that "
    "it imagines.",
    (
        Setting("longest", "Longest series", (200, 1_000, 3_000, 10_000), 10_000),
        series_count(10_000, 20_000),
        SEED,
    ),
    thresholds_by_length,
    panels,
    claims,
    heavy=True,
)
