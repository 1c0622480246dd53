"""Figure 4: the estimated size of a change, among detections."""

import numpy as np

import cpcore
from cpdash.charts.palette import DATA, ESTIMATE, TRUTH
from cpdash.charts.panel import Panel, histogram, upright
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, Setting, average, series_count


def sizes_among_detections(n: int, size: float, method: str, replicates: int, seed: int) -> Numbers:
    rows = []
    for i, (length, change) in enumerate([(n, size), (4 * n, size), (n, 2 * size)]):
        threshold = cpcore.threshold(length, method=method)
        # Enough series, with some to spare, to give `replicates` detections.
        total = int((replicates * 1.15 + 50) / cpcore.power(length, change))
        found = cpcore.simulate(length, size=change, n_resamples=total, rng=seed + i)
        detected = found.statistic > threshold
        tau = found.tau[detected]
        estimates = np.sqrt(found.statistic[detected] * length / (tau * (length - tau)))  # |Δ̂|, from LR = C²
        rows.append({"n": length, "size": change, "estimates": estimates[:replicates], "power": found.rate(threshold)})
    return {"rows": rows}


def panels(d: Numbers) -> list[Panel]:
    return [
        Panel(
            f"({numeral}) n = {row['n']:,}, Δ = {row['size']:g}",
            "Estimated size |Δ̂| (SDs)",
            "Detections",
            [
                histogram("Estimates", row["estimates"], np.linspace(0, 2 * row["size"] + 10 / np.sqrt(row["n"]), 61), DATA),
                upright("True Δ", row["size"], TRUTH),
                upright("Their mean", row["estimates"].mean(), ESTIMATE, "solid"),
            ],
        )
        for numeral, row in zip(("i", "ii", "iii"), d["rows"], strict=True)
    ]


def claims(d: Numbers) -> list[Claim]:
    told = zip(("i", "ii", "iii"), ("62%", "7.4%", "5.7%"), ("about 50%", "over 97%", "over 97%"), d["rows"], strict=True)
    return [
        claim
        for numeral, bias, power, row in told
        for claim in (
            Claim(f"Overestimate in ({numeral})", bias, *average(row["estimates"] / row["size"] - 1), ".1%"),
            Claim(f"Power in ({numeral})", power, row["power"].value, row["power"].error, ".1%"),
        )
    ]


FIGURE = Figure(
    "The winner's curse",
    "How large the change seems in those series where it was detected. With low power (i), only series that "
    "exaggerate the change get through. More data (ii) or a larger change (iii) removes most of the bias.",
    (
        Setting("n", "Length in (i)", (50, 100, 200, 400), 100),
        Setting("size", "Δ in (i)", (0.25, 0.35, 0.5, 0.75, 1.0), 0.5),
        Setting("method", "Threshold", ("2logn", "exact"), "2logn", True, {"2logn": "2 log n", "exact": "exact 5%"}.__getitem__),
        series_count(10_000, 20_000, ours=False, label="Detections"),
        SEED,
    ),
    sizes_among_detections,
    panels,
    claims,
    columns=3,
)
