"""A table of named text columns: what every format becomes before its columns are chosen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cpdash.reading.cells import Cells, Convention, mark_shown
from cpdash.reading.formats import Grid
from cpdash.reading.journal import Rows
from cpdash.reading.names import distinct_names
from cpdash.reading.tables.column import Column

_SAMPLE_CELLS = 40_000
_SAMPLE_ROWS = 400


@dataclass(frozen=True)
class Table:
    headings: tuple[str, ...]
    """As written: some may be empty or repeated."""
    fetch: Callable[[int, Rows], Cells]
    """One column's cells at the given `rows`."""
    rows: Rows
    lines: Rows
    """Where each row is in the file, counting from 1."""
    separator: str = ""
    native: bool = False
    index: tuple[int, ...] = ()
    """As for `Columns`."""
    from_1904: bool = False
    """As for `Grid`."""
    out_of: int | None = None
    """The column of denominators, if the values are a rate."""

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return distinct_names(self.headings, "column")

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    @cached_property
    def columns(self) -> list[Column]:
        """Each with a sample: its first rows, and others spread over the rest."""
        half = max(min(_SAMPLE_ROWS, _SAMPLE_CELLS // len(self.headings)) // 2, 10)
        sampled = np.union1d(np.arange(min(half, len(self))), spread(len(self), half))
        headings = zip(self.names, self.headings, ("", *self.headings), strict=False)
        return [
            Column(
                position,
                name,
                heading,
                previous,
                self.fetch(position, self.rows[sampled]).to_pylist(),
                sampled,
            )
            for position, (name, heading, previous) in enumerate(headings)
        ]

    @cached_property
    def candidates(self) -> list[Column]:
        """The columns that may be guessed to be times, values or labels."""
        return [column for column in self.columns if column.position != self.out_of]

    def cells(self, column: int) -> Cells:
        return self.fetch(column, self.rows)

    def take(self, keep: Rows | NDArray[np.bool_] | slice) -> "Table":
        if isinstance(keep, np.ndarray) and keep.dtype == bool and keep.all():
            return self  # with the samples that it has already drawn
        return replace(self, rows=self.rows[keep], lines=self.lines[keep])

    def convention(self, stated: str | None) -> Convention:
        return Convention(stated, None if self.native else self._mark_shown, self.separator, self.native)

    @cached_property
    def _mark_shown(self) -> str | None:
        # A decimal year is written with a point whatever the values use, so it is no evidence.
        return mark_shown([cell for column in self.columns for cell in column.sample if cell[4:5] != "."])


def from_columns(headings: Sequence[str], columns: Sequence[Cells], lines: Rows, like: Table) -> Table:
    def fetch(column: int, rows: Rows) -> Cells:
        return columns[column].take(rows)

    return replace(
        like, headings=tuple(headings), fetch=fetch, rows=np.arange(len(lines)), lines=lines, index=()
    )


def spread(length: int, most: int) -> Rows:
    return np.linspace(0, length - 1, min(length, most)).round().astype(np.int64)


def from_grid(grid: Grid, headings: Sequence[str], rows: Rows) -> Table:
    return Table(
        tuple(headings),
        grid.column,
        rows,
        grid.lines[rows],
        grid.separator,
        grid.native,
        from_1904=grid.from_1904,
    )
