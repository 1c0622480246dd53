"""Writes every figure as a page that opens offline, with its numbers."""

from collections.abc import Callable
from pathlib import Path

from plotly.offline import get_plotlyjs

from cpdash.charts import html
from cpdash.charts.html import tag
from cpdash.charts.panel import as_csv
from cpdash.figures import CREDIT, FIGURES

SCRIPT = "plotly.min.js"  # one copy beside the pages, not 5 MB in each


def write_all(directory: Path, say: Callable[[str], None]) -> None:
    directory.mkdir(parents=True, exist_ok=True)
    (directory / SCRIPT).write_text(get_plotlyjs(), encoding="utf-8")
    for number, figure in FIGURES.items():
        say(f"Figure {number} of {len(FIGURES)}: {figure.title}")
        numbers = figure.run()
        panels = figure.panels(numbers)
        parts = [
            html.grid(panels, figure.columns),
            *(tag("p", text) for text in (figure.caption, figure.ours, CREDIT)),
            html.table([claim.row() for claim in figure.claims(numbers)]),
            tag("h2", "Recompute it"),
            tag("pre", figure.snippet(figure.defaults)),
        ]
        page = html.document(f"Figure {number}. {figure.title}", parts, SCRIPT)
        (directory / f"figure-{number:02}.html").write_text(page, encoding="utf-8")
        (directory / f"figure-{number:02}.csv").write_text(as_csv(panels), encoding="utf-8")
