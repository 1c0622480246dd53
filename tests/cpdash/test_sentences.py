"""Each view's sentence against its own charts, at the defaults and at both ends of every control.

A reader is given a view and its settings. It yields the phrases that the charts call for, working from the
traces alone, and asserts whatever else the heading or the sentence claims.
"""

import re

import numpy as np
import plotly.graph_objects as go
import pytest

from cpdash.formatting import amount, listing, percent
from cpdash.lessons.stage import charts, staged
from tests.lessons import LESSONS, trace

READERS = {}


def reads(name, *views):
    return lambda reader: READERS.update({(name, view): reader for view in views}) or reader


def at(curve, x):
    return curve.y[np.flatnonzero(np.isclose(curve.x, x))[0]]


def marker_on(view, marker, curve, panel=None):
    dot = trace(view, marker, panel)
    assert dot.y[0] == pytest.approx(at(trace(view, curve, panel), dot.x[0]), abs=1e-9)
    return dot.y[0]


@reads("game", "Play")
def game(view, s):
    yield f"after observation {trace(view, 'Your split').x[0] - 0.5:.0f},"


@reads("simulate", "Truth and estimate")
@reads("other_models", "Variance")
def one_series(view, s):
    curve, change = view.panels[1].traces[0], trace(view, "True change")
    peak, tau, bar = np.nanmax(curve.y), curve.x[np.nanargmax(curve.y)], view.panels[1].traces[-1].y[0]
    assert curve.name in view.panels[1].y_title
    yield f"The {curve.name} peaks at {peak:.1f} after observation {tau}, against a threshold of {bar:.1f}"
    yield "Of 2,000 such series"
    if change is None:
        yield "**a false alarm**" if peak > bar else "**no alarm**"
    else:
        yield f"comes after observation {change.x[0]}"
        yield (
            "missed"
            if peak <= bar
            else "is found"
            if abs(tau - change.x[0]) <= s["n"] / 10
            else "wrong place"
        )


@reads("simulate", "Drag the split")
def dragged(view, s):
    dot, trail = trace(view, "Your split"), trace(view, "Traced")
    assert trace(view, "Fit").x[1] == dot.x[0]
    assert np.isfinite(trail.y).sum() <= 1 + s["n"] * np.ptp([s["split"], *s["traced"]]) / 100
    yield f"after observation {dot.x[0]} "
    yield f"LR = {dot.y[0]:.1f}**"
    if s["model"] == "mean" and s["n"] <= 100:
        sticks = trace(view, "Residuals").y
        yield f"to {np.sum((sticks[0::3] - sticks[1::3]) ** 2):.1f}, so"
    if np.nanmax(trail.y, initial=0) > dot.y[0]:
        yield "Another split fits better"


@reads("simulate", "Running sums")
def running_sums(view, s):
    gap, lr = trace(view, "Gap"), marker_on(view, "Your split", "LR")
    assert lr == pytest.approx(np.ptp(gap.y) ** 2 * s["n"] / (gap.x[0] * (s["n"] - gap.x[0])))
    yield from (f"is {np.ptp(gap.y):.2f} from", f"**{lr:.1f}**")


@reads("thresholds", "Histogram")
def null_peaks(view, s):
    wrong, right = (trace(view, name, -1).x[0] for name in ("Wrong", "Right"))
    assert wrong < right
    yield from (f"(threshold {wrong:.2f})", f"**{right:.2f}**")
    if bars := trace(view, "Peaks"):
        peak = np.nanmax(trace(view, "LR").y)
        assert bars.y.sum() == s["series"]
        assert trace(view, "Latest").x[0] == pytest.approx(min(peak, 20))
        counts = [int(each.replace(",", "")) for each in re.findall(r"by ([\d,]+)", view.sentence)]
        for bar, counted, label in zip((wrong, right), counts, trace(view, "Tails").texts, strict=True):
            assert bars.y[bars.x > bar + 0.25].sum() <= counted <= bars.y[bars.x > bar - 0.25].sum()
            assert f" {counted:,} of" in label
        yield f"peaks at {peak:.1f}"


@reads("thresholds", "By length", "By level", "By minimum segment")
def rules(view, s):
    exact, gumbel = (at(trace(view, name), trace(view, "Your").x[0]) for name in ("Exact", "Gumbel"))
    yield from (f"**{exact:.2f}**", f"asks for {gumbel:.2f}", "too high" if gumbel > exact else "too low")


