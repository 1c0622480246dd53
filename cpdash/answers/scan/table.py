"""The ranked table as HTML, for the page and the report alike."""

from collections.abc import Sequence
from html import escape

from cpcore.changes import is_gradual
from cpdash.answers.scan.run import Finding
from cpdash.answers.scan.words import row
from cpdash.charts.palette import ESTIMATE, RIVAL
from cpdash.charts.sparkline import sparkline, stacked
from cpdash.reading.journal import plain

STYLE = f"""
.scan {{ border-collapse: collapse; width: 100%; font-size: .875rem; line-height: 1.35; }}
.scan th, .scan td {{ text-align: left; padding: .3rem .8rem .3rem 0; border-bottom: 1px solid #8793a044; }}
.scan svg {{ display: block; width: 9rem; height: 2.1rem; }}
.scan td:nth-child(1) {{ font-weight: 600; min-width: 6rem; max-width: 14rem; overflow-wrap: anywhere; }}
.scan td:nth-child(3), .scan td:nth-child(4) {{ white-space: nowrap; }}
.scan td:nth-child(5) {{ min-width: 3.5rem; }}
.scan .firm td:nth-child(3) {{ font-weight: 600; }}
.scan .firm td:nth-child(3)::before {{ content: "● "; color: {ESTIMATE}; }}
.scan .tentative td:nth-child(3)::before {{ content: "○ "; color: {RIVAL}; }}
.scan tr {{ break-inside: avoid; }}
.scan tr:has(button) {{ cursor: pointer; }} .scan tr:has(button):hover {{ background: #8793a01c; }}
.scan button {{ all: unset; text-decoration: underline; text-underline-offset: .2em; }}
.scan button:focus-visible {{ outline: 2px solid {ESTIMATE}; }}
@media screen and (max-width: 640px) {{
  .scan thead {{ display: none; }}
  .scan tr {{ display: flex; flex-wrap: wrap; align-items: center; border-bottom: 1px solid #8793a044; }}
  .scan td {{ border: 0; padding-block: .15rem; }} .scan td:first-child {{ width: 45%; }}
  .scan td:last-child {{ width: 100%; }}
}}
"""


def _course(finding: Finding) -> str:
    if not (study := finding.study):
        return ""
    sudden = [change for change in study.account.changes if not is_gradual(change)]
    marks = {change.tau: RIVAL if change.tentative else ESTIMATE for change in sudden}
    return sparkline(study.series, study.account.trend, marks)


def as_svg(findings: Sequence[Finding]) -> str:
    """The table's pictures as one, each between its series' name and its change."""

    def line(finding: Finding) -> tuple[str, str, str]:
        cells = {heading: plain(text) for heading, text in row(finding).items()}
        remark = "; ".join(filter(None, (cells["When"], cells["Size"])))
        return cells["Series"], _course(finding), f"{cells['Change']}{': ' * bool(remark)}{remark}"

    return stacked(list(map(line, findings)))


def _row(finding: Finding, clickable: bool) -> str:
    name, *cells = (escape(text) for text in row(finding).values())
    picture = _course(finding)
    cells = [f"<button>{name}</button>" if clickable and finding.member.series else name, picture, *cells]
    return f'<tr class="{finding.status}">{"".join(f"<td>{cell}</td>" for cell in cells)}</tr>'


def as_html(findings: Sequence[Finding], clickable: bool = False) -> str:
    first, *rest = row(findings[0])
    header = "".join(f"<th>{name}</th>" for name in (first, "Course", *rest))
    body = "".join(_row(finding, clickable) for finding in findings)
    return f'<table class="scan"><thead><tr>{header}</tr></thead><tbody>{body}</tbody></table>'
