"""Figure 5: one test on a mean that changes three times."""

import numpy as np

import cpcore
from cpdash.charts.palette import BLUE, INK, RED
from cpdash.charts.panel import Panel, line, on_one_scale, upright
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, Setting, length


def profiles(
    n: int, model: str, changes: tuple[int, ...], sizes: tuple[float, ...], window: tuple[int, int], seed: int
) -> Numbers:
    t = np.arange(1, n + 1)
    shapes = [np.maximum(t - tau, 0) if model == "slope" else t > tau for tau in changes]
    signal = np.array(sizes, dtype=float) @ np.array(shapes)
    x = signal + cpcore.simulate_series(n, rng=seed)[0]
    start, stop = window
    return {
        "changes": np.array([tau for tau, size in zip(changes, sizes, strict=True) if size]),
        "t": t[start:stop],
        "x": x[start:stop],
        "signal": signal[start:stop],
        "lr": cpcore.lr_profile(x[start:stop], model, sigma=1.0),
        "noise_free": cpcore.lr_profile(signal[start:stop], model, sigma=1.0),  # E[LR] is this plus 1
    }


def three_changes(n: int, first: float, second: float, third: float, seed: int) -> Numbers:
    changes, sizes = (n // 5, n // 2, 4 * n // 5), (first, second, third)
    return {
        "whole": profiles(n, "mean", changes, sizes, (0, n), seed),
        "part": profiles(n, "mean", changes, sizes, (0, changes[1]), seed),
    }


def data_panel(p: Numbers, title: str, colours: tuple[str, str, str] = (INK, RED, BLUE)) -> Panel:
    data, truth, change = colours
    traces = [
        line("Data", p["t"], p["x"], data, width=1),
        line("True mean", p["t"], p["signal"], truth, width=3),
    ]
    return Panel(title, "Time t", "Value (SDs)", [*traces, upright("True change", p["changes"], change)])


def lr_panel(p: Numbers, title: str, colours: tuple[str, str, str] = (INK, RED, BLUE)) -> Panel:
    observed, truth, change = colours
    tau = p["t"][:-1]
    traces = [
        line("LR", tau, p["lr"], observed, width=1.5),
        line("Expected LR", tau, p["noise_free"] + 1, truth, width=3),
    ]
    inside = p["changes"][np.isin(p["changes"], tau)]
    return Panel(title, "Split τ", "LR", [*traces, upright("True change", inside, change)])


def panels(d: Numbers) -> list[Panel]:
    pair = [lr_panel(d["whole"], "All the data"), lr_panel(d["part"], "The first two segments")]
    return [data_panel(d["whole"], "The data"), *on_one_scale(pair)]


def claims(d: Numbers) -> list[Claim]:
    curve, first = d["whole"]["noise_free"], d["n"] // 5 - 1
    peaks = np.flatnonzero((curve[1:-1] > curve[:-2] + 1e-9) & (curve[1:-1] > curve[2:] + 1e-9)) + 2
    return [
        Claim(
            "Peaks of the expected LR away from a true change",
            "none",
            len(np.setdiff1d(peaks, d["whole"]["changes"])),
            style=".0f",
        ),
        Claim("Expected LR at the first change, all the data", "lower", curve[first] + 1, style=".1f"),
        Claim(
            "Expected LR at the first change, first two segments",
            "higher",
            d["part"]["noise_free"][first] + 1,
            style=".1f",
            note="True when the later changes work against the first.",
        ),
    ]


SIZES = tuple(tenths / 10 for tenths in range(-20, 21))

FIGURE = Figure(
    "One test, three changes",
    "The mean jumps at 20%, 50% and 80% of the series (our choice). The expected LR can peak only at a true "
    "change, but later changes can dilute an earlier one, which then shows better in a shorter window.",
    (
        length(500, ours=True),
        Setting("first", "First jump", SIZES, 1.0, ours=True),
        Setting("second", "Second jump", SIZES, -0.7, ours=True),
        Setting("third", "Third jump", SIZES, 0.6, ours=True),
        SEED,
    ),
    three_changes,
    panels,
    claims,
    columns=3,
    helpers=(profiles,),
)
