"""Choosing a stretch of the series: by a drag across the chart, or by the slider that is its twin."""

from dataclasses import replace

import numpy as np
import streamlit as st

from cpdash.answers.one_change.settings import Adjustments, describe
from cpdash.charts.panel import Panel
from cpdash.series import Series
from cpdash.ui import series_chart

MOST_NOTCHES = 2_000
LEAST_DRAG = 4  # observations; a shorter drag is a slip of the hand


def _current() -> Adjustments:
    current: Adjustments = st.session_state.get("adjustments", Adjustments())
    return current


def adjust(adjustments: Adjustments) -> None:
    """A callback. The slider and the chart get new keys, and so forget what they held."""
    st.session_state.update(
        adjustments=adjustments, range_version=st.session_state.get("range_version", 0) + 1
    )


def slider(series: Series) -> Adjustments:
    current = _current()
    ends = (current.start, (current.stop or len(series)) - 1)
    if len(series) < 2:
        return current
    # A long series gets fewer notches than rows, among them the ends that a drag or a remedy chose.
    version = st.session_state.get("range_version", 0)
    if st.session_state.get("notches", (None,))[0] != (version, len(series)):
        even = np.linspace(0, len(series) - 1, min(len(series), MOST_NOTCHES)).round().astype(int)
        rows = np.union1d(even, ends)
        labels = replace(series, times=series.times[rows]).labels()
        if len(set(labels)) < len(labels):
            labels = [f"{label} (row {row + 1})" for label, row in zip(labels, rows, strict=True)]
        st.session_state["notches"] = ((version, len(series)), dict(zip(rows.tolist(), labels, strict=True)))
    notches: dict[int, str] = st.session_state["notches"][1]
    label = "Range (or drag across the chart)"
    first, last = st.select_slider(label, list(notches), ends, notches.__getitem__, key=f"range_{version}")
    chosen = replace(current, start=first, stop=None if last == len(series) - 1 else last + 1)
    st.session_state["adjustments"] = chosen
    return chosen


def summary(series: Series, adjustments: Adjustments) -> None:
    if adjustments != Adjustments():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"Analysed: {'; '.join(describe(series, adjustments))}.", width="content")
            st.button("Undo", key="undo", on_click=adjust, args=(Adjustments(),))


def chart(panel: Panel, series: Series) -> None:
    """`series` is the whole of it, whatever the panel shows."""

    def narrow(start: int, stop: int) -> None:
        narrowed = replace(_current(), start=start, stop=None if stop == len(series) else stop)
        adjust(narrowed if stop - start >= LEAST_DRAG else _current())

    series_chart.show(panel, series, f"data_{st.session_state.get('range_version', 0)}", narrow)
