"""One simulated series, and what the test makes of it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import cpcore
from cpcore import Noise
from cpcore.arrays import Floats, Ints
from cpcore.laws import proportion
from cpcore.models import MODELS, Known, Model, Process
from cpdash.charts.fits import data_line, fit_traces, positions
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, Side, Trace, across, histogram, labels, line, points, unlisted, upright
from cpdash.figures.spec import SEED, Setting
from cpdash.formatting import amount, level, percent
from cpdash.lessons.settings import (
    ALPHA,
    LENGTH,
    LOCATION,
    NOISE,
    NOISES,
    TYPICAL,
    change_size,
    model_menu,
    per_cent,
)
from cpdash.lessons.spec import DRAW_AGAIN, TRACED, Pointer, Scene, next_seed, preset
from cpdash.lessons.view import (
    RATE,
    TYPICAL_OF,
    View,
    headroom,
    is_near,
    known_phi,
    middling,
    natural_size,
    position,
    with_error,
)

SERIES = 2_000
MOST_RESIDUALS = 150
SHARE_AXES = (0.14, 0.4, 1.2)  # few tops for the histogram, since each new axis costs a drag a frame
BARS_FILL = 0.85  # of the axis at most, which leaves room for the label
TRAIL = "Traced so far"
TEN_VALUES = np.array([3.0, 5, 4, 5, 3, 7, 6, 5, 6, 6])  # made up, so that the sums can be done in the head


@dataclass(frozen=True, eq=False)
class Trial:
    model: Model
    noise: Noise
    x: Floats
    tau: int
    size: float
    known: Known
    alpha: float
    profile: Floats
    threshold: float
    peaks: Floats
    estimates: Ints
    """The height and the place of the peak in many more series of the same kind."""

    @property
    def rate(self) -> float:
        return float(np.mean(self.peaks > self.threshold))


def trial(
    model: str, n: int, location: int, size: float, noise: str, alpha: float, seed: int, typical: bool = False
) -> Trial:
    chosen, errors = MODELS[model], NOISES[noise]
    tau, change = position(n, location, 2), natural_size(chosen, n, size)
    known = Known(sigma=1.0 if "sigma" in chosen.options else None, phi=known_phi(chosen, errors))
    kind: dict[str, Any] = {"size": change, "tau": tau if change else None, "noise": errors, "rate": RATE}
    # Never the threshold's own seed, which is 0. Single draws share one, so that the rate holds still.
    batch = seed + 1 if typical else 1
    alike = cpcore.simulate(n, model, phi=known.phi, n_resamples=SERIES, rng=batch, **kind)
    if typical:
        x = cpcore.simulate_series(n, model, n_series=SERIES, rng=batch, **kind)[
            middling(alike.statistic)
        ].copy()
    else:
        x = cpcore.simulate_series(n, model, rng=seed, **kind)[0]
    profile = cpcore.lr_profile(x, model, sigma=known.sigma, phi=known.phi)
    threshold = cpcore.threshold(n, model, alpha=alpha, phi=known.phi, rate=RATE)
    return Trial(chosen, errors, x, tau, change, known, alpha, profile, threshold, alike.statistic, alike.tau)


def _true_mean(run: Trial) -> Floats:
    if run.model.counts:
        return np.asarray(RATE + run.size * (np.arange(len(run.x)) >= run.tau))
    return run.model.generate(np.zeros(len(run.x)), Process(tau=run.tau, size=run.size))


def _on_scale(run: Trial, scale: str) -> tuple[str, Floats, float]:
    """The statistic's name, its profile and its threshold."""
    if scale == "CUSUM":
        return "√LR", np.sqrt(run.profile), float(np.sqrt(run.threshold))
    return "LR", run.profile, run.threshold


def _limits(run: Trial, scale: str) -> tuple[float, float]:
    _, profile, threshold = _on_scale(run, scale)
    return headroom(max(np.nanmax(profile), threshold))


