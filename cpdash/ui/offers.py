"""Other ways to look at a file, each offered beside the answer with one button."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from cpdash.answers.phrases import EVENTS, RUNNING_TOTAL
from cpdash.reading import ReadOptions
from cpdash.ui import views
from cpdash.ui.source import Source
from cpdash.ui.source_state import Document, Reading


def offer(name: str, text: str, label: str, accept: Callable[[], None]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key=f"offer_{name}"):
        st.markdown(text, width="content")
        st.button(label, key=f"accept_{name}", on_click=accept)


def offer_scan(reading: Reading | None) -> None:
    if reading and reading.journal.several:
        text = "These data hold several series."
        offer("scan", text, "See which changed", lambda: views.go_to(views.ALL_SERIES))


def offer_increments(document: Document, text: str, options: ReadOptions) -> None:
    offer("increments", text, "Use increments", lambda: document.read(replace(options, increments=True)))


def offer_readings(source: Source) -> None:
    if not (document := source.document):
        return
    if source.series.looks_like_running_total:
        offer_increments(document, RUNNING_TOTAL, source.options)
    elif source.series.looks_like_events:
        totals = replace(source.options, per="day", combine="sum")
        offer("totals", EVENTS, "Use daily totals", lambda: document.read(totals))
