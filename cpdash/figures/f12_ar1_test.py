"""Figure 12: the AR(1) likelihood ratio against the CUSUM."""

import numpy as np

import cpcore
from cpdash.charts.palette import INK, RED
from cpdash.charts.panel import Panel, Trace, line
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, Setting, series_count, significance


def power_and_accuracy(
    n: int, location: int, size: float, alpha: float, replicates: int, seed: int
) -> Numbers:
    rhos, tau = np.arange(10) / 10, n * location // 100

    def measure(model: str, rho: float) -> list[float]:
        noise, phi = cpcore.Noise(phi=rho), rho if model == "ar1" else None
        null = cpcore.simulate_null(n, model, phi=phi, noise=noise, n_resamples=5 * replicates, rng=seed)
        found = cpcore.simulate(
            n, model, phi=phi, noise=noise, size=size, tau=tau, n_resamples=replicates, rng=seed + 1
        )
        threshold, misses = null.threshold(alpha), np.abs(found.tau - tau)
        power = found.rate(float(threshold.value))
        # The threshold is simulated too, and its error moves the power.
        shifted = [found.rate(float(threshold.value + sign * threshold.error)).value for sign in (-1, 1)]
        error = np.hypot(power.error, (shifted[0] - shifted[1]) / 2)
        return [float(power.value), float(error), misses.mean(), misses.std() / np.sqrt(replicates)]

    # Rows: power, its error, mean |τ̂ − τ|, its error.
    return {"rhos": rhos} | {
        model: np.array([measure(model, rho) for rho in rhos]).T for model in ("ar1", "mean")
    }


def panels(d: Numbers, colours: tuple[str, str] = (INK, RED)) -> list[Panel]:
    def pair(row: int) -> list[Trace]:
        return [
            line("AR(1) test", d["rhos"], d["ar1"][row], colours[0], error=d["ar1"][row + 1]),
            line("CUSUM", d["rhos"], d["mean"][row], colours[1], "dash", error=d["mean"][row + 1]),
        ]

    return [
        Panel(
            f"Power at a true {d['alpha']:.0%} level",
            "Lag-1 autocorrelation ρ",
            "Power",
            pair(0),
            percent=True,
        ),
        Panel(
            "Accuracy, over all series", "Lag-1 autocorrelation ρ", "Mean error in τ̂ (observations)", pair(2)
        ),
    ]


def claims(d: Numbers) -> list[Claim]:
    told = {5: "almost the same", 7: "beginning to part", 9: "CUSUM far behind"}
    names = {"ar1": "AR(1) test", "mean": "CUSUM"}
    return [
        Claim(
            "ρ at which the AR(1) test is weakest",
            "an intermediate one",
            d["rhos"][d["ar1"][0].argmin()],
            style=".1f",
        ),
        *(
            Claim(f"Power at ρ = {i / 10}, {name}", says, d[model][0, i], d[model][1, i], ".1%")
            for i, says in told.items()
            for model, name in names.items()
        ),
        *(
            Claim(f"Mean error at ρ = 0.9, {name}", told[9], d[model][2, 9], d[model][3, 9])
            for model, name in names.items()
        ),
    ]


FIGURE = Figure(
    "Modelling the autocorrelation, or only allowing for it",
    "Two tests for a jump in AR(1) noise of variance 1, each with a threshold simulated under that noise. "
    "They are alike until ρ is large; then the noise is so smooth that the AR(1) test can see the jump "
    "itself.",
    (
        Setting("n", "Length", (40, 80, 160, 320), 80),
        Setting("location", "Change at (% of n)", (10, 25, 50), 25),
        Setting("size", "Δ", (0.5, 1.0, 1.5, 2.0, 3.0), 2.0),
        significance(0.01),
        series_count(2_000, 5_000, ours=False),
        SEED,
    ),
    power_and_accuracy,
    panels,
    claims,
)
