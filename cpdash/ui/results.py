"""What both views of the analyse page do with a result: keep it, announce it, and offer it as files."""

import mimetypes
from collections.abc import Callable, Hashable
from typing import TypeVar

import streamlit as st

from cpdash.answers.verdict import Verdict
from cpdash.charts.fits import data_line
from cpdash.charts.marked import LAYOUT_STYLE
from cpdash.charts.panel import Panel
from cpdash.text import markdown_safe
from cpdash.ui import display
from cpdash.ui.source import Source, show_warnings

T = TypeVar("T")

# The colour is in the tint and the edge, so that the words keep the page's own contrast.
STYLE = f"""<style>
.st-key-verdict [data-testid=stAlertContainer] {{ padding: .55rem .9rem; border-left: 5px solid; }}
.st-key-verdict p {{ color: light-dark(#1C2530, #E8ECF1); font-weight: 600; }}
.st-key-heading {{ margin-top: .2rem; }}
.st-key-heading h1 {{ padding: 0 !important; font-size: 1.45rem; }}
{LAYOUT_STYLE}</style>"""


def as_text(text: str) -> str:
    """A code span only where the text could be taken for Markdown."""
    return text if all(each.isalnum() or each in " ()%,/…" for each in text) else markdown_safe(text)


def computed(name: str, source: Source, settings: Hashable, compute: Callable[[], T]) -> T | None:
    """The result, kept in this visitor's session alone; or None, with the reason and the data shown."""
    key, kept = (name, source.key, settings), st.session_state.get("result_in_use")
    if kept is None or kept[0] != key:
        st.session_state["result_in_use"] = kept = (
            None  # a long series' old results go before the new are made
        )
        try:
            st.session_state["result_in_use"] = kept = (key, compute())
        except ValueError as error:
            series = source.series
            st.error(f"These settings don't suit this series. {error}")
            data = [data_line(series.times, series.values)]
            display.stacked([Panel("", series.time_name or "Observation", series.value_name, data)])
            return None
    result: T = kept[1]
    return result


def verdict(told: Verdict, source: Source) -> None:
    box = {"change": st.success, "none": st.info, "doubtful": st.warning}[told.outcome]
    with st.container(key="verdict"):
        box(told.headline)
    show_warnings(source)


def downloads(files: dict[str, tuple[str, Callable[[], str]]]) -> None:
    """By label, each file's name and its maker."""
    with st.container(horizontal=True):
        for label, (name, make) in files.items():
            kind = "text/csv" if name.endswith(".csv") else mimetypes.guess_type(name)[0]
            st.download_button(label, make, name, kind, on_click="ignore", key=name.partition(".")[0])
