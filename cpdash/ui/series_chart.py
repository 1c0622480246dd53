"""The analyse page's main chart, and what a drag across it or a click on it points at."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from cpdash.charts import draw
from cpdash.charts.panel import Panel
from cpdash.marks.gestures import Gesture
from cpdash.series import Series
from cpdash.ui.shell import ASSETS
from cpdash.ui.workspace import Lifetime, Slot

HEIGHT = 440
FINGERTIP = 12  # pixels on each side of a press, within which it takes hold of a mark


class Click(NamedTuple):
    row: int
    """The nearest observation."""
    dot: int | None
    """The number of the change whose dot was near."""


_DRAG = Slot[Any]("drag", None, Lifetime.SERIES)


def _times(series: Series, edges: list[Any]) -> list[Any]:
    dated = series.times.dtype.kind == "M"
    return [pd.Timestamp(edge).as_unit("us").to_datetime64() if dated else float(edge) for edge in edges]


def show(
    panels: Sequence[Panel], series: Series, on_drag: Callable[[int, int], None] | None, height: int = HEIGHT
) -> None:
    """`on_drag` gets the rows of the whole `series`, whatever the panels show."""

    def dragged() -> None:
        drag = _DRAG.get()
        if on_drag and drag and (boxes := drag["selection"]["box"]):
            low, high = sorted(_times(series, boxes[-1]["x"]))
            on_drag(
                int(np.searchsorted(series.times, low)), int(np.searchsorted(series.times, high, "right"))
            )

    spec = draw.specification(*panels, height=height)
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
            alt=" ".join(panel.description for panel in panels),
            on_select=dragged if on_drag else "ignore",
            selection_mode="box",
        )


def redraw() -> None:
    """A callback: start the chart afresh, without the zoom or the selection that it held."""
    _DRAG.clear()


def _row_at(series: Series, report: dict[str, Any], pixel: float) -> int:
    """The observation nearest to so many pixels across the plot."""
    left, right = _times(series, report["range"])
    return int(np.abs(series.times - (left + (right - left) * (pixel / report["width"]))).argmin())


def _mount(key: str, on_report: Callable[[dict[str, Any]], None], *, drags: bool) -> None:
    def reported() -> None:
        if report := st.session_state[key].click:
            on_report(report)

    listener = st.components.v2.component("chart_clicks", js=(ASSETS / "chart_clicks.js").read_text("utf-8"))
    listener(key=key, data={"drags": drags}, on_click_change=reported)


def listen(series: Series, on_click: Callable[[Click], None]) -> None:
    def clicked(report: dict[str, Any]) -> None:
        on_click(Click(_row_at(series, report, report["pressed"]), report["dot"]))

    _mount("clicks", clicked, drags=False)


def listen_for_gestures(series: Series, on_gesture: Callable[[Gesture], None]) -> None:
    """In place of `listen`, for a chart that was shown with no `on_drag`."""

    def gestured(report: dict[str, Any]) -> None:
        press, release = report["pressed"], report["released"]
        pixels = press, release, press - FINGERTIP, press + FINGERTIP
        pressed, released, first, last = (_row_at(series, report, pixel) for pixel in pixels)
        on_gesture(Gesture(pressed, released, near=range(first, last + 1)))
        if release != press:
            redraw()

    _mount("gestures", gestured, drags=True)
