"""Buttons that save a whole figure as one image."""

from collections.abc import Sequence

import plotly.io
import streamlit as st

from cpdash.charts.panel import Panel
from cpdash.charts.sheet import sheet_specification
from cpdash.ui.shell import ASSETS

_BUTTONS = "".join(f'<button value="{kind}">Save as {kind.upper()}</button>' for kind in ("svg", "png"))
_buttons = st.components.v2.component(
    "save",
    html=f'<div class="save-buttons">{_BUTTONS}</div>',
    js=(ASSETS / "save.js").read_text("utf-8"),
    isolate_styles=False,
)


def image_buttons(panels: Sequence[Panel], columns: int, name: str) -> None:
    figure = plotly.io.json.to_json_plotly(sheet_specification(panels, columns))
    _buttons(key="save", data={"figure": figure, "name": name}, width="content")
