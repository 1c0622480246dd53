"""A scan as one self-contained HTML file."""

from collections.abc import Sequence

import cpcore
from cpcore.changes import Assumptions
from cpdash.answers.account.study import keywords
from cpdash.answers.report import HOW_TO_INCREMENT, methods_section
from cpdash.answers.scan import table
from cpdash.answers.scan.run import Finding
from cpdash.answers.scan.words import running_totals, tell, warnings
from cpdash.charts import html
from cpdash.charts.html import tag
from cpdash.citations import Source, cite
from cpdash.formatting import level


def as_html(findings: Sequence[Finding], assumptions: Assumptions, source_name: str) -> str:
    verdict, totals = tell(findings), running_totals(findings)
    given = ", ".join(f"{name} = {value}" for name, value in keywords(assumptions).items())
    methods = (
        "Each series was modelled by itself, as drift, seasons, sudden changes and noise"
        f"{cite(Source.STRUCTURAL_MODELS, Source.CHAPTER, lead='after')}, by find_changes "
        f"from cpcore {cpcore.__version__}, with {given or 'its defaults'}. A change is firm if no other "
        "explanation does nearly as well, and its p-value times the number of series (Bonferroni's "
        f"correction; {Source.BONFERRONI.in_text}) is at most {level(assumptions.alpha)}. Each row gives the "
        "date and size of that series' largest change."
    )
    notes = [tag("p", warning) for warning in warnings(findings)]
    parts = [
        f"<style>{table.STYLE} .scan {{ font-size: .8rem; }} .scan svg {{ width: 6.5rem; }}</style>",
        tag("p", verdict.headline, "verdict"),
        tag("p", f"{totals} {HOW_TO_INCREMENT}") * bool(totals),
        *(tag("p", text) for text in verdict.details),
        table.as_html(findings),
        html.svg_link(table.as_svg(findings), "courses.svg"),
        html.folded("How the data were read", notes) * bool(notes),
        methods_section(methods),
    ]
    return html.document(f"Change-point report: {source_name}", parts, printable=True, charts=False)
