"""What a column's heading and a sample of its cells say about it."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from cpdash.reading.cells import (
    ABSENT,
    NUMERIC,
    Convention,
    Floats,
    Kind,
    kind_of,
    mark_shown,
    month_number,
    parse_numbers,
    part_of_date,
    share,
    words,
)
from cpdash.reading.journal import Rows

_RANGES = {
    "year": (0, 9999),
    "quarter": (1, 4),
    "month": (1, 12),
    "week": (1, 53),
    "day_of_year": (1, 366),
    "day": (1, 366),
    "hour": (0, 24),
    "minute": (0, 59),
    "second": (0, 60),
}
_WHOLE = re.compile(r"(\d{1,4})(\.0|\*| ?p)?")


@dataclass(frozen=True, eq=False)
class Column:
    position: int
    name: str
    heading: str
    previous_heading: str
    sample: list[str]
    sample_rows: Rows

    def share(self, *kinds: Kind) -> float:
        return share(self.sample, set(kinds))

    @property
    def words(self) -> tuple[str, ...]:
        return words(self.heading)

    @cached_property
    def present(self) -> list[str]:
        return [cell for cell in self.sample if kind_of(cell) not in ABSENT]

    @cached_property
    def variety(self) -> int:
        return len(set(self.present))

    @cached_property
    def is_numeric(self) -> bool:
        return self.share(*NUMERIC) >= 0.5

    @cached_property
    def has_years(self) -> bool:
        """Whole, decimal, or the start of a date without separators."""
        starts = [cell[:4] for cell in self.present if kind_of(cell) in NUMERIC]
        return self.is_numeric and share(starts, {Kind.YEAR}) > 0.9

    @cached_property
    def steps(self) -> Floats:
        """The change a row, between sampled rows."""
        cells = pa.array(self.sample, pa.string())
        numbers = parse_numbers(cells, Convention(mark_shown(self.sample) or ".")).values.clip(-1e300, 1e300)
        known = np.isfinite(numbers)
        return np.asarray(np.diff(numbers[known]) / np.diff(self.sample_rows[known]))

    @cached_property
    def order(self) -> float:
        """The share of steps that don't go against the main direction; 0 for a constant."""
        return float(max((self.steps >= 0).mean(), (self.steps <= 0).mean())) if self.steps.any() else 0

    @cached_property
    def steady_step(self) -> float:
        """What the column counts by, or 0 if it doesn't count."""
        if self.order < 1 or not self.steps.all():
            return 0
        step = float(np.median(self.steps))
        return step if np.isclose(self.steps, step, atol=0).mean() > 0.8 else 0

    @cached_property
    def part(self) -> str | None:
        """The part of a date that the column holds, by its cells or else its heading."""
        most = 0.7 * len(self.present)
        if self.share(Kind.CLOCK) > 0.7:
            return "clock"
        if sum(bool(month_number(cell) or re.fullmatch(r"M\d\d", cell)) for cell in self.present) > most:
            return "month"
        if sum(bool(re.fullmatch(r"[QT]0?\d|\d\. Quartal", cell)) for cell in self.present) > most:
            return "quarter"
        named = part_of_date(self.heading)  # "mm" may be months, minutes or rainfall
        if named == "month" and part_of_date(self.previous_heading) == "hour":
            named = "minute"
        return named if named and self.could_be(named) else None

    def could_be(self, part: str) -> bool:
        low, high = _RANGES[part]
        numbers = (int(match[1]) for cell in self.present if (match := _WHOLE.fullmatch(cell)))
        return sum(low <= number <= high for number in numbers) > 0.85 * len(self.present)
