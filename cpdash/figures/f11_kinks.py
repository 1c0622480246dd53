"""Figure 11: one change in slope, and two."""

import numpy as np

from cpdash.charts.palette import BLUE, INK, RED
from cpdash.charts.panel import Panel, line, upright
from cpdash.figures.f05_several_changes import data_panel, profiles
from cpdash.figures.spec import SEED, Claim, Figure, Numbers, Setting


def one_kink_and_two(first_at: int, second_at: int, first: float, second: float, seed: int) -> Numbers:
    return {
        "one": profiles(1_000, "slope", (first_at,), (first,), (0, 1_000), seed),
        "two": profiles(1_000, "slope", (first_at, second_at), (first, second), (0, 1_000), seed),
    }


def _root_panel(p: Numbers, title: str) -> Panel:
    tau = p["t"][:-1]
    traces = [
        line("√LR", tau, np.sqrt(p["lr"]), INK),
        line("No noise", tau, np.sqrt(p["noise_free"]), RED, width=3),
    ]
    return Panel(title, "Kink τ", "√LR", [*traces, upright("True change", p["changes"], BLUE)])


def panels(d: Numbers) -> list[Panel]:
    return [
        data_panel(d["one"], "One change in slope"),
        data_panel(d["two"], "Two changes in slope"),
        _root_panel(d["one"], "Its test statistic"),
        _root_panel(d["two"], "Their test statistic"),
    ]


def claims(d: Numbers) -> list[Claim]:
    one, two = d["one"]["noise_free"], d["two"]["noise_free"]
    return [
        Claim("Noise-free peak, one change", "at the change", int(np.nanargmax(one)) + 1, style=".0f"),
        Claim(
            "Noise-free √LR 20 steps on, as a share of its peak",
            "very flat",
            np.sqrt(one[d["first_at"] + 19] / np.nanmax(one)),
            style=".1%",
        ),
        Claim(
            "Noise-free peak, two changes",
            "500, between 400 and 600",
            int(np.nanargmax(two)) + 1,
            style=".0f",
            note="Between them when both bend the same way.",
        ),
    ]


FIGURE = Figure(
    "Two kinks can look like one in between",
    "Series of 1,000 points (our choice), and below each the root of its LR for a change in slope. One kink "
    "gives a broad peak in the right place. Two that bend the same way give a peak where nothing happened.",
    (
        Setting("first_at", "First kink at", (100, 200, 300, 400, 450), 400),
        Setting("second_at", "Second kink at", (550, 600, 700, 800, 900), 600),
        Setting("first", "First change in slope", (0.002, 0.005, 0.01, 0.02), 0.005, ours=True),
        Setting(
            "second", "Second change in slope", (-0.01, -0.005, 0.002, 0.005, 0.01, 0.02), 0.005, ours=True
        ),
        SEED,
    ),
    one_kink_and_two,
    panels,
    claims,
    helpers=(profiles,),
)
