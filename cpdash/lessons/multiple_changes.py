"""One test on a series with several changes."""

from dataclasses import replace

import numpy as np

from cpcore.models.base import Model
from cpdash.charts.palette import DATA, ESTIMATE, STATISTIC, TRUTH
from cpdash.charts.panel import on_one_scale, span
from cpdash.figures.f05_several_changes import data_panel, lr_panel, profiles
from cpdash.figures.spec import Numbers
from cpdash.lessons.view import View, natural_size, position

N = 400


def _peak(p: Numbers) -> str:
    curve = p["noise_free"]
    if np.nanmax(curve) < 1e-9:
        return "is flat, because nothing changes there"
    tau = int(p["t"][np.nanargmax(curve)])
    where = "on a true change" if tau in p["changes"] else "**where nothing changes**"
    return f"peaks at **{np.nanmax(curve) + 1:.0f}**, at τ = {tau}, {where}"


def several(
    model: Model, places: tuple[int, ...], sizes: tuple[float, ...], window: tuple[int, int], seed: int
) -> View:
    changes = tuple(position(N, place, 2) for place in places)
    natural = tuple(natural_size(model, N, size) for size in sizes)
    start = min(window[0] * N // 100, N - 10)
    stop = max(window[1] * N // 100, start + 10)
    whole, part = (profiles(N, model.name, changes, natural, each, seed) for each in ((0, N), (start, stop)))
    data = data_panel(whole, "The data", (DATA, TRUTH, TRUTH))
    pair = [
        lr_panel(p, title, (STATISTIC, TRUTH, TRUTH))
        for p, title in ((whole, "All the data"), (part, "The window alone"))
    ]
    panels = [
        replace(data, traces=[*data.traces, span("Window", [start + 1, stop], ESTIMATE)]),
        *on_one_scale(pair),
    ]
    return View(panels, f"On all the data the expected LR {_peak(whole)}. In the window it {_peak(part)}.")
