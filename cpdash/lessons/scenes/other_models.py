"""The likelihood ratio beyond a change in mean."""

from dataclasses import replace

import numpy as np

import cpcore
from cpcore.arrays import Floats
from cpcore.models import MODELS, Known, Model, Process
from cpdash.charts.fits import positions
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, Trace, across, line, unlisted, upright
from cpdash.figures import f08_counts, f09_mean_and_variance, f10_slope_profile
from cpdash.figures.spec import SEED, Setting
from cpdash.formatting import count, percent
from cpdash.lessons.scenes import simulate
from cpdash.lessons.settings import LENGTH, LOCATION, RHO, SEGMENT, TYPICAL, change_size, decimal
from cpdash.lessons.spec import DRAW_AGAIN, Scene, preset
from cpdash.lessons.view import MISS, WHERE, View, headroom, misses, over_splits, position

PAIR = (STATISTIC, RIVAL)
SERIES, NULL_SERIES = 2_000, 5_000


def _adding(panel: Panel, *traces: Trace) -> Panel:
    return replace(panel, traces=[*panel.traces, *traces])


def counts(n: int, rate: float, rise: int, segment: float, seed: int) -> View:
    m = position(n, segment)
    d = f08_counts.FIGURE.run(
        n=n, left_rate=rate, rate=rate, change=rise, min_segment=m, replicates=200, seed=seed
    )
    poisson, anscombe = f08_counts.claims(d)[:2]
    first, second = (
        f"**{percent(each.value, 0)}** (± {100 * each.error:.0f})" for each in (poisson, anscombe)
    )
    split = np.mean(
        np.not_equal(*(d[model]["maxima"] > d[model]["threshold"].value for model in ("poisson", "anscombe")))
    )
    one, many = f08_counts.panels(d, (*PAIR, THRESHOLD))
    exact, rescaled = one.traces
    one = replace(one, traces=[exact, replace(rescaled, name="Anscombe (rescaled)")])
    limits = headroom(max(np.nanmax([*each.x, *each.y]) for each in many.traces))
    event = f"rise by {rise}% of that" if rise else "do not change"
    many = replace(
        many,
        title=many.title if rise else many.title.replace("a change", "no change"),
        x_title="Anscombe test's peak (rescaled)",
        y_title="Poisson test's peak",
        x_range=limits,
        y_range=limits,
    )
    return View(
        [one, many],
        f"When counts averaging {rate:g} {event}, the Poisson test raises an alarm in {first} of series, and "
        f"the Anscombe test in {second}. "
        f"The two disagree on **{percent(float(split), 0)}** of series.",
        {"poisson": poisson.value, "anscombe": anscombe.value},
    )


def variance(n: int, ratio: float, location: int, seed: int, typical: bool) -> View:
    run = simulate.trial("variance", n, location, ratio - 1, "Gaussian", 0.05, seed, typical)
    return simulate.judged(run, typical)


def mean_and_variance(n: int, shortest: int, seed: int) -> View:
    d = f09_mean_and_variance.FIGURE.run(n=n, min_segment=shortest, replicates=NULL_SERIES, seed=seed)
    least, restricted, pairs, *_ = f09_mean_and_variance.claims(d)
    quantiles, alarms = f09_mean_and_variance.panels(d, PAIR)
    rules = (
        across("Threshold", least.value, INK, "dot"),
        across("With the minimum", restricted.value, THRESHOLD),
    )
    bars = over_splits("False alarms", d["alarms"], n, DATA, per=len(d["alarms"]))
    return View(
        [_adding(quantiles, *rules), replace(alarms, x_title=WHERE, traces=[bars])],
        f"Two close values look like a tiny variance, so **{percent(pairs.value)}** of false alarms cut "
        f"off just two observations. A minimum segment of {shortest} lowers the 5% threshold from "
        f"{least.value:.1f} to **{restricted.value:.1f}** (± {restricted.error:.1f}).",
    )


def slope(n: int, seed: int) -> View:
    d = f10_slope_profile.FIGURE.run(n=n, seed=seed)
    smooth, rough = (f10_slope_profile.peaks(d[model]) for model in ("slope", "mean"))
    lower, higher = cpcore.threshold(n, "slope"), cpcore.threshold(n)
    rules = (across("Threshold, slope", lower, THRESHOLD), across("Threshold, mean", higher, INK, "dot"))
    return View(
        [_adding(f10_slope_profile.panels(d, PAIR)[0], *rules)],
        f"On the same noise the LR for a kink has **{count(smooth, 'local peak')}** and that for a jump "
        f"**{rough}**. Fewer separate chances of a fluke mean a lower 5% threshold: {lower:.1f} against "
        f"{higher:.1f}.",
    )


