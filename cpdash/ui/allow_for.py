"""The one control for what else the visitor knows: drivers, controls and holidays. And offers to use it."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from cpdash import countries
from cpdash.answers.known import words
from cpdash.answers.known.hints import Hint, hint
from cpdash.formatting import count, listing
from cpdash.reading import ReadOptions
from cpdash.reading.journal import Choice
from cpdash.reading.options import ALL
from cpdash.series import NO_HOLIDAYS, Series
from cpdash.ui.in_force import InForce
from cpdash.ui.offers import offer
from cpdash.ui.source import Source
from cpdash.ui.source_controls import wiring
from cpdash.ui.source_state import Document
from cpdash.ui.workspace import Lifetime, Slot

WIDTH = 320
ALL_OTHERS = "All the other series"
ACCEPT = {"drivers": "Allow for it", "controls": "Compare with them", "holidays": "Allow for them"}

_HINT = Slot[tuple[Hashable, Hint | None]]("hint", (None, None), Lifetime.SERIES)


def control(document: Document, all_series: bool) -> None:
    """Drawn only where the file leaves something to choose."""
    reading = document.reading
    options, choices = reading.options, reading.journal.choices
    drivers = _names(choices.get("driver"), options.drivers)
    others = _names(None if all_series else choices.get("control"), options.controls)
    has_others = bool(others) or (all_series and reading.journal.several)
    has_dates = bool(options.holidays) or all_series or bool(reading.series and reading.series.has_dates)
    if not (drivers or has_others or has_dates):
        return
    box = st.popover("Allow for…", icon=":material/tune:", key="allow_for", on_change="rerun")
    if not box.open:
        return
    with box, st.container(width=WIDTH):
        if drivers:
            caveat = f"Numbers, flags or labels that the series answers to. {words.MOVED_BY_CHANGE}"
            _several(document, "drivers", "Other columns", drivers, caveat)
        if has_others:
            caveat = "They should share its ups and downs, but not the change in question."
            _several(
                document, "controls", "Compare with other series", list(dict.fromkeys([ALL, *others])), caveat
            )
        if has_dates:
            _holidays(document)


def _names(choice: Choice | None, chosen: Sequence[str | int]) -> list[str | int]:
    return list(dict.fromkeys([*(choice.among if choice else ()), *chosen]))


def _several(document: Document, option: str, label: str, names: list[Any], caveat: str) -> None:
    st.multiselect(
        label,
        names,
        list(getattr(document.reading.options, option)),
        format_func=lambda name: ALL_OTHERS if name == ALL else str(name),
        placeholder="None",
        **wiring(document, option, tuple),
    )
    st.caption(caveat)


def _holidays(document: Document) -> None:
    chosen = document.reading.options.holidays
    menu = {"": "Learn them from the dates", NO_HOLIDAYS: "None"} | countries.all_countries()
    menu.setdefault(chosen, chosen)
    st.selectbox(
        "Holidays", list(menu), list(menu).index(chosen), menu.__getitem__, **wiring(document, "holidays")
    )


def in_force(document: Document | None, options: ReadOptions) -> list[InForce]:
    if document is None:
        return []

    def clear(option: str) -> Callable[[], None]:
        return lambda: document.read(replace(options, **{option: getattr(ReadOptions, option)}))

    def named(names: Sequence[str | int], noun: str) -> str:
        return (
            listing(list(map(words.name, names)))
            if len(names) < words.MOST_NAMED
            else count(len(names), noun)
        )

    controls = ALL_OTHERS.lower() if ALL in options.controls else named(options.controls, "control")
    holidays = options.holidays and (
        NO_HOLIDAYS if options.holidays == NO_HOLIDAYS else countries.name_of(options.holidays)
    )
    texts = {
        "drivers": f"Allowing for {named(options.drivers, 'column')}",
        "controls": f"Compared with {controls}",
        "holidays": f"Holidays: {holidays}",
    }
    return [
        InForce(option, text, clear(option)) for option, text in texts.items() if getattr(options, option)
    ]


def unused(series: Series) -> tuple[str, ...]:
    """For the single test: a warning, if the visitor has said more than it can use."""
    given = {
        "other columns": series.drivers,
        "other series": series.controls,
        "holidays": words.country(series),
    }
    if not (names := [name for name, is_given in given.items() if is_given]):
        return ()
    return (f"This view does not allow for the {listing(names)} that you chose. The other views do.",)


def offer_hint(source: Source, series: Series) -> None:
    """At most one, from the `series`, which is the part of the source's that may be learned from."""
    if not (document := source.document):
        return
    key = (source.key, len(series), series.label(0))
    if _HINT.get()[0] != key:
        _HINT.set((key, hint(series)))
    if found := _HINT.get()[1]:
        value = found.value if found.option == "holidays" else (found.value,)
        offer(found.option, found.text, ACCEPT[found.option], lambda: document.choose(found.option, value))
