"""From one test to several changes: test, cut at the peak, and test again in each window."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

import cpcore
from cpcore.arrays import Floats
from cpdash.charts.fits import data_line, positions
from cpdash.charts.palette import ESTIMATE, RIVAL, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, across, line, points, upright
from cpdash.figures.f05_several_changes import profiles
from cpdash.formatting import count, listing
from cpdash.lessons.view import View, headroom, position

N = 400


def one_round(x: Floats, cuts: list[int], threshold: float) -> tuple[Floats, list[int]]:
    """The LR within each window between the cuts, and the peaks that pass."""
    profile, peaks = np.full(len(x) - 1, np.nan), []
    for start, stop in pairwise([0, *cuts, len(x)]):
        if stop - start > 1:
            profile[start : stop - 1] = lr = cpcore.lr_profile(x[start:stop], sigma=1.0)
            if lr.max() > threshold:
                peaks.append(start + int(lr.argmax()) + 1)
    return profile, peaks


@lru_cache(maxsize=64)
def _account(changes: tuple[int, ...], sizes: tuple[float, ...], seed: int) -> tuple[Floats, list[int]]:
    found = cpcore.find_changes(profiles(N, "mean", changes, sizes, (0, N), seed)["x"])
    return found.fitted, [change.tau for change in found.changes]


def _places(taus: list[int]) -> str:
    return f"after {listing(list(map(str, taus)))}" if taus else "nowhere"


def window_by_window(
    rounds: int,
    places: tuple[int, int],
    first: float,
    second: float,
    third_place: int,
    third: float,
    seed: int,
) -> View:
    changes, sizes = tuple(position(N, place, 2) for place in (*places, third_place)), (first, second, third)
    x, t, threshold = (
        profiles(N, "mean", changes, sizes, (0, N), seed)["x"],
        positions(N),
        cpcore.threshold(N),
    )
    truth = sorted({tau for tau in changes if abs(np.equal(changes, tau) @ np.array(sizes)) > 1e-9})
    cuts: list[int] = []
    for done in range(1, rounds + 1):  # noqa: B007  the last value is the round on show
        windows = len(cuts) + 1
        profile, peaks = one_round(x, cuts, threshold)
        cuts = sorted(cuts + peaks)
        if not peaks:
            break

    means = np.concatenate([np.full(len(part), part.mean()) for part in np.split(x, cuts)])
    series = [
        data_line(t, x),
        upright("True change", truth, TRUTH),
        line("Fit so far", t, means, ESTIMATE, width=2.5),
    ]
    evidence = [
        line("LR in each window", t[:-1], profile, STATISTIC),
        across("Threshold", threshold, THRESHOLD),
        points("New cut", peaks, profile[np.array(peaks, dtype=int) - 1], ESTIMATE, 11),
    ]
    sentence = f"Round {done} tests {count(windows, 'window')}"
    if peaks:
        sentence += f" and cuts **{_places(peaks)}**. The next round tests each piece on its own."
    else:
        fitted, found = _account(changes, sizes, seed)
        series.append(line("find_changes", t, fitted, RIVAL, "dash"))
        sentence += (
            f" and no peak passes, so the search ends, having cut **{_places(cuts)}**. The analyse page's "
            "find_changes goes further: it places all the changes together, allows for trend, season and "
            f"memory, and then tests each between its neighbours. It cuts **{_places(found)}**."
        )
    limits = headroom(max(np.nanmax(profile), threshold))
    return View(
        [
            Panel("", "Time t", "Value", series),
            Panel("", "Time t, and split τ", "LR", evidence, x_range=(0, N), y_range=limits),
        ],
        sentence,
        stack=2,
    )
