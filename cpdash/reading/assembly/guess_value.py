"""Guess which column holds the values: not an id, a row number, a part of the date or a constant."""

from typing import NamedTuple

from cpdash.reading.assembly.date_parts import is_time_of_day
from cpdash.reading.cells import Words, names_time
from cpdash.reading.journal import Journal, listing, quote
from cpdash.reading.options import ReadOptions
from cpdash.reading.tables import Column, Table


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
    return {
        column: _doubts(column, table)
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
        journal.note(
            f"Analysed {quote(best.name)}; the file also has {listing(others, 3)}. Use --column to choose."
        )
    return best.position


def holds_values(column: Column) -> bool:
    return column.is_numeric or column.part == "clock"


def _is_serial(column: Column) -> bool:
    """Whole numbers at the left that only rise, as those of tickets or orders do."""
    return column.position == 0 and all(map(str.isdecimal, column.sample)) and bool((column.steps > 0).all())


def _is_ruled_out(column: Column, table: Table, times: list[int]) -> bool:
    """When the real values are missing, a refusal is better than a verdict on the years or row numbers."""
    if column.part == "clock":
        return not times and is_time_of_day(column) and column.order == 1 and len(column.steps) > 4
    if len(table.names) == 1 or not any(other.heading for other in table.candidates):
        return column.part == "year" and abs(column.steady_step) == 1
    is_index = column.position == 0 and set(column.words) <= Words.COUNTER and column.heading.isascii()
    is_unique = all(map(str.isdecimal, column.sample)) and column.variety == len(column.sample)
    are_years = column.part == "year" and column.has_years
    return (is_index and is_unique) or column.words[-1:] == ("id",) or are_years


def _doubts(column: Column, table: Table) -> _Doubts:
    words = column.words
    is_label = bool(words) and (words[-1] in Words.LABEL or words[0] in ("id", "unnamed"))
    is_axis = not column.heading and len(column.steps) > 3 and column.steady_step != 0
    return _Doubts(
        is_label_or_time=is_label or column.is_flag or column.is_identifier or _is_time(column, table),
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
