"""What a column's heading and a sample of its cells say about it."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cpdash.reading.cells import (
    ABSENT,
    NUMERIC,
    Cells,
    Convention,
    Floats,
    Kind,
    Words,
    are_hour_ranges,
    kind_of,
    mark_shown,
    month_number,
    names_codes,
    names_instant,
    names_time,
    parse_dates,
    parse_numbers,
    part_of_date,
    range_starts,
    share,
    unix_scale,
    words,
)
from cpdash.reading.journal import Rows, for_shell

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
YES, NO = {"true", "t", "yes", "y", "1", "1.0", "x"}, {"false", "f", "no", "n", "0", "0.0"}
_MOST_STRAYS = 0.05
"""Few enough that a measurement with decimals is not taken for whole numbers."""
_CODE = re.compile(r"-?\d+(\.0)?")
_HASH = re.compile(r"[0-9a-f]{6,64}", re.IGNORECASE)
_VERSION = re.compile(r"(0|[1-9]\d{0,2})(\.(0|[1-9]\d{0,2}))+")  # a date would have 05, or 2024
_WHOLE = re.compile(r"(\d{1,4})(\.0|\*| ?p)?")


@dataclass(frozen=True, eq=False)
class Column:
    position: int
    name: str
    heading: str
    previous_heading: str
    sample: list[str]
    sample_rows: Rows
    has_hour_ranges: bool = False
    """If so, the sample holds their starts."""

    @classmethod
    def of(cls, position: int, name: str, heading: str, previous: str, cells: Cells, rows: Rows) -> Self:
        sample = cells.to_pylist()
        if has_ranges := are_hour_ranges(sample, heading):
            sample = range_starts(cells).to_pylist()
        return cls(position, name, heading, previous, sample, rows, has_ranges)

    def share(self, *kinds: Kind) -> float:
        """Among the cells that hold something."""
        return sum(map(self._kinds.count, kinds)) / max(len(self.present), 1)

    @cached_property
    def _kinds(self) -> list[Kind]:
        return list(map(kind_of, self.sample))

    @property
    def words(self) -> tuple[str, ...]:
        return words(self.heading)

    def mentions(self, vocabulary: frozenset[str]) -> bool:
        return not vocabulary.isdisjoint(self.words)

    @cached_property
    def present(self) -> list[str]:
        return [cell for cell, kind in zip(self.sample, self._kinds, strict=True) if kind not in ABSENT]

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
    def is_sparse(self) -> bool:
        """An unnamed column that is partly filled is more often notes beside the data."""
        return len(self.present) < len(self.sample) * (0.25 if self.heading else 0.6)

    @cached_property
    def is_identifier(self) -> bool:
        """Whole numbers that name a station, a sensor or a type of record."""
        return names_codes(self.heading) and self.could_be_codes

    @cached_property
    def has_hashes(self) -> bool:
        """Commits, of which some look like numbers or dates: 12345678, 1234e567, 20240101."""
        cells = list(filter(None, self.sample))
        if not cells or not all(map(_HASH.fullmatch, cells)):
            return False
        has_letters = not all(map(str.isdecimal, cells))
        return has_letters and (self._is_headed(Words.HASH) or self.share(Kind.TEXT) > 0.5)

    @cached_property
    def has_versions(self) -> bool:
        """Such as 1.10, which comes after 1.9, and 1.2.3, which is no date."""
        dotted = map(_VERSION.fullmatch, self.present)
        return self._is_headed(Words.VERSION) and sum(map(bool, dotted)) > len(self.present) / 2

    @cached_property
    def counts_runs(self) -> bool:
        """As "run" and "iteration no" do, where each commit is measured several times."""
        return self._is_headed(Words.REPEAT) and self.could_be_codes

    def _is_headed(self, words: frozenset[str]) -> bool:
        return self.mentions(words) and set(self.words) <= words | Words.BESIDE_A_ROW_NAME

    @cached_property
    def could_be_codes(self) -> bool:
        """Whole numbers that come again and again. A stray word or a mistyped cell is let pass."""
        strays = sum(not _CODE.fullmatch(cell) for cell in self.present)
        return self.variety <= len(self.present) / 2 and strays <= _MOST_STRAYS * len(self.present)

    @cached_property
    def is_flag(self) -> bool:
        """A verdict on each row, in a few words or codes. The scores of "Sleep quality" keep moving."""
        ends, labels = {*self.words[:1], *self.words[-1:]}, {cell.lower() for cell in self.present}
        if labels <= YES | NO:
            return self.mentions(Words.FLAG | Words.GOOD | Words.BAD)
        if not self.is_numeric:
            return bool(ends & (Words.FLAG | Words.GOOD | Words.BAD) or labels & {"invalid", "not valid"})
        changes = sum(a != b for a, b in pairwise(self.present))
        is_steady = self.variety <= 3 or 2 * changes < len(self.present)
        return bool(ends & Words.FLAG) and is_steady and all(map(_CODE.fullmatch, labels))

    def where_flag(self, label: str) -> str:
        """The flag that keeps the rows with this label, ready for the shell."""
        name = self.position + 1 if re.search("=|^-", self.name) else self.name
        return f"--where {for_shell(f'{name}={label}')}"

    def says_invalid(self, label: str) -> bool:
        """Whether this label of a flag condemns its row: "sensor error", "not valid", or 0 under "valid"."""
        if label.lower() in YES | NO:
            return self.mentions(Words.GOOD if label.lower() in NO else Words.BAD)
        found = set(words(label))
        return bool(found & (Words.GOOD if found & {"no", "not"} else Words.BAD))

    @cached_property
    def numbers(self) -> Floats:
        """One for each sampled row, or NaN. A clock's are its microseconds."""
        cells = pa.array(self.sample, pa.string())
        if self.part == "clock":
            clocks = pc.if_else([kind is Kind.CLOCK for kind in self._kinds], cells, "")
            since = parse_dates(clocks, None).values - np.datetime64(0, "us")
            return np.asarray(since / np.timedelta64(1, "us"))
        return self.rough_numbers(cells)

    def rough_numbers(self, cells: pa.Array) -> Floats:
        """Enough for a guess: the decimal mark raises no question, and no difference overflows."""
        return parse_numbers(cells, Convention(mark_shown(self.sample) or ".")).values.clip(-1e300, 1e300)

    @cached_property
    def steps(self) -> Floats:
        """The change a row, between sampled rows."""
        known = np.isfinite(self.numbers)
        return np.asarray(np.diff(self.numbers[known]) / np.diff(self.sample_rows[known]))

    @cached_property
    def drift(self) -> float:
        """Near 1 if the numbers are in order but for a few neighbours: the size of their rank correlation."""
        ranks = np.argsort(np.argsort(self.numbers[np.isfinite(self.numbers)], kind="stable"))
        if len(ranks) < 5 or not self.steps.any():
            return float(self.order == 1)
        return float(abs(np.corrcoef(ranks, np.arange(len(ranks)))[0, 1]))

    @cached_property
    def has_unix_times(self) -> bool:
        """A population, or a timing in nanoseconds, is of the same size: so the heading must agree."""
        is_named = names_instant(self.heading)
        may_be_named = not self.heading or names_time(self.heading) or self.mentions(Words.STAMP)
        if not self.is_numeric or not (is_named or may_be_named):
            return False
        numbers = self.numbers[np.isfinite(self.numbers)]
        if unix_scale(numbers) is None or self.words[-1:] == ("id",):
            return False
        spread = np.ptp(numbers) / np.abs(numbers).max()
        return bool(is_named or (0 < spread < 0.05 and self.drift > 0.7) or (self.heading and spread < 0.005))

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
        return step if np.isclose(self.steps, step, rtol=0.02, atol=0).mean() > 0.8 else 0

    @cached_property
    def part(self) -> str | None:
        """The part of a date that the column holds, by its cells or else its heading."""
        most = 0.7 * len(self.present)
        if self.share(Kind.CLOCK) > 0.7:
            return "clock"
        texts = Counter(self.present if self.share(Kind.TEXT) > 0.7 else ()).items()
        if sum(n for cell, n in texts if month_number(cell) or re.fullmatch(r"M\d\d", cell)) > most:
            return "month"
        if sum(n for cell, n in texts if re.fullmatch(r"[QT]0?\d|\d\. Quartal", cell)) > most:
            return "quarter"
        named = part_of_date(self.heading)  # "mm" may be months, minutes or rainfall
        if named == "month" and part_of_date(self.previous_heading) == "hour":
            named = "minute"
        return named if named and self.could_be(named) else None

    def could_be(self, part: str) -> bool:
        low, high = _RANGES[part]
        numbers = (int(match[1]) for cell in self.present if (match := _WHOLE.fullmatch(cell)))
        return sum(low <= number <= high for number in numbers) > 0.85 * len(self.present)
