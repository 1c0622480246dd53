"""Which of a series' steps a person must hear of: those that have not ended, and that matter."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from cpcore.arrays import Floats
from cpcore.monitor.steps import Steps
from cpcore.monitor.usual import FEWEST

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


class Move(NamedTuple):
    """From one level to another, in the units of x."""

    step: int
    """Which of the steps it is, or the largest of several that matter only together."""
    before: float
    after: float
    now: float
    """The level after all the later steps too."""
    steps: int = 1
    """How many it is made of."""


def _open_steps(steps: Steps, concern: Concern, least_lr: float, first: int) -> list[int]:
    """Those from `first` on that lead from the baseline to the present level.

    A step back to an earlier level ends all the steps since then. A better level that lasts is the baseline.
    """
    lengths = np.diff(steps.taus, append=steps.model.data.n)
    standing: list[int] = []
    for last in range(first, len(steps.taus)):
        ended = next((each for each in standing if steps.lr(each, last) < least_lr), None)
        standing = [*standing, last] if ended is None else standing[: standing.index(ended)]
        if standing and lengths[last] >= FEWEST and concern.is_better(steps.sizes[standing].sum()):
            standing = []
    return standing


def moves_that_matter(steps: Steps, level: Floats, concern: Concern, least_lr: float, first: int) -> list[Move]:
    """`level` is the trend in the units of x. The steps before `first` have been dismissed."""

    def moved(value: float, size: float) -> float:
        return float(value * np.exp(size) if steps.model.data.log else value + size)

    def move_of(run: list[int]) -> Move:
        before, onward = float(level[steps.taus[run[0]] - 1]), steps.sizes[run[0] :]
        size = onward[: run[-1] - run[0] + 1].sum()
        largest = max(run, key=lambda each: steps.sizes[each] * np.sign(size))
        return Move(largest, before, moved(before, size), moved(before, onward.sum()), len(run))

    standing = _open_steps(steps, concern, least_lr, first)
    if not standing or not concern.matters((whole := move_of(standing)).before, whole.now):
        return []
    moves: list[Move] = []
    run: list[int] = []
    for step in standing:  # one that is too small is carried forward, since small ones add up
        own = move_of([step])
        run = [step] if concern.matters(own.before, own.after) else [*run, step]
        move = move_of(run)
        if concern.matters(move.before, move.after):
            moves.append(move)
            run = []
    return moves or [whole]
