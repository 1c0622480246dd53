"""Guess which columns hold the times and the values, from their headings and a sample of their cells."""

import re

import numpy as np
import pyarrow as pa

from cpdash.reading.date_forms import month_number
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Journal, listing, quote
from cpdash.reading.kinds import ABSENT, NUMERIC, Kind, kind_of, share
from cpdash.reading.numbers import Convention, Floats, mark_shown, parse_numbers
from cpdash.reading.table import Table
from cpdash.reading.vocabulary import COUNTER_WORDS, LABEL_WORDS, VALUE_NAMES, names_time, part_of_date, words

# Each part of a date, and the parts that can refine it.
_FINER = {
    "year": ("month", "day_of_year", "week", "quarter", "day"),
    "month": ("day",),
    "day": ("clock", "hour"),
    "day_of_year": ("clock", "hour"),
    "hour": ("minute",),
    "minute": ("second",),
}
_RANGES = {"month": (1, 12), "day": (1, 31), "hour": (0, 24)}


def guess_time(table: Table, value: int | None) -> list[int]:
    """One column, several that make up a date (coarsest first), or none."""
    free = [column for column in range(len(table.names)) if column != value]
    numeric = numeric_columns(table)
    for guess in (_written_dates, _named_parts, _named_time, _unnamed_time):
        columns = guess(table, free)
        if columns and (value is not None or set(numeric) - set(columns)):
            return columns
    return []


def guess_value(table: Table, times: list[int], journal: Journal) -> int:
    candidates = [column for column in numeric_columns(table) if column not in times]
    if not candidates:
        raise ReadError(
            f"No column holds numbers to analyse: the file has {listing(table.names)}. "
            "Use --column, --separator or --header if it was misread."
        )
    faults = {column: _faults(table, column) for column in candidates}
    plausible = [column for column in candidates if faults[column] == min(faults.values())]
    names = {column: " ".join(words(table.headings[column])) for column in plausible}
    best = next((column for name in VALUE_NAMES for column in plausible if names[column] == name), plausible[0])
    others = [table.names[c] for c in candidates if c != best and (c in plausible or not any(faults[c][:3]))]
    if others:
        journal.notes.append(
            f"Analysed {quote(table.names[best])}; the file also has {listing(others, 3)}. Use --column to choose."
        )
    return best


def numeric_columns(table: Table) -> list[int]:
    return [column for column, sample in enumerate(table.samples) if share(sample, NUMERIC) >= 0.5]


def part_in(table: Table, column: int) -> str | None:
    """The part of a date that a column holds, by its cells or else its heading."""
    cells = [cell for cell in table.samples[column] if cell]
    for part, test in (
        ("clock", lambda cell: kind_of(cell) is Kind.CLOCK),
        ("month", lambda cell: month_number(cell) or re.fullmatch(r"M\d\d", cell)),
        ("quarter", lambda cell: re.fullmatch(r"[QT]0?\d|\d\. Quartal", cell)),
    ):
        if sum(bool(test(cell)) for cell in cells) > 0.7 * len(cells):
            return part
    whole = sum(bool(re.fullmatch(r"\d+(\.0)?", cell)) for cell in cells) > 0.7 * len(cells)
    return part_of_date(table.headings[column]) if whole else None


def _numbers(table: Table, column: int) -> Floats:
    sample = table.samples[column]
    return parse_numbers(pa.array(sample, pa.string()), Convention(mark_shown(sample) or ".")).values


def _steps(table: Table, column: int) -> Floats:
    """The change a row, between sampled rows."""
    numbers = _numbers(table, column)
    known = np.isfinite(numbers)
    return np.diff(numbers[known] / 2) * 2 / np.diff(table.sample_rows[known])


def _in_order(steps: Floats) -> float:
    return float(max((steps >= 0).mean(), (steps <= 0).mean())) if steps.any() else 0


def _is_counter(steps: Floats) -> bool:
    return bool(len(steps)) and _in_order(steps) == 1 and np.isclose(steps, np.median(steps)).mean() > 0.8 and steps.all().item()


def _faults(table: Table, column: int) -> tuple[bool, bool, bool, bool]:
    """Reasons to doubt a column of values, gravest first."""
    heading, sample = table.headings[column], table.samples[column]
    present = [cell for cell in sample if kind_of(cell) not in ABSENT]
    found, steps = words(heading), _steps(table, column)
    whole = all(cell.isdecimal() for cell in present)
    is_label = bool(found) and (found[-1] in LABEL_WORDS or found[0] in ("qn", "id", "unnamed"))
    is_index = whole and len(set(present)) == len(present) and column == 0
    is_index &= set(found) <= COUNTER_WORDS and any(table.headings) and len(table.names) > 1
    is_time = bool(part_in(table, column)) or (names_time(heading) and _in_order(steps) == 1)
    is_time |= not heading and len(steps) > 5 and _in_order(steps) == 1 and all(kind_of(c[:4]) is Kind.YEAR for c in present)
    after_years = not heading and column > 0 and share(table.samples[column - 1], {Kind.YEAR}) > 0.9
    is_time |= after_years and set(present) >= {"1", "12"} and _unnamed_part(table, column, "year", [column]) is not None
    is_counter = len(steps) > 1 and _is_counter(steps) and abs(np.median(steps)) == 1
    return is_label or is_index or is_time, is_counter, len(set(present)) == 1, len(present) < len(sample) / 4


