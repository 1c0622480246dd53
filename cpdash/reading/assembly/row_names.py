"""Rows that have names and no times, as a benchmark's have commits."""

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from cpdash.reading.assembly.guess_time import looks_like_times
from cpdash.reading.cells import Kind, Words
from cpdash.reading.journal import plain
from cpdash.reading.tables import Column, Table

_LONGEST_NAME = 100
_MOST_ROWS_A_NAME = 4  # a build may be run a few times; a version that lasts longer is a label


def guess_names(table: Table, value: int | None) -> int | None:
    """The first column that is headed as names are, or else the first of all, if it is text."""
    free = [c for c in table.columns if c.position not in (value, table.out_of, *table.keys, *table.drivers)]
    headed = [column for column in free if _is_headed(column)]
    first = [column for column in free[:1] if value is not None and column.position < value]
    ranked = sorted(headed, key=lambda column: not column.has_hashes) + list(filter(is_text, first))
    return next((column.position for column in ranked if names_rows(table, column)), None)


def is_text(column: Column) -> bool:
    """Such that it could not be read as times."""
    is_name = column.has_hashes or column.has_versions
    return is_name or (column.share(Kind.TEXT) > 0.5 and not looks_like_times(column))


def names_rows(table: Table, column: Column, *, is_stated: bool = False) -> bool:
    """A name may have any number of rows in a column of commits, or in a headed one that the user chose."""
    cells = table.cells(column.position)
    if pc.max(pc.utf8_length(cells)).as_py() > _LONGEST_NAME:
        return False
    if is_stated and column.mentions(Words.ROW_NAME):
        return True
    distinct = len(pc.unique(cells.filter(pc.not_equal(cells, ""))))
    are_commits = column.has_hashes and column.mentions(Words.HASH)
    most_rows = distinct * (_MOST_ROWS_A_NAME if _is_headed(column) else 1)
    return distinct > 1 and (are_commits or len(cells) <= most_rows)


def read_names(table: Table, column: int, numbers: NDArray[np.int64]) -> NDArray[np.str_]:
    """A row whose cell is blank goes by its number."""
    cells = table.cells(column)
    names: list[str] = cells.to_pylist()
    for row in np.flatnonzero(pc.match_substring_regex(cells, "^$|[^ -~]|  ")).tolist():
        names[row] = plain(names[row]) or f"(row {numbers[row]})"
    return np.array(names)


def _is_headed(column: Column) -> bool:
    """As "commit" and "run id" are, but not "build time", nor "rev" over revenues."""
    words = set(column.words)
    is_named = column.mentions(Words.ROW_NAME) and words <= Words.ROW_NAME | Words.BESIDE_A_ROW_NAME
    if is_named and column.is_numeric and words.isdisjoint({"id", "version"}):
        is_named = all(map(str.isdecimal, column.present)) and column.order == 1
    return column.has_hashes or column.has_versions or is_named
