"""A grid of cells to a table: its header, its rows, and an account of everything else."""

from dataclasses import replace

import numpy as np

from cpdash.reading.cells import NUMERIC, Kind, kind_of, share
from cpdash.reading.errors import ReadError
from cpdash.reading.formats import NO_SEPARATOR, Columns, Grid, as_column
from cpdash.reading.journal import Journal, Rows
from cpdash.reading.limits import check_shape
from cpdash.reading.options import ReadOptions
from cpdash.reading.tables.data_rows import find_pattern, first_data_row, last_data_row, repeated_metadata
from cpdash.reading.tables.header import find_header, heading_cells, lines_above
from cpdash.reading.tables.ragged import with_row_names, without_broken_rows
from cpdash.reading.tables.stacked import first_series_row, is_preamble, next_table, skip_other_table
from cpdash.reading.tables.table import Table, from_grid
from cpdash.reading.tables.wide_header import find_times_across
from cpdash.reading.tables.wide_series import Across, read_across


def find_table(cells: Grid | Columns, options: ReadOptions, journal: Journal) -> Table | Across:
    if isinstance(cells, Grid):
        cells = _lone_row(cells, options, journal) or cells
    return _in_grid(cells, options, journal) if isinstance(cells, Grid) else Table(**vars(cells))


def _lone_row(grid: Grid, options: ReadOptions, journal: Journal) -> Columns | None:
    """One row of numbers, perhaps under labels that aren't times."""
    rows = grid.content_rows
    if len(rows) not in (1, 2) or options.column is not None:
        return None
    if find_times_across(grid, rows, options) is not None:
        return None
    cells = list(filter(None, grid.row(rows[-1])))
    is_labelled = len(cells) > 4 and kind_of(cells[0]) is Kind.TEXT and share(cells[1:], NUMERIC) == 1
    is_alone = len(rows) == 1 and len(cells) > 1 and grid.native
    if not is_alone and (not is_labelled or share(grid.row(rows[0]), NUMERIC)):
        return None
    journal.skip(grid.lines[rows[:-1]], "of labels above the row of numbers", data=False)
    return as_column(cells, journal, native=grid.native)


def _in_grid(grid: Grid, options: ReadOptions, journal: Journal) -> Table | Across:
    rows = grid.content_rows
    stated = _stated_header(grid, options.header, journal)
    if stated is not None:
        rows = rows[rows >= stated]
    opening = first_series_row(grid, rows, headed=stated is not None)
    if opening is not None and (later := next_table(grid, rows, opening)):  # noqa: SIM102
        if stated is not None or not is_preamble(grid, rows, opening, later[0]):
            return _above(grid, rows, later, options, journal)
    if (across := find_times_across(grid, rows, options)) is not None:
        return read_across(grid, rows, across, options, journal)
    if stated is not None:
        rows = rows[rows > stated]

    pattern = find_pattern(grid, rows)
    first = first_data_row(grid, rows, pattern, may_be_names=options.header is None)
    if first != opening and (later := next_table(grid, rows, first)):
        return _above(grid, rows, later, options, journal)
    passed_over = opening is not None and stated is None and first > opening + 1

    rows = rows[first:]
    rows = rows[: last_data_row(grid, rows, pattern) + 1]
    if stated is not None:
        header, headings = [stated], heading_cells(grid, stated)
    elif options.header == 0:
        header, headings = [], []
    else:
        header, headings = find_header(grid, int(rows[0]), pattern, str(options.column or ""))
    journal.facts["Header"] = journal.at(grid.lines[header]) if header else "none"
    _report_surroundings(grid, header, rows, journal, passed_over=passed_over)
    first_row = int(rows[0])
    metadata = repeated_metadata(grid, rows, pattern)
    journal.skip(grid.lines[rows[metadata]], "of metadata among the data", data=False, weighty=True)
    rows = rows[~metadata]

    if grid.separator != NO_SEPARATOR:
        headings = with_row_names(grid, rows, headings, pattern)
        rows = without_broken_rows(grid, rows, headings, pattern, journal)
    width = max(int(grid.widths[rows].max(initial=0)), len(headings))
    check_shape(len(rows))
    headings += [""] * (width - len(headings))
    return replace(from_grid(grid, headings, rows), preamble=lines_above(grid, first_row))


def _above(
    grid: Grid, rows: Rows, later: tuple[int, int], options: ReadOptions, journal: Journal
) -> Table | Across:
    """Look again, with all that follows the first table blanked out."""
    stop, header = later
    skip_other_table(grid.lines[rows[stop:]], grid.lines[rows[header]], journal)
    blank = grid.blank | (np.arange(len(grid.blank)) >= rows[stop])
    return _in_grid(replace(grid, blank=blank), options, journal)


def _stated_header(grid: Grid, line: int | None, journal: Journal) -> int | None:
    if not line:
        return None
    if not 0 < line < grid.lines[-1]:
        raise ReadError(
            f"There is no table under {journal.unit} {line}: the data end at {grid.lines[-1]}. "
            "Use --header with the line of the headings, or 0 for none."
        )
    return int(np.searchsorted(grid.lines, line, side="right")) - 1


def _report_surroundings(
    grid: Grid, header: list[int], rows: Rows, journal: Journal, *, passed_over: bool
) -> None:
    """`passed_over` says that some of the rows above the data look like a series too."""
    unused = ~grid.blank
    unused[header] = unused[rows] = False
    first, last = rows[0], rows[-1]
    above, remedy = grid.lines[:first][unused[:first]], "Use --header for the table there." * passed_over
    journal.skip(above, "above the data", remedy=remedy, data=False, weighty=passed_over)
    among = first + np.flatnonzero(unused[first:last])
    are_like_rows = grid.widths[first] > 1 and bool((grid.widths[among] == grid.widths[first]).any())
    journal.skip(grid.lines[among], "of comment", data=False, weighty=are_like_rows)
    journal.skip(grid.lines[last:][unused[last:]], "below the data", data=False)
    journal.skip(grid.lines[first:last][grid.blank[first:last]], "left blank")