def _refined(table: Table, free: list[int], columns: list[int], part: str) -> list[int]:
    """Add finer parts for as long as the times repeat."""
    parts = {part_in(table, column): column for column in reversed(free[:50]) if column not in columns}
    while part in _FINER:
        rows = list(zip(*(table.samples[column] for column in columns), strict=True))
        finer = next((name for name in _FINER[part] if name in parts), None)
        if finer is None and len(set(rows)) < len(rows) and not any(table.headings[c] for c in columns):
            finer = _unnamed_part(table, columns[-1] + 1, part, free)
            parts[finer] = columns[-1] + 1
        if finer is None or (len(set(rows)) == len(rows) and finer not in ("month", "clock") and part != "month"):
            break
        columns, part = [*columns, parts[finer]], finer
    return columns


def _unnamed_part(table: Table, column: int, coarser: str, free: list[int]) -> str | None:
    part = next((name for name in _FINER[coarser] if name in _RANGES), None)
    if part is None or column not in free or column == len(table.names) - 1:
        return None
    low, high = _RANGES[part]
    fits = all(cell.isdecimal() and low <= int(cell) <= high for cell in table.samples[column] if len(cell) < 9)
    return part if fits else None


def _written_dates(table: Table, free: list[int]) -> list[int]:
    def is_dates(sample: list[str]) -> bool:
        return share(sample, {Kind.DATE}) > 0.2 and share(sample, {Kind.DATE, Kind.YEAR}) >= 0.5

    dated = [column for column in free if is_dates(table.samples[column])]
    if dated:
        variety = {column: len(set(table.samples[column])) for column in dated}
        best = next(column for column in dated if variety[column] >= 0.8 * max(variety.values()))
        columns = _refined(table, free, [best], "day")
        if variety[best] > 1 or len(columns) > 1 or not _named_parts(table, free):
            return columns if variety[best] > 1 or len(columns) > 1 else _named_time(table, free) or columns
    if len(table.names) > 3 and not any(table.headings[:3]):  # 5 Jan 2020, cut at its spaces
        joined = [" ".join(cells) for cells in zip(*table.samples[:3], strict=True)]
        if share(joined, {Kind.DATE}) > 0.8 and "month" in (part_in(table, 0), part_in(table, 1)):
            return [0, 1, 2]
    return []


def _named_parts(table: Table, free: list[int]) -> list[int]:
    years = [column for column in free if part_in(table, column) == "year"]
    columns = _refined(table, free, years[:1], "year") if years else []
    return columns if len(columns) > 1 or (columns and len(set(table.samples[columns[0]])) > 1) else []


def _named_time(table: Table, free: list[int]) -> list[int]:
    for column in free:
        sample, heading = table.samples[column], table.headings[column]
        if share(sample, {Kind.CLOCK}) > 0.8:
            return [column]
        if names_time(heading) and share(sample, NUMERIC) > 0.5:
            is_calendar = bool({"date", "datum", "timestamp", "year"}.intersection(words(heading)[-1:]))
            loosely_named = column > 1 and len(words(heading)) > 1
            if _in_order(_steps(table, column)) >= (1 if loosely_named else 0.75) or (is_calendar and column == 0):
                return _refined(table, free, [column], "day") if is_calendar else [column]
    return []


def _unnamed_time(table: Table, free: list[int]) -> list[int]:
    """Years, or numbers that count up or down, at the left of the table."""
    numeric = [column for column in numeric_columns(table) if column in free]
    for column in numeric[:2]:
        sample, steps = table.samples[column], _steps(table, column)
        if share([cell[:4] for cell in sample], {Kind.YEAR}) > 0.9 and len(steps):
            consecutive = np.ptp(_numbers(table, column)) == len(set(sample)) - 1 > 4
            if (_in_order(steps) > 0.9 and np.median(np.abs(steps)) <= 10) or consecutive:
                return _refined(table, free, [column], "year")
    if not numeric or numeric[0] > next(column for column, sample in enumerate(table.samples) if any(sample)):
        return []
    steps, found = _steps(table, numeric[0]), words(table.headings[numeric[0]])
    unnamed = set(found) <= COUNTER_WORDS and (not found or steps.min(initial=1) > 0)
    ordered = _in_order(steps) == 1 and steps.all()
    return numeric[:1] if (ordered and unnamed) or (len(steps) > 3 and _is_counter(steps)) else []
