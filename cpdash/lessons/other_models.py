"""The likelihood ratio beyond a change in mean."""

from dataclasses import replace
from math import inf

import numpy as np

import cpcore
from cpcore.arrays import Floats
from cpcore.models import MODELS, Known, Model, Process
from cpdash.charts.fits import positions
from cpdash.charts.palette import ESTIMATE, INK, RIVAL, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, Trace, across, histogram, line, unlisted, upright
from cpdash.figures import f08_counts, f09_mean_and_variance, f10_slope_profile
from cpdash.figures.spec import SEED, Setting
from cpdash.formatting import count, percent
from cpdash.lessons import simulate
from cpdash.lessons.settings import LENGTH, LOCATION, RHO, SEGMENT, change_size, decimal
from cpdash.lessons.spec import DRAW_AGAIN, Exercise, Lesson, Scene, preset
from cpdash.lessons.view import View, headroom, position

PAIR = (STATISTIC, RIVAL)
SERIES = 2_000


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
    limits = headroom(max(np.nanmax([*each.x, *each.y]) for each in many.traces))
    event = f"rise by {rise}% of that" if rise else "do not change"
    return View(
        [one, replace(many, x_range=limits, y_range=limits)],
        f"When counts averaging {rate:g} {event}, the Poisson test raises an alarm in {first} of series, and "
        f"the test of their square roots (the Anscombe transform) in {second}. With segments of at least "
        f"{m}, the two disagree on **{percent(float(split), 0)}** of series.",
        {"poisson": poisson.value, "anscombe": anscombe.value},
    )


def variance(n: int, ratio: float, location: int, seed: int) -> View:
    return simulate.judged(simulate.trial("variance", n, location, ratio - 1, "Gaussian", 0.05, seed))


def mean_and_variance(n: int, shortest: int, seed: int) -> View:
    d = f09_mean_and_variance.FIGURE.run(n=n, min_segment=shortest, replicates=5_000, seed=seed)
    least, restricted, pairs, *_ = f09_mean_and_variance.claims(d)
    quantiles, alarms = f09_mean_and_variance.panels(d, PAIR)
    rules = (
        across("Threshold", least.value, INK, "dot"),
        across("With the minimum", restricted.value, THRESHOLD),
    )
    return View(
        [_adding(quantiles, *rules), alarms],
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
        f"On the same noise the slope profile has **{count(smooth, 'local peak')}** and the mean profile "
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
        spreads.append(histogram(name, found, np.arange(n) + 0.5, colour, per=SERIES, outline=True))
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
            Panel(f"{SERIES:,} estimates of each", "τ̂", "Share of series", [*spreads, truth], percent=True),
        ],
        f"A jump of {size:g} SD, and a kink scaled to reach the same √LR of {strength:.1f}. On average the "
        f"kink is misplaced by **{errors[0]:.1f}** observations and the jump by **{errors[1]:.1f}**. {moral}",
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
            [line("Contrast", positions(n), vector, ESTIMATE), upright("Split τ", tau, TRUTH, width=1)],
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


