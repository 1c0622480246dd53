"""How far to trust an effect: what the test could have seen, and what it finds where nothing happened."""

import numpy as np

from cpcore.effects import placebos_of
from cpdash.answers import phrases
from cpdash.answers.effect.comparison import Comparison
from cpdash.answers.known.words import name
from cpdash.formatting import count, level, listing

POWER = 0.8
WAITS = (2, 4)  # times the window's length
WORTH_WAITING = 0.85  # of what can be seen now: a smaller gain is lost in the estimate's own error


def expected_mean(found: Comparison) -> float:
    trials = found.series.window(found.start, found.stop).trials
    return float(np.average(found.effect.observed, weights=trials)) - found.effect.size


def in_per_cent(found: Comparison) -> bool:
    return found.effect.percent_interval(found.level) is not None and phrases.has_true_zero(found.series)


def _how_far(found: Comparison, size: float) -> str:
    if in_per_cent(found):
        return phrases.per_cent(size / expected_mean(found))
    return phrases.differences(found.series, size, scale=10 * size, signed=False)


def detectable_sizes(found: Comparison) -> dict[int, float]:
    """By the window's length: this one's, and then longer ones'."""
    if found.assumptions.alpha >= POWER:  # chance alone would then do as well
        return {}
    lengths = [times * (found.stop - found.start) for times in (1, *WAITS)]
    return {n: found.effect.detectable_size(POWER, n, found.assumptions.alpha) for n in lengths}


def what_could_be_seen(found: Comparison) -> str:
    if found.is_clear or found.is_constant or found.assumptions.alpha >= POWER:
        return ""
    (_, now), *later = detectable_sizes(found).items()
    seen = f"A rise of {_how_far(found, now)} would have been found {level(POWER)} of the time."
    if found.latest:
        return seen
    gains = [(n, size) for n, size in later if size < WORTH_WAITING * now]
    if not gains:
        return f"{seen} Waiting longer would hardly help, since the forecast itself is too unsure."
    waits = [f"{_how_far(found, size)} after {count(n, found.calendar.grain)}" for n, size in gains]
    return f"{seen} That would come down to {listing(waits)}, if the effect lasted."


def about_placebos(found: Comparison) -> str:
    """Reads their histogram."""
    placebos = placebos_of(found.effect)
    if not placebos:
        return "The past is too short to run the same test at an earlier date."
    on_controls = sum(placebo.control is not None for placebo in placebos)
    at_dates = len(placebos) - on_controls
    where = [f"at {count(at_dates, 'earlier date')}"] * bool(at_dates)
    where += [f"on {count(on_controls, 'control')}"] * bool(on_controls)
    as_far = sum(abs(placebo.size) >= abs(found.effect.size) for placebo in placebos)
    flagged = sum(placebo.pvalue <= found.assumptions.alpha for placebo in placebos)
    return (
        f"The same test was run {listing(where)}, where nothing is known to have happened. Of those "
        f"{len(placebos):,} effects, {_so_many(as_far)} as far from 0 as this one, and {_so_many(flagged)} "
        f"called clear. A test that keeps its level calls {level(found.assumptions.alpha)} of them clear."
    )


def _so_many(number: int) -> str:
    return f"{number or 'none'} {'were' if number > 1 else 'was'}"


def placebo_rows(found: Comparison) -> list[dict[str, str]]:
    """The furthest from 0 first."""

    def signed(size: float) -> str:
        return f"{'+' if size > 0 else '−'}{_how_far(found, abs(size))}" if size else "0"

    return [
        {
            "Series": name(found.series.value_name if placebo.control is None else placebo.control),
            "From": phrases.date(found.series, placebo.start),
            "Effect": signed(placebo.size),
        }
        for placebo in sorted(placebos_of(found.effect), key=lambda each: -abs(each.size))
    ]
