"""The controls that steer a reading. They show the reader's choices, and a change makes it read again.

A user's names appear only in select boxes and code spans, where they can't act as Markdown.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from cpdash.answers.known import words as known
from cpdash.reading import Question
from cpdash.reading.journal import Choice
from cpdash.reading.options import ALL, NONE
from cpdash.text import markdown_safe
from cpdash.ui.source_state import Document, without_flags

_AUTOMATIC = {None: "Automatic"}
_PICKERS = {
    "member": ("File", ":material/folder_zip:"),
    "sheet": ("Sheet", ":material/tab:"),
    "row": ("Row", ":material/table_rows:"),
    "column": ("Values", ":material/show_chart:"),
}
_MENUS: dict[str, tuple[str, dict[Any, str]]] = {
    "separator": (
        "Separator",
        _AUTOMATIC | {n: n.capitalize() for n in ("comma", "semicolon", "tab", "bar", "space", NONE)},
    ),
    "decimal": ("Decimal mark", _AUTOMATIC | {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
    "date_order": (
        "Date order",
        _AUTOMATIC | {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    ),
    "censored": (
        "A value such as <1",
        {"skip": "Leave out", "zero": "Zero", "half": "Half the limit", "limit": "The limit"},
    ),
    "increments": ("A running total", {False: "As written", True: "Its increments"}),
    "unfinished": ("The last period", _AUTOMATIC | {"keep": "Keep", "skip": "Leave out"}),
    "future_zeros": ("Zeros in the future", {"skip": "Leave out", "keep": "Keep"}),
    "gaps": ("A period with no row", _AUTOMATIC | {"zero": "Zero", "missing": "Missing"}),
    "encoding": (
        "Encoding",
        _AUTOMATIC
        | {"utf-8": "UTF-8", "utf-16": "UTF-16", "cp1252": "Western", "mac-roman": "Western (Mac)"}
        | {"cp1250": "Central European", "cp1251": "Cyrillic", "cp1253": "Greek", "cp1254": "Turkish"}
        | {"cp932": "Japanese", "gb18030": "Chinese", "big5": "Chinese (traditional)", "cp949": "Korean"},
    ),
}
_WIDTH = 170


def series_pickers(document: Document, all_series: bool = False) -> None:
    """Which file, sheet, row, values and denominators: each only where the file leaves a choice."""
    journal, options = document.reading.journal, document.reading.options
    question = document.reading.error if isinstance(document.reading.error, Question) else None
    if question and not all_series:
        answers = dict(question.answers)
        if question.option == "where":
            answers[(*options.where, (list(journal.filters)[-1], ALL))] = "All together"
        _select(document, question.option, "Your answer", answers, "", icon=":material/help:")
    for option, (label, icon) in _PICKERS.items():
        choice = journal.choices.get(option)
        if (
            choice
            and len({*choice.among, *choice.chosen}) > 1
            and not (question and question.option == option)
            and not (all_series and option in ("row", "column"))
        ):
            menu = {name: name for name in (*choice.among, *choice.chosen)}
            _select(document, option, label, menu, next(iter(choice.chosen), ""), icon=icon)
    _denominator_picker(document)

    for column, choice in journal.filters.items():
        if choice.chosen and not all_series:
            others = tuple(pair for pair in options.where if pair[0] != column)
            wheres = {(*others, (column, label)): label for label in choice.among}
            if "time" in journal.choices and column in journal.choices["time"].among:  # a real column
                wheres[(*others, (column, ALL))] = "(All)"
            chosen = (*others, (column, choice.chosen[0]))
            _select(document, "where", markdown_safe(column), wheres, chosen, icon=":material/filter_alt:")


def time_pickers(document: Document) -> None:
    """Which times and period, likewise."""
    journal, options = document.reading.journal, document.reading.options
    time = journal.choices.get("time")
    if time and len(time.among) > 1:
        current = ",".join(time.chosen) or NONE
        menu = {current: ", ".join(time.chosen)} | {name: name for name in time.among} | {NONE: "Row numbers"}
        if not time.chosen and (series := document.reading.series) and series.time_name:
            current, menu = "", {"": series.time_name} | menu  # the times come from the table's layout
        _select(document, "time", "Time", menu, current, icon=":material/schedule:")
    if options.per or journal.likely_period:
        _period_picker(document, icon=":material/date_range:")
    if options.per and (combine := journal.choices.get("combine")) and combine.among:
        menu = {name: name.capitalize() for name in combine.among}
        _select(document, "combine", "Combine by", menu, combine.chosen[0], icon=":material/functions:")


def _denominator_picker(document: Document) -> None:
    """It offers the column of values too: a file of visits and orders may well open on the visits."""
    choices, chosen = document.reading.journal.choices, document.reading.options.out_of
    others, values = choices.get("out_of", Choice(())).among, choices.get("column", Choice(())).chosen
    if others or chosen:
        names = (*values * (not chosen), *others, *filter(None, [chosen]))
        menu = {None: "not a rate" if chosen else "per…"} | {name: f"per {name}" for name in names}
        _select(document, "out_of", "Per", menu, chosen, icon=":material/percent:")


def _period_picker(document: Document, icon: str | None = None) -> None:
    journal, chosen = document.reading.journal, document.reading.options.per
    menu: dict[str | None, str] = {None: "Each row"}
    for period in (*journal.choices.get("per", Choice(())).among, *filter(None, [chosen])):
        menu[period] = f"Per {period}" + " (suggested)" * (period == journal.likely_period and not chosen)
    _select(document, "per", "Period", menu, chosen, icon=icon)


def refusal(document: Document, still_showing: str) -> None:
    error = document.reading.error
    cause = as_markdown(without_flags(str(error)))
    if isinstance(error, Question):
        st.warning(f"{cause} **Choose above.**")
        if column := error.driver:
            drivers = (*document.reading.options.drivers, column)
            label = f"They take turns in one series: allow for “{known.name(column)}”"
            st.button(label, key="accept_driver", on_click=lambda: document.choose("drivers", drivers))
        return
    st.error(f"{cause} Still showing {markdown_safe(still_showing)}.")
    if "Format" in document.reading.journal.facts or document.reading.options.encoding:
        with st.expander("Change how it is read"):
            overrides(document)


def as_markdown(message: str) -> str:
    """The reader puts a user's text in curly quotes. Any other part that could act is made inert too."""
    parts = re.split("“([^”]*)”", message)
    return "".join(
        markdown_safe(part) or "nothing" if index % 2 or re.search(r"[][<`*_$@\\]|//|www\.", part) else part
        for index, part in enumerate(parts)
    )


