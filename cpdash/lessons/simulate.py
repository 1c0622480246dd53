"""One simulated series, and what the test makes of it."""

import inspect
from dataclasses import dataclass, replace
from math import inf

import numpy as np

import cpcore
from cpcore import Noise
from cpcore.arrays import Floats
from cpcore.models import MODELS, Known, Model, Process
from cpdash.charts.fits import data_line, fit_traces, positions
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, Trace, across, labels, line, points, upright
from cpdash.figures.spec import SEED, Setting
from cpdash.formatting import amount, level
from cpdash.lessons.settings import ALPHA, LENGTH, LOCATION, NOISE, NOISES, change_size, model_menu, per_cent
from cpdash.lessons.spec import DRAW_AGAIN, TRACED, Exercise, Lesson, Pointer, Scene, next_seed, preset
from cpdash.lessons.view import RATE, View, headroom, is_near, known_phi, natural_size, position, with_error

SERIES = 2_000
MOST_RESIDUALS = 150
TRAIL = "Traced so far"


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


def trial(model: str, n: int, location: int, size: float, noise: str, alpha: float, seed: int) -> Trial:
    chosen, errors = MODELS[model], NOISES[noise]
    tau, change = position(n, location, 2), natural_size(chosen, n, size)
    x = cpcore.simulate_series(n, model, size=change, tau=tau, noise=errors, rate=RATE, rng=seed)[0]
    known = Known(sigma=1.0 if "sigma" in chosen.options else None, phi=known_phi(chosen, errors))
    profile = cpcore.lr_profile(x, model, sigma=known.sigma, phi=known.phi)
    threshold = cpcore.threshold(n, model, alpha=alpha, phi=known.phi, rate=RATE)
    return Trial(chosen, errors, x, tau, change, known, alpha, profile, threshold)


def _true_mean(run: Trial) -> Floats:
    if run.model.counts:
        return np.asarray(RATE + run.size * (np.arange(len(run.x)) >= run.tau))
    return run.model.generate(np.zeros(len(run.x)), Process(tau=run.tau, size=run.size))


def _on_scale(run: Trial, scale: str) -> tuple[str, Floats, float]:
    """The statistic's name, its profile and its threshold."""
    if scale == "CUSUM":
        return "√LR", np.sqrt(run.profile), float(np.sqrt(run.threshold))
    return "LR", run.profile, run.threshold


def _profile_panel(run: Trial, scale: str, traces: list[Trace]) -> Panel:
    name, profile, threshold = _on_scale(run, scale)
    rule = across(f"{level(run.alpha)} threshold", threshold, THRESHOLD)
    limits = headroom(max(np.nanmax(profile), threshold))
    y_title = name if scale == "LR" else f"CUSUM: {name}"
    return Panel(
        "", "Time t, and split τ", y_title, [*traces, rule], x_range=(0, len(run.x) + 1), y_range=limits
    )


def judged(run: Trial, scale: str = "LR") -> View:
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
    curve = [line(name, t[:-1], profile, STATISTIC), *truth, points("Peak", tau, peak, ESTIMATE)]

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
    # One seed whatever the draw, so that the rate holds still; and not the threshold's own, which is 0.
    alike = cpcore.simulate(
        n,
        run.model.name,
        size=run.size,
        tau=run.tau if run.size else None,
        phi=run.known.phi,
        noise=run.noise,
        rate=RATE,
        n_resamples=SERIES,
        rng=1,
    )
    rate = alike.rate(run.threshold)
    return View(
        [Panel("", "Time t", "Value", series), _profile_panel(run, scale, curve)],
        f"The {name} peaks at {peak:.1f} after observation {tau}, against a threshold of {threshold:.1f}: "
        f"{outcome}. Of {SERIES:,} such series, {with_error(rate)} raise "
        f"{'an' if run.size else 'a false'} alarm.",
        {"rate": float(rate.value), "typical": float(np.median(alike.statistic)), "threshold": run.threshold},
        stack=2,
    )


def truth_and_estimate(
    model: str, n: int, size: float, location: int, noise: str, alpha: float, scale: str, seed: int
) -> View:
    return judged(trial(model, n, location, size, noise, alpha, seed), scale)


