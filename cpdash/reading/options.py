"""What a person can say about a file. Whatever is left unsaid is worked out from the file."""

from dataclasses import dataclass, fields
from typing import Literal

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal[".", ","]
Censored = Literal["skip", "zero", "half", "limit"]
Period = Literal["hour", "day", "week", "month", "quarter", "year"]
Combine = Literal["count", "sum", "mean", "median"]
Fate = Literal["keep", "skip"]
Gaps = Literal["zero", "missing"]

ALL = "*"
"""As a value in `where`: keep the rows of every label together. In `controls`: all the other series."""
NONE = "none"
"""As `time`: number the rows. In `missing`: no number is a code for a missing value."""
FREQUENCY = "frequency"
"""What `where` calls the length of period, when one time column mixes years, quarters and months."""


@dataclass(frozen=True, repr=False)
class ReadOptions:
    column: str | int | None = None
    """The values. Like `time`, `sheet` and `row`, a name or a 1-based position."""
    time: str | int | None = None
    """One column, several joined by commas ("year,month"), or "none"."""
    sheet: str | int | None = None
    row: str | int | None = None
    """The series to take from a table that has its times across the top."""
    where: tuple[tuple[str, str], ...] = ()
    """(column, value) pairs that pick one series out of a long table."""
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    separator: str | None = None
    """One character, or "tab", "space" or "none"."""
    header: int | None = None
    """The line that holds the column names; 0 when there is none."""
    missing: tuple[str, ...] = ()
    """Codes for a missing value, such as "-999". Giving any, or "none", turns off their detection."""
    censored: Censored = "skip"
    """What becomes of "<1": left out, 0, 0.5 or 1."""
    member: str | int | None = None
    """The file to take from a zip archive."""
    per: Period | None = None
    """Make one value of all the rows in each such period."""
    combine: Combine | None = None
    """How, with `per`. By default the mean, or a count if there is no column of values."""
    out_of: str | int | None = None
    """The denominators that make the values a rate, as visits do orders."""
    increments: bool = False
    """Read a running total as what it gained at each step."""
    unfinished: Fate | None = None
    """What becomes of the last period. By default it is left out if it holds the present moment."""
    future_zeros: Fate = "skip"
    """What becomes of zeros that are dated in the future."""
    gaps: Gaps | None = None
    """What a period with no row is. By default 0 among small counts that have no zero, and else missing."""
    drivers: tuple[str | int, ...] = ()
    """Columns to allow for, such as the weather."""
    controls: tuple[str, ...] = ()
    """Other series of the file to compare with; "*" takes them all."""
    holidays: str = ""
    """A country, by its code or its English name, or "none"."""

    def __repr__(self) -> str:
        chosen = (field.name for field in fields(self) if getattr(self, field.name) != field.default)
        return f"ReadOptions({', '.join(f'{name}={getattr(self, name)!r}' for name in chosen)})"
