"""One test on a series with several changes."""

from dataclasses import replace
from functools import partial

import numpy as np

from cpdash.charts.palette import DATA, ESTIMATE, STATISTIC, TRUTH
from cpdash.charts.panel import span, unlisted
from cpdash.figures.f05_several_changes import data_panel, lr_panel
from cpdash.figures.spec import SEED, Numbers, Setting
from cpdash.lessons.scenes.windows import N, series, where_it_cuts, window_by_window
from cpdash.lessons.settings import decimal, per_cent
from cpdash.lessons.spec import Scene, preset
from cpdash.lessons.view import View, headroom, position


def _peak(p: Numbers) -> int | None:
    """Of the expected LR, unless that is flat."""
    return int(p["t"][np.nanargmax(p["noise_free"])]) if np.nanmax(p["noise_free"]) > 1e-9 else None


def _expected(p: Numbers, tau: int) -> float:
    return float(p["noise_free"][tau - p["t"][0]] + 1)


def _peak_text(p: Numbers) -> str:
    if (tau := _peak(p)) is None:
        return "is flat, because nothing changes there"
    where = "on a true change" if tau in p["changes"] else "**where nothing changes**"
    return f"reaches **{_expected(p, tau):.0f}** at τ = {tau}, {where}"


def _effect_of_window(inside: float, outside: float, undisturbed: float) -> str:
    """From the average LR at one change: inside, on all the data, and there had nothing outside changed."""
    if abs(inside - outside) < 0.5:
        return "That is the same as on all the data."
    compared = (
        f"That is **{'higher' if inside > outside else 'lower'}** than its {outside:.0f} on all the data"
    )
    if inside > outside:
        return f"{compared}, where another change hides this one."
    if outside > undisturbed + 0.5:
        return f"{compared}, where another change pushes the same way."
    return f"{compared}, because the window has fewer observations."


def several(
    model: str,
    places: tuple[int, int],
    first: float,
    second: float,
    window: tuple[int, int],
    third_place: int,
    third: float,
    seed: int,
) -> View:
    where, sizes = (*places, third_place), (first, second, third)
    start = min(window[0] * N // 100, N - 10)
    stop = max(window[1] * N // 100, start + 10)
    whole, part = (series(model, where, sizes, seed, each) for each in ((0, N), (start, stop)))
    data = data_panel(whole, "The data", (DATA, TRUTH, TRUTH))
    pair = [
        replace(lr_panel(p, title, (STATISTIC, TRUTH, TRUTH)), x_range=(0, N))
        for p, title in ((whole, "All the data"), (part, "The window alone"))
    ]
    common = headroom(max(np.nanmax(trace.y) for each in pair for trace in each.traces[:2]))
    reach = 2 * np.floor(whole["x"].min() / 2), 2 * np.ceil(whole["x"].max() / 2)
    panels = [
        replace(data, traces=[*data.traces, span("Window", [start + 1, stop], ESTIMATE)], y_range=reach),
        *(
            replace(each, traces=[one, replace(mean, name="Average LR"), unlisted(truth)], y_range=common)
            for each in pair
            for one, mean, truth in [each.traces]
        ),
    ]
    sentence = (
        f"On all the data the average LR {_peak_text(whole)}. With its noise, this series peaks at "
        f"τ = {np.nanargmax(whole['lr']) + 1}. In the window the average {_peak_text(part)}."
    )
    facts: dict[str, float] = {"peak": _peak(whole) or 0, "on_change": _peak(whole) in whole["changes"]}
    if (tau := _peak(part)) and tau in part["changes"]:
        own = tuple(
            size * (start < position(N, each, 2) < stop) for each, size in zip(where, sizes, strict=True)
        )
        inside, outside, undisturbed = (
            _expected(p, tau) for p in (part, whole, series(model, where, own, seed))
        )
        sentence += f" {_effect_of_window(inside, outside, undisturbed)}"
        facts |= {"inside": inside, "outside": outside, "window_peak": tau}
    return View(panels, sentence, facts)


UNITS = "In noise SDs; a slope gains this much in each eighth of the series. 0 removes the change."
CHANGES = (
    per_cent("places", "Two changes, at", (40, 60)),
    decimal("first", "First size", -2, 2, 1.0, 0.1, UNITS),
    decimal("second", "Second size", -2, 2, 1.0, 0.1, UNITS),
)
WINDOW = per_cent("window", "Window", (0, 60), 0, "The stretch that is tested on its own.")
MORE = (
    per_cent("third_place", "A third change, at", 80),
    decimal("third", "Third size", -2, 2, 0.0, 0.1, UNITS),
    SEED,
)
FIGURE_5 = {"places": (20, 50), "first": 1.0, "second": -0.7, "third_place": 80, "third": 0.6}
CURVES = ("LR", "Average LR")

SCENES = {
    "Jumps in level": Scene(
        partial(several, "mean"),
        "Where does one test peak, among several jumps?",
        "Purple is the likelihood ratio (LR) of this series, and green its average over all such series. A "
        "window is a stretch that is tested on its own.",
        main=(*CHANGES, WINDOW),
        more=MORE,
        actions=(preset("chapter", "The chapter's case: a window that helps", **FIGURE_5, window=(0, 50)),),
        spoilers=CURVES,
    ),
    "Where it cuts": Scene(
        where_it_cuts,
        "Can one test point where nothing changed?",
        "The test looks for one change, at the peak of the likelihood ratio (LR). These series have more.",
        main=CHANGES,
        more=MORE,
        spoilers=("Peaks",),
    ),
    "Changes in slope": Scene(
        partial(several, "slope"),
        "Where does one test peak, between two kinks?",
        "A **kink** is a change in slope: the trend bends, with no jump. Purple is the likelihood ratio (LR) "
        "of this series, and green its average over all such series.",
        main=(*CHANGES, WINDOW),
        more=MORE,
        spoilers=CURVES,
    ),
    "Window by window": Scene(
        window_by_window,
        "How could one test find several changes?",
        "Each round tests every piece of the series on its own, and cuts it at any peak above the threshold.",
        main=(Setting("rounds", "Rounds of testing", (1, 2, 3, 4, 5, 6), 1), *CHANGES),
        more=MORE,
        costly=("places", "first", "second"),
        actions=(preset("finish", "Run to the end", rounds=6),),
    ),
}
