"""Figure 10: the slope profile is smoother than the mean profile."""

import numpy as np

import cpcore
from cpdash.charts.palette import INK, RED
from cpdash.charts.panel import Panel, line
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, length


def two_profiles(n: int, seed: int) -> Numbers:
    x = cpcore.simulate_series(n, rng=seed)[0]
    return {model: cpcore.lr_profile(x, model, sigma=1.0) for model in ("slope", "mean")}


def panels(d: Numbers, colours: tuple[str, str] = (INK, RED)) -> list[Panel]:
    tau = np.arange(1, d["n"])
    traces = [
        line("Change in slope", tau, d["slope"], colours[0], width=3),
        line("Change in mean", tau, d["mean"], colours[1], width=1.2),
    ]
    return [Panel("One series of pure noise", "Split τ", "LR", traces)]


def peaks(profile: np.ndarray) -> int:
    return int(np.sum((profile[1:-1] > profile[:-2]) & (profile[1:-1] > profile[2:])))


def claims(d: Numbers) -> list[Claim]:
    return [
        Claim("Local peaks in this slope profile", "much smoother", peaks(d["slope"]), style=".0f"),
        Claim("Local peaks in this mean profile", "much rougher", peaks(d["mean"]), style=".0f"),
    ]


FIGURE = Figure(
    "Slope against mean, with no change",
    "Both tests on the same Gaussian noise. Moving a kink by one step hardly alters the fit, so neighbouring "
    "slope statistics are nearly equal, and their curve is smooth.",
    (length(ours=True), SEED),
    two_profiles,
    panels,
    claims,
    columns=1,
)
