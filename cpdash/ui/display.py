"""Puts charts, tables and the parts of a lesson on the page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from cpdash.charts import draw
from cpdash.charts.panel import Panel, as_csv
from cpdash.lessons.view import View
from cpdash.ui import controls


def plot(spec: draw.Spec, description: str, key: str, image: str = "png") -> None:
    config = draw.CONFIG | {"toImageButtonOptions": {"format": image, "filename": key, "scale": 2}}
    st.plotly_chart(draw.figure(spec), key=key, config=config, alt=description)


def stacked(panels: Sequence[Panel], key: str = "chart", height: int = 350) -> None:
    plot(draw.specification(*panels, height=height), " ".join(panel.description for panel in panels), key)


def side_by_side(
    panels: Sequence[Panel], columns: int = 3, key: str = "chart", height: int = 330, image: str = "png"
) -> None:
    """Separate charts, so that they stack on a phone."""
    for first in range(0, len(panels), columns):
        group = panels[first : first + columns]
        for index, (column, panel) in enumerate(zip(st.columns(len(group)), group, strict=True), first + 1):
            with column:
                plot(
                    draw.specification(panel, height=height, columns=len(group)),
                    panel.description,
                    f"{key}_{index}",
                    image,
                )


def table(rows: Sequence[dict[str, str]]) -> None:
    """For our own text only: the cells are read as Markdown."""
    frame = pd.DataFrame(rows)
    st.table(frame.loc[:, frame.ne("").any()], hide_index=True, border="horizontal")


def download_numbers(panels: Sequence[Panel], name: str) -> None:
    st.download_button(
        "Numbers (CSV)", lambda: as_csv(panels), f"{name}.csv", "text/csv", on_click="ignore", key="numbers"
    )


def show(view: View, *, stack: bool = False, spec: draw.Spec | None = None) -> None:
    """A lesson's charts, and the sentence that reads them."""
    if spec:
        plot(spec, " ".join(panel.description for panel in view.panels), "chart_drag")
    elif stack:
        stacked(view.panels)
    else:
        side_by_side(view.panels)
    st.container(key="reading").markdown(view.sentence)
    if view.table:
        table(view.table)
    download_numbers(view.panels, "numbers")


@dataclass(frozen=True)
class Exercise:
    question: str
    settings: dict[str, Any]
    """The controls that differ from the page's defaults, by key."""


def closing(formulas: str, *exercises: Exercise) -> None:
    expander = st.expander("The formulas", key="formulas", on_change="rerun")
    if expander.open:
        expander.markdown(formulas)
    st.subheader("Predict, then try", anchor=False)
    for number, exercise in enumerate(exercises, start=1):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.button(
                f"Try {number}", key=f"try_{number}", on_click=controls.restore, kwargs=exercise.settings
            )
            st.markdown(exercise.question, width="stretch")
