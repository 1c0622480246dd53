"""Where false alarms fall, and why."""

from dataclasses import replace

import numpy as np

import cpcore
from cpcore.arrays import Floats
from cpcore.models import MODELS
from cpdash.charts.fits import positions
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, STATISTIC
from cpdash.charts.panel import Panel, across, line, points
from cpdash.figures.spec import SEED
from cpdash.formatting import count, percent
from cpdash.lessons.settings import ALPHA, LENGTH, LOCATION, NOISE, NOISES, SEGMENT, model_menu
from cpdash.lessons.spec import Scene
from cpdash.lessons.view import RATE, WHERE, View, known_phi, over_splits, position, with_error

SERIES = 10_000
ALIKE = 0.9  # a correlation


def _set_up(kind: str, m: int, least: int) -> str:
    noise = f"heavy tails ({kind})" if NOISES[kind].df else f"{kind} noise"
    return f"{noise}, {f'minimum segment {m}' if m > least else 'every split'}"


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
    least = MODELS[model].least_segment
    set_ups = {"A": (noise_a, position(n, segment_a, least)), "B": (noise_b, position(n, segment_b, least))}
    traces, sentences = {}, {}
    facts: dict[str, float] = {}
    for letter, (kind, m) in set_ups.items():
        noise, phi = NOISES[kind], known_phi(MODELS[model], NOISES[kind])
        threshold = cpcore.threshold(n, model, alpha=alpha, min_segment=m, phi=phi, rate=RATE)
        # Not the threshold's own seed, or the rate would equal the level by construction.
        null = cpcore.simulate_null(
            n, model, n_resamples=SERIES, min_segment=m, phi=phi, noise=noise, rate=RATE, rng=seed + 1
        )
        name, rate, second = f"{letter}: {_set_up(kind, m, least)}", null.rate(threshold), letter == "B"
        alarms = null.tau[null.statistic > threshold]
        traces[letter] = over_splits(name, alarms, n, RIVAL if second else DATA, per=SERIES, outline=second)
        at_ends = float(traces[letter].y[[0, -1]].sum())
        share = at_ends / max(float(rate.value), 1 / SERIES)
        sentences[letter] = (
            f"Set-up {letter} raises a false alarm in {with_error(rate)} of series, and "
            f"**{percent(share, 0)}** of those fall in its two outermost bars."
        )
        facts |= {f"rate_{letter}": float(rate.value), f"ends_{letter}": at_ends, f"share_{letter}": share}
    shown = "A" if set_ups["A"] == set_ups["B"] else "AB"
    title = f"{SERIES:,} series with no change"
    panel = Panel(title, WHERE, "Share of all series", [traces[each] for each in shown], percent=True)
    return View([panel], " ".join(sentences[each] for each in shown), facts)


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
        line("Each split", splits[:-1], neighbours, STATISTIC),
        points("Your split", tau, neighbours[tau - 1], ESTIMATE),
    ]
    with_all = [
        line("Your split", splits, yours, ESTIMATE),
        line(f"The {other_name} split", splits, theirs, DATA, "dash"),
        across(f"Alike, above {ALIKE}", ALIKE, INK, "dot", 1),
    ]
    alike, theirs_alike = (int(np.sum(each > ALIKE)) - 1 for each in (yours, theirs))
    return View(
        [
            Panel("Each split against the next", "Split τ", "Correlation", with_next),
            Panel(
                "One split against all the others",
                "Split τ",
                "Correlation",
                with_all,
                y_range=(0, 1.04),
            ),
        ],
        f"The split at τ = {tau} gives much the same result as **{count(alike, 'other')}**, and the "
        f"{other_name} split as **{theirs_alike}**. Splits in the middle mostly repeat each other. Those "
        "near an end differ more, and so give more separate chances of a fluke.",
        {"alike": alike},
    )


SCENES = {
    "Where they fall": Scene(
        locations,
        "Where do false alarms fall?",
        "When the test finds a change in pure noise, where does it put it? Compare two set-ups, A and B.",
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
        spoilers=("A:", "B:"),
    ),
    "Why the ends": Scene(
        why_the_ends,
        "How alike are neighbouring splits?",
        "Each split compares two means. Two splits are alike if those comparisons have a correlation near 1.",
        main=(LENGTH, replace(LOCATION, default=3)),
        spoilers=("Each split", "The first", "The middle"),
    ),
}