@reads("false_positives", "Where they fall")
def false_alarms(view, s):
    for bars, sentence in zip(view.panels[0].traces, view.sentence.split(" B,"), strict=True):
        assert f"**{bars.y.sum():.1%}**" in sentence or abs(1000 * bars.y.sum() % 1 - 0.5) < 1e-6
        yield f"**{bars.y[[0, -1]].sum() / bars.y.sum():.0%}** of those"


@reads("false_positives", "Why the ends")
def correlations(view, s):
    yours, other = view.panels[1].traces
    assert yours.y.argmax() != other.y.argmax()
    yield from (f"with **{(yours.y > 0.9).sum() - 1} other", f"one with **{(other.y > 0.9).sum() - 1}**")


def power_now(view, s):
    now = marker_on(view, "Your setting", "True power")
    yield f"**{percent(now)}**"
    if s["size"] == 0:
        assert now == pytest.approx(s["alpha"], rel=0.01)
        yield "all false alarms"


@reads("power", "By size")
def by_size(view, s):
    yield from power_now(view, s)
    told, true, bound = (trace(view, name) for name in ("If the split", "True power", "Non-central"))
    assert (told.y > true.y - 1e-4).all()
    assert (true.y >= bound.y).all()
    if s["size"]:
        yield from (f"manage **{percent(at(told, s['size']))}**", f"promises {percent(at(bound, s['size']))}")


@reads("power", "By length")
def by_length(view, s):
    yield from power_now(view, s)
    halved, regained = (at(trace(view, "Half the"), n) for n in (s["n"], 4 * s["n"]))
    if s["size"]:
        yield from (f"becomes {percent(halved)}", f"then **{percent(regained)}**")
        assert ("about what it was" in view.sentence) == (abs(regained - trace(view, "Your").y[0]) < 0.1)


@reads("power", "By location")
def by_location(view, s):
    yield from power_now(view, s)
    there, yours, other = marker_on(view, "Compared", "True"), trace(view, "Your"), trace(view, "Compared")
    nearer_an_end = abs(other.x[0] - 50) - abs(yours.x[0] - 50)
    assert nearer_an_end != 0
    if s["size"]:
        assert (yours.y[0] - there) * nearer_an_end >= 0
        yield f"and {percent(there)} of the time"


@reads("power", "By minimum segment")
def by_segment(view, s):
    yield from power_now(view, s)
    curve, yours, limit = trace(view, "True power"), trace(view, "Your"), trace(view, "Beyond")
    if s["size"]:
        allowed = curve.y[curve.x <= (limit.x[0] if limit else np.inf)]
        assert (np.diff(allowed) > -1e-9).all()
        assert ("no longer tried" in view.sentence) == bool(limit and yours.x[0] > limit.x[0])
        yield f"SD **{percent(curve.y[0])}**"


@reads("power", "Two distributions")
def two_distributions(view, s):
    for whole, tail in (("No change", "False alarms"), ("A change", "Power")):
        bars = trace(view, whole)
        assert bars.y.sum() == pytest.approx(1)
        np.testing.assert_allclose(trace(view, tail).y, bars.y * (bars.x > trace(view, "Threshold").x[0]))
        yield f"**{percent(trace(view, tail).y.sum())}**"


@reads("power", "Other models")
def other_power(view, s):
    curve = trace(view, "Simulated")
    if curve.y.max() < 0.8:
        yield "larger change than any shown"
    else:
        size = float(re.search(r"about \*\*(.*?)\*", view.sentence)[1])
        assert np.interp(size, curve.x, curve.y) == pytest.approx(0.8, abs=0.01)


@reads("power", "Planner")
def planner(view, s):
    if view.panels:
        yield f"**{trace(view, 'Your change').x[0]:,} observations**"
        yield f"**{amount(trace(view, 'Your length').y[0])}**"
    else:
        yield "too small"


@reads("estimation", "CUSUM paths")
def estimates(view, s):
    bars, tau = trace(view, "All series"), trace(view, "True change").x[0]
    within = np.array([round(2000 * bars.y[np.abs(bars.x - tau) <= reach].sum()) for reach in range(s["n"])])
    assert within[-1] == 2000
    yield from (f"({tau}) **{percent(within[2] / 2000)}**", f"within {np.argmax(within >= 1800)}.")


