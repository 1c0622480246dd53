"""The frame of every answer's report: one self-contained HTML file."""

from cpdash.answers.verdict import Verdict
from cpdash.charts import html
from cpdash.charts.html import tag
from cpdash.charts.panel import Panel
from cpdash.series import Series


def facts_table(heading: str, facts: dict[str, str]) -> str:
    return html.table([{heading: name, "Value": value} for name, value in facts.items()])


def report(series: Series, verdict: Verdict, overview: Panel, own: list[str], methods: str, code: str) -> str:
    """The verdict and its chart, the answer's `own` sections, then the method and how to reproduce it."""
    parts = [
        tag("p", verdict.headline, "verdict"),
        html.chart(overview, height=440, columns=2),
        *(tag("p", text) for text in (*verdict.details, *series.notes)),
        *own,
        tag("h2", "Methods"),
        tag("p", methods),
        html.code("Reproduce this result", code),
    ]
    return html.document(f"Change-point report: {series.value_name}", parts, printable=True)
