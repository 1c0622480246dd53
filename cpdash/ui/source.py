"""The data picker: an example, an upload or a paste."""

import hashlib
from dataclasses import dataclass

import streamlit as st

from cpdash.examples import EXAMPLES, Example, load
from cpdash.reading import ReadError, ReadOptions, read
from cpdash.series import Series
from cpdash.text import markdown_safe


@dataclass(frozen=True)
class Source:
    series: Series
    key: str
    name: str
    example: Example | None
    options: ReadOptions


def pick_source() -> Source:
    with st.container(horizontal=True, vertical_alignment="center"):
        kind = st.segmented_control(
            "Data", ["Example", "Upload", "Paste"], default="Example", label_visibility="collapsed"
        )
        data, key = b"", "nile"
        if kind == "Upload":
            file = st.file_uploader("File", key="upload", label_visibility="collapsed")
            data = file.getvalue() if file else b""
        elif kind == "Paste":
            data = st.text_area("Numbers", key="paste", label_visibility="collapsed").encode()
        else:
            key = st.selectbox(
                "Example",
                list(EXAMPLES),
                format_func=lambda key: EXAMPLES[key].title,
                key="example",
                bind="query-params",
                label_visibility="collapsed",
            )
    if data:
        try:
            return Source(read(data), hashlib.sha256(data).hexdigest(), "your data", None, ReadOptions())
        except ReadError as error:
            st.error(markdown_safe(str(error)))
    return Source(load(key), key, EXAMPLES[key].title, EXAMPLES[key], ReadOptions())


def explain_reading(source: Source) -> None:
    if source.example:
        st.caption(f"{source.example.story} Source: {source.example.citation}")
