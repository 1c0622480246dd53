"""Bytes to cells: a file for each format, and `detect` to tell which."""

from cpdash.reading.formats.bare_numbers import as_column
from cpdash.reading.formats.columns import Columns
from cpdash.reading.formats.detect import is_packed, load_cells
from cpdash.reading.formats.grid import COMMENT, NO_SEPARATOR, Grid
from cpdash.reading.formats.worker import run_capped

__all__ = ["COMMENT", "NO_SEPARATOR", "Columns", "Grid", "as_column", "is_packed", "load_cells", "run_capped"]
