"""Cells from a format that has columns of its own, so that no table need be looked for."""

from collections.abc import Callable
from dataclasses import dataclass

from cpdash.reading.cells import Cells
from cpdash.reading.journal import Rows


@dataclass(frozen=True)
class Columns:
    headings: tuple[str, ...]
    fetch: Callable[[int, Rows], Cells]
    """One column's cells at the given rows, counting from 0."""
    lines: Rows
    """Where each row is in the file, counting from 1."""
    native: bool = True
    """The format has numbers of its own, which arrive with a decimal point."""
