"""A scan as JSON, CSV and plain text."""

import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

import cpcore
from cpdash.answers import files, phrases
from cpdash.answers.account import export, sizes
from cpdash.answers.scan.run import Finding
from cpdash.answers.scan.together import crowds
from cpdash.answers.scan.words import row, tell
from cpdash.reading.journal import plain
from cpdash.text import csv_safe

_BOM = "\ufeff"  # without it, Excel does not take a CSV for UTF-8
_NUMBER = re.compile(r"[+−]?[\d,.]+(e[+−]\d+)?%?")
_AS_TYPED = str.maketrans({"−": "-", "+": None, ",": None})
_NUMBERS = {"Kind": "kind", "Difference": "size", "Percent": "percent"}  # by heading, the key in the JSON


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
    return _BOM + pd.DataFrame(map(_csv_row, findings)).to_csv(index=False, lineterminator="\n")


def _csv_row(finding: Finding) -> dict[str, object]:
    """The table's row, with its date and its change in forms that a spreadsheet can sort."""
    shown = row(finding)
    cells: dict[str, object] = {name: csv_safe(text) for name, text in shown.items()}
    if _NUMBER.fullmatch(shown["Size"]):
        cells["Size"] = shown["Size"].translate(_AS_TYPED)
    elif shown["Size"].endswith("points"):  # a spreadsheet would run it if it began with a sign
        cells["Size"] = shown["Size"].removeprefix("+")
    study, change = finding.study, finding.change
    record = {}
    if study and change:
        record = export.change_record(study, change)
        cells["When"] = csv_safe(phrases.brief_time(study.series, sizes.first_row(change)))
    return cells | {heading: record.get(key) for heading, key in _NUMBERS.items()}


def as_text(findings: Sequence[Finding]) -> str:
    verdict, rows = tell(findings), [row(finding) for finding in findings]
    columns = [[name, *(plain(each[name]) for each in rows)] for name in rows[0]]
    widths = [max(map(len, column)) for column in columns]
    lines = ("  ".join(map(str.ljust, cells, widths)).rstrip() for cells in zip(*columns, strict=True))
    return "\n".join([verdict.headline, *verdict.details, "", *lines])
