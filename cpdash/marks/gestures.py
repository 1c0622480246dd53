"""What a click or a drag on the chart does to the marks. Places are given as rows of the series."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from cpcore.changes import MarkKind
from cpdash.marks.dates import with_iso_dates
from cpdash.marks.file import Entry
from cpdash.marks.placing import entry_at, is_for, placed
from cpdash.series import Series


class Gesture(NamedTuple):
    pressed: int
    released: int
    near: range
    """The rows within a fingertip of the press."""


class Grip(NamedTuple):
    number: int
    """Of the entry that was pressed."""
    first: int
    last: int


def _grips(series: Series, entries: Sequence[Entry], near: range) -> list[Grip]:
    """A stretch is held anywhere, but a change only by its lines, so that others can go between them."""
    grips = []
    for number, entry in enumerate(with_iso_dates(entries) if series.has_dates else entries):
        with suppress(ValueError):
            first, stop = series.rows_of(mark := placed(series, entry))
            last = first if mark.last is None else stop - 1
            overlaps = first < near.stop and near.start <= last
            is_held = first in near or last in near or (overlaps and entry.kind != "change")
            if is_held and first < stop and is_for(entry, series):
                grips.append(Grip(number, first, last))
    return grips


def grip(series: Series, entries: Sequence[Entry], gesture: Gesture) -> Grip | None:
    """The narrowest of the marks that were pressed, if there is any."""

    def width_and_distance(held: Grip) -> tuple[int, int]:
        return held.last - held.first, abs(held.first - gesture.pressed)

    return min(_grips(series, entries, gesture.near), key=width_and_distance, default=None)


def moved(series: Series, kind: MarkKind, held: Grip, gesture: Gesture) -> Entry:
    """Where the mark now is. A drag by one end moves that end, and any other moves the whole mark."""
    by_first, by_last = held.first in gesture.near, held.last in gesture.near
    if by_first != by_last:
        first, last = sorted((gesture.released, held.last if by_first else held.first))
        return entry_at(series, kind, first, last)
    least, most = _earliest(kind, held.first, held.last) - held.first, len(series) - 1 - held.last
    shift = min(max(gesture.released - gesture.pressed, least), most)
    return entry_at(series, kind, held.first + shift, held.last + shift)


def drawn(series: Series, kind: MarkKind, gesture: Gesture, name: str) -> Entry:
    """A new mark on the rows that the gesture covered."""
    first, last = sorted((gesture.pressed, gesture.released))
    first = min(max(first, _earliest(kind, first, last)), len(series) - 1)
    return entry_at(series, kind, first, max(first, last), name=name)


def _earliest(kind: MarkKind, first: int, last: int) -> int:
    """A change that lasts needs a row before it."""
    return int(kind == "change" and first == last)