def overrides(document: Document) -> None:
    journal, options = document.reading.journal, document.reading.options
    time = journal.choices.get("time")
    with st.container(horizontal=True):
        for option, (label, menu) in _MENUS.items():
            _select(document, option, label, menu, getattr(options, option))
        if not (options.per or journal.likely_period) and journal.choices.get("per", Choice(())).among:
            _period_picker(document)
        st.number_input(
            "Header line",
            min_value=0,
            value=options.header,
            placeholder="Automatic",
            help="0 if there is no header.",
            width=_WIDTH,
            **wiring(document, "header"),
        )
        st.text_input(
            "Codes for missing",
            " ".join(options.missing),
            placeholder="Automatic",
            help=f"Such as -999, with spaces between several. Type {NONE} to keep every number.",
            width=_WIDTH,
            **wiring(document, "missing", lambda text: tuple(text.split())),
        )
        if time and len(time.among) > 2:
            st.multiselect(
                "Time from several columns",
                time.among,
                time.chosen,
                width=2 * _WIDTH,
                **wiring(
                    document,
                    "time",
                    lambda names: ",".join(str(time.among.index(n) + 1) for n in names) or NONE,
                ),
            )


def wiring(
    document: Document, option: str, convert: Callable[[Any], Any] = lambda value: value, name: str = ""
) -> dict[str, Any]:
    """A key of this reading's own, so that a control never shows a choice left over from another."""
    key = f"read_{option}_{name}_{document.reading.key}"
    return {"key": key, "on_change": lambda: document.choose(option, convert(st.session_state[key]))}


def _select(
    document: Document,
    option: str,
    label: str,
    menu: Mapping[Any, str],
    current: Any,
    icon: str | None = None,
) -> None:
    """With an icon, the control is one row high and its label is for screen readers."""
    values, labels = list(menu), list(menu.values())
    st.selectbox(
        label,
        range(len(values)),
        index=values.index(current) if current in values else None,
        format_func=lambda index: labels[index] or "(blank)",
        placeholder="Choose",
        icon=icon,
        label_visibility="collapsed" if icon else "visible",
        width="stretch" if icon else _WIDTH,
        **wiring(document, option, lambda index: current if index is None else values[index], label),
    )
