"""Columns, rows and sheets by name or by position."""

from collections import Counter
from collections.abc import Iterable, Sequence

from cpdash.reading.errors import ReadError
from cpdash.reading.journal import listing, plain, quote


def distinct_names(headings: Iterable[str], noun: str) -> tuple[str, ...]:
    names: dict[str, None] = {}
    repeats: Counter[str] = Counter()
    for position, heading in enumerate(headings, 1):
        name = stem = " ".join(heading.split()) or f"{noun} {position}"
        while name in names:
            repeats[stem] += 1
            name = f"{stem} ({repeats[stem] + 1})"
        names[name] = None
    return tuple(names)


def position_of(wanted: str | int, names: Sequence[str]) -> int | None:
    """By name, then by name in any case, then by 1-based position."""
    text = " ".join(str(wanted).split())
    if isinstance(wanted, str):
        for fold in (str, str.casefold, plain):
            if fold(text) in (folded := list(map(fold, names))):
                return folded.index(fold(text))
    return int(text) - 1 if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= len(names) else None


def locate(wanted: str | int, names: Sequence[str], noun: str, flag: str) -> int:
    position = position_of(wanted, names)
    if position is None:
        raise ReadError(
            f"There is no {noun} {quote(str(wanted))}: the data have {listing(names, 12)}. "
            f"Use --{flag} with a name or a position from 1 to {len(names)}."
        )
    return position