@reads("estimation", "Brownian bridge")
def bridge(view, s):
    walks, drift, limit, _ = view.panels[0].traces
    yield f"**{drift.y.max():.2f}**"
    yield f"**{(np.abs(walks.y) > limit.y + 1e-9).any(axis=1).sum()} of 25**"


@reads("estimation", "Location error")
def location_error(view, s):
    now, more = (marker_on(view, name, "Simulated", 0) for name in ("Yours", "Four times"))
    larger = marker_on(view, "Twice", "Simulated", 1)
    yield from (f"by **{now:.1f}**", f"makes that {more:.1f};", f"makes it **{larger:.1f}**")
    if "size that sharpens" in view.sentence:
        assert larger < more / 2


@reads("estimation", "Winner's curse")
def curse(view, s):
    medians = re.search(r"from (\S+) to \*\*(\S+)\*\*", view.sentence.replace("−", "-")).groups()
    for name, median in zip(("At the best", "Corrected"), map(float, medians), strict=True):
        bars = trace(view, name)
        assert bars.y.sum() == pytest.approx(1)
        assert abs(bars.x[np.argmax(bars.y.cumsum() >= 0.5)] - median) <= bars.x[1] - bars.x[0]
    whole, *parts = map(int, re.findall(r"[+-]\d+", view.sentence.replace("−", "-"))[:3])
    assert abs(whole - sum(parts)) <= 1
    yield f"for a true {trace(view, 'True').x[0]:g}."


@reads("estimation", "Unknown σ")
def unknown_sigma(view, s):
    known, unknown, plugged = (percent(each.y[6]) for each in view.panels[0].traces)
    assert ("multiplies" in view.sentence) == (s["rho"] > 0)
    yield f"{known} with σ known, {unknown} with it unknown and {plugged}"
    yield f"**{marker_on(view, 'Your ρ', 'MAD'):.2f}**"


@reads("multiple_changes", "Jumps in level", "Changes in slope")
def several(view, s):
    whole, part = (trace(view, "Expected", panel) for panel in (1, 2))
    for curve, text in zip((whole, part), view.sentence.split("In the window"), strict=True):
        if np.nanmax(curve.y) < 1 + 1e-9:
            assert "flat" in text
            continue
        tau = int(re.search(r"τ = (\d+)", text)[1])
        assert at(curve, tau) == pytest.approx(np.nanmax(curve.y))
        assert ("on a true change" in text) == (tau in trace(view, "True change").x)
        yield f"**{at(curve, tau):.0f}**, at τ = {tau}"
        if curve is part and "on a true change" in text and abs(at(part, tau) - at(whole, tau)) >= 0.5:
            yield "**raises**" if at(part, tau) > at(whole, tau) else "**lowers**"
            yield f"it there from {at(whole, tau):.0f}"


@reads("multiple_changes", "Window by window")
def windows(view, s):
    def steps(name):
        fit = trace(view, name)
        taus = [str(tau) for tau in fit.x[:-1][np.abs(np.diff(fit.y)) > 1e-9]]
        return f"after {listing(taus)}" if taus else "nowhere"

    profile, cuts = trace(view, "LR in each").y, trace(view, "New cut").x
    assert (np.nanmax(profile) > trace(view, "Threshold").y[0]) == bool(len(cuts))
    yield f"tests {np.isnan(profile).sum() + 1} window"
    if len(cuts):
        yield f"**after {listing(list(map(str, cuts)))}**"
    else:
        yield from (
            f"having cut **{steps('Fit so far')}**",
            f"It cuts **{steps('find_changes')}**",
        )


@reads("model_error", "Autocorrelation")
def autocorrelation(view, s):
    yield f"alarm in **{marker_on(view, 'Your ρ', 'Usual'):.1%}**"
    yield f"gives **{at(trace(view, 'Inflated'), s['rho']):.1%}**" if s["rho"] else "needs no inflating"


@reads("model_error", "Heavy tails")
def heavy_tails(view, s):
    (heavy, gaussian), (tamed, _) = (panel.traces for panel in view.panels)
    yield from (f"**{bars.y.sum():.1%}**" for bars in (heavy, gaussian, tamed))
    yield " and ".join(f"{bars.y[[0, 1, -2, -1]].sum():.1%}" for bars in (gaussian, heavy))


