"""The series as its caller gave it, which a result keeps so that it can speak in the caller's own terms."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from cpcore.arrays import Bools, Floats, Ints
from cpcore.clock import Clocks, clocks_of

if TYPE_CHECKING:
    from cpcore.changes import Mark


@dataclass(frozen=True, eq=False, kw_only=True)
class Original:
    """Every array is in the caller's order."""

    values: Floats
    """With NaN for a missing one. If there are `trials`, they are rates."""
    trials: Floats | None
    labels: Any
    """What the caller calls each row, by position: a time, an entry of the index, or else its position."""
    clocks: Clocks | None
    """The same as arrays, if they were taken as times."""
    clock: Floats
    """Typical steps since the oldest row."""
    newest_first: bool
    marks: Mapping["Mark", tuple[int, int]]
    """The rows `first:stop` of each, counted oldest first."""
    is_ignored: Bools
    """By a mark. Such a row keeps its value here."""
    name: str
    time_name: str
    """Either is empty if the caller has none."""

    @cached_property
    def in_days(self) -> bool:
        """Whether the times are dates with no time of day."""
        if self.clocks is None or self.clocks.local.dtype.kind != "M":
            return False
        return bool((self.clocks.local == self.clocks.local.astype("datetime64[D]")).all())

    @property
    def in_time_order(self) -> Ints:
        """Every position, oldest first."""
        positions = np.arange(len(self.values))
        return positions[::-1] if self.newest_first else positions

    @property
    def is_kept(self) -> Bools:
        return np.asarray(~(np.isnan(self.values) | self.is_ignored))

    @property
    def rows(self) -> Ints:
        """The positions that have a value and are not ignored, oldest first."""
        present = np.flatnonzero(self.is_kept)
        return present[::-1] if self.newest_first else present

    def values_before(self, taus: ArrayLike) -> Ints:
        """How many values are earlier in time than each of these splits."""
        rows = self.rows
        if self.newest_first:
            return np.asarray(len(rows) - rows[::-1].searchsorted(taus))
        return np.asarray(rows.searchsorted(taus))

    def places(self, positions: ArrayLike) -> Ints:
        """Where each of these positions is among the `rows`."""
        return self.values_before(np.asarray(positions, np.intp) + self.newest_first)

    def label(self, position: int) -> Any:
        """A number comes as Python's own. NumPy's dates stay, since Python's have no nanoseconds."""
        label = self.labels[int(position)]
        if hasattr(label, "as_py"):  # one of Arrow's scalars
            return label.as_py()
        return label.item() if isinstance(label, np.generic) and label.dtype.kind not in "Mm" else label

    def times_of(self, taus: ArrayLike, are_bends: ArrayLike) -> list[Any]:
        """A bend is at the last value before its split. Any other change dates from the first value after."""
        positions = self.rows[self.values_before(taus) - np.asarray(are_bends, np.intp)]
        return [self.label(position) for position in positions]


def as_original(
    x: object,
    times: Any,
    values: Floats,
    trials: Floats | None,
    clock: Floats,
    newest_first: bool,
    marks: Mapping["Mark", tuple[int, int]],
    is_ignored: Bools,
) -> Original:
    """From a caller's x and times, and the arrays that were made of them, oldest first."""
    index = getattr(x, "index", None)  # a list's is a method
    labels = times if times is not None else index if hasattr(index, "dtype") else range(len(values))
    order = slice(None, None, -1 if newest_first else 1)
    own = _by_position(labels)
    return Original(
        values=values[order].copy(),
        trials=None if trials is None else trials[order].copy(),
        labels=own,
        clocks=clocks_of(x, times if times is None or isinstance(times, Clocks) else own),
        clock=clock[order],
        newest_first=newest_first,
        marks=marks,
        is_ignored=is_ignored[order],
        name=_name(x),
        time_name=_name(labels),
    )


def _by_position(labels: Any) -> Any:
    """A copy, since the caller may alter theirs."""
    if isinstance(labels, Clocks):
        return labels.local
    if hasattr(labels, "iloc"):  # a pandas Series, whose brackets go by label
        return labels.array.copy()
    return copy(labels)


def _name(named: object) -> str:
    name = getattr(named, "name", None)
    return "" if name is None else str(name)


def required(original: Original | None) -> Original:
    if original is None:
        raise ValueError("This result does not hold its series; call find_changes or effect again.")
    return original
