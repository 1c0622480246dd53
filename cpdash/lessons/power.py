"""Power against the size of a change, the length of the series and the change's location."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

import cpcore
from cpcore import Noise
from cpcore.arrays import Floats
from cpcore.models.base import Model
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, TRUTH
from cpdash.charts.panel import Panel, Trace, across, line, points
from cpdash.formatting import amount, count, level, percent
from cpdash.lessons.view import RATE, View, known_phi, natural_size, position

SERIES = 2_000
LARGEST_SIZE = 2.0
MEMORY = Noise(phi=0.5)


def _bounded(x: Floats, power: Callable[[str], Floats | list[float]]) -> list[Trace]:
    return [
        line("True power", x, power("exact"), TRUTH, width=3),
        line("Non-central χ² bound", x, power("noncentral"), RIVAL, "dash"),
        line("Exponential bound", x, power("bound"), INK, "dot"),
    ]


def _power(n: int, size: float, location: float, alpha: float, method: str = "auto") -> float:
    return float(cpcore.power(n, size, tau=position(n, location), alpha=alpha, method=method))


def _panel(x_title: str, traces: list[Trace], alpha: float, log: bool = False) -> Panel:
    return Panel(
        f"The chance of detection at the {level(alpha)} level",
        x_title,
        "Power",
        traces,
        log_x=log,
        percent=True,
        y_range=(0, 1.03),
    )


def against_size(n: int, size: float, location: int, alpha: float) -> View:
    sizes = np.linspace(0, LARGEST_SIZE, 201)
    traces = _bounded(
        sizes,
        lambda method: np.asarray(
            cpcore.power(n, sizes, tau=position(n, location), alpha=alpha, method=method)
        ),
    )
    true, fixed, bound = (
        _power(n, size, location, alpha, method) for method in ("exact", "noncentral", "bound")
    )
    sentence = (
        f"A change of {size:g} SD in {n:,} observations is detected **{percent(true)}** of the time. "
        f"Looking only at the true split would give {percent(fixed)}, and the chapter's exponential bound "
        f"on that is {'not defined for so small a change' if np.isnan(bound) else percent(bound)}."
    )
    return View(
        [
            _panel(
                "Size of change Δ (SDs)", [*traces, points("Your setting", size, true, ESTIMATE, 12)], alpha
            )
        ],
        sentence,
    )


def against_length(n: int, size: float, location: int, alpha: float) -> View:
    lengths = np.array([20, 30, 50, 70, 100, 140, 200, 300, 500, 700, 1_000, 1_400, 2_000])
    traces = _bounded(
        lengths, lambda method: [_power(int(each), size, location, alpha, method) for each in lengths]
    )
    halved = line(
        "True power, half the change",
        lengths,
        [_power(int(each), size / 2, location, alpha) for each in lengths],
        TRUTH,
        "dashdot",
        1.5,
    )
    now = _power(n, size, location, alpha)
    sentence = (
        f"With {n:,} observations a change of {size:g} SD is detected **{percent(now)}** of the time. "
        f"Halve the change and that becomes {percent(_power(n, size / 2, location, alpha))}; with four "
        f"times the data it is back to **{percent(_power(4 * n, size / 2, location, alpha))}**. Half the "
        "change needs about four times the data."
    )
    return View(
        [
            _panel(
                "Length n", [*traces, halved, points("Your setting", n, now, ESTIMATE, 12)], alpha, log=True
            )
        ],
        sentence,
    )


def against_location(n: int, size: float, location: int, alpha: float) -> View:
    early = np.unique([100 * position(n, each) / n for each in (1, 3, 6, 10, 15, 20, 30, 40, 50)])
    places = np.concatenate([early, 100 - early[-2::-1]])
    traces = _bounded(
        places, lambda method: [_power(n, size, min(each, 100 - each), alpha, method) for each in places]
    )
    now = _power(n, size, location, alpha)
    sentence = (
        f"The same change of {size:g} SD is detected **{percent(now)}** of the time {location}% of the way "
        f"through, {percent(_power(n, size, 50, alpha))} in the middle and "
        f"{percent(_power(n, size, 5, alpha))} at 5%: near an end, one of the two means rests on few "
        "observations."
    )
    return View(
        [
            _panel(
                "Location of the change (% of n)",
                [*traces, points("Your setting", location, now, ESTIMATE, 12)],
                alpha,
            )
        ],
        sentence,
    )


@lru_cache(maxsize=128)
def other_model(model: Model, n: int, location: int, alpha: float, seed: int) -> View:
    sizes, phi = np.linspace(0, LARGEST_SIZE, 17), known_phi(model, MEMORY)
    natural = np.array([natural_size(model, n, size) for size in sizes])
    found = cpcore.simulate_power(
        n,
        natural,
        tau=position(n, location, 2),
        alpha=alpha,
        model=model.name,
        phi=phi,
        rate=RATE,
        n_resamples=SERIES,
        rng=seed,
    )
    power = np.asarray(found.value)
    start = (
        f"from a rate of {RATE:g}"
        if model.counts
        else f"in noise of SD 1{f' and autocorrelation {phi}' if phi else ''}"
    )
    reached = (
        f"a change of about **{amount(float(np.interp(0.8, power, natural)))}**"
        if power.max() >= 0.8
        else "a larger change than any shown"
    )
    traces = [
        line("Simulated power", natural, power, ESTIMATE, error=found.error),
        across("80%", 0.8, DATA, "dot", 1),
    ]
    return View(
        [_panel(f"Change in the {model.quantity}" + " and the SD" * (model.dimension > 1), traces, alpha)],
        f"With {n:,} observations, {start}, 80% power needs {reached} in the {model.quantity}. "
        f"Each point rests on the same {SERIES:,} simulated series, and its bar is one standard error.",
    )


@lru_cache(maxsize=128)
def plan(change: float, sigma: float, n: int, power: float, location: int, alpha: float) -> View:
    """Raises ValueError if no real series could be long enough."""
    needed = cpcore.sample_size(change, power=power, fraction=location / 100, alpha=alpha, sigma=sigma)

    def smallest(length: int) -> float:
        return cpcore.smallest_change(
            length, power=power, tau=position(length, location), alpha=alpha, sigma=sigma
        )

    lengths = np.unique(np.geomspace(max(min(n, needed) / 3, 4), max(n, needed) * 3, 6).astype(int))
    traces = [
        line("Smallest change", lengths, [smallest(int(each)) for each in lengths], TRUTH, width=3),
        points("Your change", needed, change, ESTIMATE, 13),
        points("Your length", n, smallest(n), RIVAL, 8),
    ]
    return View(
        [
            Panel(
                f"What can be found with {percent(power)} power",
                "Observations",
                "Change (your units)",
                traces,
                log_x=True,
                log_y=True,
            )
        ],
        f"To find a change of {amount(change)} in noise of SD {amount(sigma)} you need "
        f"**{count(needed, 'observation')}**. With {n:,}, the smallest change you can count on finding is "
        f"**{amount(smallest(n))}**. Both assume independent Gaussian noise of known SD.",
    )
