"""The marked changes and the marks of no change, in a form that holds for any choice of a series' rows."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from cpcore.arrays import Bools, Floats, Ints
from cpcore.robustness.spikes import tamed

NEAR = 2  # values: a mark this little beyond a change's interval still means it, as a sharp one has one τ


def reach(interval: tuple[int, int], n: int) -> tuple[int, int]:
    """The first and the last τ at which a mark could mean a change with that location interval."""
    return max(interval[0] - NEAR, 1), min(interval[1] + NEAR, n - 1)


@dataclass(frozen=True, eq=False)
class Marked:
    """Each array is a running count with an entry for each row, or is empty if there is nothing to count.

    A count rises between two rows if a mark lies between them, however many other rows have been left out.
    """

    changes: Ints = field(default_factory=lambda: np.arange(0))
    """The marked changes so far."""
    labels: tuple[str, ...] = ()
    """Of those changes, in time order."""
    denials: Ints = field(default_factory=lambda: np.arange(0))
    """The rows so far at which no change is to be reported."""

    def __getitem__(self, rows: Ints | slice) -> "Marked":
        changes, denials = (each[rows] if len(each) else each for each in (self.changes, self.denials))
        return replace(self, changes=changes, denials=denials)

    @cached_property
    def taus(self) -> tuple[int, ...]:
        """Of the marked changes that have a row on each side. Several between two rows count as one."""
        return tuple((np.flatnonzero(np.diff(self.changes)) + 1).tolist())

    def label(self, tau: int) -> str:
        labels = self.labels[self.changes[tau - 1] : self.changes[tau]]
        return "; ".join(dict.fromkeys(filter(None, labels)))

    def labels_outside(self, rows: Ints) -> tuple[str, ...]:
        """Of the changes that have none of those rows on one side."""
        if not self.labels:
            return ()
        before_first, before_last = self.changes[rows[[0, -1]]]
        return self.labels[:before_first] + self.labels[before_last:]

    def until(self, known: int) -> "Marked":
        """With no change after the first `known` rows."""
        return replace(self, changes=np.minimum(self.changes, self.changes[:known].max(initial=0)))

    def is_denied(self, taus: Ints) -> Bools:
        """Whether a change at each τ would be at a mark of no change."""
        if not len(self.denials):
            return np.zeros(len(taus), dtype=bool)
        return np.asarray(self.denials[taus] > self.denials[taus - 1])

    def denies(self, first: int, last: int) -> bool:
        """Whether that holds of any τ from the first to the last."""
        return bool(self.is_denied(np.arange(first, last + 1)).any())

    def tamed(self, x: Floats, clock: Floats) -> Floats:
        """x without its spikes. A marked change is none, however brief, so each stretch is judged alone."""
        stretches = zip(np.split(x, self.taus), np.split(clock, self.taus), strict=True)
        return np.concatenate([tamed(values, times) for values, times in stretches])
