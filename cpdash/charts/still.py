"""A panel as SVG that needs no script, for a page of many charts: it opens at once, and prints as it shows.

It draws the lines, markers and words that `draw` would hand to Plotly, on plain numeric axes. Places are in
per cent, so the chart takes any width and its words keep their size.
"""

from collections.abc import Iterator
from html import escape

import numpy as np

from cpcore.arrays import Floats
from cpdash.charts.draw import Spec, specification
from cpdash.charts.panel import Panel, steadied

STYLE = """
.still { font-size: 11px; margin: .5rem 0; } .still svg { overflow: visible; }
.still > svg { display: block; margin: 4px 8px 40px 52px; width: calc(100% - 60px); }
.still > span { display: inline-block; margin-right: 1em; } .still > span svg { vertical-align: middle; }
.still text { fill: currentColor; stroke: #fff; stroke-width: 3px; paint-order: stroke; }
"""
MOST_TICKS = 7
GRID = "#dde3e9"
LINE_SPACING = 1.15  # in ems
_DASHES = {"solid": "none", "dash": "8 5", "dot": "3 3", "dashdot": "8 4 2 4"}
_ANCHORS = {"left": "end", "center": "middle", "right": "start"}
_SHARE_ABOVE = {"top": 1.0, "middle": 0.5, "bottom": 0.0}  # of a label, above its point


def ticks(low: float, high: float) -> Floats:
    """Round numbers from `low` to `high`."""
    least = (high - low) / MOST_TICKS
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(least))
    step = steps[steps >= least][0]
    return np.asarray(step * np.arange(np.ceil(low / step), np.floor(high / step) + 1))


def _shares(values: Floats, start: float, end: float) -> Floats:
    return 100 * (np.asarray(values, np.float64) - start) / (end - start)


def _path(trace: Spec, x: Floats, y: Floats) -> str:
    drawn = np.isfinite(x + y)
    pens = np.where(np.append(False, drawn[:-1]), "L", "M")
    steps = "".join(f"{p}{a:z.2f},{b:z.2f}" for p, a, b in zip(pens[drawn], x[drawn], y[drawn], strict=True))
    pen = {"color": "none", "dash": "solid"} | trace["line"]
    return (
        '<svg viewBox="0 0 100 100" preserveAspectRatio="none">'
        f'<path d="{steps}" fill="{trace.get("fillcolor", "none")}" stroke="{pen["color"]}" '
        f'stroke-width="{pen["width"]}" stroke-dasharray="{_DASHES[pen["dash"]]}" '
        'vector-effect="non-scaling-stroke"/></svg>'
    )


def _marker(marker: Spec, x: float, y: float) -> str:
    colour = marker["color"]
    paint = f'fill="none" stroke="{colour}" stroke-width="2"' if "symbol" in marker else f'fill="{colour}"'
    return f'<circle cx="{x:.2f}%" cy="{y:.2f}%" r="{marker["size"] / 2}" {paint}/>'


def _words(markup: str, side: str, x: float, y: float, gap: float = 0.0) -> str:
    """`markup` is escaped already. `gap` moves it down, in ems."""
    (vertical, horizontal), lines = side.split(), markup.split("<br>")
    first = gap + 1 - LINE_SPACING * len(lines) * _SHARE_ABOVE[vertical] - (LINE_SPACING - 1)
    return "".join(
        f'<text x="{x:.2f}%" y="{y:.2f}%" dy="{first + LINE_SPACING * row:.2f}em" '
        f'text-anchor="{_ANCHORS[horizontal]}">{words}</text>'
        for row, words in enumerate(lines)
    )


def _marks(trace: Spec, x: Floats, y: Floats) -> str:
    if trace["mode"] == "lines":
        marks = _path(trace, x, y)
    elif trace["mode"] == "markers":
        marks = "".join(_marker(trace["marker"], *place) for place in zip(x, y, strict=True))
    else:
        marks = "".join(
            _words(*each) for each in zip(trace["text"], trace["textposition"], x, y, strict=True)
        )
    return f'<g opacity="{trace.get("opacity", 1)}">{marks}</g>'


def _legend_entry(trace: Spec) -> str:
    if "fill" in trace:
        x, y = [0, 0, 100, 100], [0, 100, 100, 0]
    else:
        x, y = ([0, 100], [50, 50]) if trace["mode"] == "lines" else ([50], [50])
    sample = _marks(trace, np.array(x), np.array(y))
    return f'<span><svg width="24" height="10">{sample}</svg> {trace["name"]}</span>'


def _axes(across: Spec, upward: Spec) -> Iterator[str]:
    for value in ticks(*across["range"]):
        yield _words(f"{value:zg}", "bottom center", float(_shares(value, *across["range"])), 100, gap=0.5)
    for value in ticks(*upward["range"]):
        y = float(_shares(value, *upward["range"][::-1]))
        yield f'<line x2="100%" y1="{y:.2f}%" y2="{y:.2f}%" stroke="{GRID}"/>'
        yield _words(f"{value:zg}\N{EN SPACE}", "middle left", 0, y)
    yield _words(across["title"]["text"], "bottom center", 50, 100, gap=2)
    title = _words(upward["title"]["text"], "top center", 0, 0, gap=-3)
    yield f'<svg y="50%"><g transform="rotate(-90)">{title}</g></svg>'


def still(panel: Panel, height: int) -> str:
    """`height` is that of the plot, in pixels. The page needs `STYLE`."""
    spec = specification(steadied(panel))
    across, upward = spec["layout"]["xaxis"], spec["layout"]["yaxis"]
    marks = (
        _marks(each, _shares(each["x"], *across["range"]), _shares(each["y"], *upward["range"][::-1]))
        for each in spec["data"]
    )
    legend = "".join(_legend_entry(each) for each in spec["data"] if each["showlegend"])
    return (
        f'<div class="still" role="figure" aria-label="{escape(panel.description)}">{legend}'
        f'<svg height="{height}">{"".join([*_axes(across, upward), *marks])}</svg></div>'
    )
