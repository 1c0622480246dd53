"""The chapter's test on a series alone, and on the series less the average of its controls.

Every series has an SD of 1, so the series alone is as hard to test whatever it shares. Both tests know their
noise's SD, so they have one threshold, and their powers are exact.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

import cpcore
from cpcore.arrays import Floats
from cpdash.charts.fits import positions
from cpdash.charts.palette import DATA, INK, RIVAL, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, across, labels, line, paths, unlisted, upright
from cpdash.figures.spec import SEED, Setting
from cpdash.formatting import count, percent
from cpdash.lessons.settings import change_size, decimal
from cpdash.lessons.spec import DRAW_AGAIN, Scene
from cpdash.lessons.view import View, headroom

N, TAU = 100, 50
COUNTS = (1, 2, 3, 5, 10, 20)
REACH = 4.5  # SDs on each side of 0, at least. The half keeps the ticks of the two stacked axes apart.
LABEL_ROOM = 1.3  # the LR's axis over its highest peak, at least


@dataclass(frozen=True, eq=False)
class Trial:
    """One of the two tests, on one draw."""

    name: str
    colour: str
    profile: Floats
    rate: float
    """The exact chance of an alarm."""


def simulated(
    shared: float, n_controls: int, size: float, shock: float, reached: float, seed: int
) -> tuple[Floats, Floats]:
    """The series, and a row for each control. The noise is the seed's alone, so a drag only rescales it."""
    noise = np.random.default_rng(seed).standard_normal((2 + n_controls, N))
    common, own, after = noise[0], noise[1:], positions(N) > TAU
    rows = np.sqrt(shared) * common + np.sqrt(1 - shared) * own + shock * after
    return rows[0] + size * after, rows[1:] + reached * size * after


def difference_sd(shared: float, n_controls: int) -> float:
    return float(np.sqrt((1 - shared) * (1 + 1 / n_controls)))


@lru_cache(maxsize=4096)
def _alarm_rate(step_in_sds: float) -> float:
    return float(cpcore.power(N, step_in_sds, tau=TAU))


def _trial(name: str, colour: str, values: Floats, step: float, sd: float) -> Trial:
    return Trial(name, colour, cpcore.lr_profile(values, sigma=sd), _alarm_rate(step / sd))


def _evidence(trial: Trial, threshold: float, limits: tuple[float, float], rate_name: str) -> Panel:
    traces = [
        line("LR", positions(N - 1), trial.profile, trial.colour),
        across("Threshold", threshold, THRESHOLD),
        labels("Rate", N / 2, limits[1], [f"{rate_name}: {percent(trial.rate)}"], "bottom center"),
    ]
    return Panel(trial.name, "Split τ", "LR", traces, x_range=(0, N), y_range=limits)


def _this_draw(alone: Trial, compared: Trial, threshold: float) -> str:
    passing = {
        (True, True): "both peaks pass",
        (True, False): "only the peak of the series alone passes",
        (False, True): "only the difference's peak passes",
        (False, False): "neither peak passes",
    }[bool(alone.profile.max() > threshold), bool(compared.profile.max() > threshold)]
    return f"In this draw, {passing} the threshold."


def compare(
    *, shared: float, n_controls: int, seed: int, size: float = 0.0, shock: float = 0.0, reached: float = 0.0
) -> View:
    """A scene has a change or a shock, and never both."""
    series, others = simulated(shared, n_controls, size, shock, reached, seed)
    difference, sd, left = (
        series - others.mean(axis=0),
        difference_sd(shared, n_controls),
        size * (1 - reached),
    )
    alone = _trial("The series alone", STATISTIC, series, size + shock, 1.0)
    compared = _trial("The difference", RIVAL, difference, left, sd)

    t, threshold = positions(N), cpcore.threshold(N)
    moments = [upright("Change" if size else "Shock", TAU + 0.5, TRUTH)] if size or shock else []
    reach = REACH + max(float(np.ceil(np.abs([series, difference, *others]).max() - REACH)), 0)
    data = [paths("Controls", t, others, DATA), line("Series", t, series, INK, width=1.4), *moments]
    gaps = [unlisted(line("Difference", t, difference, RIVAL, width=1.4)), *moments]
    limits = headroom(LABEL_ROOM * max(alone.profile.max(), compared.profile.max(), threshold))
    rate_name = "Power" if size else "False alarms"

    event = f"A change of {size:g} SD is found" if size else "With no change, a false alarm is raised"
    if shock:
        event = f"A shock of {shock:g} SD raises a false alarm"
    kept = f", and keeps {left:.3g} SD of the change" if size and reached else ""
    return View(
        [
            Panel("", "Time t", "Value (SDs)", data, y_range=(-reach, reach)),
            Panel("", "Time t", "Difference", gaps, y_range=(-reach, reach)),
            *(_evidence(trial, threshold, limits, rate_name) for trial in (alone, compared)),
        ],
        f"{event} **{percent(alone.rate)}** of the time in the series alone, and "
        f"**{percent(compared.rate)}** of the time in the difference. With {count(n_controls, 'control')}, "
        f"the difference has {sd**2:.2f} times the series' variance{kept}. "
        f"{_this_draw(alone, compared, threshold)}",
        {"alone": alone.rate, "compared": compared.rate, "variance": sd**2},
        stack=2,
        widths=(4, 3, 3),
    )


def _share(name: str, label: str, high: float, default: float, hint: str) -> Setting:
    return replace(decimal(name, label, 0, high, default, 0.1, hint), show="{:.0%}".format)


SHARED = _share("shared", "Shared variance", 0.9, 0.8, "The part of each series' variance that all share.")
CONTROLS = Setting("n_controls", "Controls", COUNTS, 5, hint="How many other series are averaged.")
SIZE = change_size(0.5, high=1.0)
SHOCK = decimal("shock", "Size of shock", 0, 2, 1.0, 0.1, "A step in every series at once, in SDs.")
REACHED = _share("reached", "Reaches the controls", 1, 0.5, "How much of the change the controls get too.")
TERMS = (
    "A **control** is a similar series that did not get the change. The **difference** is our series less "
    "the controls' average."
)
SPOILERS = ("LR", "Rate")

SCENES = {
    "Shared noise": Scene(
        compare,
        "When is it worth subtracting a control?",
        f"{TERMS} Part of each series' variance (its SD squared) comes from ups and downs that all of them "
        "share, and the rest is noise of its own.",
        main=(SHARED, CONTROLS, SIZE),
        more=(SEED,),
        actions=(DRAW_AGAIN,),
        spoilers=SPOILERS,
    ),
    "A shock": Scene(
        compare,
        "What if something hits every series at once?",
        f"{TERMS} Here there is no such change, but a **shock** moves all the series alike.",
        main=(SHOCK, SHARED, CONTROLS),
        more=(SEED,),
        actions=(DRAW_AGAIN,),
        spoilers=SPOILERS,
    ),
    "A leak": Scene(
        compare,
        "What if the change reaches the controls too?",
        f"{TERMS} Here some of the change leaks to the controls after all.",
        main=(REACHED, SIZE, SHARED, CONTROLS),
        more=(SEED,),
        actions=(DRAW_AGAIN,),
        spoilers=SPOILERS,
    ),
}
