"""From panels to Plotly. All text is escaped here, so a user's words stay words in every chart."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from cpdash.charts.panel import Panel, Trace
from cpdash.charts.thinning import MOST_POINTS, visible
from cpdash.text import chart_safe

Spec = dict[str, Any]

CONFIG: Spec = {
    "displaylogo": False,
    "showSendToCloud": False,  # that button uploads the chart
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d"],
}


def _plain(values: NDArray[Any]) -> Any:
    return np.datetime_as_string(values, unit="auto").tolist() if values.dtype.kind == "M" else values


def _tint(colour: str, opacity: float) -> str:
    return f"rgba({', '.join(str(part) for part in bytes.fromhex(colour[1:]))}, {opacity})"


def scatter(trace: Trace) -> Spec:
    """A trace that has both x and y."""
    x, y = trace.x, trace.y
    stroke = {"color": trace.colour, "dash": trace.dash, "width": trace.width}
    style: Spec = {"type": "scatter", "mode": "lines", "line": stroke}
    if trace.mark == "bars":
        style = {"type": "bar", "marker": {"color": _tint(trace.colour, 0.65), "line": {"width": 0}}}
    elif trace.mark == "outline":
        half = (x[1] - x[0]) / 2
        x, y = np.repeat(x, 2) + np.tile([-half, half], len(x)), np.repeat(y, 2)
    elif trace.mark == "points":
        style = {"type": "scatter", "mode": "markers", "marker": {"color": trace.colour, "size": trace.width}}
    elif trace.mark == "paths":  # one trace with gaps draws far faster than many traces
        kept = [visible(row, MOST_POINTS // len(y) - 1) for row in y]
        x = np.concatenate([np.append(x[keep], np.nan) for keep in kept])
        y = np.concatenate([np.append(row[keep], np.nan) for row, keep in zip(y, kept, strict=True)])
        style |= {"opacity": 0.45, "hoverinfo": "skip"}
    elif trace.error is None:
        keep = visible(y)
        x, y = x[keep], y[keep]
    if trace.error is not None:
        style["error_y"] = {"array": trace.error, "color": trace.colour, "thickness": 1, "width": 2}
    return style | {"x": _plain(x), "y": y}


def _shapes(trace: Trace, x: str, y: str) -> list[Spec]:
    rule = {"type": "line", "line": {"color": trace.colour, "dash": trace.dash, "width": trace.width}}
    if trace.mark == "across":
        level = float(trace.y[0])
        return [rule | {"xref": f"{x} domain", "x0": 0, "x1": 1, "yref": y, "y0": level, "y1": level}]
    full_height = {"xref": x, "yref": f"{y} domain", "y0": 0, "y1": 1}
    places = list(_plain(trace.x))
    if trace.mark == "upright":
        return [rule | full_height | {"x0": place, "x1": place} for place in places]
    shade = {"type": "rect", "fillcolor": _tint(trace.colour, 0.2), "line": {"width": 0}, "layer": "below"}
    return [shade | full_height | {"x0": places[0], "x1": places[1]}]


def _axis(title: str, log: bool, limits: tuple[float, float] | None) -> Spec:
    axis: Spec = {"title": {"text": chart_safe(title), "standoff": 12}, "automargin": True, "zeroline": False}
    if log:
        ticks = [digit * 10.0**power for power in range(-12, 15) for digit in (1, 3)]
        axis |= {"type": "log", "tickvals": ticks, "tickformat": ",~g"}
    return axis | ({"range": list(limits)} if limits else {})


def specification(*panels: Panel, height: int = 340) -> Spec:
    """One panel, or several stacked over the last one's x axis."""
    bottom, share = panels[-1], 1 / len(panels)
    layout: Spec = {
        "height": height,
        "margin": {"l": 8, "r": 12, "t": 34 if panels[0].title else 20, "b": 8},
        "title": {
            "text": chart_safe(panels[0].title),
            "font": {"size": 14},
            "x": 0,
            "xref": "container",
            "y": 1,
            "yanchor": "top",
            "pad": {"t": 8},
        },
        "legend": {
            "orientation": "h",
            "x": 0,
            "xref": "container",
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
        },
        "showlegend": True,
        "barmode": "overlay",
        "bargap": 0.04,
        "xaxis": _axis(bottom.x_title, bottom.log_x, bottom.x_range)
        | {"anchor": "y" if len(panels) == 1 else f"y{len(panels)}"},
        "shapes": [],
    }
    data, named = [], set()
    for row, panel in enumerate(panels):
        suffix = str(row + 1) if row else ""
        domain = [max(1 - (row + 1) * share, 0), 1 - row * share - 0.05 * bool(row)]
        layout[f"yaxis{suffix}"] = _axis(panel.y_title, panel.log_y, panel.y_range) | {"domain": domain}
        if panel.percent:
            layout[f"yaxis{suffix}"] |= {"tickformat": ".3~%", "rangemode": "tozero"}
        for trace in panel.traces:
            is_shape = trace.mark in ("across", "upright", "span")
            for part in _shapes(trace, "x", f"y{suffix}") if is_shape else [scatter(trace)]:
                part |= {
                    "name": chart_safe(trace.name),
                    "showlegend": trace.legend and trace.name not in named,
                }
                named.add(trace.name)
                if is_shape:
                    layout["shapes"].append(part)
                else:
                    data.append(part | {"yaxis": f"y{suffix}"})
    return {"data": data, "layout": layout}


def figure(spec: Spec) -> go.Figure:
    # Plotly's validation would take longer than the statistics; the tests validate every chart instead.
    return go.Figure(spec, _validate=False)
