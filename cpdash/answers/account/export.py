"""An account as a table, JSON, CSV and plain text."""

from dataclasses import fields
from typing import Any

import pandas as pd

from cpcore import Change
from cpcore.changes import is_gradual
from cpdash.answers import files, phrases
from cpdash.answers.account import sizes
from cpdash.answers.account.story import assumed, tell
from cpdash.answers.account.study import Study

KINDS = {
    "level": "level",
    "slope": "slope",
    "both": "level and slope",
    "spread": "spread (SD)",
    "season": "seasonal swing",
}


def change_record(study: Study, change: Change) -> dict[str, Any]:
    label, (first, last) = study.series.label, change.location_interval()
    share = None if change.kind == "slope" else sizes.proportion(study, change.before, change.after)
    return {field.name: getattr(change, field.name) for field in fields(change) if field.repr} | {
        "percent": share and 100 * share,
        "time_before": label(change.tau - 1),
        "time_after": label(change.tau),
        "location_interval": [first, last],
        "time_interval": [label(first - 1), label(last)],
        "size_interval": list(change.size_interval()),
        "pvalue": change.pvalue,
        "tentative": change.tentative,
    }


def rows(study: Study) -> list[dict[str, str]]:
    """The table of changes, as people read it. Slopes are in the calendar's unit."""

    def row(change: Change) -> dict[str, str]:
        found = change_record(study, change)
        per, unit = (study.calendar.steps, f" {study.calendar.unit}") if change.kind == "slope" else (1, "")
        scale, series = per * change.size, study.series
        before, after = (phrases.level(series, per * side, scale) for side in (change.before, change.after))
        size = phrases.differences(series, scale)
        sizes_allowed = phrases.differences(
            series, *(per * end for end in found["size_interval"]), scale=scale
        )
        share = found["percent"] and f" ({phrases.signed_per_cent(found['percent'] / 100)})"
        shift = sizes.first_row(change) - change.tau
        first, last = (phrases.brief_time(study.series, tau + shift) for tau in found["location_interval"])
        doubt = ", gradual" if is_gradual(change) else ", tentative" * change.tentative
        return {
            "When": phrases.brief_time(study.series, sizes.first_row(change)),
            "When (95%)": "" if is_gradual(change) else " to ".join(dict.fromkeys((first, last))),
            "Kind": KINDS[change.kind] + doubt,
            "Before": before,
            "After": after,
            "Size": f"{size}{unit}{share or ''}",
            "Size (95%)": "" if is_gradual(change) else sizes_allowed,
            "p": p.removeprefix("p ").removeprefix("= "),
        }

    p = sizes.calibrated_p(study)
    table = [row(change) for change in study.account.changes]
    return [{name: cell for name, cell in each.items() if any(r[name] for r in table)} for each in table]


def changes_csv(study: Study) -> str:
    """The same in full precision, with slopes per typical step."""
    pairs = {"time_interval": ("earliest", "latest"), "size_interval": ("size_low", "size_high")}
    columns = ["time_before", "time_after", *pairs["time_interval"], "tau", "kind", "before", "after", "size"]
    columns += [*pairs["size_interval"], "percent", "slope_before", "slope_after", "pvalue", "tentative"]
    records = [change_record(study, change) for change in study.account.changes]
    flat = [
        each | {name: end for key in pairs for name, end in zip(pairs[key], each[key], strict=True)}
        for each in records
    ]
    return pd.DataFrame(flat, columns=columns).to_csv(index=False, lineterminator="\n")


def fit_csv(study: Study) -> str:
    return files.observations_csv(
        study.series, {"fitted": study.account.fitted, "trend": study.account.trend}
    )


def record(study: Study) -> dict[str, Any]:
    series, account = study.series, study.account
    result = {
        "changes": [change_record(study, change) for change in account.changes],
        "period": account.period,
        "periods": account.periods,
        "log": account.log,
        "slope": study.background.slope,
        "gradual": account.gradual,
        "wanders": study.background.wanders,
        "outliers": account.outliers,
        "outlier_times": [series.label(index) for index in account.outliers],
        "assumed": {name.lower(): words for name, words in assumed(study).items()},
        "n": len(series),
        "alpha": study.assumptions.alpha,
    }
    return files.result_record(series, tell(study), study.assumptions.rng, result)


def as_json(study: Study) -> str:
    return files.to_json(record(study))


def as_text(study: Study) -> str:
    verdict, table = tell(study), rows(study)
    lines = [verdict.headline, *verdict.details, ""]
    if table:
        lines += [pd.DataFrame(table).to_string(index=False), ""]
    return "\n".join(lines + [f"{name}: {words}" for name, words in assumed(study).items()])
