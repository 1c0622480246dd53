"""An analysis as JSON, CSV and plain text."""

import math
from dataclasses import fields
from typing import Any

import numpy as np

from cpcore import Detection
from cpdash.answers import files
from cpdash.answers.account.story import summary
from cpdash.answers.one_change.advice import advise, suggest
from cpdash.answers.one_change.run import Analysis
from cpdash.answers.one_change.settings import describe
from cpdash.answers.one_change.verdict import comparison, judge, other_story


def _finite(value: Any) -> Any:
    """JSON has no infinity, which a ratio to a rate of zero can be."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _detection(analysis: Analysis, found: Detection) -> dict[str, Any]:
    label, tau = analysis.series.label, found.tau
    low, high = found.location_interval()
    values = {field.name: getattr(found, field.name) for field in fields(found) if field.repr}
    return values | {
        "time_before": None if tau is None else label(tau - 1),
        "time_after": None if tau is None else label(tau),
        "location_interval": [low, high],
        "time_interval": [label(low - 1), label(high)],
        "corrected_size": _finite(found.corrected_size()),
        "size_interval": [_finite(end) for end in found.size_interval()],
        "size_is_ratio": found.size_is_ratio,
        "size_is_corrected": found.size_is_corrected,
    }


def as_json(analysis: Analysis) -> str:
    result = _detection(analysis, analysis.lead) | {
        "textbook": _detection(analysis, analysis.textbook),
        "account": summary(analysis.study, analysis.series.value_name),
        "checks": [{"kind": advice.kind, "message": advice.text} for advice in advise(analysis)],
        "suggested_model": analysis.suggestion and analysis.suggestion.name,
        "adjustments": describe(analysis.original, analysis.settings.adjustments),
    }
    return files.to_json(
        files.result_record(analysis.series, judge(analysis), analysis.settings.seed, result)
    )


def profile_csv(analysis: Analysis) -> str:
    """One row an observation; its statistics are for a change just after it."""
    columns = {"fitted": analysis.lead.fitted, "lr": np.append(analysis.textbook.profile, np.nan)}
    if analysis.robust:
        columns["robust_statistic"] = np.append(analysis.robust.profile, np.nan)
    return files.observations_csv(analysis.series, columns)


def as_text(analysis: Analysis) -> str:
    verdict = judge(analysis)
    lines = [verdict.headline, *verdict.details, ""]
    if other_story(analysis) or analysis.finding("seasonal"):
        lines += [
            "One change is not the whole story here. For the rest, run cpdash changes on the same data.",
            "",
        ]
    if done := describe(analysis.original, analysis.settings.adjustments):
        lines.append(f"Analysed: {'; '.join(done)}.")
    lines += [
        f"{row['Test']} test: {'change' if row['Change?'] == 'yes' else 'not significant'}, "
        f"{row['p-value']}; best split {row['Best split']}; {row['Statistic']} against {row['Threshold']} "
        f"({row['Calibration']})."
        for row in comparison(analysis)
    ]
    for advice in filter(None, [*advise(analysis), suggest(analysis)]):
        lines += ["", f"{advice.title}. {advice.text}"]
        lines += [f"  {remedy.label}: {remedy.flags}" for remedy in advice.remedies]
    return "\n".join(lines)
