"""The analyse page's main chart, and what a drag across it or a click on it points at."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from cpdash.charts import draw
from cpdash.charts.panel import Panel
from cpdash.series import Series
from cpdash.ui.shell import ASSETS
from cpdash.ui.workspace import Lifetime, Slot


class Click(NamedTuple):
    row: int
    """The nearest observation."""
    dot: int | None
    """The number of the change whose dot was near."""


_DRAG = Slot[Any]("drag", None, Lifetime.SERIES)


def _times(series: Series, edges: list[Any]) -> list[Any]:
    dated = series.times.dtype.kind == "M"
    return [pd.Timestamp(edge).as_unit("us").to_datetime64() if dated else float(edge) for edge in edges]


def show(panel: Panel, series: Series, on_drag: Callable[[int, int], None], height: int = 440) -> None:
    """`on_drag` gets the rows of the whole `series`, whatever the panel shows."""

    def dragged() -> None:
        drag = _DRAG.get()
        if drag and (boxes := drag["selection"]["box"]):
            low, high = sorted(_times(series, boxes[-1]["x"]))
            on_drag(
                int(np.searchsorted(series.times, low)), int(np.searchsorted(series.times, high, "right"))
            )

    spec = draw.specification(panel, height=height)
    spec["layout"] |= {"dragmode": "select", "selectdirection": "h"}
    for trace in spec["data"]:
        if "change" in trace["name"].lower():  # their heights mean nothing
            trace["hoverinfo"] = "skip"
    config = draw.CONFIG | {"toImageButtonOptions": {"filename": "chart", "scale": 2}}
    with st.container(key="chart"):
        st.plotly_chart(
            draw.figure(spec),
            key=_DRAG.key,
            config=config,
            alt=panel.description,
            on_select=dragged,
            selection_mode="box",
        )


def redraw() -> None:
    """A callback: start the chart afresh, without the zoom or the selection that it held."""
    _DRAG.clear()


def listen(series: Series, on_click: Callable[[Click], None]) -> None:
    def clicked() -> None:
        if click := st.session_state["clicks"].click:
            left, right = _times(series, click["range"])
            distances = np.abs(series.times - (left + (right - left) * click["share"]))
            on_click(Click(int(distances.argmin()), click["dot"]))

    listener = st.components.v2.component("chart_clicks", js=(ASSETS / "chart_clicks.js").read_text("utf-8"))
    listener(key="clicks", on_click_change=clicked)
