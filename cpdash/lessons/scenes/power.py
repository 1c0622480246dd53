"""Power against the size of a change, the length of the series, the location and the minimum segment."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

import cpcore
from cpcore import Noise
from cpcore.laws import two_sided_tail
from cpcore.models import MODELS
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, Trace, across, histogram, line, points, rings, upright
from cpdash.figures.spec import SEED, Setting
from cpdash.formatting import amount, count, percent
from cpdash.lessons.settings import (
    ALPHA,
    LENGTH,
    LOCATION,
    SEGMENT,
    SEGMENTS,
    change_size,
    model_menu,
    number,
    switch,
)
from cpdash.lessons.spec import Scene
from cpdash.lessons.view import RATE, View, known_phi, natural_size, position

SERIES = 2_000
SIZE = change_size(0.5)
LARGEST_SIZE = SIZE.options[-1]
MEMORY = Noise(phi=0.5)


def _curves(x: ArrayLike, power: Callable[[str], ArrayLike], bounds: bool) -> list[Trace]:
    curves = [line("Power", x, power("exact"), TRUTH, width=3)]
    if bounds:
        curves.append(line("Non-central χ² bound", x, power("noncentral"), RIVAL, "dash"))
        curves.append(line("Exponential bound", x, power("bound"), INK, "dot"))
    return curves


@lru_cache(maxsize=4096)
def _power(n: int, size: float, location: float, alpha: float, method: str = "auto") -> float:
    tau = position(n, location)
    return float(cpcore.power(n, size, tau=min(tau, n - tau), alpha=alpha, method=method))


def _panel(x_title: str, traces: list[Trace], log: bool = False) -> Panel:
    return Panel(
        "The chance of an alarm", x_title, "Power", traces, log_x=log, percent=True, y_range=(0, 1.03)
    )


def _no_change(power: float) -> str:
    return f"With no change, the **{percent(power)}** of series that raise an alarm are all false alarms."


def against_size(n: int, size: float, location: int, alpha: float, bounds: bool) -> View:
    sizes, tau = np.linspace(0, LARGEST_SIZE, 201), position(n, location)
    traces = _curves(
        sizes,
        lambda method: cpcore.power(n, sizes, tau=min(tau, n - tau), alpha=alpha, method=method),
        bounds,
    )
    told = two_sided_tail(-special.ndtri(alpha / 2), sizes * np.sqrt(tau * (n - tau) / n))
    true, known = (float(y[round(100 * size)]) for y in (traces[0].y, told))
    traces += [
        line("If told where to look", sizes, told, STATISTIC, "dashdot"),
        points("Your setting", size, true, ESTIMATE, 12),
    ]
    price = (
        "the gap is the price of searching"
        if known - true >= 0.005
        else "here searching costs almost nothing"
    )
    sentence = (
        f"A change of {size:g} SD in {n:,} observations is detected **{percent(true)}** of the time. A test "
        f"that was told where to look would manage **{percent(known)}**: {price}."
    )
    panel = _panel("Size of change Δ (SDs)", traces)
    return View([panel], sentence if size else _no_change(true), {"power": true, "known": known})


def against_length(n: int, size: float, location: int, alpha: float, bounds: bool) -> View:
    lengths = sorted({20, 30, 50, 70, 100, 140, 200, 300, 500, 700, 1_000, 1_400, 2_000, n})
    traces = _curves(
        lengths, lambda method: [_power(each, size, location, alpha, method) for each in lengths], bounds
    )
    longer = sorted({*lengths, 4 * n})
    halves = [_power(each, size / 2, location, alpha) for each in longer]
    now, halved, regained = (
        _power(n, size, location, alpha),
        halves[longer.index(n)],
        halves[longer.index(4 * n)],
    )
    traces += [
        line("Half the change", longer, halves, TRUTH, "dashdot", 1.5),
        points("Your setting", n, now, ESTIMATE, 12),
        rings("Halved", [n, 4 * n], [halved, regained], ESTIMATE),
    ]
    short, grown = (min(position(each, location), each - position(each, location)) for each in (n, 4 * n))
    if abs(regained - now) < 0.1:
        moral = "about what it was"
    elif grown != 4 * short:
        moral = f"as the shorter side goes from {count(short, 'observation')} to {grown}, not to {4 * short}"
    else:
        moral = "still short, as a longer series has a higher threshold"
    sentence = (
        f"With {n:,} observations a change of {size:g} SD is detected **{percent(now)}** of the time. Halve "
        f"the change and that becomes {percent(halved)}. With four times the data it is then "
        f"**{percent(regained)}**, {moral}."
    )
    return View([_panel("Length n", traces, log=True)], sentence if size else _no_change(now))


def against_location(n: int, size: float, location: int, alpha: float, bounds: bool) -> View:
    tau = position(n, location)
    other = position(n, 5) if abs(location - 50) <= 10 else n // 2
    early = {tau, other, *(position(n, each) for each in (1, 3, 6, 10, 15, 20, 30, 40, 50))}
    places = [100 * each / n for each in sorted(early | {n - each for each in early})]
    traces = _curves(places, lambda method: [_power(n, size, each, alpha, method) for each in places], bounds)
    now, there = (_power(n, size, 100 * each / n, alpha) for each in (tau, other))
    traces += [
        points("Your setting", 100 * tau / n, now, ESTIMATE, 12),
        rings("Compared with", 100 * other / n, there, ESTIMATE),
    ]
    sentence = (
        f"A change of {size:g} SD is detected **{percent(now)}** of the time after observation {tau:,} of "
        f"{n:,}, and {percent(there)} of the time after observation {other:,}. The nearer an end, the fewer "
        "observations one of the two means rests on."
    )
    return View(
        [_panel("Location of the change (% of n)", traces)],
        sentence if size else _no_change(now),
        {"power": now},
    )


def against_segment(n: int, size: float, location: int, segment: float, alpha: float) -> View:
    tau, m, segments = (
        position(n, location),
        position(n, segment),
        sorted({position(n, each) for each in SEGMENTS}),
    )
    powers = [float(cpcore.power(n, size, tau=tau, alpha=alpha, min_segment=each)) for each in segments]
    now, room = powers[segments.index(m)], min(tau, n - tau)
    traces = [
        line("Power", segments, powers, TRUTH, width=3),
        points("Your setting", m, now, ESTIMATE, 12),
    ]
    if room < segments[-1]:
        traces.append(upright("Beyond this, the change is not searched", room, INK, "dot"))
    sentence = f"Searching every split detects a change of {size:g} SD **{percent(powers[0])}** of the time."
    if m > 1:
        usual, lowered = (cpcore.threshold(n, alpha=alpha, min_segment=each) for each in (1, m))
        sentence += (
            f" Requiring {m:,} observations on each side lowers the threshold from {usual:.1f} to "
            f"{lowered:.1f}, and makes the power **{percent(now)}**."
        )
    if m > room:
        sentence += f" But the change has only {room:,} on one side, so its own split is no longer tried."
    panel = replace(_panel("Minimum segment (observations)", traces), y_range=None)
    return View([panel], sentence if size else _no_change(now))


def distributions(n: int, size: float, location: int, alpha: float, seed: int) -> View:
    tau, bar, series = position(n, location), float(np.sqrt(cpcore.threshold(n, alpha=alpha))), 2 * SERIES
    reach = LARGEST_SIZE * np.sqrt(n) / 2 + 5  # room for any size and location, so that the axis holds still
    width = reach / 75
    edges = np.arange(bar % width - width, reach + width, width)  # one edge on the threshold
    traces: list[Trace] = []
    shares = []
    for name, tail, change, colour in (
        ("No change", "False alarms", 0.0, INK),
        ("A change", "Changes detected", size, TRUTH),
    ):
        found = cpcore.simulate(n, size=change, tau=tau if change else None, n_resamples=series, rng=seed)
        peaks = np.minimum(np.sqrt(found.statistic), reach)
        shaded = histogram(tail, peaks[peaks > bar], edges, colour, per=series)
        traces = [histogram(name, peaks, edges, colour, per=series, outline=True), shaded, *traces]
        shares.append(float(shaded.y.sum()))
    panel = Panel(
        f"{series:,} series of each kind",
        "Square root of the peak LR",
        "Share of series",
        [*traces, upright("Threshold", bar, THRESHOLD)],
        percent=True,
        x_range=(0, reach),
    )
    sentence = (
        f"With no change, **{percent(shares[0])}** of these series pass the threshold of {bar:.2f}: the "
        f"false alarms. With a change of {size:g} SD, **{percent(shares[1])}** do: the power. Moving the "
        "threshold up cuts both."
    )
    return View([panel], sentence if size else _no_change(shares[0]), {"power": shares[1]})


@lru_cache(maxsize=128)
def other_model(model: str, n: int, location: int, alpha: float, seed: int) -> View:
    chosen = MODELS[model]
    natural = np.array([natural_size(chosen, n, size) for size in np.linspace(0, LARGEST_SIZE, 17)])
    phi = known_phi(chosen, MEMORY)
    found = cpcore.simulate_power(
        n,
        natural,
        tau=position(n, location, 2),
        alpha=alpha,
        model=model,
        phi=phi,
        rate=RATE,
        n_resamples=SERIES,
        rng=seed,
    )
    power = np.asarray(found.value)
    start = (
        f"from a rate of {RATE:g}"
        if chosen.counts
        else f"in noise of SD 1{f' and autocorrelation {phi}' if phi else ''}"
    )
    reached = (
        f"a change of about **{amount(float(np.interp(0.8, power, natural)))}**"
        if power.max() >= 0.8
        else "a larger change than any shown"
    )
    changed = chosen.quantity + " and the SD" * (chosen.dimension > 1)
    traces = [
        line("Simulated power", natural, power, ESTIMATE, error=found.error),
        across("80%", 0.8, DATA, "dot", 1),
    ]
    return View(
        [_panel(f"Change in the {changed}", traces)],
        f"With {n:,} observations, {start}, 80% power needs {reached} in the {changed}. "
        f"Each point rests on the same {SERIES:,} simulated series, and its bar is one standard error.",
    )


@lru_cache(maxsize=128)
def plan(change: float, sigma: float, have: int, power: float, location: int, alpha: float) -> View:
    try:
        needed = cpcore.sample_size(change, power=power, fraction=location / 100, alpha=alpha, sigma=sigma)
    except ValueError:
        return View([], "That change is too small beside the noise for any real series to show it.")

    def smallest(length: int) -> float:
        return cpcore.smallest_change(
            length, power=power, tau=position(length, location), alpha=alpha, sigma=sigma
        )

    lengths = np.unique(np.geomspace(max(min(have, needed) / 3, 2), max(have, needed) * 3, 6).astype(int))
    traces = [
        line("Smallest change", lengths, [smallest(int(each)) for each in lengths], TRUTH, width=3),
        points("Your change", needed, abs(change), ESTIMATE, 13),
        points("Your length", have, smallest(have), RIVAL, 8),
    ]
    title = f"What can be found with {percent(power)} power"
    return View(
        [Panel(title, "Observations", "Rise or fall (your units)", traces, log_x=True, log_y=True)],
        f"To find a {'fall' if change < 0 else 'change'} of {amount(abs(change))} in noise of SD "
        f"{amount(sigma)} you need **{count(needed, 'observation')}**. With {have:,}, the smallest change "
        f"that is found {percent(power)} of the time is **{amount(smallest(have))}**. Both assume "
        "independent Gaussian noise of known SD.",
        {"needed": needed},
    )


MAIN = (LENGTH, SIZE, LOCATION, ALPHA)
BOUNDS = switch("bounds", "Show the chapter's bounds", "Two formulas that the power never falls below.")
POWER = "Power is the chance that the test raises an alarm when there really is a change."
TELLING = ("Power", "Your setting", "Non-central", "Exponential")  # the traces from which power can be read

SCENES = {
    "By size": Scene(
        against_size,
        "How large must a change be, to be found?",
        POWER,
        main=MAIN,
        more=(BOUNDS,),
        spoilers=(*TELLING, "If told"),
    ),
    "By length": Scene(
        against_length,
        "How much more data does half the change need?",
        POWER,
        main=MAIN,
        more=(BOUNDS,),
        costly=("n", "location", "alpha"),
        spoilers=(*TELLING, "Half the", "Halved"),
    ),
    "By location": Scene(
        against_location,
        "Does it matter where the change comes?",
        POWER,
        main=MAIN,
        more=(BOUNDS,),
        costly=("n",),
        spoilers=(*TELLING, "Compared"),
    ),
    "By minimum segment": Scene(
        against_segment,
        "What does a minimum segment do to power?",
        f"{POWER} A minimum segment narrows the search.",
        main=(LENGTH, SIZE, LOCATION, replace(SEGMENT, default=25.0)),
        more=(ALPHA,),
        costly=("n", "location"),
        spoilers=TELLING,
    ),
    "Two distributions": Scene(
        distributions,
        "Can a threshold raise the power and cut the false alarms?",
        POWER,
        main=MAIN,
        more=(SEED,),
        spoilers=("A change", "Changes"),
    ),
    "Other models": Scene(
        other_model,
        "How large a change do the other tests need?",
        f"{POWER} Simulation gives it for any test.",
        main=(model_menu("poisson"), LENGTH, LOCATION, ALPHA),
        more=(SEED,),
        costly=("n", "location"),
        spoilers=("Simulated",),
    ),
    "Planner": Scene(
        plan,
        "How many observations do you need?",
        POWER,
        main=(
            number("change", "Change, in your units", -1e12, 1e12, 5.0),
            number("sigma", "Noise SD, in your units", 1e-9, 1e12, 10.0),
            number("have", "Observations you have", 2, 10**9, 100),
            Setting("power", "Power wanted", (0.5, 0.7, 0.8, 0.9, 0.95, 0.99), 0.8, show="{:.0%}".format),
        ),
        more=(LOCATION, ALPHA),
        costly=("power",),
        spoilers=("Smallest", "Your"),
    ),
}
