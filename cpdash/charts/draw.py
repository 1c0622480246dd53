"""From panels to Plotly. All text is escaped here, so a user's words stay words in every chart."""

from collections.abc import Iterable, Sequence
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


def _names_at(x: NDArray[Any], places: NDArray[Any], names: NDArray[np.str_]) -> list[str]:
    rows = np.searchsorted(places, x).clip(max=len(places) - 1)
    return [chart_safe(name) for name in np.where(places[rows] == x, names[rows], "").tolist()]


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
    elif trace.mark == "rings":
        ring = {"color": trace.colour, "size": trace.width, "symbol": "circle-open", "line": {"width": 2}}
        style = {"type": "scatter", "mode": "markers", "marker": ring}
    elif trace.mark == "labels":
        style = {
            "type": "scatter",
            "mode": "text",
            "text": [chart_safe(text).replace("\n", "<br>") for text in trace.texts],
            "textposition": list(trace.sides),
            "textfont": {"color": trace.colour, "size": 13},
            "cliponaxis": False,
            "hoverinfo": "skip",
        }
    elif trace.mark == "paths":  # one trace with gaps draws far faster than many traces
        kept = [visible(row, MOST_POINTS // len(y) - 1) for row in y]
        x = np.concatenate([np.append(x[keep], np.nan) for keep in kept])
        y = np.concatenate([np.append(row[keep], np.nan) for row, keep in zip(y, kept, strict=True)])
        style |= {"opacity": 0.45, "hoverinfo": "skip"}
    elif trace.mark == "band":
        low, high = (visible(row, MOST_POINTS // 2) for row in y)
        x, y = np.append(x[low], x[high[::-1]]), np.append(y[0, low], y[1, high[::-1]])
        style |= {
            "line": {"width": 0},
            "fill": "toself",
            "fillcolor": _tint(trace.colour, 0.25),
            "hoverinfo": "skip",
        }
    elif trace.error is None:
        keep = visible(y)
        x, y = x[keep], y[keep]
    if trace.mark == "points" and trace.texts:
        style["hovertext"] = list(map(chart_safe, trace.texts))
    if trace.error is not None:
        style["error_y"] = {"array": trace.error, "color": trace.colour, "thickness": 1, "width": 2}
    return style | {"x": _plain(x), "y": y}


def _rule(trace: Trace, panel: Panel) -> Spec:
    """A rule or a shaded span, as wide or as tall as the panel. Plotly's own shapes are slower to draw."""
    stroke = {"color": trace.colour, "dash": trace.dash, "width": trace.width}
    style: Spec = {"type": "scatter", "mode": "lines", "line": stroke}
    if trace.mark == "across":
        xs = [
            end
            for each in panel.traces
            if each.mark != "across" and len(each.x)
            for end in (each.x.min(), each.x.max())
        ]
        return style | {
            "x": _plain(np.array(panel.x_range or [min(xs), max(xs)])),
            "y": np.repeat(trace.y, 2),
        }
    ys = [each.y[np.isfinite(each.y)] for each in panel.traces]
    ends = [end for y in ys if y.size for end in (y.min(), y.max())] + [0] * any(
        each.mark == "bars" for each in panel.traces
    )
    low, high = panel.y_range or (min(ends), max(ends))
    if trace.mark == "upright":
        return style | {"x": _plain(np.repeat(trace.x, 3)), "y": np.tile([low, high, np.nan], len(trace.x))}
    style |= {
        "line": {"width": 0},
        "fill": "toself",
        "fillcolor": _tint(trace.colour, 0.2),
        "hoverinfo": "skip",
    }
    return style | {"x": _plain(np.repeat(trace.x, 2)), "y": np.array([low, high, high, low])}


def _has_short_labels(values: NDArray[Any]) -> bool:
    if values.dtype.kind == "M":
        return False
    finite = values[np.isfinite(values)]
    return finite.size < 2 or bool(np.abs(finite).max() < 1e4 and not 0 < np.ptp(finite) < 0.005)


def _axis(title: str, log: bool, limits: tuple[float, float] | None, values: Iterable[NDArray[Any]]) -> Spec:
    # Measuring the labels slows every repaint, so it is left for those that might not fit.
    axis: Spec = {"title": {"text": chart_safe(title), "standoff": 12}, "zeroline": False}
    axis["automargin"] = log or not all(map(_has_short_labels, [np.array(limits)] if limits else values))
    if log:
        ticks = [digit * 10.0**power for power in range(-12, 15) for digit in (1, 3)]
        axis |= {"type": "log", "tickvals": ticks, "tickformat": ",~g"}
    return axis | ({"range": (np.log10(limits) if log else np.array(limits)).tolist()} if limits else {})


def _heading(panels: Sequence[Panel], columns: int) -> Spec:
    """The title and the legend as one block, which Plotly keeps clear of the plot however it wraps.

    Plotly draws a chart a second time if its margins prove too small, so these allow for a laptop's width.
    """
    names = {trace.name for panel in panels for trace in panel.traces if trace.in_legend}
    rows = 1 if sum(50 + 6 * len(name) for name in names) * columns < 980 else -(-len(names) * columns // 6)
    title = {"text": chart_safe(panels[0].title), "side": "top", "font": {"size": 14, "weight": 600}}
    return {
        "margin": {"l": 70, "r": 32, "t": 22 + 20 * (rows + bool(panels[0].title)), "b": 52},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"}
        | ({"title": title} if panels[0].title else {}),
    }


def specification(*panels: Panel, height: int = 340, columns: int = 1) -> Spec:
    """One panel, or several stacked over the last one's x axis, for a page of so many `columns`."""
    bottom, heights = panels[-1], np.cumsum([0, *(panel.height for panel in panels)])
    tops = (1 - heights / heights[-1]).tolist()
    layout: Spec = {
        **_heading(panels, columns),
        "height": height,
        "showlegend": True,
        "modebar": {"orientation": "v"},  # in the right margin, where it covers nothing
        "barmode": "overlay",
        "bargap": 0.04,
        "xaxis": _axis(bottom.x_title, bottom.log_x, bottom.x_range, (trace.x for trace in bottom.traces))
        | {"anchor": "y" if len(panels) == 1 else f"y{len(panels)}"},
    }
    data, named = [], set()
    for row, panel in enumerate(panels):
        suffix = str(row + 1) if row else ""
        domain = [tops[row + 1], tops[row] - 0.05 * bool(row)]
        layout[f"yaxis{suffix}"] = _axis(
            panel.y_title, panel.log_y, panel.y_range, (trace.y for trace in panel.traces)
        ) | {"domain": domain}
        if panel.percent:
            layout[f"yaxis{suffix}"] |= {"tickformat": ".3~%", "rangemode": "tozero"}
        for trace in panel.traces:
            part = _rule(trace, panel) if trace.mark in ("across", "upright", "span") else scatter(trace)
            if panel.x_names and trace.mark in ("line", "points", "rings"):
                part["hovertext"] = _names_at(part["x"], *panel.x_names)
            if trace.opacity < 1:
                part["opacity"] = trace.opacity
            shown = trace.in_legend and trace.name not in named
            data.append(part | {"name": chart_safe(trace.name), "showlegend": shown, "yaxis": f"y{suffix}"})
            if shown:
                named.add(trace.name)
    return {"data": data, "layout": layout}


def figure(spec: Spec) -> go.Figure:
    # Plotly's validation would take longer than the statistics; the tests validate every chart instead.
    return go.Figure(spec, _validate=False)
