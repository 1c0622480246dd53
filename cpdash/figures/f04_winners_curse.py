"""Figure 4: the estimated size of a change, among detections."""

import numpy as np

import cpcore
from cpdash.charts.palette import DATA, ESTIMATE, TRUTH
from cpdash.charts.panel import Panel, histogram, upright
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, Setting, average, series_count


def estimated_changes(series: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each row: the largest LR, the index of its split, and the change in mean at every split."""
    n = series.shape[1]
    tau, sums = np.arange(1, n), series.cumsum(axis=1)
    changes = (sums[:, -1:] - sums[:, :-1]) / (n - tau) - sums[:, :-1] / tau
    lr = changes**2 * (tau * (n - tau) / n)
    return lr.max(axis=1), lr.argmax(axis=1), changes


def sizes_among_detections(n: int, size: float, method: str, replicates: int, seed: int) -> Numbers:
    rows, rng = [], np.random.default_rng(seed)
    for length, change in [(n, size), (4 * n, size), (n, 2 * size)]:
        threshold, batch = cpcore.threshold(length, method=method), 400_000 // length
        estimates, tried = np.empty(0), 0
        while len(estimates) < replicates:
            lr, best, changes = estimated_changes(
                cpcore.simulate_series(length, size=change, n_series=batch, rng=rng)
            )
            estimates, tried = (
                np.append(estimates, changes[np.arange(batch), best][lr > threshold]),
                tried + batch,
            )
        rows.append(
            {
                "n": length,
                "size": change,
                "estimates": estimates[:replicates],
                "detected": len(estimates),
                "tried": tried,
            }
        )
    return {"rows": rows}


def panels(d: Numbers) -> list[Panel]:
    return [
        Panel(
            f"({numeral}) n = {row['n']:,}, Δ = {row['size']:g}",
            "Estimated size Δ̂ (SDs)",
            "Detections",
            [
                histogram(
                    "Estimates",
                    row["estimates"],
                    np.linspace(0, np.quantile(row["estimates"], 0.99) + 0.2, 61),
                    DATA,
                ),
                upright("True Δ", row["size"], TRUTH),
                upright("Their mean", row["estimates"].mean(), ESTIMATE, "solid"),
            ],
        )
        for numeral, row in zip(("i", "ii", "iii"), d["rows"], strict=True)
    ]


def claims(d: Numbers) -> list[Claim]:
    told = zip(
        ("i", "ii", "iii"),
        ("62%", "7.4%", "5.7%"),
        ("about 50%", "over 97%", "over 97%"),
        d["rows"],
        strict=True,
    )
    return [
        claim
        for numeral, bias, power, row in told
        for claim in (
            Claim(f"Overestimate in ({numeral})", bias, *average(row["estimates"] / row["size"] - 1), ".1%"),
            Claim(f"Power in ({numeral})", power, *average(np.arange(row["tried"]) < row["detected"]), ".1%"),
        )
    ]


FIGURE = Figure(
    "The winner's curse",
    "How large the change seems in those series where it was detected. With low power (i), only series that "
    "exaggerate the change get through. More data (ii) or a larger change (iii) removes most of the bias. "
    "A few wild estimates, some of the wrong sign, lie off the charts but count in the means.",
    (
        Setting("n", "Length in (i)", (50, 100, 200, 400), 100),
        Setting("size", "Δ in (i)", (0.25, 0.35, 0.5, 0.75, 1.0), 0.5),
        Setting(
            "method",
            "Threshold",
            ("2logn", "exact"),
            "2logn",
            True,
            {"2logn": "2 log n", "exact": "exact 5%"}.__getitem__,
        ),
        series_count(10_000, 20_000, ours=False, label="Detections"),
        SEED,
    ),
    sizes_among_detections,
    panels,
    claims,
    columns=3,
    helpers=(estimated_changes,),
)
