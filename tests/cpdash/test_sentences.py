"""Each view's sentence against its own charts, at the defaults and at both ends of every control.

A reader is given a view and its settings. It yields the phrases that the charts call for, working from the
traces alone, and asserts whatever else the heading or the sentence claims.
"""

import re
from contextlib import contextmanager
from datetime import date

import numpy as np
import plotly.graph_objects as go
import pytest

import cpcore
from cpdash.formatting import amount, listing, percent
from cpdash.lessons import scenes
from cpdash.lessons.stage import charts, staged
from tests.lessons import LESSONS, ONE_PROCESS, trace

pytestmark = ONE_PROCESS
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
    if split := trace(view, "Your split"):
        yield f"after observation {split.x[0] - 0.5:.0f},"
    else:
        (large, _), (faint, fooled), (_, remembering) = (panel.traces[2].texts for panel in view.panels)
        yield from (f"**{large}** of large", f"**{faint}** of faint", f"**{fooled}** of series")
        yield f"then in **{remembering}**"


@reads("simulate", "Truth and estimate")
@reads("other_models", "Variance")
def one_series(view, s):
    curve, change = view.panels[1].traces[0], trace(view, "True change")
    peak, tau, bar = np.nanmax(curve.y), curve.x[np.nanargmax(curve.y)], view.panels[1].traces[-1].y[0]
    assert curve.name in view.panels[1].y_title
    yield f"The {curve.name} peaks at {peak:.1f} after observation {tau}, against a threshold of {bar:.1f}"
    bars, rate = trace(view, "Peaks"), trace(view, "Rate").texts[0]
    passing = bars.y[bars.x > bar].sum()
    assert bars.y.sum() == pytest.approx(1)
    assert passing == pytest.approx(view.facts["rate"])
    assert percent(view.facts["rate"]) in rate
    yield f"Of 2,000 such series, **{view.facts['rate']:.1%}**"
    if s["typical"]:
        width = bars.x[1] - bars.x[0]
        assert abs(bars.x[np.argmax(bars.y.cumsum() > 0.5)] - min(peak, bars.x[-1])) <= width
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


@reads("simulate", "By hand")
def by_hand(view, s):
    sums = []
    for panel in (0, 1):
        sticks, written = trace(view, "Gaps", panel).y, view.panels[panel].traces[-2].texts
        squares = (sticks[0::3] - sticks[1::3]) ** 2
        np.testing.assert_allclose(list(map(float, written)), squares, atol=0.00501)
        sums.append(squares.sum())
    yield from (f"add up to **{round(each, 2):g}**" for each in sums)
    yield f"LR = {round(cpcore.lr_profile(trace(view, 'Data').y, sigma=1)[s['cut'] - 1], 2):g}**"


@reads("simulate", "Drag the split")
def dragged(view, s):
    dot, trail = trace(view, "Your split"), trace(view, "Traced")
    assert trace(view, "Fit").x[1] == dot.x[0]
    assert np.isfinite(trail.y).sum() <= 1 + s["n"] * np.ptp([s["split"], *s["traced"]]) / 100
    yield f"after observation {dot.x[0]} "
    yield f"LR = {dot.y[0]:.1f}**"
    if s["model"] == "mean" and s["n"] <= 100:
        sticks = trace(view, "Gaps").y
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
    wrong, right = (trace(view, name, -1).x[0] for name in ("Fixed split's", "Best split's threshold"))
    assert wrong < right
    yield from (f"passes {wrong:.2f} in", f"**{right:.2f}**")
    if bars := trace(view, "Peaks"):
        assert bars.y.sum() == s["series"]
        assert trace(view, "Latest").x[0] == pytest.approx(min(np.nanmax(trace(view, "LR").y), 20))
        counts = re.search(r"far, ([\d,]+) passed the lower threshold and ([\d,]+)", view.sentence).groups()
        for bar, text, label in zip((wrong, right), counts, trace(view, "Tails").texts, strict=True):
            counted = int(text.replace(",", ""))
            assert bars.y[bars.x > bar + 0.25].sum() <= counted <= bars.y[bars.x > bar - 0.25].sum()
            assert label.endswith(f": {text}")


@reads("thresholds", "By length", "By level", "By minimum segment")
def rules(view, s):
    exact, yours = trace(view, "Exact"), trace(view, "Your").x[0]
    yield from (f"from **{exact.y[0]:.1f}** to **{exact.y[-1]:.1f}**", f"is **{at(exact, yours):.2f}**")
    for row in view.table:
        assert row["Threshold"].startswith(f"{at(trace(view, row['Rule']), yours):.2f}")