def kink_against_jump(n: int, size: float, location: int, seed: int) -> View:
    tau, t = position(n, location, 2), positions(n - 1)
    strength = size * np.sqrt(tau * (n - tau) / n)
    curves, spreads, errors = [], [], []
    for name, model, colour in (("Kink", "slope", STATISTIC), ("Jump", "mean", RIVAL)):
        signal = MODELS[model].generate(np.zeros(n), Process(tau=tau, size=1.0))
        unit = np.sqrt(cpcore.lr_profile(signal, model, sigma=1.0))
        change = strength / unit[tau - 1]
        found = cpcore.simulate(n, model, size=change, tau=tau, n_resamples=SERIES, rng=seed).tau
        curves.append(line(name, t, change * unit, colour, "solid" if model == "slope" else "dash"))
        spreads.append(misses(f"{name}s", found, tau, colour))
        errors.append(float(np.abs(found - tau).mean()))
    truth = unlisted(upright("True change", tau, TRUTH, "dot", 1))
    moral = (
        "The kink's peak is rounded, so a little noise moves it a long way."
        if errors[0] > 1.2 * errors[1]
        else "Here the sharper peak is little or no help."
    )
    return View(
        [
            Panel("With no noise", "Split τ", "√LR", [*curves, truth]),
            Panel(f"{SERIES:,} estimates of each", MISS, "Share of series", spreads, percent=True),
        ],
        f"A jump of {size:g} SD, and a kink scaled to reach the same √LR of {strength:.1f}. On average the "
        f"kink is misplaced by **{errors[0]:.1f}** observations and the jump by **{errors[1]:.1f}**. {moral}",
        {"kink": errors[0], "jump": errors[1]},
    )


def contrast_vector(model: Model, n: int, tau: int, phi: float) -> Floats:
    """The weights v with LR_τ = (v·x)², read off by testing each unit vector."""
    assert model.contrasts is not None
    return model.contrasts(np.eye(n), Known(phi=phi))[:, tau - 1]


def contrasts(location: int, rho: float) -> View:
    n = 100
    tau = position(n, location, 2)
    vectors = {model: contrast_vector(model, n, tau, rho) for model in MODELS.values() if model.contrasts}
    reach = np.ceil(4.2 * max(np.abs(vector).max() for vector in vectors.values())) / 4
    panels = [
        Panel(
            model.title.capitalize(),
            "Time t",
            "Weight",
            [line("Weight", positions(n), vector, ESTIMATE), upright("Split τ", tau, TRUTH, width=1)],
            y_range=(-reach, reach),
        )
        for model, vector in vectors.items()
    ]
    level, ar1 = (
        np.abs(vectors[MODELS[name]][tau - 1 : tau + 1]).sum() / np.abs(vectors[MODELS[name]]).sum()
        for name in ("mean", "ar1")
    )
    reason = "the more the noise remembers, the more the jump itself counts" if rho else "it is the same test"
    return View(
        panels,
        "Each test squares a weighted sum of the data. The level test spreads its weight evenly over each "
        f"side, with {percent(level)} on the two points beside the split. With autocorrelation {rho:g} the "
        f"AR(1) test puts **{percent(ar1)}** there: {reason}.",
        {"level": level, "ar1": ar1},
    )


RARE_COUNTS = {"n": 1_000, "rate": 0.1, "rise": 50, "segment": 0.0}
COUNTS = (
    "The **Poisson** test has a likelihood ratio (LR) made for counts. The **Anscombe** test takes their "
    "square roots, and then looks for a change in mean. Its LR is rescaled to match."
)

SCENES = {
    "Counts": Scene(
        counts,
        "Do counts need a test of their own?",
        f"These series count events. {COUNTS}",
        main=(
            LENGTH,
            Setting("rate", "Average count", f08_counts.RATES, 0.3, show="{:g}".format),
            Setting(
                "rise",
                "Rise halfway through",
                (0, 10, 25, 50, 75, 100, 150),
                100,
                show="{}%".format,
                hint="As a share of the average.",
            ),
            SEGMENT,
        ),
        more=(SEED,),
        costly=("n",),
        actions=(preset("chapter", "The chapter's rare counts", **RARE_COUNTS),),
        spoilers=("One series",),
    ),
    "Variance": Scene(
        variance,
        "Will the test see this change in spread?",
        "Here the likelihood ratio (LR) says how much better the data fit if each side of a split τ has its "
        "own standard deviation (SD).",
        main=(LENGTH, decimal("ratio", "SD after ÷ SD before", 0.2, 3, 1.6, 0.1), LOCATION),
        more=(SEED, TYPICAL),
        costly=("n",),
        actions=(DRAW_AGAIN,),
        spoilers=simulate.VERDICT,
    ),
    "Mean and variance": Scene(
        mean_and_variance,
        "What if the level and the spread may both change?",
        "Nothing changes here. The first chart sorts the likelihood ratios (LR) at two splits, and sets them "
        "against what theory expects, χ². Points above the diagonal are too large.",
        main=(LENGTH, Setting("shortest", "Minimum segment to compare", (3, 5, 10), 10)),
        more=(SEED,),
        costly=("n",),
        spoilers=("τ =", "False alarms"),
    ),
    "Slope": Scene(
        slope,
        "Does a kink need a higher threshold than a jump, or a lower?",
        "A **kink** is a change in slope, and a jump is a change in mean. Each has its likelihood ratio "
        "(LR).",
        main=(LENGTH,),
        more=(SEED,),
        costly=("n",),
        actions=(DRAW_AGAIN,),
        spoilers=("Threshold, slope",),
    ),
    "Kink against jump": Scene(
        kink_against_jump,
        "Which is easier to place, a kink or a jump?",
        "A **kink** is a change in slope. Each change is estimated by the peak of its likelihood ratio (LR).",
        main=(LENGTH, change_size(1.5, low=0.5, high=3.0), LOCATION),
        more=(SEED,),
        spoilers=("Kinks", "Jumps"),
    ),
    "Contrasts": Scene(
        contrasts,
        "Which observations does each test weigh most?",
        "Each of these tests multiplies every value by a weight, adds them up and squares the sum. The set "
        "of weights is called a **contrast**.",
        main=(LOCATION, replace(RHO, default=0.8)),
        spoilers=("Weight",),
    ),
}
