"""Figure 8: the Poisson test against the Anscombe transform."""

import numpy as np

import cpcore
from cpdash.charts.palette import BLUE, INK, RED
from cpdash.charts.panel import Panel, across, line, points, upright
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, Setting, average, length, series_count


def transformed_variance(rate: float) -> float:
    counts = np.arange(int(10 * rate) + 30)
    chances = np.exp(-rate) * np.cumprod(np.append(1, rate / counts[1:]))
    return float(np.cov(2 * np.sqrt(counts + 3 / 8), aweights=chances, ddof=0))


def poisson_and_anscombe(
    n: int, left_rate: float, rate: float, change: int, min_segment: int, replicates: int, seed: int
) -> Numbers:
    x = cpcore.simulate_series(n, "poisson", rate=left_rate, rng=seed)[0]
    before, size = rate * (1 - change / 200), rate * change / 100  # so that the average is `rate`
    numbers: Numbers = {"variance": transformed_variance(rate)}
    for model in ("poisson", "anscombe"):
        null = cpcore.simulate_null(
            n, model, rate=rate, min_segment=min_segment, n_resamples=10 * replicates, rng=seed + 1
        )
        changed = cpcore.simulate(
            n, model, rate=before, size=size, min_segment=min_segment, n_resamples=replicates, rng=seed + 2
        )
        numbers[model] = {
            "profile": cpcore.lr_profile(x, model, min_segment=min_segment),
            "threshold": null.threshold(0.05),
            "maxima": changed.statistic,
        }
    return numbers


def panels(d: Numbers, colours: tuple[str, str, str] = (INK, RED, BLUE)) -> list[Panel]:
    poisson, anscombe, tau = d["poisson"], d["anscombe"], np.arange(1, d["n"])
    # Scaled by its variance, which is 1 only at high rates; unscaled, the two curves cannot be compared.
    left_variance = transformed_variance(d["left_rate"])
    one = [
        line("Poisson", tau, poisson["profile"], colours[0], width=2.5),
        line("Anscombe ÷ its variance", tau, anscombe["profile"] / left_variance, colours[1], width=1.2),
    ]
    many = [
        points("One series", anscombe["maxima"] / d["variance"], poisson["maxima"], colours[0], 4),
        across("5% thresholds", poisson["threshold"].value, colours[2], "solid"),
        upright("5% thresholds", anscombe["threshold"].value / d["variance"], colours[2], "solid"),
    ]
    return [
        Panel(f"One series, no change, rate {d['left_rate']:g}", "Split τ", "LR", one),
        Panel(
            f"{d['replicates']:,} series with a change",
            "Anscombe max LR ÷ its variance",
            "Poisson max LR",
            many,
        ),
    ]


def claims(d: Numbers) -> list[Claim]:
    poisson, anscombe, variance = d["poisson"]["threshold"], d["anscombe"]["threshold"], d["variance"]
    note = "Moves in jumps with the threshold, because rare counts give few distinct values."
    return [
        Claim("Power of the Poisson test", "50%", *average(d["poisson"]["maxima"] > poisson.value), ".1%"),
        Claim(
            "Power of the Anscombe test",
            "20%",
            *average(d["anscombe"]["maxima"] > anscombe.value),
            ".1%",
            note,
        ),
        Claim(
            "Variance after the transform",
            "taken as 1",
            variance,
            style=".3f",
            note="Near 1 only from a rate of about 3.",
        ),
        Claim("Poisson threshold", "the lower", poisson.value, poisson.error),
        Claim(
            "Anscombe threshold, σ = 1",
            "the higher",
            anscombe.value,
            anscombe.error,
            note="Higher only once divided by the variance.",
        ),
        Claim(
            "Anscombe threshold ÷ its variance",
            "the higher",
            anscombe.value / variance,
            anscombe.error / variance,
        ),
    ]


RATES = (0.1, 0.3, 1.0, 3.0, 10.0)

FIGURE = Figure(
    "Counts: Poisson against Anscombe",
    "Left: the two tests agree except near the ends (the text gives this series a rate of 0.1 and the "
    "caption 1; try both). Right: their peaks when the rate rises halfway through, by default from 0.075 "
    "to 0.125. The transform's wild ends force its threshold up, which costs it power.",
    (
        length(),
        Setting("left_rate", "Rate, left", RATES, 0.1),
        Setting("rate", "Average rate, right", RATES, 0.1),
        Setting("change", "Rise (% of the average)", (0, 10, 25, 50, 100), 50),
        Setting("min_segment", "Minimum segment", (1, 5, 10, 25), 1),
        series_count(1_000, 2_000, ours=False),
        SEED,
    ),
    poisson_and_anscombe,
    panels,
    claims,
    helpers=(transformed_variance,),
)
