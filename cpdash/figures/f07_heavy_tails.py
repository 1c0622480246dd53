"""Figure 7: false alarms under heavy-tailed noise."""

import numpy as np

import cpcore
from cpdash.charts.palette import LIGHT_BLUE, PINK
from cpdash.charts.panel import Panel, histogram, mirrored, on_one_scale
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, Setting, average, length, series_count


def false_alarm_locations(n: int, df: int, min_segment: int, replicates: int, seed: int) -> Numbers:
    def alarms(noise: cpcore.Noise, segment: int) -> np.ndarray:
        null = cpcore.simulate_null(n, noise=noise, min_segment=segment, n_resamples=replicates, rng=seed)
        return np.asarray(null.tau[null.statistic > cpcore.threshold(n, min_segment=segment)])

    return {
        "heavy": [alarms(cpcore.Noise(df=df), segment) for segment in (1, min_segment)],
        "gaussian": [alarms(cpcore.Noise(), segment) for segment in (1, min_segment)],
    }


def panels(d: Numbers, colours: tuple[str, str] = (LIGHT_BLUE, PINK)) -> list[Panel]:
    edges, total = np.linspace(0, d["n"], 26), d["replicates"]
    pairs = [
        [
            histogram(
                f"t noise, {d['df']} df", mirrored(d["heavy"][i], d["n"]), edges, colours[0], per=total
            ),
            histogram(
                "Gaussian", mirrored(d["gaussian"][i], d["n"]), edges, colours[1], per=total, outline=True
            ),
        ]
        for i in (0, 1)
    ]
    return on_one_scale(
        [
            Panel(
                f"Minimum segment {segment}",
                "Estimated location τ̂",
                "Share of all series",
                pair,
                percent=True,
            )
            for segment, pair in zip((1, d["min_segment"]), pairs, strict=True)
        ]
    )


def claims(d: Numbers) -> list[Claim]:
    def rate(alarms: np.ndarray) -> tuple[float, float]:
        return average(np.arange(d["replicates"]) < len(alarms))

    return [
        Claim("False alarms, Gaussian noise", "the level, 5%", *rate(d["gaussian"][0]), ".1%"),
        Claim("False alarms, t noise", "inflated", *rate(d["heavy"][0]), ".1%"),
        Claim(
            "Of those, in the first or last 5%",
            "most of the excess",
            *average(np.abs(d["heavy"][0] / d["n"] - 0.5) >= 0.45),
            ".1%",
        ),
        Claim(
            "False alarms, t noise, with the minimum segment", "less inflated", *rate(d["heavy"][1]), ".1%"
        ),
    ]


FIGURE = Figure(
    "Heavy tails and false alarms",
    "Where the 5% test's false alarms fall, for t noise of variance 1 (light blue) and Gaussian noise "
    "(pink). The extra alarms come from single wild values near the ends, so a minimum segment removes "
    "most of them.",
    (
        length(ours=True),
        Setting("df", "Degrees of freedom", (3, 4, 5, 8, 15, 30), 5),
        Setting("min_segment", "Minimum segment", (2, 5, 10, 25), 25),
        series_count(20_000, 20_000),
        SEED,
    ),
    false_alarm_locations,
    panels,
    claims,
    heavy=True,
)
