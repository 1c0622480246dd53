"""A visitor's marks. Each file has its own, which are still there after a look at another file."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from cpdash import marks
from cpdash.answers.one_change.settings import Adjustments
from cpdash.formatting import count
from cpdash.marks import Entry
from cpdash.series import Series
from cpdash.text import markdown_safe
from cpdash.ui.in_force import InForce
from cpdash.ui.offers import offer
from cpdash.ui.source import Picker, Source
from cpdash.ui.workspace import Lifetime, Slot

MOST_UNDONE = 100  # edits


@dataclass(frozen=True)
class _Marks:
    file_name: str
    entries: tuple[Entry, ...] = ()
    earlier: tuple[tuple[Entry, ...], ...] = ()
    """The entries before each edit, the latest last."""


_BY_FILE = Slot[dict[str, _Marks]]("marks_by_file", {}, Lifetime.VISIT)
_IN_VIEW = Slot[tuple[str, str]]("marked_file", ("", ""), Lifetime.VISIT)
_SELECTED = Slot[int | None]("selected_mark", None, Lifetime.SERIES)


def follow(picker: Picker) -> None:
    """Say which file is in view. Call it before any mark is drawn."""
    source = picker.source
    if document := source.document if source else picker.document:
        _IN_VIEW.set((document.digest, document.name))
    elif source:
        _IN_VIEW.set((source.key, source.name))


def _own() -> _Marks:
    key, name = _IN_VIEW.get()
    return _BY_FILE.get().get(key, _Marks(name))


def _keep(own: _Marks) -> None:
    """The file that was marked last comes last."""
    key, _ = _IN_VIEW.get()
    _BY_FILE.set({other: each for other, each in _BY_FILE.get().items() if other != key} | {key: own})


def entries() -> tuple[Entry, ...]:
    return _own().entries


def selected() -> int | None:
    """The number of the entry that the label box and Delete act on."""
    return _SELECTED.get()


def select(number: int | None) -> None:
    _SELECTED.set(number)


def _edit(edited: Sequence[Entry]) -> None:
    own = _own()
    if tuple(edited) != own.entries:
        _keep(replace(own, entries=tuple(edited), earlier=(*own.earlier, own.entries)[-MOST_UNDONE:]))


def add(*new: Entry) -> None:
    """Those that are there already are not added again. A lone one is selected."""
    _edit([*entries(), *(entry for entry in dict.fromkeys(new) if entry not in entries())])
    select(entries().index(new[0]) if len(new) == 1 else None)


def amend(number: int, **fields: Any) -> None:
    _edit([replace(each, **fields) if place == number else each for place, each in enumerate(entries())])


def delete(number: int) -> None:
    _edit([each for place, each in enumerate(entries()) if place != number])
    select(None)


def can_undo() -> bool:
    return bool(_own().earlier)


def undo() -> None:
    if (own := _own()).earlier:
        _keep(replace(own, entries=own.earlier[-1], earlier=own.earlier[:-1]))
    select(None)


def series_name(source: Source) -> str:
    """For a new entry. Where the file holds one series, none is needed."""
    return marks.name_of(source.series) if source.reading and source.reading.journal.several else ""


def applied(source: Source, window: Adjustments) -> tuple[Source, Series]:
    """The source with the marks' warnings and a key that follows them, and its marked rows in the window."""
    whole, start, stop = source.series, window.start, window.stop or len(source.series)
    try:
        marked = marks.with_marks(whole, entries())
        if marked.ignored:
            start, stop = (int((~marked.ignored.rows[:row]).sum()) for row in (start, stop))
        if start == stop:
            raise ValueError("The marks ignore every value in this range.")
    except ValueError as error:
        marked = replace(whole, warnings=(*whole.warnings, f"{error} They were not used."))
        start, stop = window.start, window.stop or len(whole)
    warned = replace(whole, warnings=marked.warnings)
    return replace(source, key=f"{source.key}{hash(entries())}", series=warned), marked.window(start, stop)


def _for(series: Series | None) -> list[Entry]:
    return [entry for entry in entries() if series is None or marks.is_for(entry, series)]


def in_force(series: Series | None) -> list[InForce]:
    """Of the marks for that series, or for any. Clearing them leaves the other series' alone."""
    own = _for(series)

    def clear_own() -> None:
        _edit([entry for entry in entries() if entry not in own])
        select(None)

    return [InForce("marks", count(len(own), "mark"), clear_own)] * bool(own)


def undo_clearing() -> Callable[[], None] | None:
    """For the row of settings, where one click can take all the marks away."""
    own = _own()
    return undo if own.earlier and len(own.earlier[-1]) > len(own.entries) else None


def note_unused(series: Series) -> None:
    if _for(series):
        st.caption("The test for one change does not use your marks. The other views do.")


def offer_earlier(series: Series) -> None:
    """The marks of the file that was marked last, if any of them fits, as they do in next week's export."""
    key, _ = _IN_VIEW.get()
    others = [each for other, each in _BY_FILE.get().items() if other != key and each.entries]
    if _own().earlier or not others or not any(_fits(series, entry) for entry in others[-1].entries):
        return
    last = others[-1]
    text = f"You made {count(len(last.entries), 'mark')} on {markdown_safe(last.file_name)}."
    offer("marks", text, "Use here too", lambda: add(*last.entries))


def _fits(series: Series, entry: Entry) -> bool:
    with suppress(ValueError):
        return marks.is_for(entry, series) and bool(marks.placed(series, entry))
    return False
