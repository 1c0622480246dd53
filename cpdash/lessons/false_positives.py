"""Where false alarms fall, and why."""

from dataclasses import dataclass

import numpy as np

import cpcore
from cpcore.arrays import Floats
from cpcore.models.base import Model
from cpdash.charts.fits import positions
from cpdash.charts.palette import DATA, ESTIMATE, RIVAL, STATISTIC
from cpdash.charts.panel import Panel, histogram, line, mirrored, points
from cpdash.formatting import percent
from cpdash.lessons.view import NOISES, RATE, View, known_phi, position, with_error

SERIES = 10_000


@dataclass(frozen=True)
class Scenario:
    model: Model
    noise: str
    segment: float
    """The minimum, in per cent of n."""


def locations(n: int, alpha: float, first: Scenario, second: Scenario, seed: int) -> View:
    traces, sentences = [], []
    for letter, scenario, colour in (("A", first, DATA), ("B", second, RIVAL)):
        model, noise = scenario.model, NOISES[scenario.noise]
        m, phi = position(n, scenario.segment, model.least_segment), known_phi(model, noise)
        threshold = cpcore.threshold(n, model.name, alpha=alpha, min_segment=m, phi=phi, rate=RATE)
        # Not the threshold's own seed, or the rate would equal the level by construction.
        null = cpcore.simulate_null(
            n, model.name, n_resamples=SERIES, min_segment=m, phi=phi, noise=noise, rate=RATE, rng=seed + 1
        )
        alarms = null.tau[null.statistic > threshold] / n
        name = f"{letter}: {model.title}, {scenario.noise}, segments ≥ {m}"
        traces.append(
            histogram(
                name,
                mirrored(alarms),
                np.linspace(0, 1, 21),
                colour,
                per=SERIES,
                outline=letter == "B",
            )
        )
        near = np.sum(np.abs(alarms - 0.5) >= 0.45 - 1e-9) / max(len(alarms), 1)
        sentences.append(
            f"{letter} raises a false alarm in {with_error(null.rate(threshold))} of series, "
            f"and **{percent(near, 0)}** of those fall in the first or last 5%."
        )
    panel = Panel(
        f"{SERIES:,} series with no change",
        "Location of the false alarm, τ̂/n",
        "Share of all series",
        traces,
        percent=True,
    )
    return View([panel], " ".join(sentences))


def correlation(n: int, first: Floats | int, second: Floats | int) -> Floats:
    """Of the signed CUSUMs at two splits, under the null."""
    early, late = np.minimum(first, second), np.maximum(first, second)
    return np.asarray(np.sqrt(early * (n - late) / (late * (n - early))))


def why_the_ends(n: int, location: int) -> View:
    tau, splits = min(position(n, location), n - 2), positions(n - 1).astype(float)
    neighbours, yours, middle = (
        correlation(n, splits[:-1], splits[1:]),
        correlation(n, splits, tau),
        correlation(n, splits, n // 2),
    )
    panels = [
        Panel(
            "Each split's CUSUM with the next",
            "Split τ",
            "Correlation",
            [
                line("Neighbours", splits[:-1], neighbours, STATISTIC),
                points("Your split", tau, neighbours[tau - 1], ESTIMATE),
            ],
        ),
        Panel(
            "One CUSUM with all the others",
            "Split τ",
            "Correlation",
            [
                line("Your split", splits, yours, ESTIMATE),
                line("The middle split", splits, middle, DATA, "dash"),
            ],
        ),
    ]
    return View(
        panels,
        f"The split at τ = {tau} has a correlation above 0.9 with **{np.sum(yours > 0.9) - 1}** others; "
        f"the middle one with **{np.sum(middle > 0.9) - 1}**. The middle is a few tests repeated, while "
        "each end holds many nearly separate ones, and so many more chances of a fluke.",
    )
