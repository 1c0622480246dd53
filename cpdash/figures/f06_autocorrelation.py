"""Figure 6: false alarms under AR(1) noise."""

import numpy as np

import cpcore
from cpdash.charts.palette import INK, RED
from cpdash.charts.panel import Panel, across, estimates
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, length, series_count, significance


def false_alarm_rates(n: int, alpha: float, replicates: int, seed: int) -> Numbers:
    threshold, rhos = cpcore.threshold(n, alpha=alpha), np.arange(10) / 10
    nulls = [
        cpcore.simulate_null(n, noise=cpcore.Noise(phi=rho), n_resamples=replicates, rng=seed) for rho in rhos
    ]
    # The CUSUM's threshold grows by the square root of this factor, and so the LR's by the factor.
    factors = (1 + rhos) / (1 - rhos)
    return {
        "rhos": rhos,
        "plain": [null.rate(threshold) for null in nulls],
        "inflated": [null.rate(threshold * factor) for null, factor in zip(nulls, factors, strict=True)],
    }


def panels(d: Numbers, colours: tuple[str, str] = (INK, RED)) -> list[Panel]:
    curves = [
        estimates("Usual threshold", d["rhos"], d["plain"], colours[0]),
        estimates("Inflated threshold", d["rhos"], d["inflated"], colours[1], "dash"),
    ]
    nominal = across("Intended rate", d["alpha"], INK, "dot")
    return [
        Panel(
            f"No change, n = {d['n']:,}",
            "Lag-1 autocorrelation ρ",
            "False-alarm rate",
            [*curves, nominal],
            percent=True,
        )
    ]


def claims(d: Numbers) -> list[Claim]:
    told = [("plain", i, "well above the level") for i in (2, 5, 9)]
    told += [
        ("inflated", 2, "at or below the level"),
        ("inflated", 5, "at or below the level"),
        ("inflated", 9, "a little conservative"),
    ]
    return [
        Claim(
            f"False alarms at ρ = {i / 10}, {'usual' if key == 'plain' else key} threshold",
            says,
            d[key][i].value,
            d[key][i].error,
            ".1%",
        )
        for key, i, says in told
    ]


FIGURE = Figure(
    "Autocorrelation and false alarms",
    "How often the CUSUM test cries change on AR(1) noise: with the threshold for independent noise, and "
    "with that threshold multiplied by √((1+ρ)/(1−ρ)) on the CUSUM scale, using the true ρ.",
    (length(ours=True), significance(0.05), series_count(5_000, 10_000), SEED),
    false_alarm_rates,
    panels,
    claims,
    columns=1,
    heavy=True,
)