@reads("model_error", "AR(1) test against CUSUM")
def two_tests(view, s):
    powers, errors = ([at(each, s["rho"]) for each in panel.traces[:2]] for panel in view.panels)
    yield from (f"**{percent(powers[0])}** of the time", f"threshold, **{percent(powers[1])}**")
    yield f"by {errors[0]:.1f} and {errors[1]:.1f}" if s["size"] else "false alarm"


@reads("model_error", "Threshold and location")
def threshold_and_location(view, s):
    needed, close = marker_on(view, "Your ρ", "Needed", 0), marker_on(view, "Your ρ", "τ̂", 1)
    yield from (f"about **{needed:.0f}**", f"usual {trace(view, 'Usual').y[0]:.1f}")
    yield f"**{close:.0%}** of series" if s["size"] else "no place"


@reads("other_models", "Counts")
def counts(view, s):
    series, across, upright = view.panels[1].traces
    poisson, anscombe = series.y > across.y[0], series.x > upright.x[0]
    yield from (f"alarm in **{poisson.mean():.0%}**", f"transform) in **{anscombe.mean():.0%}**")
    yield f"disagree on **{np.mean(poisson != anscombe):.0%}**"


@reads("other_models", "Mean and variance")
def mean_and_variance(view, s):
    usual, lowered = trace(view, "Threshold").y[0], trace(view, "With the minimum").y[0]
    bars, pairs = trace(view, "False alarms"), float(re.search(r"([\d.]+)%", view.sentence)[1]) / 100
    assert lowered < usual
    assert pairs <= bars.y[np.minimum(bars.x, s["n"] - bars.x) <= 2 + bars.x[0] + 1e-9].sum() + 0.005
    yield f"from {usual:.1f} to **{lowered:.1f}**"


@reads("other_models", "Slope")
def slope(view, s):
    smooth, rough, lower, higher = view.panels[0].traces
    peaks = [np.sum(np.diff(np.sign(np.diff(each.y))) == -2) for each in (smooth, rough)]
    assert lower.y[0] < higher.y[0]
    yield from (f"**{peaks[0]} local peak", f"**{peaks[1]}**.", f"{lower.y[0]:.1f} against {higher.y[0]:.1f}")


@reads("other_models", "Kink against jump")
def kink(view, s):
    tau = trace(view, "True change").x[0]
    errors = [np.abs(bars.x - tau) @ bars.y for bars in view.panels[1].traces[:2]]
    assert ("a long way" in view.sentence) == (errors[0] > 1.2 * errors[1])
    yield from (f"√LR of {np.nanmax(curve.y):.1f}" for curve in view.panels[0].traces[:2])
    yield f"by **{errors[0]:.1f}** observations and the jump by **{errors[1]:.1f}**"


@reads("other_models", "Contrasts")
def contrasts(view, s):
    tau, (level, _, ar1) = trace(view, "Split").x[0], (np.abs(panel.traces[0].y) for panel in view.panels)
    yield f"with {percent(level[tau - 1 : tau + 1].sum() / level.sum())} on"
    yield f"puts **{percent(ar1[tau - 1 : tau + 1].sum() / ar1.sum())}**"
    yield "the same test" if np.allclose(level, ar1) else "the jump itself"


def ends(setting):
    """Of a slider or a number, both ends; of a pair of handles, three ways; of a menu, everything."""
    if setting.widget in ("menu", "model") or not setting.options:
        return setting.options
    low, high = setting.options[0], setting.options[-1]
    return [(low, low), (low, high), (high, high)] if isinstance(setting.default, tuple) else [low, high]


@pytest.mark.parametrize(
    ("name", "view"), [(name, view) for name, lesson in LESSONS.items() for view in lesson.scenes]
)
def test_sentence_is_true_of_its_charts(name, view):
    scene = LESSONS[name].scenes[view]
    assert all(go.Figure(spec).data for spec, _ in charts(staged(scene, scene.defaults)))  # Plotly validates
    for moved in [
        {},
        *({each.name: end} for each in scene.settings for end in ends(each) if end != each.default),
    ]:
        shown = staged(scene, settings := scene.defaults | moved)
        assert not re.search(r"\b(nan|inf)\b", shown.sentence), moved
        assert np.isfinite([[*panel.x_range, *panel.y_range] for panel in shown.panels]).all(), moved
        for phrase in READERS[name, view](shown, settings):
            assert phrase in shown.sentence, moved
