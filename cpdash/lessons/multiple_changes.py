"""One test on a series with several changes."""

from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from cpcore.models import MODELS
from cpdash.charts.palette import DATA, ESTIMATE, STATISTIC, TRUTH
from cpdash.charts.panel import span, unlisted
from cpdash.figures.f05_several_changes import data_panel, lr_panel, profiles
from cpdash.figures.spec import SEED, Numbers, Setting
from cpdash.lessons.settings import decimal, per_cent
from cpdash.lessons.spec import Exercise, Lesson, Scene, preset
from cpdash.lessons.view import View, headroom, natural_size, position
from cpdash.lessons.windows import N, window_by_window


def _peak(p: Numbers) -> int | None:
    """Of the expected LR, unless that is flat."""
    return int(p["t"][np.nanargmax(p["noise_free"])]) if np.nanmax(p["noise_free"]) > 1e-9 else None


def _expected(p: Numbers, tau: int) -> float:
    return float(p["noise_free"][tau - p["t"][0]] + 1)


def _peak_text(p: Numbers) -> str:
    if (tau := _peak(p)) is None:
        return "is flat, because nothing changes there"
    where = "on a true change" if tau in p["changes"] else "**where nothing changes**"
    return f"peaks at **{_expected(p, tau):.0f}**, at τ = {tau}, {where}"


def _effect_of_window(inside: float, outside: float, undisturbed: float) -> str:
    """From the expected LR at one change: inside, on all the data, and there had nothing outside changed."""
    if abs(inside - outside) < 0.5:
        return "The window leaves it as it was."
    if inside > outside:
        return f"The window **raises** it there from {outside:.0f}, by shutting out data that masked it."
    reason = "data, and other changes that added to it" if outside > undisturbed + 0.5 else "data"
    return f"The window **lowers** it there from {outside:.0f}, by giving up {reason}."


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
    changes = tuple(position(N, place, 2) for place in (*places, third_place))
    sizes = tuple(natural_size(MODELS[model], N, size) for size in (first, second, third))
    start = min(window[0] * N // 100, N - 10)
    stop = max(window[1] * N // 100, start + 10)
    whole, part = (profiles(N, model, changes, sizes, each, seed) for each in ((0, N), (start, stop)))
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
            replace(each, traces=[*each.traces[:-1], unlisted(each.traces[-1])], y_range=common)
            for each in pair
        ),
    ]
    sentence = f"On all the data the expected LR {_peak_text(whole)}. In the window it {_peak_text(part)}."
    facts = {"peak": _peak(whole) or 0, "on_change": _peak(whole) in changes}
    if (tau := _peak(part)) and tau in part["changes"]:
        own = tuple(size * (start < change < stop) for change, size in zip(changes, sizes, strict=True))
        inside, outside, undisturbed = (
            _expected(p, tau) for p in (part, whole, profiles(N, model, changes, own, (0, N), seed))
        )
        sentence += f" {_effect_of_window(inside, outside, undisturbed)}"
        facts |= {"inside": inside, "outside": outside}  # type: ignore[dict-item]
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

LESSON = Lesson(
    name="multiple_changes",
    introduction="The test assumes a single change. Here is its likelihood ratio (LR) at each split τ when "
    "there are several.",
    scenes={
        "Jumps in level": Scene(
            partial(several, "mean"),
            "Among several jumps, one test aims at a real one",
            "Where does one test peak, among several jumps?",
            main=(*CHANGES, WINDOW),
            more=MORE,
            actions=(
                preset("chapter", "The chapter's case: a window that helps", **FIGURE_5, window=(0, 50)),
            ),
        ),
        "Changes in slope": Scene(
            partial(several, "slope"),
            "Among several kinks, one test can invent another",
            "Where does one test peak, between two kinks?",
            main=(*CHANGES, WINDOW),
            more=MORE,
        ),
        "Window by window": Scene(
            window_by_window,
            "Test, cut, and test each piece again",
            "How could one test find several changes?",
            main=(Setting("rounds", "Rounds of testing", (1, 2, 3, 4, 5, 6), 1), *CHANGES),
            more=MORE,
            costly=("places", "first", "second"),
            actions=(preset("finish", "Run to the end", rounds=6),),
        ),
    },
    exercises=(
        Exercise(
            "Two kinks bend the same way. Where does the expected LR peak?",
            "Changes in slope",
            {},
            lambda old, new: new.on_change,
            {"Between them": 0, "On one of them": 1},
            "With one kink it peaked on the change, at {old.peak}. With two it peaks at {new.peak}: a single "
            "bend in between is the best likeness of both.",
            start={"second": 0.0},
        ),
        Exercise(
            "The level jumps up and back down. Does the window show the first jump better?",
            "Jumps in level",
            {"second": -1.0},
            lambda old, new: new.inside / new.outside,
            {"No": 1, "Yes": inf},
            "The expected LR there is {new.inside:.0f} in the window and {new.outside:.0f} on all the data, "
            "where the return masks the jump. When both jumps went up, it was {old.inside:.0f} and "
            "{old.outside:.0f}.",
        ),
        Exercise(
            "Add a third jump, downward. Does the expected LR now peak off the true changes?",
            "Jumps in level",
            {"third": -1.5},
            lambda old, new: new.on_change,
            {"Yes": 0, "No": 1},
            "It peaks at {new.peak}, on a true change. Between two jumps the expected LR has no hump, so its "
            "highest point is always on one.",
        ),
    ),
    takeaway="With jumps, one test finds a real change, and a window helps when it shuts out changes that "
    "pull the other way. With kinks, one test can point where nothing happened, so find_changes "
    "places all changes together. “Window by window” shows the way there.",
    figures=(5, 11),
    formulas=r"""
Both tests square a weighted sum of the data, $LR_\tau=(v_\tau^\top X)^2$, so with true mean $f$ and
$\sigma=1$

$$
\mathrm E\,LR_\tau=1+(v_\tau^\top f)^2.
$$

When $f$ is a staircase, this has its local maxima only at true changes. That is what lets repeated single
tests find several changes in mean. When $f$ is a bent line there is no such guarantee: one kink between two
real ones can fit best.
""",
)