def _profile_panel(run: Trial, scale: str, traces: list[Trace]) -> Panel:
    limits = _limits(run, scale)
    y_title = "LR" if scale == "LR" else "CUSUM: √LR"
    return Panel("", "Time t, and split τ", y_title, traces, x_range=(0, len(run.x) + 1), y_range=limits)


def _how_often(run: Trial, scale: str) -> Panel:
    """One series can mislead, so it stands among many."""
    name, profile, threshold = _on_scale(run, scale)
    peaks = np.sqrt(run.peaks) if scale == "CUSUM" else run.peaks
    edges = threshold * np.arange(41) / 8
    bars = histogram("Peaks", np.minimum(peaks, edges[-1]), edges, DATA, per=SERIES)
    top = next(top for top in SHARE_AXES if bars.y.max() <= BARS_FILL * top)
    limits = (-0.02 * top, top)
    traces = [
        bars,
        unlisted(upright("Threshold", threshold, THRESHOLD)),
        points("This series", min(np.nanmax(profile), bars.x[-1]), 0, ESTIMATE, 11),
        labels("Rate", threshold, limits[1], [f" Alarm → {percent(run.rate)}"], "bottom right"),
    ]
    x_title = f"Peak {name} (the last bar holds the rest)"
    return Panel(f"{SERIES:,} such series", x_title, "Share of series", traces, percent=True, y_range=limits)


def judged(run: Trial, typical: bool, scale: str = "LR") -> View:
    n, (name, profile, threshold) = len(run.x), _on_scale(run, scale)
    tau, t = int(np.nanargmax(profile)) + 1, positions(n)
    peak, fit = float(profile[tau - 1]), run.model.fit(run.x, tau, run.known)
    truth = [upright("True change", run.tau, TRUTH)] if run.size else []
    series = [
        data_line(t, run.x),
        line("True mean", t, _true_mean(run), TRUTH, "dot"),
        *fit_traces(t, fit.level, fit.spread if run.model.spreads else None, tau, "Best fit"),
        *truth,
    ]
    curve = [
        line(name, t[:-1], profile, STATISTIC),
        *truth,
        unlisted(points("Peak", tau, peak, ESTIMATE)),
        across(f"{level(run.alpha)} threshold", threshold, THRESHOLD),
    ]

    if not run.size:
        outcome = (
            "**a false alarm**, as nothing changed" if peak > threshold else "**no alarm**, and no change"
        )
    elif peak <= threshold:
        outcome = f"**the change is missed**. It comes after observation {run.tau}"
    elif not is_near(tau, run.tau, n):
        outcome = f"**an alarm in the wrong place**. The change comes after observation {run.tau}"
    else:
        outcome = (
            f"**the change is found**. It really comes after observation {run.tau}, and the "
            f"{run.model.quantity} moves by {amount(run.size, signed=True)}, estimated as "
            f"{amount(fit.after - fit.before, run.size, signed=True)}"
        )
    title = TYPICAL_OF.format(SERIES) if typical else "One series"
    return View(
        [Panel(title, "Time t", "Value", series), _profile_panel(run, scale, curve), _how_often(run, scale)],
        f"The {name} peaks at {peak:.1f} after observation {tau}, against a threshold of {threshold:.1f}: "
        f"{outcome}. Of {SERIES:,} such series, {with_error(proportion(run.rate, SERIES))} raise "
        f"{'an' if run.size else 'a false'} alarm.",
        {"rate": run.rate, "typical": np.median(run.peaks), "threshold": run.threshold},
        stack=2,
        widths=(3, 2),
    )


def truth_and_estimate(
    model: str,
    n: int,
    size: float,
    location: int,
    noise: str,
    alpha: float,
    scale: str,
    seed: int,
    typical: bool,
) -> View:
    return judged(trial(model, n, location, size, noise, alpha, seed, typical), typical, scale)


