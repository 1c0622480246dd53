"""Puts charts and tables on the page."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from cpdash.charts import draw
from cpdash.charts.panel import Panel, as_csv


def plot(spec: draw.Spec, description: str, key: str, *, static: bool = False) -> None:
    config = draw.CONFIG | {"toImageButtonOptions": {"filename": key, "scale": 2}, "staticPlot": static}
    st.plotly_chart(draw.figure(spec), key=key, config=config, alt=description)


def stacked(panels: Sequence[Panel], key: str = "chart", height: int = 350) -> None:
    plot(draw.specification(*panels, height=height), " ".join(panel.description for panel in panels), key)


def side_by_side(panels: Sequence[Panel], columns: int = 3, key: str = "chart", height: int = 330) -> None:
    """Separate charts, so that they stack on a phone."""
    for first in range(0, len(panels), columns):
        group = panels[first : first + columns]
        for index, (column, panel) in enumerate(zip(st.columns(len(group)), group, strict=True), first + 1):
            with column:
                plot(
                    draw.specification(panel, height=height, columns=len(group)),
                    panel.description,
                    f"{key}_{index}",
                )


def table(rows: Sequence[dict[str, str]]) -> None:
    """For our own text only: the cells are read as Markdown."""
    frame = pd.DataFrame(rows)
    st.table(frame.loc[:, frame.ne("").any()], hide_index=True, border="horizontal")


def download_numbers(panels: Sequence[Panel], name: str) -> None:
    st.download_button(
        "Numbers (CSV)", lambda: as_csv(panels), f"{name}.csv", "text/csv", on_click="ignore", key="numbers"
    )
