"""A series that is looked at again after each new value: has it changed, and stayed so? See docs/check.md.

Read `usual`, `scores`, `spread`, `focus`, `threshold`, `replay`, `steps` and `findings`, in that order.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cpcore.arrays import Floats, Ints
from cpcore.changes.arguments import checked, observations
from cpcore.changes.data import Assumptions
from cpcore.changes.marks.mark import Mark, as_marks
from cpcore.monitor.findings import Concern, Direction, Finding, findings_of
from cpcore.monitor.spread import freedom_of, noise_of
from cpcore.monitor.steps import STANDING, find_steps
from cpcore.monitor.threshold import HORIZON, score_limit, threshold_for
from cpcore.monitor.usual import FEWEST, TRUSTED, learn
from cpcore.robustness.spikes import spike_limit
from cpcore.single.intervals import Span

__all__ = ["FEWEST", "HORIZON", "TRUSTED", "Concern", "Direction", "Finding", "TooFewError", "Watch", "watch"]

MOST = 10_000  # values: the account's search goes through them one by one, and takes seconds at this length


class TooFewError(ValueError):
    """The series can't be judged yet."""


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
    outliers: tuple[int, ...]
    """The positions of the values that are far off the fit. The latest may be the start of a change."""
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
    marks: Sequence[Mark] | None = None,
    alpha: float = 0.05,
    among: int = 1,
    concern: Concern = Concern(),  # noqa: B008 (it is frozen)
    season: float | bool | None = None,
    trend: bool | None = None,
    log: bool | None = None,
) -> Watch:
    """What has changed in x and stayed so, as looks after each of its values would have found.

    Parameters
    ----------
    x, times, out_of, drivers, controls, holidays, season, log : as for `find_changes`, but oldest first.
    marks : the same. The level after the last marked change is the baseline.
    alpha : the chance of any false alarm in `HORIZON` looks.
    among : how many series are watched together, and share that chance.
    concern : the direction and the least size of a change that matters.
    trend : whether gradual movement is usual. Unless given, the first values and the accepted ones decide.
    """
    series = observations(x, times, out_of, drivers, controls, holidays, _without_episodes(marks))
    if series.newest_first:
        raise ValueError("times must run from the oldest to the newest; reverse the series.")
    given = Assumptions(alpha, season, trend, log, calendar=holidays is not False)
    assumptions = checked(given, series.timeline.span)
    n = len(series.values)
    series = series.without(series.closed(assumptions).rows).prepared(assumptions, first=n, stop=n)
    present = series.present
    _check_length(len(present))

    usual = learn(series, assumptions)
    threshold = threshold_for(assumptions.alpha, among, freedom_of(usual.past))
    steps = find_steps(noise_of(usual, score_limit(threshold)), threshold)
    findings = findings_of(steps, concern, STANDING * threshold)

    fitted = np.full(n, np.nan)
    fitted[present] = steps.natural(steps.fitted)
    return Watch(
        findings=tuple(_in_callers_rows(finding, present) for finding in findings),
        fitted=fitted,
        threshold=threshold,
        learned_from=usual.past.data.n,
        allows_gradual=usual.allows_gradual,
        outliers=tuple(present[steps.distances > spike_limit(len(present))].tolist()),
        notes=series.knowledge.notes,
    )


def _without_episodes(marks: Sequence[Mark] | None) -> list[Mark]:
    """A marked change that ended accepts no new level, so its values are only left out."""
    return [
        replace(mark, kind="ignore") if mark.kind == "change" and mark.end is not None else mark
        for mark in as_marks(marks)
    ]


def _in_callers_rows(finding: Finding, present: Ints) -> Finding:
    tau, low, high, last_good = present[[finding.tau, *finding.interval, finding.last_good]].tolist()
    return replace(finding, tau=tau, interval=Span(low, high), last_good=last_good)


def _check_length(n: int) -> None:
    if n < FEWEST:
        raise TooFewError(f"{n} values are too few; {FEWEST} are needed.")
    if n > MOST:
        raise ValueError(f"{n:,} values are too many to watch; keep the latest {MOST:,}, or pool them.")
