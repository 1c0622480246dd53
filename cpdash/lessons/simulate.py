"""One simulated series, and what the test makes of it."""

from dataclasses import dataclass

import numpy as np

import cpcore
from cpcore import Detection, Noise
from cpcore.arrays import Floats
from cpcore.models.base import Known, Model, Process
from cpdash.charts import draw
from cpdash.charts.fits import data_line, fit_traces, positions
from cpdash.charts.palette import ESTIMATE, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, Trace, across, line, points, upright
from cpdash.formatting import amount, level
from cpdash.lessons.view import RATE, View, known_phi, natural_size, position

MOST_FRAMES = 200


@dataclass(frozen=True, eq=False)
class Trial:
    model: Model
    x: Floats
    tau: int
    size: float
    truth: Floats
    known: Known
    found: Detection


def trial(model: Model, n: int, location: int, size: float, noise: Noise, alpha: float, seed: int) -> Trial:
    tau, change = position(n, location, 2), natural_size(model, n, size)
    x = cpcore.simulate_series(n, model.name, size=change, tau=tau, noise=noise, rate=RATE, rng=seed)[0]
    truth = model.generate(np.zeros(n), Process(tau=tau, size=change))
    if model.counts:
        truth = RATE + change * (np.arange(n) >= tau)
    known = Known(sigma=1.0 if "sigma" in model.options else None, phi=known_phi(model, noise))
    found = cpcore.detect(x, model.name, alpha=alpha, sigma=known.sigma, phi=known.phi)
    return Trial(model, x, tau, change, truth, known, found)


def _fit(run: Trial, tau: int, name: str) -> list[Trace]:
    fit = run.model.fit(run.x, tau, run.known)
    return fit_traces(positions(len(run.x)), fit.level, fit.spread if run.model.spreads else None, tau, name)


def _truth(run: Trial) -> list[Trace]:
    return [upright("True change", run.tau, TRUTH)] if run.size else []


def _profile_panel(run: Trial, as_cusum: bool, extra: list[Trace]) -> Panel:
    name, scale = ("CUSUM scale: √LR", np.sqrt) if as_cusum else ("LR", np.asarray)
    traces = [
        line(name, positions(len(run.x) - 1), scale(run.found.profile), STATISTIC),
        across(f"{level(run.found.alpha)} threshold", float(scale(run.found.threshold)), THRESHOLD),
    ]
    return Panel("", "Time t, and split τ", name, [*traces, *_truth(run), *extra])


def truth_and_estimate(run: Trial, as_cusum: bool) -> View:
    found, t = run.found, positions(len(run.x))
    tau = found.tau or run.tau
    peak = float(np.sqrt(found.statistic) if as_cusum else found.statistic)
    series = [
        data_line(t, run.x),
        line("True mean", t, run.truth, TRUTH, "dot"),
        *_fit(run, tau, "Best fit"),
        *_truth(run),
    ]
    panels = [
        Panel("", "Time t", "Value", series),
        _profile_panel(run, as_cusum, [points("Peak", tau, peak, ESTIMATE)]),
    ]
    peak_text = (
        f"The LR peaks at {found.statistic:.1f} after observation {tau}, "
        f"against a threshold of {found.threshold:.1f}"
    )
    if not run.size:
        outcome = (
            "**a false alarm**, as nothing changed"
            if found.detected
            else "**no change is found**, and there is none"
        )
    elif found.detected:
        outcome = (
            f"**the change is found**. It really comes after observation {run.tau}, and the "
            f"{run.model.quantity} really moves by {amount(run.size, signed=True)}, estimated as "
            f"{amount(found.size, run.size, signed=True)}"
        )
    else:
        outcome = f"**the change is missed**. It comes after observation {run.tau}"
    return View(panels, f"{peak_text}: {outcome}.")


def draggable(run: Trial, start: int, as_cusum: bool) -> tuple[View, draw.Spec]:
    """A chart with Plotly's own slider, the only kind that redraws during the drag."""
    n, profile = len(run.x), run.found.profile
    searched = np.flatnonzero(~np.isnan(profile)) + 1
    best, first = run.found.tau or run.tau, int(np.clip(position(n, start), searched[0], searched[-1]))
    taus = np.union1d(searched[:: -(-len(searched) // MOST_FRAMES)], [first, best]).tolist()

    def moving(tau: int) -> list[Trace]:
        height = np.sqrt(profile[tau - 1]) if as_cusum else profile[tau - 1]
        return [*_fit(run, tau, "Fit at your split"), points("Your split", tau, height, ESTIMATE, 13)]

    *fit, marker = moving(first)
    panels = [
        Panel("", "", "Value", [data_line(positions(n), run.x), *fit]),
        _profile_panel(run, as_cusum, [marker]),
    ]
    spec = draw.specification(*panels, height=400)
    moved = [*range(1, len(fit) + 1), len(spec["data"]) - 1]
    spec["frames"] = [
        {
            "name": str(tau),
            "traces": moved,
            "data": [{axis: draw.scatter(trace)[axis].tolist() for axis in "xy"} for trace in moving(tau)],
        }
        for tau in taus
    ]
    at_once = {"mode": "immediate", "frame": {"duration": 0, "redraw": False}, "transition": {"duration": 0}}
    steps = [{"label": str(tau), "method": "animate", "args": [[str(tau)], at_once]} for tau in taus]
    handle = {
        "bgcolor": ESTIMATE,
        "activebgcolor": ESTIMATE,
        "borderwidth": 0,
        "ticklen": 0,
        "minorticklen": 0,
    }
    layout = spec["layout"]
    layout["sliders"] = [
        handle
        | {
            "active": taus.index(first),
            "steps": steps,
            "currentvalue": {"prefix": "Drag the split: τ = "},
            "pad": {"t": 18},
        }
    ]
    layout["xaxis"] |= {"title": {"text": ""}, "range": [0, n + 1]}
    sentence = (
        "Drag the handle under the chart. The better the two sides fit, the higher the point climbs: it "
        f"starts at LR = {profile[first - 1]:.1f} (τ = {first}) and is highest, "
        f"**{run.found.statistic:.1f}**, at τ = {best}."
    )
    return View(panels, sentence), spec
