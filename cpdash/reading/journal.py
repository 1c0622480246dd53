"""The record of a reading: what was found, chosen and skipped. Each stage adds to it."""

import re
import shlex
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cpdash.formatting import count
from cpdash.reading.options import Period

Rows = NDArray[np.int64]


@dataclass(frozen=True)
class Choice:
    among: tuple[str, ...]
    chosen: tuple[str, ...] = ()
    are_series: bool = True
    """False for labels that sort the rows of one series, as flags do."""


@dataclass
class Journal:
    unit: str = "line"
    """What the file's positions are called: line, row, record, item or column."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """Those of the notes that could change the answer."""
    facts: dict[str, str] = field(default_factory=dict)
    """Findings too ordinary for a note, such as the separator."""
    skipped: list[tuple[str, Rows]] = field(default_factory=list)
    """Each reason for leaving something out, and where it applied."""
    choices: dict[str, Choice] = field(default_factory=dict)
    """By option: member, sheet, row, column, out_of, time, per, combine, driver and control."""
    filters: dict[str, Choice] = field(default_factory=dict)
    """By column, for a table of several series."""
    preview: dict[str, list[str]] = field(default_factory=dict)
    """The table's first rows as they were written, by column."""
    preview_lines: list[int] = field(default_factory=list)
    likely_period: Period | None = None
    """What to combine the rows by, when their times repeat or come at no regular step."""
    rows_skipped: int = 0
    """Rows of the series that had no usable time or value."""
    measures: tuple[str, ...] = ()
    """The columns that hold a series each, as against times and identifiers."""
    now: np.datetime64 = field(default_factory=lambda: np.datetime64("NaT", "us"))
    """When the file was read. `read` sets it, so that a child process goes by the same clock."""

    @property
    def several(self) -> bool:
        """Whether the file holds more than one series: in columns, in rows, or under labels."""
        labels = [choice.among for choice in self.filters.values() if choice.are_series]
        rows = self.choices.get("row", Choice(())).among
        return any(len(names) > 1 for names in (self.measures, rows, *labels))

    def fork(self) -> "Journal":
        """A copy, for one of several series to go on with."""
        return Journal(**{name: copy(entry) for name, entry in vars(self).items()})

    def note(self, text: str, *, weighty: bool = False) -> None:
        self.notes.append(text)
        if weighty:
            self.warnings.append(text)

    def warn(self, text: str) -> None:
        self.note(text, weighty=True)

    def skip(
        self, lines: Rows, reason: str, *, remedy: str = "", data: bool = True, weighty: bool = False
    ) -> None:
        """`data` is false for titles, footers and the like, which never belonged to the series."""
        if len(lines):
            noun = ("row" if self.unit == "line" else self.unit) if data else self.unit
            self.rows_skipped += data * len(lines)
            self.skipped.append((reason, lines))
            text = f"Skipped {count(len(lines), noun)} {reason} ({self.at(lines)}). {remedy}"
            self.note(text.strip(), weighty=weighty)

    def at(self, lines: Rows) -> str:
        return f"{self.unit}{'s' * bool(np.ptp(lines))} {spans(lines)}"


def spans(lines: Rows, limit: int = 4) -> str:
    """Line numbers in short: 1–4, 9, 12, …"""
    lines = np.sort(lines)
    breaks = np.flatnonzero(np.diff(lines) > 1)[:limit]
    firsts, lasts = lines[np.r_[0, breaks + 1]], lines[np.r_[breaks, -1]]
    runs = [str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts[:limit], lasts, strict=False)]
    return ", ".join(runs + ["…"] * (len(firsts) > limit))


def quote(text: str) -> str:
    """A user's text, short and printable enough for a one-line message."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    shown = shown.replace("“", '"').replace("”", '"')  # curly quotes mark where the user's text ends
    return f"“{shown}{'…' * (len(text) > 60)}”"


def listing(texts: Iterable[str], limit: int = 5) -> str:
    items: Sequence[str] = list(texts)
    more = f" and {len(items) - limit:,} more" if len(items) > limit else ""
    return ", ".join(map(quote, items[:limit])) + more


def for_shell(text: str) -> str:
    """A user's text as one word of a command. Double quotes, where they are safe, suit Windows too."""
    text = plain(text)
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'


def plain(text: str) -> str:
    """`text` as a one-line message can show it."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