@reads("false_positives", "Where they fall")
def false_alarms(view, s):
    for bars, sentence in zip(view.panels[0].traces, view.sentence.split(" Set-up B"), strict=True):
        assert f"**{bars.y.sum():.1%}**" in sentence or abs(1000 * bars.y.sum() % 1 - 0.5) < 1e-6
        assert f"**{bars.y[[0, -1]].sum() / bars.y.sum():.0%}** of those" in sentence
    yield "Set-up A"


@reads("false_positives", "Why the ends")
def correlations(view, s):
    yours, other, _ = view.panels[1].traces
    assert yours.y.argmax() != other.y.argmax()
    yield from (f"as **{(yours.y > 0.9).sum() - 1} other", f"split as **{(other.y > 0.9).sum() - 1}**")


def power_now(view, s):
    now = marker_on(view, "Your setting", "Power")
    yield f"**{percent(now)}**"
    if s["size"] == 0:
        assert now == pytest.approx(s["alpha"], rel=0.01)
        yield "all false alarms"


@reads("power", "By size")
def by_size(view, s):
    yield from power_now(view, s)
    told, true, bound = (trace(view, name) for name in ("If told", "Power", "Non-central"))
    assert (told.y > true.y - 1e-4).all()
    assert (true.y >= bound.y).all() if s["bounds"] else bound is None
    if s["size"]:
        yield f"manage **{percent(at(told, s['size']))}**"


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
    there, yours, other = marker_on(view, "Compared", "Power"), trace(view, "Your"), trace(view, "Compared")
    nearer_an_end = abs(other.x[0] - 50) - abs(yours.x[0] - 50)
    assert nearer_an_end != 0
    if s["size"]:
        assert (yours.y[0] - there) * nearer_an_end >= 0
        yield f"and {percent(there)} of the time"


@reads("power", "By minimum segment")
def by_segment(view, s):
    yield from power_now(view, s)
    curve, yours, limit = trace(view, "Power"), trace(view, "Your"), trace(view, "Beyond")
    if s["size"]:
        allowed = curve.y[curve.x <= (limit.x[0] if limit else np.inf)]
        assert (np.diff(allowed) > -1e-9).all()
        assert ("no longer tried" in view.sentence) == bool(limit and yours.x[0] > limit.x[0])
        yield f"SD **{percent(curve.y[0])}**"


@reads("power", "Two distributions")
def two_distributions(view, s):
    for whole, tail in (("No change", "False alarms"), ("A change", "Changes detected")):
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
    bars = trace(view, "Estimates")
    assert view.panels[0].x_range == (-50, 50)  # whatever the length
    assert view.panels[1].x_range == pytest.approx((-26.265, 26.265))
    yield f"true change **{percent(round(bars.y[np.abs(bars.x) <= 2].sum(), 4))}**"
    yield f"shown {percent(bars.y.sum())}"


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
    if "more data hardly helps" in view.sentence:
        assert larger < more / 2


@reads("estimation", "Winner's curse")
def curse(view, s):
    text = view.sentence.replace("−", "-")
    medians = re.search(r"from (\S+) to \*\*(\S+)\*\*", text).groups()
    for name, median in zip(("At the best", "Corrected"), map(float, medians), strict=True):
        bars = trace(view, name)
        assert bars.y.sum() == pytest.approx(1)
        assert abs(bars.x[np.argmax(bars.y.cumsum() >= 0.5)] - median) <= bars.x[1] - bars.x[0]
    best, known = map(float, re.search(r"\*\*(\S+)\*\* on average, or (\S+)", text).groups())
    assert "flatters" not in text or best > known
    assert "shrinks" not in text or best < known
    assert "look larger" not in text or known > s["size"]
    yield f"a change of {trace(view, 'True').x[0]:g} is"


@reads("estimation", "Unknown σ")
def unknown_sigma(view, s):
    known, unknown, plugged = (percent(each.y[6]) for each in view.panels[0].traces[:3])
    assert ("multiplies" in view.sentence) == (s["rho"] > 0)
    yield f"{known} with σ known, {unknown} with σ from the gaps and {plugged}"
    yield f"**{marker_on(view, 'Your ρ', 'MAD'):.2f}**"


