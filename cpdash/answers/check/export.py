"""A check as JSON."""

from typing import Any

import cpcore
from cpcore.monitor import HORIZON, Finding
from cpdash.answers import files
from cpdash.answers.check import words
from cpdash.answers.check.run import Check, Metric
from cpdash.series import Series


def _finding(series: Series, finding: Finding) -> dict[str, Any]:
    def label(row: int) -> str:
        return series.labels(row, row + 1)[0]

    share = words.share(series, finding)
    return {
        "first_bad": label(finding.tau),
        "first_bad_range": [*map(label, finding.interval)],
        "last_good": label(finding.last_good),
        "direction": "up" if finding.after > finding.before else "down",
        "before": finding.before,
        "after": finding.after,
        "now": finding.now,
        "size": finding.after - finding.before,
        "percent": None if share is None else 100 * share,
        "steps": finding.steps,
    }


def _findings(metrics: list[Metric]) -> list[dict[str, Any]]:
    return [
        {"series": metric.name, "text": line} | _finding(metric.series, finding)
        for metric in metrics
        if metric.series is not None
        for finding, line in zip(metric.findings, words.lines(metric), strict=True)
    ]


def _metric(metric: Metric, checked: Check) -> dict[str, Any]:
    series, watched = metric.series, metric.watched
    return {
        "name": metric.name,
        "status": metric.status.name.lower(),
        "error": metric.problem or None,
        "n": None if series is None else len(series),
        "latest": None if series is None else series.labels(len(series) - 1)[0],
        "threshold": watched and watched.threshold,
        "gradual": watched and watched.allows_gradual,
        "notes": list(words.own_notes(metric, checked)),
    }


def as_json(checked: Check, accepted: list[Metric]) -> str:
    """`accepted` have the findings that were just added to the marks file."""
    record = {
        "status": checked.status.name.lower(),
        "exit_status": checked.status.value,
        "verdict": words.verdict(checked),
        "findings": _findings(checked.changed),
        "accepted": _findings(accepted),
        "series": [_metric(metric, checked) for metric in checked.metrics],
        "alpha": checked.rules.alpha,
        "looks": HORIZON,
        "version": cpcore.__version__,
    }
    return files.to_json(record)
