"""Guess which column holds the values: not a code, a row number, a time or a constant."""

from collections import Counter
from itertools import combinations
from typing import NamedTuple

from cpdash.reading.assembly.date_parts import is_time_of_day
from cpdash.reading.cells import ABSENT, Words, counted_period, kind_of, names_instant, names_time
from cpdash.reading.journal import Journal, listing, quote
from cpdash.reading.options import ReadOptions
from cpdash.reading.tables import Column, Table

_FEW_CODES = 8
"""A measurement seldom takes so few values, and a list of types or modes seldom has more."""
_NEARLY_ALL = 0.9
"""A record may now and then lack the value that its type calls for."""


class _Doubts(NamedTuple):
    """Gravest first, so that the least tuple is the best column."""

    is_label_or_time: bool
    counts_rows: bool
    is_constant: bool
    is_sparse: bool
    is_duration: bool = False


def measures(table: Table, times: list[int]) -> list[Column]:
    """The columns that hold a series each, though it may be constant or mostly empty."""
    doubts = _candidates(table, times).items()
    return [column for column, doubt in doubts if not (doubt.is_label_or_time or doubt.counts_rows)]


def _candidates(table: Table, times: list[int]) -> dict[Column, _Doubts]:
    switches = _switches(table)
    return {
        column: _doubts(column, table, is_switch=column in switches)
        for column in table.candidates
        if holds_values(column) and column.position not in times and not _is_ruled_out(column, table, times)
    }


def guess_value(table: Table, times: list[int], options: ReadOptions, journal: Journal) -> int | None:
    """None if the table has only times and labels."""
    doubts = _candidates(table, times)
    if options.per and not options.combine and table.out_of is None:  # better to count than use a poor column
        doubts = {c: doubts[c] for c in measures(table, times) if c.variety != 1 and not _is_serial(c)}
    if not doubts:
        return None
    least = min(doubts.values())
    plausible = [column for column, doubt in doubts.items() if doubt == least]
    by_name = (column for name in Words.VALUE for column in plausible if " ".join(column.words) == name)
    best = next(by_name, plausible[0])
    if others := [column.name for column in sorted(doubts, key=doubts.__getitem__) if column is not best]:
        is_doubtful = _has_few_codes(best) and any(c.variety > 2 * _FEW_CODES for c in plausible)
        doubt = f", whose {best.variety} whole numbers may be codes" * is_doubtful
        journal.note(
            f"Analysed {quote(best.name)}{doubt}; the table also has {listing(others, 3)}. "
            "Use --column to choose.",
            weighty=is_doubtful,
        )
    return best.position


def _has_few_codes(column: Column) -> bool:
    return 1 < column.variety <= _FEW_CODES and column.could_be_codes


def _switches(table: Table) -> list[Column]:
    """Codes, under any heading, that say which of the other columns a row fills."""
    partial = [c for c in table.candidates if c.is_numeric and 2 < len(c.present) < len(c.sample)]
    filled = [[row for row, cell in enumerate(c.sample) if kind_of(cell) not in ABSENT] for c in partial]

    def is_switch(column: Column) -> bool:
        rows_with = Counter(column.sample)
        owned = set()  # for each column that is filled just when the row has certain codes, those codes
        for rows in filled:
            codes = frozenset(column.sample[row] for row in rows)
            if len(rows) >= _NEARLY_ALL * sum(rows_with[code] for code in codes):
                owned.add(codes)
        return any(one.isdisjoint(other) for one, other in combinations(owned, 2))

    full = (column for column in table.candidates if len(column.present) == len(column.sample))
    return [column for column in full if len(filled) > 1 and _has_few_codes(column) and is_switch(column)]


def holds_values(column: Column) -> bool:
    if column.has_hashes or column.has_versions:
        return False
    return column.is_numeric or (column.part == "clock" and not column.has_hour_ranges)


def _is_serial(column: Column) -> bool:
    """Whole numbers at the left that only rise, as those of tickets or orders do."""
    return column.position == 0 and all(map(str.isdecimal, column.sample)) and bool((column.steps > 0).all())


def _is_ruled_out(column: Column, table: Table, times: list[int]) -> bool:
    """When the real values are missing, a refusal is better than a verdict on the years or row numbers."""
    if column.part == "clock":
        return not times and is_time_of_day(column) and column.order == 1 and len(column.steps) > 4
    if column.heading and column.has_unix_times and (names_instant(column.heading) or column.order == 1):
        return True
    if counted_period(column.heading) and len(column.steps) > 3 and column.steady_step == 1:
        return True
    if len(table.names) == 1 or not any(other.heading for other in table.candidates):
        return column.part == "year" and abs(column.steady_step) == 1
    is_index = column.position == 0 and set(column.words) <= Words.COUNTER and column.heading.isascii()
    is_unique = all(map(str.isdecimal, column.sample)) and column.variety == len(column.sample)
    are_years = column.part == "year" and column.has_years
    return (is_index and is_unique) or column.words[-1:] == ("id",) or are_years


def _doubts(column: Column, table: Table, *, is_switch: bool) -> _Doubts:
    words = column.words
    is_label = bool(words) and (words[-1] in Words.LABEL or words[0] in ("id", "unnamed"))
    is_axis = not column.heading and len(column.steps) > 3 and column.steady_step != 0
    is_run = column.counts_runs and any(other.has_hashes for other in table.columns)
    is_code = is_switch or column.is_flag or column.is_identifier or is_run
    return _Doubts(
        is_label_or_time=is_label or is_code or _is_time(column, table),
        counts_rows=len(column.steps) > 1 and (abs(column.steady_step) == 1 or is_axis),
        is_constant=column.variety == 1,
        is_sparse=column.is_sparse,
        is_duration=column.part == "clock",
    )


def _is_time(column: Column, table: Table) -> bool:
    if column.part == "clock":
        return not {"start", "end", "stop", "finish"}.isdisjoint(column.words)
    if column.has_unix_times:
        return True
    if column.heading:  # "min" is more often a minimum
        return column.part not in (None, "minute") or (names_time(column.heading) and column.order == 1)
    follows_years = column.position > 0 and table.columns[column.position - 1].has_years
    is_month = follows_years and column.could_be("month") and {"1", "12"} <= set(column.present)
    return is_month or (column.has_years and column.order == 1)