def _residuals(x: Floats, fitted: Floats) -> Trace:
    shown = slice(None, None, -(-len(x) // MOST_RESIDUALS))
    ends = np.column_stack([x, fitted, np.full(len(x), np.nan)])[shown]
    name = "Residuals" if len(ends) == len(x) else "Some residuals"
    return line(name, np.repeat(positions(len(x))[shown], 3), ends.ravel(), RIVAL, width=1.2)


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
        _residuals(run.x, fit.level),
        points("Data", t, run.x, DATA, 5) if n <= MOST_RESIDUALS else data_line(t, run.x),
        *fit_traces(t, fit.level, fit.spread if run.model.spreads else None, tau, "Fit at your split"),
    ]
    curve = [
        line(TRAIL, t[:-1], np.where(seen, profile, np.nan), STATISTIC),
        points("Your split", tau, height, ESTIMATE, 13),
        labels(
            "Its value",
            tau,
            height,
            [f"   {name} = {height:.1f}   "],
            "top right" if split < 50 else "top left",
        ),
    ]
    before, after = (np.sum(each**2) for each in (run.model.shape.flatten(run.x), run.x - fit.level))
    reason = (
        f"cuts the sum of squared residuals from {before:.1f} to {after:.1f}, so"
        if np.isclose(before - after, run.profile[tau - 1])  # only least squares makes the LR that fall
        else "gives"
    )
    best = height >= profile[stops - 1].max()
    return View(
        [Panel("", "Time t", "Value", series), _profile_panel(run, scale, curve)],
        f"Drag along the chart. A split after observation {tau} {reason} **{name} = {height:.1f}**. "
        + ("**No split within your reach fits better.**" if best else "Another split fits better."),
        stack=2,
    )


def every_lr(x: Floats) -> Floats:
    n, sums = len(x), np.cumsum(x)  # one pass: each sum is the last one plus a value
    tau = np.arange(1, n)
    gap = sums[:-1] - tau * sums[-1] / n  # from the straight line
    return np.asarray(gap**2 * n / (tau * (n - tau)))


def running_sums(at: int, n: int, size: float, location: int, seed: int) -> View:
    x = cpcore.simulate_series(n, size=size, tau=position(n, location, 2), rng=seed)[0]
    sums, tau, profile = np.append(0, np.cumsum(x)), position(n, at), every_lr(x)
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
        "the whole curve costs time in proportion to n. This code drew it:",
        stack=2,
        code=inspect.getsource(every_lr).replace(": Floats", "").replace(" -> Floats", ""),
    )


MODEL, PLACE = model_menu(), replace(LOCATION, default=40)
SIZE = change_size(1.0, high=3.0, hint="A trend gains this much in each eighth of the series.")
SPLIT = per_cent("split", "Your split", TRACED.default[0])
MORE = (NOISE, ALPHA, Setting("scale", "Show the profile as", ("LR", "CUSUM"), "LR", widget="menu"), SEED)
HIDE_CURVE = {"split": SPLIT.default, "traced": TRACED.default}

LESSON = Lesson(
    name="simulate",
    introduction="The likelihood ratio (LR) at a split τ says how much better the data fit with a change "
    "there than with none.",
    scenes={
        "Truth and estimate": Scene(
            truth_and_estimate,
            "Try every split, and keep the best",
            "What will the test make of this series?",
            main=(MODEL, LENGTH, SIZE, PLACE),
            more=MORE,
            actions=(DRAW_AGAIN,),
        ),
        "Drag the split": Scene(
            drag_the_split,
            "The split that fits best has the highest LR",
            "Where would you split this series? Drag along the chart",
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
            "One running sum gives the LR at every split",
            "How much work is it to try every split?",
            main=(per_cent("at", "Your split", 25), LENGTH, SIZE, PLACE),
            more=(SEED,),
            actions=(DRAW_AGAIN,),
        ),
    },
    exercises=(
        Exercise(
            "With no change at all, how high does the LR curve usually get?",
            "Truth and estimate",
            {"size": 0.0},
            lambda old, new: new.typical,
            {"Below 1": 1, "About 4": 7, "About 10": inf},
            "Half of all change-free series peak above {new.typical:.1f}, since some split always suits the "
            "noise. That is why the threshold is as high as {new.threshold:.1f}.",
        ),
        Exercise(
            "Move the change to 5% of the way in. How often is there an alarm?",
            "Truth and estimate",
            {"location": 5},
            lambda old, new: new.rate / old.rate,
            {"Far less often": 0.6, "A little less": 0.97, "As often": inf},
            "The rate falls from {old.rate:.0%} to {new.rate:.0%}. The first mean now rests on a few "
            "observations, so the same step is weak evidence.",
        ),
        Exercise(
            "No change, but each value follows the last. How often is the 5% test fooled?",
            "Truth and estimate",
            {"size": 0.0, "noise": "AR(1), 0.8"},
            lambda old, new: new.rate,
            {"About 5%": 0.15, "About 30%": 0.55, "About 80%": inf},
            "False alarms rise from {old.rate:.0%} of series to {new.rate:.0%}, whatever this one draw does. "
            "Such noise stays high or low for long stretches, and those look like changes.",
            start={"size": 0.0},
        ),
    ),
    takeaway="The highest LR over all splits is the evidence for a change, and where it falls is the "
    "estimate. One series shows what can happen; only many show how often.",
    figures=(3,),
    formulas=r"""
For a change in mean after $\tau$ of $n$ observations, with Gaussian noise of standard deviation $\sigma$,

$$
C_\tau=\sqrt{\frac{\tau(n-\tau)}{n}}\,\bigl|\bar X_{1:\tau}-\bar X_{\tau+1:n}\bigr|,
\qquad LR_\tau=C_\tau^2/\sigma^2.
$$

So the CUSUM $C_\tau$ and the likelihood ratio are one test on two scales. It detects a change when
$\max_\tau LR_\tau$ passes a threshold, and estimates the location as $\hat\tau=\arg\max_\tau LR_\tau$ and
the size as $\bar X_{\hat\tau+1:n}-\bar X_{1:\hat\tau}$. Two running sums give all $n-1$ values in $O(n)$
time.

Any other model works the same way, with $LR_\tau$ twice its log likelihood ratio. On this page the test is
told $\sigma$, and the AR(1) test is told the autocorrelation.
""",
)
