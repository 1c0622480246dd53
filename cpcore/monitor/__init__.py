"""A series that is looked at again after each new value: has it changed, and stayed so? See docs/check.md.

Read `usual`, `scores`, `focus`, `threshold`, `replay`, `steps` and `findings`, in that order.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cpcore.arrays import Floats
from cpcore.changes.arguments import checked, observations
from cpcore.changes.data import Assumptions
from cpcore.monitor.findings import Concern, Direction, moves_that_matter
from cpcore.monitor.steps import STANDING, find_steps
from cpcore.monitor.threshold import HORIZON, score_limit, threshold_for
from cpcore.monitor.usual import FEWEST, TRUSTED, learn, noise_of
from cpcore.single.intervals import Span

__all__ = ["FEWEST", "HORIZON", "TRUSTED", "Concern", "Direction", "Finding", "TooFewError", "Watch", "watch"]

MOST = 10_000  # values: the account's search goes through them one by one, and takes seconds at this length


class TooFewError(ValueError):
    """The series can't be judged yet."""


@dataclass(frozen=True)
class Finding:
    """A change that matters, has not ended and has not been accepted."""

    tau: int
    """The position in x of the first value at the new level."""
    interval: Span
    """The first and the last position that may well be that one."""
    before: float
    after: float
    now: float
    """The levels on its two sides, and after any later steps, in the units of x."""
    steps: int
    """Over 1 if it is the sum of steps that are each too small to matter. `tau` is then the largest's."""


@dataclass(frozen=True, eq=False)
class Watch:
    findings: tuple[Finding, ...]
    fitted: Floats
    """For each value, or NaN where it was left out."""
    threshold: float
    learned_from: int
    """The number of values that the model was learned from."""
    allows_gradual: bool
    """Whether gradual movement is taken to be usual, so that only a sudden change is a finding."""
    notes: tuple[str, ...]
    """On whatever could not be used."""


def watch(
    x: ArrayLike,
    times: ArrayLike | None = None,
    *,
    out_of: ArrayLike | None = None,
    drivers: Any = None,
    controls: Any = None,
    holidays: Any = None,
    alpha: float = 0.05,
    among: int = 1,
    concern: Concern = Concern(),  # noqa: B008 (it is frozen)
    season: float | bool | None = None,
    trend: bool | None = None,
    log: bool | None = None,
) -> Watch:
    series = observations(x, times, out_of, drivers, controls, holidays)
    if series.newest_first:
        raise ValueError("times must run from the oldest to the newest; reverse the series.")
    given = Assumptions(alpha, season, trend, log, calendar=holidays is not False)
    assumptions = checked(given, series.timeline.span)
    n = len(series.values)
    series = series.without(series.closed(assumptions).rows).prepared(assumptions, first=n, stop=n)
    present = series.present
    _check_length(len(present))
    start = 0

    usual = learn(series, assumptions, start)
    threshold = threshold_for(assumptions.alpha, among, usual.past.data.n)
    steps = find_steps(noise_of(usual, score_limit(threshold)), threshold, start)

    model = steps.model
    natural = np.exp if model.data.log else np.asarray
    level = natural(model.data.centre + model.trend + model.explained.mean())
    fitted = np.full(n, np.nan)
    fitted[present] = natural(model.data.centre + model.trend + model.explained)
    findings = []
    for move in moves_that_matter(steps, level, concern, STANDING * threshold, 0):
        tau, low, high = present[[steps.taus[move.step], *steps.interval(move.step)]].tolist()
        findings.append(Finding(tau, Span(low, high), move.before, move.after, move.now, move.steps))
    notes = series.knowledge.notes
    return Watch(tuple(findings), fitted, threshold, usual.past.data.n, usual.allows_gradual, notes)


def _check_length(n: int) -> None:
    if n < FEWEST:
        raise TooFewError(f"{n} values are too few to judge; {FEWEST} are needed.")
    if n > MOST:
        raise ValueError(f"{n:,} values are too many to watch; keep the latest {MOST:,}, or pool them.")
