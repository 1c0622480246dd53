"""A page of charts that opens with no network."""

import re
from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape

import plotly.io
from plotly.offline import get_plotlyjs

from cpdash.charts.draw import CONFIG, figure, specification
from cpdash.charts.marked import LAYOUT_STYLE
from cpdash.charts.palette import INK_STYLE
from cpdash.charts.panel import Panel

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2530; background: #fff;
  max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; } h2 { font-size: 1.2rem; margin-top: 2rem; }
.verdict { font-size: 1.15rem; padding: .8rem 1rem; background: #f2f5f8; border-left: 4px solid #0b6bb0; }
.panels { display: grid; gap: 1rem; } .panels > * { min-width: 0; }
@media (max-width: 40rem) { .panels { display: block; } }
table { border-collapse: collapse; } .wide { overflow-x: auto; } .unbroken { white-space: nowrap; }
caption { caption-side: bottom; text-align: left; padding-top: .3rem; color: #55616e; }
th, td { text-align: left; padding: .3rem .8rem .3rem 0; border-bottom: 1px solid #dde3e9; }
.reference { margin: .3rem 0 .3rem 2em; text-indent: -2em; }
details > h2 { font-size: 1rem; margin: 1rem 0 0; }
.save { display: block; width: fit-content; margin: 0 0 .5rem auto; padding: .15rem .7rem; cursor: pointer;
  font: .85rem/1.5 system-ui, sans-serif; color: #0b6bb0; text-decoration: none;
  background: none; border: 1px solid #8793a0; border-radius: 4px; }
@media print { .save { display: none; } }
pre { background: #f2f5f8; padding: 1rem; overflow: auto; max-height: 24rem; font-size: .85rem; }
"""
# No wider on screen than A4 is, since Plotly does not redraw for the printer.
PRINTABLE = """
@page { size: A4; margin: 15mm; }
body { max-width: 180mm; overflow-wrap: anywhere; }
table { font-size: .85rem; margin: .5rem 0; } td, th { overflow-wrap: normal; }
summary { font-weight: bold; margin-top: 1rem; cursor: pointer; }
.panels { display: block; }
.textpoint text { font-size: 9.5px !important; }  /* as much narrower as the chart is than on the page */
@media print {
  body { margin: 0; padding: 0; font-size: 10.5pt; } .modebar, details:not([open]) { display: none; }
  section, table, [role=figure] { break-inside: avoid; } h2, summary { break-after: avoid; }
  pre { max-height: none; font-size: 7pt; white-space: pre-wrap; }
}
"""
SAVE = "Save as SVG"
SAVED_WIDTH = 960  # pixels, whatever the window's: labels are placed for a plot about that wide
# Plotly draws the image in the browser, as the chart is now zoomed, so this works with no network.
_SAVE_CHART = (
    "const chart = this.parentElement.querySelector('.js-plotly-plot'); Plotly.downloadImage(chart, "
    f"{{format: 'svg', filename: 'chart', width: {SAVED_WIDTH}, height: chart.layout.height}})"
)
_UNBROKEN = re.compile(r"\b\d\d? [A-Z][a-z]+|(≤|&lt;) [\d.]+")


def chart(*panels: Panel, height: int = 340, columns: int = 1, name: str | None = None) -> str:
    """Without a `name`, unique in its page, the chart gets a random one, and no two files are the same."""
    drawn = figure(specification(*panels, height=height, columns=columns))
    drawn.layout.template = plotly.io.templates["plotly_white"]  # Streamlit's default is for its pages only
    body = plotly.io.to_html(
        drawn, CONFIG, include_plotlyjs=False, full_html=False, validate=False, div_id=name
    )
    label = escape(" ".join(panel.description for panel in panels))
    button = f'<button class="save" onclick="{_SAVE_CHART}">{SAVE}</button>'
    return f'<div role="figure" aria-label="{label}">{body}{button}</div>'


def svg_link(svg: str, filename: str) -> str:
    """The same control for a picture that is drawn already."""
    address = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    return f'<a class="save" download="{escape(filename)}" href="{address}">{SAVE}</a>'


def grid(panels: Iterable[Panel], columns: int) -> str:
    charts = "".join(chart(panel, columns=columns) for panel in panels)
    return f'<div class="panels" style="grid-template-columns: repeat({columns}, 1fr)">{charts}</div>'


def tag(name: str, text: str, css_class: str = "") -> str:
    attribute = f' class="{css_class}"' if css_class else ""
    return f"<{name}{attribute}>{escape(text, quote=False)}</{name}>"


def folded(title: str, parts: Iterable[str]) -> str:
    """Plotly is told of the opening, so that its charts take their width."""
    redraw = "window.dispatchEvent(new Event('resize'))"
    return f'<details ontoggle="{redraw}">{tag("summary", title)}{"".join(parts)}</details>'


def table(rows: Sequence[dict[str, str]], caption: str = "") -> str:
    """A day stays on the line of its month, and a bound on that of its sign."""
    header = "".join(tag("th", name) for name in rows[0])
    body = "".join("<tr>" + "".join(tag("td", cell) for cell in row.values()) + "</tr>" for row in rows)
    body = _UNBROKEN.sub(r'<span class="unbroken">\g<0></span>', body)
    caption = caption and tag("caption", caption)
    return f'<div class="wide"><table>{caption}<tr>{header}</tr>{body}</table></div>'


def document(
    title: str,
    parts: Iterable[str],
    script_file: str | None = None,
    printable: bool = False,
    charts: bool = True,
) -> str:
    """Plotly's script is embedded, unless `script_file` names a copy beside the page."""
    script = f'<script src="{script_file}"></script>' if script_file else f"<script>{get_plotlyjs()}</script>"
    style = STYLE + PRINTABLE * printable + INK_STYLE + LAYOUT_STYLE
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"{tag('title', title)}<style>{style}</style>{script * charts}</head>"
        f"<body>{tag('h1', title)}{''.join(parts)}</body></html>"
    )
