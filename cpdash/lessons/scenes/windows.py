"""From one test to several changes: where it cuts, and testing each piece again."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

import cpcore
from cpcore.arrays import Floats
from cpcore.models import MODELS, Known
from cpdash.charts.fits import data_line, positions
from cpdash.charts.palette import ESTIMATE, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, across, histogram, line, points, upright
from cpdash.figures.f05_several_changes import profiles
from cpdash.figures.spec import Numbers
from cpdash.formatting import count, listing, percent
from cpdash.lessons.view import View, headroom, natural_size, position

N = 400
SERIES, SEARCHES = 1_000, 200
NEAR = 5  # observations, within which a cut is on a change


def series(
    model: str, places: tuple[int, ...], sizes: tuple[float, ...], seed: int, window: tuple[int, int] = (0, N)
) -> Numbers:
    """Changes at one place are added together, so that none is marked where they cancel."""
    taus = np.array([position(N, place, 2) for place in places])
    changes = tuple(np.unique(taus).tolist())
    totals = (round(float((taus == tau) @ np.array(sizes)), 6) for tau in changes)
    return profiles(
        N, model, changes, tuple(natural_size(MODELS[model], N, each) for each in totals), window, seed
    )


@lru_cache(maxsize=4)
def _noise(seed: int) -> Floats:
    return cpcore.simulate_series(N, n_series=SERIES, rng=seed)


def where_it_cuts(
    places: tuple[int, int], first: float, second: float, third_place: int, third: float, seed: int
) -> View:
    p = series("mean", (*places, third_place), (first, second, third), seed)
    cuts = MODELS["mean"].profile(p["signal"] + _noise(seed), Known(sigma=1.0)).argmax(axis=-1) + 1
    hits = float((np.abs(cuts[:, np.newaxis] - p["changes"]) <= NEAR).any(axis=1).mean())
    truth = upright("True change", p["changes"], TRUTH, width=1)
    bars = histogram("Peaks", cuts, np.arange(-1.5, N + 3, 4), ESTIMATE, per=SERIES)
    data = [data_line(p["t"], p["x"]), line("True mean", p["t"], p["signal"], TRUTH, width=3)]
    return View(
        [
            Panel("", "Time t", "One series", data),
            Panel("", "Time t, and split τ", "Share of series", [bars, truth], percent=True, x_range=(0, N)),
        ],
        f"In {SERIES:,} such series, the LR peaks within {NEAR} observations of a true change "
        f"**{percent(hits, 0)}** of the time.",
        {"hits": hits, "elsewhere": 1 - hits},
        stack=2,
    )


def one_round(x: Floats, cuts: list[int], threshold: float) -> tuple[Floats, list[int]]:
    """The LR within each window between the cuts, and the peaks that pass."""
    profile, peaks = np.full(len(x) - 1, np.nan), []
    for start, stop in pairwise([0, *cuts, len(x)]):
        if stop - start > 1:
            profile[start : stop - 1] = lr = cpcore.lr_profile(x[start:stop], sigma=1.0)
            if lr.max() > threshold:
                peaks.append(start + int(lr.argmax()) + 1)
    return profile, peaks


def _search(x: Floats, rounds: int = N) -> tuple[int, Floats, list[int], list[int]]:
    """The last round's number, LR and new cuts, and all the cuts."""
    cuts: list[int] = []
    done, threshold = 0, cpcore.threshold(N)
    while True:
        profile, peaks = one_round(x, cuts, threshold)
        done, cuts = done + 1, sorted(cuts + peaks)
        if done == rounds or not peaks:
            return done, profile, peaks, cuts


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
    p = series("mean", (*places, third_place), (first, second, third), seed)
    x, t, threshold = p["x"], positions(N), cpcore.threshold(N)
    done, profile, peaks, cuts = _search(x, rounds)
    means = np.concatenate([np.full(len(part), part.mean()) for part in np.split(x, cuts)])
    data = [
        data_line(t, x),
        upright("True change", p["changes"], TRUTH),
        line("Fit so far", t, means, ESTIMATE, width=2.5),
    ]
    evidence = [
        line("LR in each window", t[:-1], profile, STATISTIC),
        across("Threshold", threshold, THRESHOLD),
        points("New cut", peaks, profile[np.array(peaks, dtype=int) - 1], ESTIMATE, 11),
    ]
    facts = {"rounds": done, "cuts": _places(cuts)}
    sentence = f"Round {done} tests {count(len(cuts) - len(peaks) + 1, 'window')}"
    if peaks:
        sentence += f" and cuts **{_places(peaks)}**. The next round tests each piece on its own."
    else:
        counts = [len(_search(p["signal"] + noise)[-1]) for noise in _noise(seed)[:SEARCHES]]
        facts["right"] = right = float(np.mean(np.equal(counts, len(p["changes"]))))
        sentence += (
            f" and no peak passes, so the search ends, having cut **{_places(cuts)}**. In {SEARCHES} such "
            f"series it makes the right number of cuts {percent(right, 0)} of the time."
        )
    limits = headroom(max(np.nanmax(profile), threshold))
    return View(
        [
            Panel("", "Time t", "Value", data),
            Panel("", "Time t, and split τ", "LR", evidence, x_range=(0, N), y_range=limits),
        ],
        sentence,
        facts,
        stack=2,
    )
