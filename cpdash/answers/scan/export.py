"""A scan as JSON, CSV and plain text."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

import cpcore
from cpdash.answers import files
from cpdash.answers.account import export
from cpdash.answers.scan.run import Finding
from cpdash.answers.scan.together import crowds
from cpdash.answers.scan.words import row, tell
from cpdash.reading.journal import plain
from cpdash.text import csv_safe


def _record(finding: Finding) -> dict[str, Any]:
    own = {"name": finding.member.name, "status": finding.status, "error": finding.problem or None}
    return own | (
        export.record(finding.study) if finding.study else {"verdict": finding.problem, "changes": []}
    )


def as_json(findings: Sequence[Finding]) -> str:
    verdict = tell(findings)
    together = [
        {
            "names": [jump.name for jump in crowd],
            "time_interval": [jump.series.label(jump.change.tau) for jump in (crowd[0], crowd[-1])],
        }
        for crowd in crowds(findings)
    ]
    result = {"verdict": verdict.headline, "details": verdict.details, "together": together}
    return files.to_json(result | {"series": [*map(_record, findings)], "version": cpcore.__version__})


def as_csv(findings: Sequence[Finding]) -> str:
    return pd.DataFrame(map(row, findings)).map(csv_safe).to_csv(index=False, lineterminator="\n")


def as_text(findings: Sequence[Finding]) -> str:
    verdict, rows = tell(findings), [row(finding) for finding in findings]
    columns = [[name, *(plain(each[name]) for each in rows)] for name in rows[0]]
    widths = [max(map(len, column)) for column in columns]
    lines = ("  ".join(map(str.ljust, cells, widths)).rstrip() for cells in zip(*columns, strict=True))
    return "\n".join([verdict.headline, *verdict.details, "", *lines])
