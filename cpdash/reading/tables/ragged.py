"""Rows of delimited text that have more or fewer cells than their header."""

import numpy as np
import pyarrow.compute as pc

from cpdash.reading.cells import NUMERIC, share
from cpdash.reading.errors import ReadError
from cpdash.reading.formats import Grid
from cpdash.reading.journal import Journal, Rows, quote
from cpdash.reading.tables.data_rows import Pattern


def with_row_names(grid: Grid, rows: Rows, headings: list[str], pattern: Pattern) -> list[str]:
    """R leaves out the heading of its row names, and a date with its clock time may share one."""
    width = len(pattern.typical)
    if not headings or len(headings) != width - 1 or width - 1 not in pattern.columns:
        return headings
    labels = grid.column(0, rows[:100]).to_pylist()
    counts_rows = labels == [str(number) for number in range(1, len(labels) + 1)]
    is_quoted = grid.cells[grid.starts[rows[0]]].as_py().lstrip().startswith('"')
    splits_clock = grid.separator == " " and not share(labels, NUMERIC)
    return ["", *headings] if counts_rows or is_quoted or splits_clock else headings


def without_broken_rows(
    grid: Grid, rows: Rows, headings: list[str], pattern: Pattern, journal: Journal
) -> Rows:
    """Too many or too few cells put numbers under the wrong heading."""
    widths = grid.widths[rows]
    expected = len(headings) or int(np.bincount(widths).argmax())
    long = rows[widths > expected]
    spilled = long[np.asarray(pc.match_substring_regex(grid.column(expected, long), r"^[-+]?\d[\d.]*$"))]
    if len(spilled) and (grid.separator in ", " or len(spilled) < len(rows) / 2):
        text = grid.separator.join(grid.row(spilled[0]))
        raise ReadError(
            f"Line {grid.lines[spilled[0]]}, {quote(text)}, has more than the {expected} cells of "
            f"{'the header' if headings else 'the other lines'}, so a number may be split in two. "
            "Put such numbers in quotes, or give every column a heading."
        )
    if not grid.ends_in_newline and rows[-1] == len(grid.lines) - 1 and len(rows) > 1:
        unclosed = "".join(grid.row(rows[-1])).count('"') % 2
        if widths[-1] < widths[-20:-1].min() or unclosed:
            reason = "cut short at the end of the data, which may be incomplete"
            journal.skip(grid.lines[rows[-1:]], reason, weighty=True)
            rows, widths = rows[:-1], widths[:-1]
    if grid.separator == " " and len(pattern.columns) > 2:
        short = widths <= pattern.columns[-1]
        journal.skip(grid.lines[rows[short]], "with too few cells to tell which is missing", weighty=True)
        rows = rows[~short]
    return rows
