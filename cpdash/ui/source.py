"""The data picker: an example, an upload or a paste."""

from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit.delta_generator import DeltaGenerator

from cpdash.examples import EXAMPLES, Example, load
from cpdash.reading import Question, ReadOptions
from cpdash.series import Series
from cpdash.text import markdown_safe
from cpdash.ui import controls, source_controls, source_details, workspace
from cpdash.ui.source_state import PASTED, Document, Reading, open_document
from cpdash.ui.source_style import apply_style
from cpdash.ui.workspace import Lifetime, Slot

_EXAMPLE, _UPLOAD, _PASTE = "Example", "Upload", "Paste"
_FIRST_EXAMPLE = next(iter(EXAMPLES))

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
    document: Document | None = None


@dataclass(frozen=True)
class Picker:
    source: Source | None
    """None while a file waits on a question. One that is refused leaves the previous data in place."""
    document: Document | None
    row: DeltaGenerator

    @property
    def several(self) -> tuple[Document, Reading] | None:
        """The file in view, if it holds more than one series."""
        document = self.source.document if self.source else self.document
        reading = self.source.reading if self.source else document and document.reading
        return (document, reading) if document and reading and reading.journal.several else None


_DOCUMENTS = {
    kind: Slot[Document | None](f"document_{kind}", None, Lifetime.VISIT)
    for kind in (_EXAMPLE, _UPLOAD, _PASTE)
}
_LAST_READ = Slot[Source | None]("last_read", None, Lifetime.VISIT)
_KIND_AT = Slot[dict[controls.Address, str]]("kind_at", {}, Lifetime.VISIT)


def open_picker() -> Picker:
    """Draws the choice of data, and has the workspace follow it. `steer` completes the row."""
    apply_style()
    _return_to_kind()
    row = st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="source_picker")
    with row:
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
        with slot:
            example = EXAMPLES[_example_key()] if kind == _EXAMPLE else None
        if kind == _PASTE:
            _paste_box()
        else:
            _drop_zone()

    if example:
        _open_example(example)
    document = _document()
    if document and isinstance(document.reading.error, Question):
        workspace.follow(file=document, series=None)
        return Picker(None, document, row)
    source = _source(document, example)
    workspace.follow(
        file=source.document or source.example,
        series=source.reading.subject if source.reading else source.key,
    )
    return Picker(source, document, row)


def steer(picker: Picker, all_series: bool = False) -> None:
    """The controls that say how a file is read, and why it can't be yet. A scan picks no one series."""
    if document := picker.document:
        with picker.row:
            source_controls.series_pickers(document, all_series)
            if st.session_state["source_kind"] != _EXAMPLE:
                source_controls.time_pickers(document)
        if document.reading.error and (picker.source or not all_series):
            source_controls.refusal(document, picker.source.name if picker.source else "")
    elif picker.source and st.session_state["source_kind"] != _EXAMPLE:
        st.caption(f"Still showing {markdown_safe(picker.source.name)}.")
    _note_loss()


def _note_loss() -> None:
    """`reload.js` looks for the mark as the page closes, and reveals the note if it was there."""
    if _DOCUMENTS[_UPLOAD].get() or _DOCUMENTS[_PASTE].get():
        controls.unseen("unseen_own").html("<span></span>")
    else:
        st.container(key="lost").caption(
            ":material/warning: Reloading the page cleared your data, so this is an example. "
            "Upload or paste them again."
        )


def show_warnings(warnings: Sequence[str]) -> None:
    """The reader's notes that could change the answer. `explain_reading` has the rest."""
    if warnings:
        with st.container(key="source_warnings", gap=None):
            for warning in warnings:
                st.markdown(f":material/warning: {source_controls.as_markdown(warning)}")


def explain_reading(source: Source) -> None:
    if source.example:
        st.caption(f"{source.example.story} Source: {source.example.citation}")
    elif source.reading:
        summary = source_details.summary(source.series, source.name)
        details = st.expander(summary, key="source_details", on_change="rerun")
        if details.open:
            with details:
                source_details.account(source.reading)
                if (document := _document()) and document.reading is source.reading:
                    source_controls.overrides(document)


def note_address() -> None:
    """Call last. An upload's address can't be told from the first example's, so Back needs a record."""
    kind = st.session_state["source_kind"]
    address = controls.address("example") if kind == _EXAMPLE else controls.address()
    _KIND_AT.set(_KIND_AT.get() | {address: kind})


def _return_to_kind() -> None:
    """Have Back and Forward show the kind of data that the address's settings were made for."""
    if (address := controls.linked()) is None:
        return
    if any(key in workspace.CHOICES for key, _ in address):  # only an example's link has these
        st.session_state["source_kind"] = _EXAMPLE
    elif kind := _KIND_AT.get().get(address):
        st.session_state["source_kind"] = kind


def _document() -> Document | None:
    """Of the kind that is chosen."""
    return _DOCUMENTS[st.session_state["source_kind"]].get()


def _source(document: Document | None, example: Example | None) -> Source:
    """The document's series. Failing that it is the last one read, or else the example last chosen."""
    if document and (series := (reading := document.reading).series):
        name = example.title if example else document.name
        _LAST_READ.set(Source(series, reading.key, name, example, reading.options, reading, document))
    last_example = EXAMPLES[st.session_state.get("example", _FIRST_EXAMPLE)]
    return _LAST_READ.get() or _example_source(last_example)


def _take(kind: str, document: Document | None) -> None:
    """Keep what the visitor gave. When they take it away, its answer goes too."""
    _DOCUMENTS[kind].set(document)
    if document is None:
        _LAST_READ.clear()


def _example_key() -> str:
    def ask_its_question() -> None:
        if view := EXAMPLES[st.session_state["example"]].view:
            controls.move(view=view)

    return st.selectbox(
        "Example",
        list(EXAMPLES),
        format_func=lambda key: EXAMPLES[key].title,
        key="example",
        on_change=ask_its_question,
        bind="query-params",
        persist_state="session",
        label_visibility="collapsed",
        width=260,
    )


def _example_source(example: Example) -> Source:
    return Source(load(example.key), f"example-{example.key}", example.title, example, ReadOptions())


def _open_example(example: Example) -> None:
    """One that is a table to choose from is read as an upload is."""
    slot = _DOCUMENTS[_EXAMPLE]
    opened = slot.get()
    if example.options is None:
        slot.clear()
        _LAST_READ.set(_example_source(example))
    elif opened is None or opened.name != example.file:
        slot.set(open_document(example.data, example.file, example.options))


def _drop_zone() -> None:
    def keep() -> None:  # the uploader forgets its file when the page changes
        file = st.session_state["upload"]
        _take(_UPLOAD, open_document(file.getvalue(), file.name) if file else None)
        if file:
            st.session_state["source_kind"] = _UPLOAD

    document = None if st.session_state["source_kind"] == _EXAMPLE else _document()
    kept_name = document.name if document and not st.session_state.get("upload") else ""
    width = 94 if kept_name else 190 if document else 370
    st.file_uploader("Your file", key="upload", on_change=keep, label_visibility="collapsed", width=width)
    if kept_name:
        st.text(kept_name if len(kept_name) <= 20 else f"{kept_name[:19]}…")


def _paste_box() -> None:
    def keep() -> None:
        data = st.session_state["paste"].encode(errors="replace")
        _take(_PASTE, open_document(data, PASTED) if data.strip() else None)

    st.text_area(
        "Your numbers",
        key="paste",
        on_change=keep,
        persist_state="session",
        placeholder="Paste numbers or cells, then Ctrl+Enter",
        label_visibility="collapsed",
        width=290,
    )