@reads("multiple_changes", "Jumps in level", "Changes in slope")
def several(view, s):
    whole, part = (trace(view, "Average", panel) for panel in (1, 2))
    for curve, text in zip((whole, part), view.sentence.split("In the window"), strict=True):
        if np.nanmax(curve.y) < 1 + 1e-9:
            assert "flat" in text
            continue
        tau = int(re.search(r"τ = (\d+)", text)[1])
        assert at(curve, tau) == pytest.approx(np.nanmax(curve.y))
        assert ("on a true change" in text) == (tau in trace(view, "True change").x)
        yield f"**{at(curve, tau):.0f}** at τ = {tau}"
        if curve is part and "on a true change" in text and abs(at(part, tau) - at(whole, tau)) >= 0.5:
            yield "**higher**" if at(part, tau) > at(whole, tau) else "**lower**"
            yield f"than its {at(whole, tau):.0f} on"


@reads("multiple_changes", "Where it cuts")
def cuts(view, s):
    bars, changes = trace(view, "Peaks"), trace(view, "True change").x
    distance = np.abs(bars.x[:, np.newaxis] - changes).min(axis=1)
    assert bars.y.sum() == pytest.approx(1)
    assert bars.y[distance <= 3.5].sum() - 1e-9 <= view.facts["hits"] <= bars.y[distance <= 6.5].sum() + 1e-9
    yield f"**{percent(view.facts['hits'], 0)}**"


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
        yield f"having cut **{steps('Fit so far')}**"


@reads("model_error", "Autocorrelation")
def autocorrelation(view, s):
    yield f"alarm in **{marker_on(view, 'Your ρ', 'Usual'):.1%}**"
    rate, verdict = at(trace(view, "Usual"), s["rho"]), trace(view, "Verdict").texts[0]
    assert verdict.startswith("A false alarm" if rate > 0.5 else "No alarm")
    yield f"gives **{at(trace(view, 'Inflated'), s['rho']):.1%}**" if s["rho"] else "needs no inflating"


@reads("model_error", "Heavy tails")
def heavy_tails(view, s):
    (heavy, gaussian), (tamed, _) = (panel.traces for panel in view.panels)
    told = (heavy, gaussian, tamed) if s["segment"] else (heavy, gaussian)
    yield from (f"**{round(bars.y.sum(), 4):.1%}**" for bars in told)


@reads("model_error", "AR(1) test against CUSUM")
def two_tests(view, s):
    powers, errors = ([at(each, s["rho"]) for each in panel.traces[:2]] for panel in view.panels)
    yield from (f"**{percent(powers[0])}** of the time", f"to suit, **{percent(powers[1])}**")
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
    yield from (f"alarm in **{poisson.mean():.0%}**", f"Anscombe test in **{anscombe.mean():.0%}**")
    yield f"disagree on **{np.mean(poisson != anscombe):.0%}**"


@reads("other_models", "Mean and variance")
def mean_and_variance(view, s):
    usual, lowered = trace(view, "Threshold").y[0], trace(view, "With the minimum").y[0]
    bars, pairs = trace(view, "False alarms"), float(re.search(r"([\d.]+)%", view.sentence)[1]) / 100
    assert lowered < usual
    assert pairs <= bars.y[np.minimum(bars.x, 100 - bars.x) <= 200 / s["n"] + 2.5].sum() + 0.005
    yield f"from {usual:.1f} to **{lowered:.1f}**"


@reads("other_models", "Slope")
def slope(view, s):
    smooth, rough, lower, higher = view.panels[0].traces
    peaks = [np.sum(np.diff(np.sign(np.diff(each.y))) == -2) for each in (smooth, rough)]
    assert lower.y[0] < higher.y[0]
    yield from (f"**{peaks[0]} local peak", f"**{peaks[1]}**.", f"{lower.y[0]:.1f} against {higher.y[0]:.1f}")


@reads("other_models", "Kink against jump")
def kink(view, s):
    errors = view.facts["kink"], view.facts["jump"]
    for bars, error in zip(view.panels[1].traces, errors, strict=True):
        shown, beyond = np.abs(bars.x) @ bars.y, 1 - bars.y.sum()
        assert shown + 25 * beyond - 1e-9 <= error <= shown + s["n"] * beyond + 1e-9
    assert ("a long way" in view.sentence) == (errors[0] > 1.2 * errors[1])
    yield from (f"√LR of {np.nanmax(curve.y):.1f}" for curve in view.panels[0].traces[:2])
    yield f"by **{errors[0]:.1f}** observations and the jump by **{errors[1]:.1f}**"


