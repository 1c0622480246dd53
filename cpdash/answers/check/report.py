"""A check as one self-contained HTML file."""

from dataclasses import replace

import numpy as np

import cpcore
from cpcore.monitor import HORIZON, Concern, Watch
from cpdash.answers import phrases
from cpdash.answers.check import words
from cpdash.answers.check.run import Check, Metric, Status
from cpdash.answers.report import methods_section
from cpdash.charts import html
from cpdash.charts.html import tag
from cpdash.charts.marked import Rule, marked_series
from cpdash.charts.panel import Panel
from cpdash.citations import Source, cite
from cpdash.formatting import level
from cpdash.series import Series

MOST_CHARTS = 20  # of each sort: a page with more is slow to draw, and nobody reads them
STATUSES = {Status.CHANGED: "Changed", Status.UNKNOWN: "Not judged", Status.OK: "Well"}


def _panel(name: str, series: Series, watched: Watch) -> Panel:
    rules = [
        Rule(
            each.tau,
            each.interval,
            f"{phrases.brief_time(series, each.tau)}\n{words.size(series, each)}",
            is_step=True,
            style="firm",
        )
        for each in watched.findings
    ]
    used = np.flatnonzero(~np.isnan(watched.fitted))
    fit = np.interp(np.arange(len(series)), used, watched.fitted[used])
    return marked_series(replace(series, value_name=name), series.values, fit, rules, watched.outliers)


def _section(metric: Metric) -> str:
    if metric.series is None or metric.watched is None:
        return ""
    chart = html.chart(_panel(metric.name, metric.series, metric.watched), height=400, columns=2)
    return f"<section>{''.join(tag('p', line) for line in words.lines(metric))}{chart}</section>"


def _row(metric: Metric) -> dict[str, str]:
    series = metric.series
    return {
        "Metric": metric.name,
        "Status": STATUSES[metric.status],
        "Values": "" if series is None else f"{len(series):,}",
        "Latest": "" if series is None else words.row_name(series, len(series) - 1),
    }


def _what_matters(concern: Concern) -> str:
    kind = {"up": "rise", "down": "fall", None: "change"}[concern.worse]
    least = level(concern.min_share) if concern.min_share else f"{concern.min_size:g}"
    return f"{kind} in level{f' of at least {least}' * bool(concern.min_share or concern.min_size)}"


def _methods(checked: Check) -> str:
    return (
        "Each metric's usual behaviour was learned from its earlier values. Its errors of prediction were "
        "cut off as in Huber's estimator, and tested after each value by the likelihood ratio for a step"
        f"{cite(Source.CHAPTER)}, in a sequential form{cite(Source.SEQUENTIAL_TEST)}. The threshold aims "
        f"at a chance of {level(checked.rules.alpha)} of any false alarm in {HORIZON} looks at all the "
        f"metrics. A finding is a {_what_matters(checked.rules.concern)} that has not ended and has not been "
        f"accepted. We used cpdash check {cpcore.__version__}."
    )


def as_html(checked: Check, accepted: list[Metric], source_name: str) -> str:
    changed, notes = checked.changed, words.notes(checked)
    well = [metric for metric in checked.metrics if metric.watched and not metric.findings]
    gravest_first = sorted(checked.metrics, key=lambda metric: list(STATUSES).index(metric.status))
    parts = [
        tag("p", words.verdict(checked), "verdict"),
        *(tag("p", text) for text in words.problems(checked)),
        *(tag("p", line) for line in words.accepted_lines(accepted)),
        *map(_section, changed[:MOST_CHARTS]),
        *(tag("p", line) for metric in changed[MOST_CHARTS:] for line in words.lines(metric)),
        *(tag("p", text) for text in notes),
        html.table([*map(_row, gravest_first)]),
        html.folded("Metrics with no finding", map(_section, well)) if 0 < len(well) <= MOST_CHARTS else "",
        methods_section(_methods(checked)),
    ]
    return html.document(f"Check: {source_name}", parts, printable=True)
