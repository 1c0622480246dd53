"""A table of named text columns: what every format becomes before its columns are chosen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from cpdash.reading.cells import Cells, Convention, Mask, Words, mark_shown, one_spelling
from cpdash.reading.formats import Columns, Grid
from cpdash.reading.journal import Rows
from cpdash.reading.names import distinct_names
from cpdash.reading.tables.column import Column

_SAMPLE_CELLS = 40_000
_SAMPLE_ROWS = 400
_MOST_CHOICES = 5_000


@dataclass(frozen=True)
class Table(Columns):
    separator: str = ""
    from_1904: bool = False
    """As for `Grid`."""
    out_of: int | None = None
    """The column of denominators, if the values are a rate."""
    preamble: tuple[str, ...] = ()
    """The text of the last lines above the data."""
    drivers: Mapping[int, NDArray[Any]] = field(default_factory=dict)
    """The columns to allow for, as read. `rows` picks this table's entries out of each."""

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
        samples = (self.fetch(column, self.rows[sampled]) for column in range(len(self.names)))
        facts = zip(self.names, self.headings, ("", *self.headings), samples, strict=False)
        return [Column.of(position, *fact, sampled) for position, fact in enumerate(facts)]

    @cached_property
    def candidates(self) -> list[Column]:
        """The columns that may be guessed to be times, values or labels."""
        taken = (self.out_of, *self.keys, *self.drivers)
        return [column for column in self.columns if column.position not in taken]

    @cached_property
    def flags(self) -> list[Column]:
        return [column for column in self.candidates if column.is_flag]

    def cells(self, column: int) -> Cells:
        return self.fetch(column, self.rows)

    def label_cells(self, column: int) -> Cells:
        """A column's cells, with one spelling for each label.

        A label that is written only where it changes, as if merged, is filled down.
        """
        cells = one_spelling(self.cells(column))
        blank = pc.equal(cells, "")
        own = self.columns[column]
        is_remark = own.mentions(Words.REMARK) or (own.is_flag and all(map(own.says_invalid, own.present)))
        if is_remark or not len(cells) or blank[0].as_py() or pc.mean(blank).as_py() < 0.5:
            return cells
        written = cells.filter(pc.invert(blank))
        repeats = pc.any(pc.equal(written[1:], written[:-1])).as_py()
        return cells if repeats else pc.fill_null_forward(pc.if_else(blank, None, cells))

    def labels(self, column: int) -> tuple[str, ...]:
        return tuple(pc.unique(self.label_cells(column))[:_MOST_CHOICES].to_pylist())

    def with_columns(self, headings: Sequence[str], columns: Sequence[Cells], lines: Rows) -> "Table":
        """Other cells, written in the same way."""
        table = replace(Table.of(headings, columns), lines=lines)
        return replace(table, native=self.native, separator=self.separator, from_1904=self.from_1904)

    def take(self, keep: Rows | Mask | slice) -> "Table":
        if isinstance(keep, np.ndarray) and keep.dtype == bool and keep.all():
            return self  # with the samples that it has already drawn
        return replace(self, rows=self.rows[keep], lines=self.lines[keep])

    def convention(self, stated: str | None) -> Convention:
        return Convention(stated, None if self.native else self._mark_shown, self.separator, self.native)

    @cached_property
    def _mark_shown(self) -> str | None:
        # A decimal year is written with a point whatever the values use, so it is no evidence.
        return mark_shown([cell for column in self.columns for cell in column.sample if cell[4:5] != "."])


def spread(length: int, most: int) -> Rows:
    return np.linspace(0, length - 1, min(length, most)).round().astype(np.int64)


def from_grid(grid: Grid, headings: Sequence[str], rows: Rows) -> Table:
    table = Table(tuple(headings), grid.column, rows, grid.lines[rows], grid.native)
    return replace(table, separator=grid.separator, from_1904=grid.from_1904)