@reads("other_models", "Contrasts")
def contrasts(view, s):
    tau, (level, _, ar1) = trace(view, "Split").x[0], (np.abs(panel.traces[0].y) for panel in view.panels)
    yield f"with {percent(level[tau - 1 : tau + 1].sum() / level.sum())} on"
    yield f"puts **{percent(ar1[tau - 1 : tau + 1].sum() / ar1.sum())}**"
    yield "the same test" if np.allclose(level, ar1) else "the jump itself"


@reads("real_series", "Seat belts")
def casualties(view, s):
    curve, bar = trace(view, "LR"), trace(view, "Inflated" if s["inflated"] else "Usual").y[0]
    year, month = divmod(round(12 * curve.x[curve.y.argmax()]), 12)
    yield f"**{curve.y.max():.0f}**, against a threshold of {bar:.0f}"
    yield "**an alarm**" if curve.y.max() > bar else "**no alarm**"
    yield f"**{date(year, month + 1, 1):%B %Y}**"
    if s["corrected"]:
        fall = trace(view, "Best fit").y[0] - trace(view, "Corrected").y[0]
        assert f"Corrected: {fall:.0f}" in trace(view, "Falls").texts[0]
        yield f"the fall is **{fall:.0f}**"


@reads("comparison", "Shared noise", "A shock", "A leak")
def comparison(view, s):
    series, controls, difference = (trace(view, name).y for name in ("Series", "Controls", "Difference"))
    np.testing.assert_allclose(difference, series - controls.mean(axis=0))
    variance, passed = (1 - s["shared"]) * (1 + 1 / len(controls)), []
    yield from (f"With {len(controls)} control", f"{variance:.2f} times")
    for panel, values, noise, name in (
        (2, series, 1, "series alone"),
        (3, difference, variance, "difference"),
    ):
        curve = trace(view, "LR", panel).y
        np.testing.assert_allclose(curve, cpcore.cusum(values) ** 2 / noise)
        passed.append(bool(curve.max() > trace(view, "Threshold", panel).y[0]))
        kind, rate = trace(view, "Rate", panel).texts[0].split(": ")
        assert (kind == "False alarms") == ("false alarm" in view.sentence) == (not s.get("size"))
        yield f"**{rate}** of the time in the {name}"
    assert view.panels[2].y_range == view.panels[3].y_range
    yield [["neither peak", "only the difference"], ["only the peak of the series", "both"]][passed[0]][
        passed[1]
    ]


def ends(setting):
    """Of a slider or a number, both ends; of a pair of handles, three ways; of a menu, everything."""
    if setting.widget in ("menu", "model") or not setting.options:
        return setting.options
    low, high = setting.options[0], setting.options[-1]
    return [(low, low), (low, high), (high, high)] if isinstance(setting.default, tuple) else [low, high]


COSTLY = (
    "estimation",
    "false_positives",
    "model_error",
    "other_models",
    "power",
    "thresholds",
    "winners_curse",
)
COUNTS = ("SERIES", "RATE_SERIES", "TAIL_SERIES", "NULL_SERIES")
# Near an end the usual change needs thousands of observations, whose exact thresholds take seconds.
LIGHTER = {("power", "Planner"): {"change": 20.0}}


@contextmanager
def fewer_series():
    """A sentence must match its charts however few series they rest on. The scenes forget these after."""
    modules = [getattr(scenes, name) for name in COSTLY]
    try:
        with pytest.MonkeyPatch.context() as patch:
            for module in modules:
                for name in vars(module).keys() & COUNTS:
                    patch.setattr(module, name, getattr(module, name) // 5)
            yield
    finally:
        for each in (each for module in modules for each in vars(module).values()):
            if hasattr(each, "cache_clear"):
                each.cache_clear()


@pytest.mark.parametrize(
    ("name", "view"), [(name, view) for name, lesson in LESSONS.items() for view in lesson.scenes]
)
def test_sentence_is_true_of_its_charts(name, view):
    def check(moved):
        shown = staged(scene, settings := scene.defaults | moved)
        assert not re.search(r"\b(nan|inf)\b", shown.sentence), moved
        assert np.isfinite([[*panel.x_range, *panel.y_range] for panel in shown.panels]).all(), moved
        for phrase in READERS[name, view](shown, settings):
            assert phrase in shown.sentence, moved

    scene = LESSONS[name].scenes[view]
    assert all(go.Figure(spec).data for spec, _ in charts(staged(scene, scene.defaults)))  # Plotly validates
    check({})
    with fewer_series():
        for each in scene.settings:
            for end in ends(each):
                if end != each.default:
                    check(LIGHTER.get((name, view), {}) | {each.name: end})
