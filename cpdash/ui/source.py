"""The data picker: an example, an upload or a paste."""

from dataclasses import dataclass

import streamlit as st
from starlette.formparsers import MultiPartParser

from cpdash.examples import EXAMPLES, Example, load
from cpdash.reading import ReadOptions
from cpdash.series import Series
from cpdash.ui import source_controls, source_details
from cpdash.ui.source_state import Document, Reading, open_document
from cpdash.ui.source_style import apply_style

_EXAMPLE, _UPLOAD, _PASTE = "Example", "Upload", "Paste"

# Streamlit's web server would spool an upload of over 1 MB to a temporary file. Zero means never.
MultiPartParser.spool_max_size = 0


@dataclass(frozen=True)
class Source:
    series: Series
    key: str
    """Changes whenever the bytes or the way they are read change."""
    name: str
    """The file's name or the example's title, as plain text."""
    example: Example | None
    options: ReadOptions
    reading: Reading | None = None


def pick_source() -> Source:
    """Draw the picker. A file that is refused, or waits on a question, leaves the previous data in place."""
    apply_style()
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="source_picker"):
        kind = st.segmented_control(
            "Data",
            (_EXAMPLE, _UPLOAD, _PASTE),
            default=_EXAMPLE,
            required=True,
            key="source_kind",
            persist_state="session",
            label_visibility="collapsed",
        )
        slot = st.empty()  # keeps the drop zone in its place, so that a change of kind can't interrupt it
        if kind == _EXAMPLE:
            with slot:
                st.session_state["source_in_use"] = _example_source(_example_key())
        if kind == _PASTE:
            _paste_box()
        else:
            _drop_zone()
        if document := _document():
            source_controls.series_pickers(document)

    if document and document.reading.series:
        reading, series = document.reading, document.reading.series
        st.session_state["source_in_use"] = Source(
            series, reading.key, document.name, None, reading.options, reading
        )
    source: Source = st.session_state.get("source_in_use") or _example_source(next(iter(EXAMPLES)))
    if document and document.reading.error:
        source_controls.refusal(document, source.name)
    return source


def show_warnings(source: Source) -> None:
    """The reader's notes that could change the answer. `explain_reading` has the rest."""
    if source.series.warnings:
        with st.container(key="source_warnings", gap=None):
            for warning in source.series.warnings:
                st.markdown(f":material/warning: {source_controls.as_markdown(warning)}")


def explain_reading(source: Source) -> None:
    if source.example:
        st.caption(f"{source.example.story} Source: {source.example.citation}")
    elif source.reading:
        details = st.expander(source_details.summary(source.series), key="source_details", on_change="rerun")
        if details.open:
            with details:
                source_details.account(source.reading)
                if (document := _document()) and document.reading is source.reading:
                    source_controls.overrides(document)


def _document() -> Document | None:
    """The upload or the paste, whichever is chosen."""
    document: Document | None = st.session_state.get(f"document_{st.session_state['source_kind']}")
    return document


def _example_key() -> str:
    return st.selectbox(
        "Example",
        list(EXAMPLES),
        format_func=lambda key: EXAMPLES[key].title,
        key="example",
        bind="query-params",
        persist_state="session",
        label_visibility="collapsed",
        width=260,
    )


def _example_source(key: str) -> Source:
    return Source(load(key), f"example-{key}", EXAMPLES[key].title, EXAMPLES[key], ReadOptions())


def _drop_zone() -> None:
    def keep() -> None:  # the uploader forgets its file when the page changes
        file = st.session_state["upload"]
        st.session_state[f"document_{_UPLOAD}"] = open_document(file.getvalue(), file.name) if file else None
        if file:
            st.session_state["source_kind"] = _UPLOAD

    document = _document()
    kept_name = document.name if document and not st.session_state.get("upload") else ""
    width = 94 if kept_name else 190 if document else 370
    st.file_uploader("Your file", key="upload", on_change=keep, label_visibility="collapsed", width=width)
    if kept_name:
        st.text(kept_name if len(kept_name) <= 20 else f"{kept_name[:19]}…")


def _paste_box() -> None:
    def keep() -> None:
        data = st.session_state["paste"].encode(errors="replace")
        st.session_state[f"document_{_PASTE}"] = open_document(data, "pasted data") if data.strip() else None

    st.text_area(
        "Your numbers",
        key="paste",
        on_change=keep,
        persist_state="session",
        placeholder="Paste numbers or cells, then Ctrl+Enter",
        label_visibility="collapsed",
        width=290,
    )