LESSON = Lesson(
    name="other_models",
    introduction="Choose a model, find its likelihood ratio (LR) at each split τ, and simulate the threshold "
    "for the largest.",
    scenes={
        "Counts": Scene(
            counts,
            "Two tests for counts part where events are few",
            "Do counts need a test of their own?",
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
            actions=(
                preset("chapter", "The chapter's rare counts", n=1_000, rate=0.1, rise=50, segment=0.0),
            ),
        ),
        "Variance": Scene(
            variance,
            "The same recipe finds a change in spread",
            "Will the test see this change in spread?",
            main=(LENGTH, decimal("ratio", "SD after ÷ SD before", 0.2, 3, 1.6, 0.1), LOCATION),
            more=(SEED,),
            costly=("n",),
            actions=(DRAW_AGAIN,),
        ),
        "Mean and variance": Scene(
            mean_and_variance,
            "Testing level and spread together needs a minimum segment",
            "What goes wrong when the level and the spread may both change?",
            main=(LENGTH, Setting("shortest", "Minimum segment to compare", (3, 5, 10), 10)),
            more=(SEED,),
            costly=("n",),
        ),
        "Slope": Scene(
            slope,
            "The LR for a kink is far smoother than for a jump",
            "Does a kink need a higher threshold than a jump, or a lower?",
            main=(LENGTH,),
            more=(SEED,),
            costly=("n",),
            actions=(DRAW_AGAIN,),
        ),
        "Kink against jump": Scene(
            kink_against_jump,
            "A clear kink is placed less well than a clear jump",
            "Which is easier to place, a kink or a jump?",
            main=(LENGTH, change_size(1.5, low=0.5, high=3.0), LOCATION),
            more=(SEED,),
        ),
        "Contrasts": Scene(
            contrasts,
            "Each of these tests is a weighted sum, squared",
            "Which observations does each test weigh most?",
            main=(LOCATION, replace(RHO, default=0.8)),
        ),
    },
    exercises=(
        Exercise(
            "With counts averaging 10, which test finds a rise of 10% more often?",
            "Counts",
            {"rate": 10.0, "rise": 10},
            lambda old, new: new.poisson - new.anscombe,
            {"Anscombe, clearly": -0.07, "Neither": 0.07, "Poisson, clearly": inf},
            "Poisson finds it in {new.poisson:.0%} of series and Anscombe in {new.anscombe:.0%}. The square "
            "roots of counts this large are nearly Gaussian, with nearly constant variance.",
        ),
        Exercise(
            "Is a halved spread harder or easier to find than a doubled one?",
            "Variance",
            {"ratio": 0.5},
            lambda old, new: new.rate - old.rate,
            {"Harder": -0.03, "The same": 0.03, "Easier": inf},
            "Halved, it is detected in {new.rate:.0%} of series; doubled, in {old.rate:.0%}, though single "
            "draws differ. Each is the other run backward and rescaled, and the test notices neither.",
            start={"ratio": 2.0},
        ),
        Exercise(
            "With no autocorrelation, how much weight does the AR(1) test put beside the split?",
            "Contrasts",
            {"rho": 0.0},
            lambda old, new: new.ar1 / new.level,
            {"Less than the level test": 0.99, "The same": 1.01, "More": inf},
            "It puts {new.ar1:.0%} there, down from {old.ar1:.0%}, and the level test {new.level:.0%}. With "
            "no memory to allow for, the two are one test.",
        ),
    ),
    takeaway="One recipe fits any kind of change: the largest LR, against a simulated threshold. Models "
    "differ most near the ends, so a minimum segment brings them together.",
    figures=(8, 9, 10, 11, 12),
    formulas=r"""
**Counts.** With $g(u)=u\log u$ and $g(0)=0$,
$LR_\tau=2\{\tau\,g(\bar X_{1:\tau})+(n-\tau)\,g(\bar X_{\tau+1:n})-n\,g(\bar X_{1:n})\}$.
The Anscombe test looks for a change in the mean of $2\sqrt{X+3/8}$.

**Variance, and mean and variance.**
$LR_\tau=n\log S^2_{1:n}-\tau\log S^2_{1:\tau}-(n-\tau)\log S^2_{\tau+1:n}$, where $S^2$ is the mean square
about one fixed mean, or about each segment's own. The second has two changing parameters, so is near
$\chi^2_2$, and needs two points on each side.

**Slope.** The mean is $\theta_0+\theta_1 i+\theta_2\max(i-\tau,0)$, and $LR_\tau=(v_\tau^\top X)^2$. The
contrast $v_\tau$ is bent at $\tau$, has length 1, and is blind to straight lines.

**AR(1) noise.** Again $LR_\tau=(v_\tau^\top X)^2$. Of all contrasts that are blind to a constant and have
variance 1 under the noise, $v_\tau$ responds most to a step at $\tau$.
""",
)
