"""The frame of every answer's report: one self-contained HTML file."""

from cpcore.changes import Explained
from cpdash.answers.known.words import tables
from cpdash.answers.phrases import RUNNING_TOTAL
from cpdash.answers.verdict import Verdict
from cpdash.charts import html
from cpdash.charts.html import tag
from cpdash.charts.panel import Panel
from cpdash.citations import references
from cpdash.series import Series

HOW_TO_INCREMENT = "To analyse those, choose “Use increments” in the dashboard, or give --increments."


def facts_table(heading: str, facts: dict[str, str]) -> str:
    return html.table([{heading: name, "Value": value} for name, value in facts.items()])


def known_tables(series: Series, known: Explained) -> list[str]:
    return [html.folded(title, [html.table(rows)]) for title, rows in tables(series, known).items()]


def methods_section(paragraph: str) -> str:
    """With the references that it cites, so that both can go into a paper."""
    cited = [tag("p", entry, "reference") for entry in references(paragraph)]
    return html.folded("Methods", [tag("p", paragraph), tag("h2", "References") * bool(cited), *cited])


def headed(document: str, lines: list[str]) -> str:
    """A finished report, with `lines` between its title and its verdict."""
    verdict = '<p class="verdict">'
    return document.replace(verdict, "".join(tag("p", line) for line in lines) + verdict, 1)


def report(
    series: Series,
    source_name: str,
    verdict: Verdict,
    overview: Panel,
    table: list[dict[str, str]],
    folded: list[str],
    methods: str,
    code: str,
) -> str:
    """The verdict, its chart and its table make the first page. The rest is folded, and not printed."""
    rates = ": rates in per cent, and their changes in percentage points" * (series.trials is not None)
    labels = f" ({'; '.join(series.picked_by)})" * bool(series.picked_by)
    parts = [
        tag("p", f"Data: {source_name}{labels}"),
        tag("p", verdict.headline, "verdict"),
        tag("p", f"{RUNNING_TOTAL} {HOW_TO_INCREMENT}") * series.looks_like_running_total,
        html.chart(overview, height=400, columns=2),
        html.table(table, f"Figures are of {series.value_name}{rates}.") if table else "",
        *(tag("p", text) for text in (*verdict.details, *verdict.warnings, *series.warnings)),
        *folded,
        html.folded("How the data were read", [tag("p", note) for note in series.notes]) * bool(series.notes),
        methods_section(methods),
        html.folded("Reproduce this result", [tag("pre", code)]),
    ]
    return html.document(f"Change-point report: {series.value_name}", parts, printable=True)
