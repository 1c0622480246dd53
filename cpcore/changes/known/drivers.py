"""Drivers: other columns that the series answers to. Each is a number, a flag or a label."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cpcore.arrays import Bools, Floats, Ints, centre
from cpcore.changes.known.term import Part, Term
from cpcore.validation import as_series

BLANK = "(blank)"  # the label of a row that has none
KNOTS = 9  # of a number's bend, at its deciles: its prior, and not their number, sets how smooth it is
FEWEST_FOR_BEND = 3  # distinct values
MOST_LABELS = 100  # each is a regressor, and the search's time grows with their square
ROWS_PER_COLUMN = 3  # at least, or the drivers would leave too little to judge a change by
REPEAT = 1e-6  # of its variance: a column with no more of its own is a sum of earlier ones, but for rounding


@dataclass(frozen=True, eq=False)
class Column:
    """A driver's values."""

    name: Hashable
    kind: Literal["number", "flag", "label"]
    values: Floats
    """NaN where one is missing. For a flag or a label, they are positions in `labels`."""
    labels: tuple[Any, ...] = ()
    """A flag's two values, off and on, or all the labels with the commonest first."""

    def __getitem__(self, rows: Ints | slice) -> "Column":
        return replace(self, values=self.values[rows])

    @property
    def part(self) -> Part:
        return Part("driver", str(self.name))

    def value(self, row: int) -> Any:
        """As the caller gave it."""
        return float(self.values[row]) if self.kind == "number" else self.labels[int(self.values[row])]


def as_driver(name: Hashable, given: NDArray[Any]) -> Column:
    if given.dtype.kind in "Mm":
        raise ValueError(f"The driver “{name}” holds times; pass numbers, flags or labels.")
    if given.dtype.kind not in "biuf":
        entries = [None if _is_blank(entry) else entry for entry in given.tolist()]
        if any(isinstance(entry, str | bytes) for entry in entries):
            return _as_labels(name, [BLANK if entry is None else str(entry) for entry in entries])
        given = np.array([np.nan if entry is None else entry for entry in entries])
    values = as_series(given, missing=True, name=f"The driver “{name}”")
    distinct = np.unique(values[~np.isnan(values)]).tolist()
    if distinct == [1]:  # a flag that is written only where it is on
        values = np.nan_to_num(values)
    if set(distinct) <= {0, 1}:
        return Column(name, "flag", values, (0, 1))
    return Column(name, "number", values)


def _is_blank(entry: object) -> bool:
    """None, NaN, pandas' NA or an empty text."""
    if isinstance(entry, str):
        return not entry.strip()
    return entry is None or str(entry) in ("nan", "<NA>", "NaT")


def _as_labels(name: Hashable, entries: list[str]) -> Column:
    labels, codes, counts = np.unique(entries, return_inverse=True, return_counts=True)
    commonest_first = np.argsort(-counts, kind="stable")
    ranks = np.argsort(commonest_first)
    return Column(name, "label", ranks[codes].astype(np.float64), tuple(labels[commonest_first].tolist()))


def _straight_columns(driver: Column, past: Floats) -> Floats:
    """A number is standardised. A flag or a label has an indicator for each value but the first."""
    if driver.kind == "number":
        return np.array([(driver.values - past.mean()) / past.std()])
    return np.asarray(driver.values == np.unique(past)[1:, np.newaxis], dtype=np.float64)


def _bend_columns(driver: Column, past: Floats) -> Floats:
    """|x − knot| for each knot, so that a coefficient is half of the change in slope there."""
    knots = np.unique(np.quantile(past, np.arange(1, KNOTS + 1) / (KNOTS + 1)))
    knots = knots[(past.min() < knots) & (knots < past.max())]
    if not len(knots):  # nearly all the values are at one end
        knots = np.array([past.mean()])
    columns = np.abs(driver.values - knots[:, np.newaxis]) / past.std()
    return np.asarray(columns - columns[:, : len(past)].mean(axis=1, keepdims=True))


def _are_new(columns: Floats, basis: list[Floats]) -> Bools:
    """Whether each column is more than a constant plus those before it. Each that is joins the `basis`."""
    are_new = []
    for column in centre(columns):
        rest = column - sum((unit @ column) * unit for unit in basis)  # Gram and Schmidt
        are_new.append(rest @ rest > REPEAT * (column @ column))
        if are_new[-1]:
            basis.append(rest / np.linalg.norm(rest))
    return np.array(are_new)


def driver_terms(drivers: Sequence[Column], known: int) -> tuple[list[Term], list[str]]:
    """The drivers' terms, as they can be learned from the first `known` rows, and notes on any left out."""
    terms, notes = [], []
    basis: list[Floats] = []
    for driver in drivers:
        past = driver.values[:known]
        _check_learnable(driver, past)
        if not np.ptp(past):
            notes.append(f"“{driver.name}” never varies, so it explains nothing and was left out.")
            continue
        columns = _straight_columns(driver, past)
        columns = columns[_are_new(columns[:, :known], basis)]
        if not len(columns):
            notes.append(f"“{driver.name}” only repeats the drivers before it, so it was left out.")
            continue
        terms.append(Term(driver.part, "straight", columns, "required"))
        if driver.kind == "number" and len(np.unique(past)) >= FEWEST_FOR_BEND:
            terms.append(Term(driver.part, "bend", _bend_columns(driver, past)))
    if len(basis) * ROWS_PER_COLUMN > known:
        raise ValueError(
            f"{known:,} values are too few to learn the {len(basis)} effects of these drivers; use fewer."
        )
    return terms, notes


def _check_learnable(driver: Column, past: Floats) -> None:
    seen = np.unique(past)
    if driver.kind == "label" and len(seen) > min(MOST_LABELS, max(len(past) / ROWS_PER_COLUMN, 1)):
        raise ValueError(
            f"“{driver.name}” has {len(seen):,} different labels in {len(past):,} rows, which is too many to "
            "learn an effect for each; group them, or leave it out."
        )
    is_new = ~np.isin(driver.values, seen)
    if is_new.any() and (driver.kind != "number" or len(seen) == 1):
        value = driver.value(int(is_new.argmax()))
        shown = f"“{value}”" if driver.kind == "label" else f"{value:g}"
        raise ValueError(
            f"“{driver.name}” was never {shown} before the start, "
            "so its own effect cannot be told from the one in question; leave it out."
        )