def _gaps(x: Floats, fitted: Floats) -> Trace:
    shown = slice(None, None, -(-len(x) // MOST_RESIDUALS))
    ends = np.column_stack([x, fitted, np.full(len(x), np.nan)])[shown]
    name = "Gaps" if len(ends) == len(x) else "Some of the gaps"
    return line(name, np.repeat(positions(len(x))[shown], 3), ends.ravel(), RIVAL, width=1.2)


def _short(value: float) -> str:
    return f"{round(value, 2):g}"


def by_hand(cut: int) -> View:
    x, t = TEN_VALUES, positions(len(TEN_VALUES))
    means = x[:cut].mean(), x[cut:].mean()
    fits = {"One mean": np.full(len(x), x.mean()), "Two means": np.repeat(means, [cut, len(x) - cut])}
    panels, sums = [], []
    for title, fit in fits.items():
        squares = (x - fit) ** 2
        sums.append(float(squares.sum()))
        sides: list[Side] = ["top center" if above else "bottom center" for above in x >= fit]
        level = np.insert(fit[[0, 0, -1, -1]], 2, np.nan)
        traces = [
            _gaps(x, fit),
            line("Mean", [0.5, cut + 0.5, np.nan, cut + 0.5, len(x) + 0.5], level, ESTIMATE, width=2.5),
            points("Data", t, x, DATA),
            labels(
                f"{title}: squares", t, x + np.where(x >= fit, 0.1, -0.2), list(map(_short, squares)), sides
            ),
            labels(
                f"{title}: sum", 0.7, 8.4, [f"The squared gaps add up to {_short(sums[-1])}"], "bottom right"
            ),
        ]
        panels.append(Panel(title, "Time t", "Value", traces, x_range=(0.5, len(x) + 0.5), y_range=(2, 8.5)))
    one, two = sums
    return View(
        panels,
        f"With one mean, {_short(x.mean())}, the squared gaps add up to **{_short(one)}**. With "
        f"{_short(means[0])} up to observation {cut} and {_short(means[1])} after it, they add up to "
        f"**{_short(two)}**. The saving is the likelihood ratio at this split: **LR = {_short(one - two)}**.",
        {"one": one, "two": two, "lr": one - two, "first": means[0], "second": means[1]},
    )


def drag_the_split(
    split: int,
    traced: tuple[int, int],
    model: str,
    n: int,
    size: float,
    location: int,
    noise: str,
    alpha: float,
    scale: str,
    seed: int,
) -> View:
    run, t = trial(model, n, location, size, noise, alpha, seed), positions(n)
    name, profile, _ = _on_scale(run, scale)
    searched = t[:-1][~np.isnan(profile)]
    stops = np.clip([position(n, each) for each in SPLIT.options], searched[0], searched[-1])
    tau = int(stops[SPLIT.options.index(split)])
    fit, height = run.model.fit(run.x, tau, run.known), profile[tau - 1]
    seen = (t[:-1] >= position(n, min(split, *traced))) & (t[:-1] <= position(n, max(split, *traced)))
    series = [
        _gaps(run.x, fit.level),
        points("Data", t, run.x, DATA, 5) if n <= MOST_RESIDUALS else data_line(t, run.x),
        *fit_traces(t, fit.level, fit.spread if run.model.spreads else None, tau, "Fit at your split"),
    ]
    curve = [
        line(TRAIL, t[:-1], np.where(seen, profile, np.nan), STATISTIC),
        points("Your split", tau, height, ESTIMATE, 13),
        labels(
            "Its value", 0, _limits(run, scale)[1], [f" {name} = {height:.1f} at your split"], "bottom right"
        ),
    ]
    before, after = (np.sum(each**2) for each in (run.model.shape.flatten(run.x), run.x - fit.level))
    reason = (
        f"cuts the sum of the squared gaps from {before:.1f} to {after:.1f}, so"
        if np.isclose(before - after, run.profile[tau - 1])  # only least squares makes the LR that fall
        else "gives"
    )
    best = height >= profile[stops - 1].max()
    return View(
        [Panel("", "Time t", "Value", series), _profile_panel(run, scale, curve)],
        f"Drag along the chart. A split after observation {tau} {reason} **{name} = {height:.1f}**. "
        + ("**No split within your reach fits better.**" if best else "Another split fits better."),
        {
            "best": int(np.nanargmax(profile)) + 1,
            "exact": np.mean(run.estimates == run.tau),
            "close": np.mean(np.abs(run.estimates - run.tau) <= 5),
        },
        stack=2,
    )


def running_sums(at: int, n: int, size: float, location: int, seed: int) -> View:
    x = cpcore.simulate_series(n, size=size, tau=position(n, location, 2), rng=seed)[0]
    sums, tau, profile = np.append(0, np.cumsum(x)), position(n, at), cpcore.lr_profile(x, sigma=1.0)
    ends = [sums[tau], tau * sums[-1] / n]
    above = [
        line("Running sum", np.arange(n + 1), sums, RIVAL),
        line("Straight line", [0, n], sums[[0, -1]], INK, "dot"),
        line("Gap", [tau, tau], ends, ESTIMATE, width=4),
    ]
    below = [
        line("LR", positions(n - 1), profile, STATISTIC),
        points("Your split", tau, profile[tau - 1], ESTIMATE),
    ]
    gap = abs(ends[0] - ends[1])
    return View(
        [Panel("", "Time t", "Sum", above), Panel("", "Time t, and split τ", "LR", below, x_range=(0, n))],
        f"At τ = {tau} the running sum is {gap:.2f} from the straight line, so LR = {gap:.2f}² × {n:,} ÷ "
        f"({tau:,} × {n - tau:,}) = **{profile[tau - 1]:.1f}**. Each split takes these same few steps, so "
        "twice the data is only twice the work.",
        stack=2,
    )


MODEL, PLACE = model_menu(), replace(LOCATION, default=40)
SIZE = change_size(1.0, high=3.0, hint="A trend gains this much in each eighth of the series.")
SPLIT = per_cent("split", "Your split", TRACED.default[0])
SCALE = Setting(
    "scale",
    "Show the curve as",
    ("LR", "CUSUM"),
    "LR",
    hint="The CUSUM is the LR's square root.",
    widget="menu",
)
MORE = (NOISE, ALPHA, SCALE, SEED)
HIDE_CURVE = {"split": SPLIT.default, "traced": TRACED.default}
VERDICT = ("Best fit", "± 2 SD", "LR", "√LR", "Peak", "This series", "Rate")

SCENES = {
    "Truth and estimate": Scene(
        truth_and_estimate,
        "What will the test make of this series?",
        "The likelihood ratio (LR) at a split τ says how much better the data fit with a change there than "
        "with none.",
        main=(MODEL, LENGTH, SIZE, PLACE),
        more=(*MORE, TYPICAL),
        actions=(DRAW_AGAIN,),
        spoilers=VERDICT,
    ),
    "By hand": Scene(
        by_hand,
        "One mean, or two?",
        "A gap is the distance from a value to its mean, and each value is labelled with its gap squared. "
        "The noise has variance 1.",
        main=(Setting("cut", "Split after observation", tuple(range(1, len(TEN_VALUES))), 5),),
        spoilers=("Two means:",),
    ),
    "Drag the split": Scene(
        drag_the_split,
        "Where would you split this series?",
        "The likelihood ratio (LR) says how much better the data fit with a change at your split than with "
        "none.",
        main=(SPLIT, SIZE, PLACE),
        more=(MODEL, LENGTH, *MORE),
        hidden=(TRACED,),
        actions=(
            replace(DRAW_AGAIN, change=lambda values: next_seed(values) | HIDE_CURVE),
            preset("whole", "Show the whole curve", traced=(1, 99)),
        ),
        pointer=Pointer(
            "split", lambda values: [position(values["n"], each) for each in SPLIT.options], trail=TRAIL
        ),
    ),
    "Running sums": Scene(
        running_sums,
        "How much work is it to try every split?",
        "A running sum adds up the values so far. It is also called a cumulative sum, and gives the CUSUM "
        "test its name.",
        main=(per_cent("at", "Your split", 25), LENGTH, SIZE, PLACE),
        more=(SEED,),
        actions=(DRAW_AGAIN,),
    ),
}
