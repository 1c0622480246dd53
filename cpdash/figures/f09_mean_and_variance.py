"""Figure 9: the test for a change in mean and variance misbehaves at the ends."""

import numpy as np

import cpcore
from cpdash.charts.palette import DATA, INK, RED
from cpdash.charts.panel import Panel, histogram, line, mirrored, points
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, Setting, average, length, series_count


def null_behaviour(n: int, min_segment: int, replicates: int, seed: int) -> Numbers:
    series = cpcore.simulate_series(n, n_series=replicates // 10, rng=seed)
    fixed = np.array([cpcore.lr_profile(x, "meanvar")[[1, n // 2 - 1]] for x in series])
    null, restricted = (
        cpcore.simulate_null(n, "meanvar", min_segment=m, n_resamples=replicates, rng=seed)
        for m in (2, min_segment)
    )
    return {
        "at_end": np.sort(fixed[:, 0]),
        "in_middle": np.sort(fixed[:, 1]),
        "thresholds": [null.threshold(0.05), restricted.threshold(0.05)],
        "alarms": null.tau[null.statistic > null.threshold(0.05).value],
    }


def panels(d: Numbers, colours: tuple[str, str] = (INK, RED)) -> list[Panel]:
    n, total = d["n"], len(d["at_end"])
    ranks = total - np.unique(
        np.geomspace(1, total, 70).astype(int)
    )  # every point of the tail, few of the bulk
    expected = -2 * np.log1p(-(ranks + 0.5) / total)
    quantiles = [
        points("τ = 2", expected, d["at_end"][ranks], colours[0], 7),
        points(f"τ = {n // 2}", expected, d["in_middle"][ranks], colours[1], 4),
        line("χ² with 2 df", [0, expected[0]], [0, expected[0]], DATA, "dash", 1),
    ]
    alarms = histogram(
        "False alarms", mirrored(d["alarms"], n), np.linspace(0, n, 51), DATA, per=len(d["alarms"])
    )
    return [
        Panel("LR at a fixed split, no change", "Quantile of χ² with 2 df", "Quantile of LR", quantiles),
        Panel("False alarms at 5%", "Estimated location τ̂", "Share of false alarms", [alarms], percent=True),
    ]


def claims(d: Numbers) -> list[Claim]:
    least, restricted = d["thresholds"]
    limit, note = -2 * np.log(0.05), "A simulation of 1,000 series would be out by about this much."
    return [
        Claim("5% threshold", "17.3", least.value, least.error, note=note),
        Claim(
            f"5% threshold, minimum segment {d['min_segment']}",
            "13.5 at 10",
            restricted.value,
            restricted.error,
            note=note,
        ),
        Claim(
            "False alarms at τ = 2 or n − 2",
            "about 60%",
            *average(np.isin(d["alarms"], (2, d["n"] - 2))),
            ".1%",
            "Long runs give about half.",
        ),
        Claim("LR beyond χ²₂'s 5% point, in the middle", "about 5%", *average(d["in_middle"] > limit), ".1%"),
        Claim("LR beyond χ²₂'s 5% point, at τ = 2", "far more", *average(d["at_end"] > limit), ".1%"),
    ]


FIGURE = Figure(
    "Mean and variance: trouble at the ends",
    "With no change, LR follows χ² with two degrees of freedom in the middle but not at τ = 2, where two "
    "close values mimic a tiny variance (left, from a tenth of the series). So that is where false alarms "
    "fall (right).",
    (
        length(),
        Setting("min_segment", "Minimum segment to compare", (3, 5, 10, 25), 10),
        series_count(10_000, 20_000),
        SEED,
    ),
    null_behaviour,
    panels,
    claims,
    heavy=True,
)
