"""Writes every figure as a page that opens offline, with its numbers."""

from collections.abc import Callable
from pathlib import Path

from plotly.offline import get_plotlyjs

from cpdash.charts import html
from cpdash.charts.html import tag
from cpdash.charts.panel import as_csv
from cpdash.figures import CREDIT, FIGURES
from cpdash.terminal import claim_outputs

SCRIPT = "plotly.min.js"  # one copy beside the pages, not 5 MB in each


def write_all(directory: Path, say: Callable[[str], None]) -> None:
    directory.mkdir(parents=True, exist_ok=True)
    pages = {number: directory / f"figure-{number:02}.html" for number in FIGURES}
    tables = {number: page.with_suffix(".csv") for number, page in pages.items()}
    write = claim_outputs(directory / SCRIPT, *pages.values(), *tables.values())
    write(directory / SCRIPT, get_plotlyjs())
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
        write(pages[number], html.document(f"Figure {number}. {figure.title}", parts, SCRIPT))
        write(tables[number], as_csv(panels))
