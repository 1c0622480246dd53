"""Several panels as one figure on white, for a slide or a paper."""

from collections.abc import Sequence
from dataclasses import replace

import plotly.graph_objects as go

from cpdash.charts.draw import Spec, specification
from cpdash.charts.palette import INK
from cpdash.charts.panel import Panel
from cpdash.text import chart_safe

BLACK = "#111111"
LEFT, RIGHT, BOTTOM, TITLE, LEGEND_ROW, PLOT_HEIGHT = 80, 24, 62, 36, 22, 280  # pixels
AXIS = {"showline": True, "linecolor": BLACK, "ticks": "outside", "gridcolor": "#E6E6E6", "automargin": False}


def _legend_rows(panel: Panel, width: int) -> dict[str, int]:
    """The row of each name. Plotly would wrap a legend at the sheet's edge, not at its own panel's."""
    rows, row, used = {}, 0, 0.0
    for name in dict.fromkeys(trace.name for trace in panel.traces if trace.in_legend):
        entry = 48 + 6.5 * len(name)
        row, used = (row + 1, entry) if used and used + entry > width else (row, used + entry)
        rows[name] = row
    return rows


def sheet_specification(panels: Sequence[Panel], columns: int) -> Spec:
    cell_width = {1: 800, 2: 560}.get(columns, 440)
    legends = [_legend_rows(panel, cell_width - LEFT - RIGHT) for panel in panels]
    head = TITLE + LEGEND_ROW * (1 + max(max(rows.values(), default=0) for rows in legends)) + 6
    cell_height = head + PLOT_HEIGHT + BOTTOM
    width, height = columns * cell_width, -(-len(panels) // columns) * cell_height
    layout: Spec = {
        "template": {},
        "width": width,
        "height": height,
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0, "autoexpand": False},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "font": {"family": "Arial, Helvetica, sans-serif", "size": 12, "color": BLACK},
        "showlegend": True,
        "barmode": "overlay",
        "bargap": 0.04,
        "annotations": [],
    }
    data = []
    legend_names: dict[tuple[int, int], str] = {}
    for index, (panel, rows) in enumerate(zip(panels, legends, strict=True)):
        inked = [replace(trace, colour=BLACK) if trace.colour == INK else trace for trace in panel.traces]
        spec, suffix = specification(replace(panel, traces=inked)), str(index + 1) if index else ""
        left, top = index % columns * cell_width + LEFT, height - index // columns * cell_height
        across = [left / width, (left + cell_width - LEFT - RIGHT) / width]
        upward = [(top - head - PLOT_HEIGHT) / height, (top - head) / height]
        for axis, other, domain in (("x", "y", across), ("y", "x", upward)):
            placed = {"domain": domain, "anchor": other + suffix}
            layout[f"{axis}axis{suffix}"] = spec["layout"][f"{axis}axis"] | AXIS | placed
        corner = {"x": across[0], "xanchor": "left", "yanchor": "top"}
        title = {"text": chart_safe(panel.title), "font": {"size": 15, "weight": 600}, "showarrow": False}
        layout["annotations"].append(
            title | corner | {"y": (top - 12) / height, "xref": "paper", "yref": "paper"}
        )
        for trace, drawn in zip(panel.traces, spec["data"], strict=True):
            row = rows.get(trace.name, 0)
            name = legend_names.setdefault((index, row), f"legend{len(legend_names) + 2}")
            layout[name] = corner | {
                "y": (top - TITLE - LEGEND_ROW * row) / height,
                "orientation": "h",
                "bgcolor": "rgba(0,0,0,0)",
            }
            data.append(drawn | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "legend": name})
    return {"data": data, "layout": layout}


def sheet(panels: Sequence[Panel], columns: int) -> go.Figure:
    return go.Figure(sheet_specification(panels, columns))
