"""The marks as rows of plain controls, for keyboards and phones, and their way to and from a file."""

from collections.abc import Sequence
from typing import Any, TypeVar

import streamlit as st

from cpcore.changes import MARK_KINDS
from cpdash import marks
from cpdash.answers.account import export, pictures, review, sizes
from cpdash.answers.account.study import Study
from cpdash.answers.phrases import when
from cpdash.formatting import count
from cpdash.marks import Entry
from cpdash.series import Series
from cpdash.ui import marks_state
from cpdash.ui.controls import showing
from cpdash.ui.source import Source
from cpdash.ui.workspace import Lifetime, Slot

T = TypeVar("T")

ROWS_IN_A_PAGE = 8
MOST_MEGABYTES = 1
WIDTHS = {"kind": 130, "start": 150, "end": 150, "label": 200}
NEEDS_START = "A mark needs a start. Type the first time that it affects."

_PROBLEM = Slot[str]("marks_problem", "", Lifetime.FILE)
_NEW = {field: Slot[Any](f"new_mark_{field}", "", Lifetime.FILE) for field in ("start", "end", "label")}
_NEW_KIND = Slot[Any]("new_mark_kind", MARK_KINDS[0], Lifetime.FILE)
_UPLOAD = Slot[Any]("marks_upload", None, Lifetime.FILE)


def show(source: Source, study: Study | None) -> None:
    with st.container(border=True, gap="xsmall", key="marks_table"):
        if study:
            _found(study, marks_state.series_name(source))
        st.markdown("**Your marks**")
        numbered = list(enumerate(marks_state.entries()))
        own = [(number, entry) for number, entry in numbered if marks.is_for(entry, source.series)]
        for number, entry in _page_of(own, "marks"):
            _row(number, entry)
        _new_row(source)
        if problem := _PROBLEM.get():
            st.error(problem)
            _PROBLEM.clear()
        if others := len(numbered) - len(own):
            st.caption(f"The marks file also keeps {count(others, 'mark')} for other series.")
        _file()


def _line(key: str) -> Any:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key)


def _page_of(rows: Sequence[T], noun: str) -> Sequence[T]:
    firsts = range(0, len(rows), ROWS_IN_A_PAGE)
    if len(firsts) <= 1:
        return rows
    first = st.selectbox(
        f"Which {noun}",
        firsts,
        format_func=lambda row: f"From number {row + 1:,}",
        key=f"page_of_{noun}",
        label_visibility="collapsed",
        width=200,
    )
    return rows[first : first + ROWS_IN_A_PAGE]


def _found(study: Study, name: str) -> None:
    if not (changes := review.found(study)):
        return
    st.markdown("**Changes that were found**")
    for change in _page_of(changes, "changes"):
        key = f"{change.kind}_{change.tau}"
        with _line(f"found_{key}"):
            date = when(study.series, sizes.first_row(change))
            size = pictures.size_in_brief(study, change, study.account.log)
            st.text(f"{date}: {export.KINDS[change.kind]}, {size}", width=290)
            for kind, verb in review.ANSWERS.items():
                entry = review.answer(study, change, kind, name)
                st.button(verb, f"{verb.lower()}_{key}", on_click=marks_state.add, args=(entry,))


def _cell(field: str, label: str, placeholder: str = "", **wiring: Any) -> None:
    options: dict[str, Any] = {"label_visibility": "collapsed", "width": WIDTHS[field], **wiring}
    if field == "kind":
        st.selectbox(label, MARK_KINDS, format_func=str.capitalize, **options)
    else:
        st.text_input(label, placeholder=placeholder, **options)


def _row(number: int, entry: Entry) -> None:
    def edit(field: str) -> None:
        value = st.session_state[f"mark_{number}_{field}"].strip()
        if field == "start" and not value:
            _PROBLEM.set(NEEDS_START)
        else:
            marks_state.amend(number, **{field: value})

    with _line(f"mark_row_{number}"):
        for field in WIDTHS:
            wiring = showing(f"mark_{number}_{field}", getattr(entry, field))
            label = f"{field.capitalize()} of mark {number + 1}"
            _cell(field, label, f"No {field}", on_change=edit, args=(field,), **wiring)
        st.button("Delete", f"delete_mark_{number}", on_click=marks_state.delete, args=(number,))


def _new_row(source: Source) -> None:
    def add() -> None:
        start, end, label = (slot.get().strip() for slot in _NEW.values())
        if not start:
            _PROBLEM.set(NEEDS_START)
            return
        marks_state.add(Entry(marks_state.series_name(source), start, end, _NEW_KIND.get(), label))
        for slot in _NEW.values():
            st.session_state[slot.key] = ""  # under the same key, so that the keyboard's focus stays

    hints = {"start": _example(source.series), "end": "End (optional)", "label": "Label"}
    with st.form("new_mark", border=False), _line("new_mark_row"):
        _cell("kind", "Kind of the new mark", **_NEW_KIND.control())
        for field, slot in _NEW.items():
            _cell(field, f"{field.capitalize()} of the new mark", hints[field], key=slot.key)
        st.form_submit_button("Add", key="add_mark", on_click=add)


def _example(series: Series) -> str:
    return f"e.g. {series.label(len(series) // 2)}"


def _file() -> None:
    def load() -> None:
        if file := _UPLOAD.get():
            try:
                marks_state.add(*marks.parse(file.getvalue()))
            except ValueError as error:
                _PROBLEM.set(str(error))
            _UPLOAD.clear()

    entries = marks_state.entries()
    st.caption("Marks last until you close or reload this page. Save them, to open with a later export.")
    with _line("marks_file"):
        st.download_button(
            "Save marks (CSV)",
            lambda: marks.as_csv(entries),
            "marks.csv",
            "text/csv",
            key="save_marks",
            on_click="ignore",
            disabled=not entries,
        )
        with st.popover("Open marks…", key="open_marks"):
            st.file_uploader("A marks file", key=_UPLOAD.key, on_change=load, max_upload_size=MOST_MEGABYTES)
