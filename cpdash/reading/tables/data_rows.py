"""Find the rows of data among titles, metadata, comments and footers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cpdash.reading.cells import ABSENT, DATA, Kind, Mask, Words, could_be_name, kind_of
from cpdash.reading.errors import ReadError
from cpdash.reading.formats import Grid
from cpdash.reading.journal import Rows
from cpdash.reading.tables.table import spread

HEAD_ROWS = 500
_LONGEST_METADATA = 30
_FAMILY = {Kind.YEAR: Kind.NUMBER, Kind.MISSING: Kind.EMPTY}
_TOTAL = re.compile(
    r"(?i)(grand |sub)?(totals?|sum|summe|gesamt|insgesamt|mean|average|avg|median|mittelwert|moyenne"
    r"|min(imum)?|max(imum)?|std|stdev|count)\b"
)


@dataclass(frozen=True)
class Pattern:
    """The kinds in a typical row of data."""

    typical: tuple[Kind, ...]

    @cached_property
    def columns(self) -> list[int]:
        """Those with numbers or dates."""
        return [column for column, kind in enumerate(self.typical) if kind in DATA]

    @cached_property
    def key(self) -> int:
        """The column that best marks a row as data: usually the time."""
        return self.typical.index(Kind.DATE) if Kind.DATE in self.typical else self.columns[0]

    def _kinds(self, row: list[Kind]) -> list[Kind]:
        """The key's kind, then those of the other columns."""
        columns = [self.key, *(column for column in self.columns if column != self.key)]
        return [row[column] if column < len(row) else Kind.EMPTY for column in columns]

    def has_key(self, row: list[Kind]) -> bool:
        key, typical = self._kinds(row)[0], self.typical[self.key]
        return key in DATA and (key is typical or Kind.YEAR in (key, typical))

    def fits(self, row: list[Kind]) -> bool:
        kinds = self._kinds(row)
        others = kinds[1:]
        data, text = sum(kind in DATA for kind in others), others.count(Kind.TEXT)
        if kinds[0] in ABSENT:
            return data > text
        return self.has_key(row) and data >= text

    def is_heading(self, row: list[Kind]) -> bool:
        return all(kind is Kind.TEXT for kind in self._kinds(row))


def signature(kinds: Sequence[Kind]) -> tuple[Kind, ...]:
    """What rows of one table have in common."""
    return tuple(_FAMILY.get(kind, kind) for kind in kinds)


def find_pattern(grid: Grid, rows: Rows) -> Pattern:
    """The commonest arrangement of text and data, counting a row by how much data it has.

    A row that starts with text counts half, since metadata do.
    """
    sample = [grid.kinds(row) for row in rows[spread(len(rows), 120)]]
    votes: Counter[tuple[Kind, ...]] = Counter()
    examples: dict[tuple[Kind, ...], list[Kind]] = {}
    for kinds in sample:
        key, weight = signature(kinds), 1 if kinds[0] is Kind.TEXT else 2
        votes[key] += weight * min(sum(kind in DATA for kind in kinds), 3)
        examples[key] = kinds
    if not votes.total():
        raise ReadError(
            "The data have no numbers. They need a column or a row of them, with times if you have them."
        )
    return Pattern(tuple(examples[votes.most_common(1)[0][0]]))


