"""Where false alarms fall, and why."""

from dataclasses import replace
from math import inf

import numpy as np

import cpcore
from cpcore.arrays import Floats
from cpcore.models import MODELS
from cpdash.charts.fits import positions
from cpdash.charts.palette import DATA, ESTIMATE, RIVAL, STATISTIC
from cpdash.charts.panel import Panel, histogram, line, mirrored, points
from cpdash.figures.spec import SEED
from cpdash.formatting import count, percent
from cpdash.lessons.settings import ALPHA, LENGTH, LOCATION, NOISE, NOISES, SEGMENT, model_menu
from cpdash.lessons.spec import Exercise, Lesson, Scene
from cpdash.lessons.view import RATE, View, known_phi, position, with_error

SERIES = 10_000


def locations(
    n: int,
    model: str,
    noise_a: str,
    segment_a: float,
    noise_b: str,
    segment_b: float,
    alpha: float,
    seed: int,
) -> View:
    traces, sentences = [], []
    facts: dict[str, float] = {}
    for letter, kind, segment, colour in (("A", noise_a, segment_a, DATA), ("B", noise_b, segment_b, RIVAL)):
        noise = NOISES[kind]
        m, phi = position(n, segment, MODELS[model].least_segment), known_phi(MODELS[model], noise)
        threshold = cpcore.threshold(n, model, alpha=alpha, min_segment=m, phi=phi, rate=RATE)
        # Not the threshold's own seed, or the rate would equal the level by construction.
        null = cpcore.simulate_null(
            n, model, n_resamples=SERIES, min_segment=m, phi=phi, noise=noise, rate=RATE, rng=seed + 1
        )
        alarms, rate = mirrored(null.tau[null.statistic > threshold] / n), null.rate(threshold)
        bars = histogram(
            f"{letter}: {kind}", alarms, np.linspace(0, 1, 21), colour, per=SERIES, outline=letter == "B"
        )
        at_ends = float(bars.y[[0, -1]].sum())
        share = at_ends / max(float(rate.value), 1 / SERIES)
        traces.append(bars)
        sentences.append(
            f"{letter}, with segments of at least {m}, raises a false alarm in {with_error(rate)} of series, "
            f"and **{percent(share, 0)}** of those fall in the first or last 5%."
        )
        facts |= {f"rate_{letter}": float(rate.value), f"ends_{letter}": at_ends, f"share_{letter}": share}
    panel = Panel(
        f"{SERIES:,} series with no change",
        "Location of the false alarm, τ̂/n",
        "Share of all series",
        traces,
        percent=True,
    )
    return View([panel], " ".join(sentences), facts)


def correlation(n: int, first: Floats | int, second: Floats | int) -> Floats:
    """Of the signed CUSUMs at two splits, under the null."""
    early, late = np.minimum(first, second), np.maximum(first, second)
    return np.asarray(np.sqrt(early * (n - late) / (late * (n - early))))


def why_the_ends(n: int, location: int) -> View:
    tau, splits = min(position(n, location), n - 2), positions(n - 1).astype(float)
    other, other_name = (n // 2, "middle") if tau != n // 2 else (1, "first")
    neighbours = correlation(n, splits[:-1], splits[1:])
    yours, theirs = correlation(n, splits, tau), correlation(n, splits, other)
    with_next = [
        line("Neighbours", splits[:-1], neighbours, STATISTIC),
        points("Your split", tau, neighbours[tau - 1], ESTIMATE),
    ]
    with_all = [
        line("Your split", splits, yours, ESTIMATE),
        line(f"The {other_name} split", splits, theirs, DATA, "dash"),
    ]
    copies, their_copies = (int(np.sum(each > 0.9)) - 1 for each in (yours, theirs))
    return View(
        [
            Panel("Each split's CUSUM with the next", "Split τ", "Correlation", with_next),
            Panel("One CUSUM with all the others", "Split τ", "Correlation", with_all, y_range=(0, 1.04)),
        ],
        f"The split at τ = {tau} has a correlation above 0.9 with **{count(copies, 'other')}**; the "
        f"{other_name} one with **{their_copies}**. The middle is a few tests repeated, while splits near an "
        "end are more nearly separate, and so give more chances of a fluke.",
        {"copies": copies},
    )


LESSON = Lesson(
    name="false_positives",
    introduction="When the test finds a change in pure noise, where does it put it (τ̂)?",
    scenes={
        "Where they fall": Scene(
            locations,
            "False alarms gather at the ends",
            "Where do false alarms fall, in set-ups A and B?",
            main=(
                LENGTH,
                model_menu(),
                replace(NOISE, name="noise_b", label="Noise in B"),
                replace(SEGMENT, name="segment_b", label="Minimum segment in B", default=10.0),
            ),
            more=(
                replace(NOISE, name="noise_a", label="Noise in A"),
                replace(SEGMENT, name="segment_a", label="Minimum segment in A"),
                ALPHA,
                SEED,
            ),
            costly=("n",),
        ),
        "Why the ends": Scene(
            why_the_ends,
            "The ends hold more separate chances of a fluke",
            "How alike are neighbouring splits?",
            main=(LENGTH, replace(LOCATION, default=3)),
        ),
    },
    exercises=(
        Exercise(
            "Give B heavy-tailed noise and no minimum segment. Where do its extra alarms fall?",
            "Where they fall",
            {"noise_b": "t, 3 df", "segment_b": 0.0},
            lambda old, new: (new.ends_B - old.ends_B) / (new.rate_B - old.rate_B),
            {"In the middle": 0.05, "Evenly": 0.5, "Mostly at the ends": inf},
            "B's false alarms go from {old.rate_B:.1%} of series to {new.rate_B:.1%}, and those in the outer "
            "5% from {old.ends_B:.1%} to {new.ends_B:.1%}. One wild value can carry a short segment's mean, "
            "but is diluted in a long one.",
            start={"segment_b": 0.0},
        ),
        Exercise(
            "Let the spread change too. What happens to A's pile-up at the ends?",
            "Where they fall",
            {"model": "meanvar"},
            lambda old, new: new.share_A - old.share_A,
            {"It shrinks": -0.1, "It stays": 0.1, "It grows": inf},
            "The outer 5% held {old.share_A:.0%} of the false alarms, and now hold {new.share_A:.0%}. Two or "
            "three values that happen to be close look like a segment with almost no spread.",
        ),
        Exercise(
            "The middle split has many near-copies. How many has a split 1% of the way in?",
            "Why the ends",
            {"location": 1},
            lambda old, new: new.copies / old.copies,
            {"None": 0, "About half as many": 0.75, "As many": inf},
            "It has {new.copies}, against {old.copies} in the middle. Moving that split by one step doubles "
            "its short segment, which makes it quite a different test.",
            start={"location": 50},
        ),
    ),
    takeaway="Be wary of a change found very near an end. If short segments are of no interest, rule them "
    "out: the threshold falls with them.",
    figures=(1, 2),
    formulas=r"""
With no change, the signed CUSUMs at splits $s\le t$ have correlation

$$
\sqrt{\frac{s\,(n-t)}{t\,(n-s)}},
$$

which depends only on the gap between $\log\frac{s}{n-s}$ and $\log\frac{t}{n-t}$. On that scale every
stretch is equally likely to hold a false alarm, and splits 1 to 10 stretch about as far as splits 10 to
100.

A minimum segment $m$ replaces the test statistic by $\max_{m\le\tau\le n-m}LR_\tau$. Here the threshold is
lowered to match, so the false-alarm rate holds, and the power rises for a change inside that range.
""",
)
