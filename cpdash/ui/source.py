"""The data picker: an example, an upload or a paste."""

from dataclasses import dataclass

import streamlit as st

from cpdash.examples import EXAMPLES, Example, load
from cpdash.reading import ReadOptions
from cpdash.series import Series
from cpdash.ui import source_controls, source_details
from cpdash.ui.source_state import DETAILS_TITLE, Document, Reading, open_document

_EXAMPLE, _UPLOAD, _PASTE = "Example", "Upload", "Paste"

# Streamlit's drop zone and text area are twice the height of the controls beside them.
_ONE_ROW_HIGH = """<style>
.st-key-source_picker > :has(> .stSelectbox):not(.st-key-example) { flex: 1 1 7rem; max-width: 16rem; }
.st-key-source_kind button { height: 2.5rem; }
.st-key-upload [data-testid=stFileUploaderDropzone] {
    flex-flow: row nowrap; align-items: center; gap: 0.5rem; padding: 0; white-space: nowrap;
    height: 2.6rem; min-height: 0; overflow: hidden;
}
.st-key-upload [data-testid=stFileUploaderDropzone] > :has([data-testid=stFileChip]) { align-self: start; }
.st-key-paste textarea { min-height: 0; height: 2.4rem; padding-block: 0.25rem; line-height: 1.9rem; }
</style>"""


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
    st.html(_ONE_ROW_HIGH)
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
        document = None
        if kind == _UPLOAD:
            document = _upload()
        elif kind == _PASTE:
            document = _paste()
        else:
            st.session_state["source_in_use"] = _example_source(_example_key())
        if document:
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


def explain_reading(source: Source) -> None:
    if source.example:
        st.caption(f"{source.example.story} Source: {source.example.citation}")
    elif source.reading:
        details = st.expander(DETAILS_TITLE, key="source_details", on_change="rerun")
        if details.open:
            with details:
                source_details.account(source.reading)
                for kind in (_UPLOAD, _PASTE):
                    document = st.session_state.get(f"document_{kind}")
                    if (
                        document
                        and document.reading is source.reading
                        and st.session_state["source_kind"] == kind
                    ):
                        source_controls.overrides(document)


def _example_key() -> str:
    return st.selectbox(
        "Example",
        list(EXAMPLES),
        format_func=lambda key: EXAMPLES[key].title,
        key="example",
        bind="query-params",
        label_visibility="collapsed",
        width=260,
    )


def _example_source(key: str) -> Source:
    return Source(load(key), f"example-{key}", EXAMPLES[key].title, EXAMPLES[key], ReadOptions())


def _upload() -> Document | None:
    def keep() -> None:  # the uploader forgets its file when the page changes
        file = st.session_state["upload"]
        st.session_state[f"document_{_UPLOAD}"] = open_document(file.getvalue(), file.name) if file else None

    document: Document | None = st.session_state.get(f"document_{_UPLOAD}")
    kept_name = document.name if document and not st.session_state.get("upload") else ""
    width = 94 if kept_name else 220
    st.file_uploader("Your file", key="upload", on_change=keep, label_visibility="collapsed", width=width)
    if kept_name:
        st.text(kept_name if len(kept_name) <= 20 else f"{kept_name[:19]}…")
    return document


def _paste() -> Document | None:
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
    document: Document | None = st.session_state.get(f"document_{_PASTE}")
    return document
