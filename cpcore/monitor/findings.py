"""Which of a series' steps a person must hear of: those that have not ended, and that matter."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cpcore.changes.marks.rows import reach
from cpcore.monitor.scores import FIRST_VALUES
from cpcore.monitor.steps import Steps
from cpcore.monitor.usual import FEWEST
from cpcore.single.intervals import Span

Direction = Literal["up", "down"]


@dataclass(frozen=True)
class Concern:
    """What matters. By default, any change does."""

    worse: Direction | None = None
    min_size: float = 0.0
    """In the units of x."""
    min_share: float = 0.0
    """Of the level before."""

    def is_better(self, size: float) -> bool:
        return self.worse is not None and (size > 0) != (self.worse == "up")

    def matters(self, before: float, after: float) -> bool:
        least = max(self.min_size, self.min_share * abs(before))
        return not self.is_better(after - before) and abs(after - before) >= least


@dataclass(frozen=True)
class Finding:
    """A change that matters, has not ended and has not been accepted."""

    tau: int
    """The position of the first value at the new level."""
    interval: Span
    """The first and the last position that may well be that one."""
    last_good: int
    """The position of the last value before those that was used."""
    before: float
    after: float
    now: float
    """The levels on its two sides, and after any later steps, in the units of x."""
    steps: int
    """Over 1 if it is the sum of steps that are each too small to matter. `tau` is then the largest's."""


def findings_of(found: Steps, concern: Concern, least_lr: float) -> list[Finding]:
    """Oldest first. Two levels are the same unless the LR of their difference reaches `least_lr`."""
    data = found.model.data
    intervals = {tau: found.interval(index) for index, tau in enumerate(found.taus)}
    taus = [tau for tau in found.taus if tau >= FIRST_VALUES]  # fewer are a warm-up, and no baseline
    taus = [tau for tau in taus if not data.marked.denies(*reach(intervals[tau], data.n))]
    steps = replace(found, taus=tuple(taus))

    def together(run: list[int]) -> Finding:
        sizes = steps.sizes[run[0] :]
        size = sizes[: run[-1] - run[0] + 1].sum()
        largest = taus[max(run, key=lambda each: steps.sizes[each] * np.sign(size))]
        levels = steps.level[taus[run[0]] - 1] + np.array([0, size, sizes.sum()])
        before, after, now = steps.natural(levels).tolist()
        return Finding(largest, intervals[largest], intervals[largest].low - 1, before, after, now, len(run))

    def matters(finding: Finding) -> bool:
        return concern.matters(finding.before, finding.after)

    standing = _open_steps(steps, concern, least_lr)
    if not standing or not matters(together(standing)):
        return []
    findings: list[Finding] = []
    run: list[int] = []
    for step in standing:  # one that is too small is carried forward, since small ones add up
        run = [step] if matters(together([step])) else [*run, step]
        if matters(together(run)):
            findings.append(together(run))
            run = []
    return findings or [together(standing)]


def _open_steps(steps: Steps, concern: Concern, least_lr: float) -> list[int]:
    """Those that lead from the baseline to the present level.

    A step back to an earlier level ends all the steps since then. A better level that lasts is the baseline.
    """
    lengths = np.diff(steps.taus, append=steps.model.data.n)
    standing: list[int] = []
    for last, length in enumerate(lengths):
        ended = next((each for each in standing if steps.lr(each, last) < least_lr), None)
        standing = [*standing, last] if ended is None else standing[: standing.index(ended)]
        if standing and length >= FEWEST and concern.is_better(steps.sizes[standing].sum()):
            standing = []
    return standing
