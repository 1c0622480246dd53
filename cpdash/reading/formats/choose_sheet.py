"""Tell the sheet of data from covers, notes and contents pages."""

import re
from collections.abc import Callable, Sequence
from itertools import compress, pairwise

from cpdash.reading.cells import DATA, Kind, kind_of

SAMPLE = 100
"""The rows and columns that a sheet is judged by, and the count of numbers that is plenty."""
_FRONT_MATTER = re.compile(
    r"index|(table of )?contents?|toc|cover|notes?|read ?me|about|info(rmation)?|meta ?data|definitions"
    r"|inhalt(sverzeichnis)?|sommaire|[ií]ndice|目次",
    re.I,
)


def sheet_with_data(names: Sequence[str], top_rows: Callable[[str], list[list[str]]]) -> str:
    """The first with a fair share of the numbers."""
    amounts, timed, wordy = {}, set(), set()
    for name in names:
        rows = top_rows(name)
        counts = [sum(kind_of(cell) in DATA for cell in row) for row in rows]
        numbers, numeric_rows = sum(counts), list(compress(rows, counts))
        # A contents page may give each series dates and counts, but it describes each one too.
        texts = {cell for row in numeric_rows for cell in row if kind_of(cell) is Kind.TEXT}
        if len(texts) > len(numeric_rows) / 2:
            wordy.add(name)
        is_front_matter = name in wordy and _FRONT_MATTER.fullmatch(name.strip())
        amounts[name] = min(numbers, 1 if is_front_matter else SAMPLE)
        if not is_front_matter and any(map(_is_time_axis, [*zip(*rows, strict=True), *rows[:20]])):
            timed.add(name)
        leads = sum(amount >= amounts[name] / 2 for amount in amounts.values()) == 1
        if amounts[name] >= (SAMPLE / 2 if leads else SAMPLE) and (name in timed or name not in wordy):
            break
    if timed:
        amounts = {name: amount for name, amount in amounts.items() if name not in wordy - timed}
    return next(name for name, amount in amounts.items() if amount >= max(amounts.values()) / 2)


def _is_time_axis(cells: Sequence[str]) -> bool:
    """Dates or years that mostly change from one cell to the next, and mostly one way."""
    times = [cell for cell in cells if kind_of(cell) in (Kind.DATE, Kind.YEAR)]
    steps = [a < b for a, b in pairwise(times) if a != b]
    if len(set(times)) < 3 or len(steps) < len(times) / 4:
        return False
    is_one_way = max(steps.count(True), steps.count(False)) > 0.7 * len(steps)
    return is_one_way or len(set(times)) > 0.8 * len(times) > 4