def first_data_row(grid: Grid, rows: Rows, pattern: Pattern, *, may_be_names: bool = False) -> int:
    """An index into `rows`. With `may_be_names`, a first row that looks like data may be the header."""
    head = [grid.kinds(row) for row in rows[: 2 * _LONGEST_METADATA]]
    if sum(map(pattern.fits, head)) < _LONGEST_METADATA:
        head += [grid.kinds(row) for row in rows[len(head) : HEAD_ROWS]]
    fitting = [index for index, kinds in enumerate(head) if pattern.fits(kinds)]
    if fitting[:1] == [0] and len(fitting) > 1 and pattern.key == 0 and head[0][0] is Kind.EMPTY:
        del fitting[0]  # numbers as headings, with none over the index: ",0"
    if not fitting:
        raise ReadError(
            f"No table starts in the first {HEAD_ROWS} lines. Use --header with the line of its headings."
        )
    start = fitting[0]

    # Metadata can look like data ("Latitude,51.7"). It gives itself away by the headings that follow it.
    headings = [index for index, kinds in enumerate(head) if pattern.is_heading(kinds)]
    for heading in headings:
        before = [index for index in fitting if start <= index < heading]
        after = [index for index in fitting if index > heading]
        if not before or not after:
            continue
        are_unlike = all(signature(head[index]) != signature(pattern.typical) for index in before)
        if len(before) >= (_LONGEST_METADATA if are_unlike else min(len(after), _LONGEST_METADATA)):
            continue
        earlier = [grid.row(rows[index]) for index in headings if index < start]
        cells = grid.row(rows[heading])
        set_apart = rows[heading] - rows[heading - 1] > 1
        wide_enough = sum(map(bool, cells)) > 1
        is_plain_header = set_apart or are_unlike or any(cell.lower() in Words.VALUE for cell in cells)
        if cells not in earlier and (
            (is_plain_header and wide_enough) or (not earlier and (wide_enough or len(before) == 1))
        ):
            start = after[0]

    while start and (pattern.has_key(head[start - 1]) or _is_all_missing(grid.row(rows[start - 1]))):
        start -= 1
    if may_be_names and _starts_with_names(grid, rows[start:], pattern, is_first=not start):
        start += 1 + first_data_row(grid, rows[start + 1 :], pattern)
    return start


def _starts_with_names(grid: Grid, rows: Rows, pattern: Pattern, *, is_first: bool) -> bool:
    """Whether the first row is a header such as 1Y, 2Y: it has units, and the rows under it have none."""
    top, *others = (grid.row(row) for row in rows[:20])
    names = [top[column] for column in pattern.columns if column < len(top) and top[column]]
    below = [row[column] for row in others for column in pattern.columns if column < len(row)]
    with_units = sum(kind_of(cell) in DATA and could_be_name(cell) for cell in below)
    is_named = all(map(could_be_name, names)) and len(names) > (not is_first)
    units_differ = len(set(names)) > 1 and {name[-1] for name in names}.isdisjoint(c[-1:] for c in below)
    return is_named and bool(others) and (not with_units or units_differ)


def repeated_metadata(grid: Grid, rows: Rows, pattern: Pattern) -> Mask:
    """Rows that are labelled in a margin which the data leave empty, down to a heading."""
    found = np.zeros(len(rows), bool)
    if pattern.typical[0] is Kind.EMPTY:
        for index in np.flatnonzero(grid.is_filled(0, rows))[:HEAD_ROWS][::-1]:
            found[index] = found[index + 1 : index + 2].any() or pattern.is_heading(grid.kinds(rows[index]))
    return found


def last_data_row(grid: Grid, rows: Rows, pattern: Pattern) -> int:
    """An index into `rows`, which start with data."""
    for index in range(len(rows) - 1, max(len(rows) - HEAD_ROWS, 0), -1):
        cells, kinds = grid.row(rows[index]), grid.kinds(rows[index])
        is_total = bool(_TOTAL.match(next(filter(None, cells), ""))) and not _totals_throughout(grid, rows)
        is_data = pattern.fits(kinds) or pattern.has_key(kinds) or _is_all_missing(cells)
        if is_data and not is_total:
            return index
    return 0 if len(rows) <= HEAD_ROWS else len(rows) - 1


def _totals_throughout(grid: Grid, rows: Rows) -> bool:
    """ "Total" can also name a series in a long table."""
    labels = grid.column(0, rows[-HEAD_ROWS:]).to_pylist()
    return labels.count(labels[-1]) > 1 and bool(_TOTAL.match(labels[-1]))


def _is_all_missing(cells: list[str]) -> bool:
    """As against a ruled line, or the heading x."""
    text = "".join(cells)
    is_rule = len(text) > 3 and set(text) <= set("-=_:+ ")
    is_heading = text.lower() in ("x", "m", "xm")
    return not (is_rule or is_heading) and all(kind_of(cell) in ABSENT for cell in cells)
