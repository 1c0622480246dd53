"""Choosing a stretch of the series: by a drag across the chart, or by the slider that is its twin."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from cpdash.answers.one_change.settings import Adjustments, describe
from cpdash.charts import draw
from cpdash.charts.panel import Panel
from cpdash.series import Series

MOST_NOTCHES = 2_000
LEAST_DRAG = 4  # observations; a shorter drag is a slip of the hand
HEIGHT = 440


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


def _rows(series: Series, edges: list[Any]) -> tuple[int, int]:
    dated = series.times.dtype.kind == "M"
    low, high = sorted(pd.Timestamp(edge).to_datetime64() if dated else float(edge) for edge in edges)
    return int(np.searchsorted(series.times, low)), int(np.searchsorted(series.times, high, "right"))


def chart(panel: Panel, series: Series) -> None:
    """`series` is the whole of it, whatever the panel shows."""
    key = f"data_{st.session_state.get('range_version', 0)}"

    def dragged() -> None:
        if boxes := st.session_state[key]["selection"]["box"]:
            start, stop = _rows(series, boxes[-1]["x"])
            narrowed = replace(_current(), start=start, stop=None if stop == len(series) else stop)
            adjust(narrowed if stop - start >= LEAST_DRAG else _current())

    spec = draw.specification(panel, height=HEIGHT)
    spec["layout"] |= {"dragmode": "select", "selectdirection": "h"}
    for trace in spec["data"]:
        if "change" in trace["name"].lower():  # their heights mean nothing
            trace["hoverinfo"] = "skip"
    config = draw.CONFIG | {"toImageButtonOptions": {"filename": "chart", "scale": 2}}
    with st.container(key="chart"):
        st.plotly_chart(
            draw.figure(spec),
            key=key,
            config=config,
            alt=panel.description,
            on_select=dragged,
            selection_mode="box",
        )
