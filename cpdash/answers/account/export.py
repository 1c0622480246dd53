"""An account as a table, JSON, CSV and plain text."""

from typing import Any

import pandas as pd

from cpcore import Change
from cpcore.changes import is_given, is_gradual, is_unclear
from cpdash.answers import files, phrases
from cpdash.answers.account import marked, sizes
from cpdash.answers.account.pictures import known_parts
from cpdash.answers.account.story import assumed, tell
from cpdash.answers.account.study import Study
from cpdash.answers.known import export as known
from cpdash.answers.known.words import name as as_name
from cpdash.formatting import listing
from cpdash.text import csv_safe

TURNS = "Where the gradual movement turned"
_FIELDS = ("tau", "kind", "before", "after", "size", "slope_before", "slope_after")
KINDS = {
    "level": "level",
    "slope": "slope",
    "both": "level and slope",
    "spread": "spread (SD)",
    "season": "seasonal swing",
}


def _share(study: Study, change: Change) -> float | None:
    return None if change.kind == "slope" else sizes.proportion(study, *sizes.sides(study, change))


def change_record(study: Study, change: Change) -> dict[str, Any]:
    label, (first, last) = study.series.label, change.location_interval()
    share = _share(study, change)
    return {name: getattr(change, name) for name in _FIELDS} | {
        "percent": share and 100 * share,
        "time_before": label(change.tau - 1),
        "time_after": label(change.tau),
        "location_interval": [first, last],
        "time_interval": [label(first - 1), label(last)],
        "size_interval": list(change.size_interval()),
        "pvalue": change.pvalue,
        "tentative": change.tentative,
        "marked": change.marked,
        "label": change.label,
    }


def listed(study: Study) -> list[Change]:
    """The changes of the main table. The turns of a drift are kept apart, since nothing sudden happened."""
    return [change for change in study.account.changes if not sizes.is_turn(change)]


def _allowed_dates(study: Study, change: Change) -> str:
    """Its location interval, from the first date that could be the change's own to the last."""
    shift = sizes.first_row(change) - change.tau
    first, last = (tau + shift for tau in change.location_interval())
    if not shift and sizes.follows_a_gap(study, first):
        first -= 1
    return phrases.dates(study.series, first, last)


def _row(study: Study, change: Change) -> dict[str, str]:
    series, gradual, given = study.series, is_gradual(change), is_given(change)
    doubt = ", not clear" if is_unclear(change) else ", tentative" * change.tentative
    per, unit = (study.calendar.steps, f" {study.calendar.unit}") if change.kind == "slope" else (1, "")
    before, after = (per * side for side in sizes.sides(study, change))
    scale = per * change.size
    size = phrases.differences(series, after - before, scale=scale)
    share = _share(study, change)
    in_per_cent = f" ({phrases.signed_per_cent(share)})" if share else ""
    ends = (per * end for end in sizes.sizes_allowed(study, change))
    sizes_allowed = phrases.differences(series, *ends, scale=scale)
    if given:
        size, sizes_allowed = marked.size_and_interval(study, change)
    if is_unclear(change):  # its own size says nothing of how many digits matter
        scale, in_per_cent = max(map(abs, change.size_interval())) if sizes_allowed else before, ""
    return {
        "When": sizes.dated(study, change),
        "Mark": (as_name(change.label) or "marked") * change.marked,
        "When (95%)": "" if gradual or given else _allowed_dates(study, change),
        "Kind": KINDS[change.kind] + (", gradual" if gradual else doubt),
        "Before": phrases.level(series, before, scale),
        "After": phrases.level(series, after, scale),
        "Size": f"{size}{unit}{in_per_cent}",
        "Size (95%)": "" if gradual else sizes_allowed,
        "p": "" if gradual else sizes.calibrated_p(study).removeprefix("p ").removeprefix("= "),
    }


def _table(study: Study, changes: list[Change]) -> list[dict[str, str]]:
    """Without the columns that are empty throughout."""
    table = [_row(study, change) for change in changes]
    return [{name: cell for name, cell in each.items() if any(r[name] for r in table)} for each in table]


def rows(study: Study) -> list[dict[str, str]]:
    """The table of changes, as people read it. Slopes are in the calendar's unit."""
    return _table(study, listed(study))


def turn_rows(study: Study) -> list[dict[str, str]]:
    return _table(study, list(filter(sizes.is_turn, study.account.changes)))


def changes_csv(study: Study) -> str:
    """The same in full precision, with slopes per typical step."""
    pairs = {"time_interval": ("earliest", "latest"), "size_interval": ("size_low", "size_high")}
    columns = ["time_before", "time_after", *pairs["time_interval"], "tau", "kind", "before", "after", "size"]
    columns += [*pairs["size_interval"], "percent", "slope_before", "slope_after", "pvalue", "tentative"]
    columns += ["marked", "label"] * any(change.marked for change in study.account.changes)
    records = [change_record(study, each) | {"label": csv_safe(each.label)} for each in study.account.changes]
    flat = [
        each | {name: end for key in pairs for name, end in zip(pairs[key], each[key], strict=True)}
        for each in records
    ]
    return pd.DataFrame(flat, columns=columns).to_csv(index=False, lineterminator="\n")


def fit_csv(study: Study) -> str:
    account = study.account
    added = {f"added by {name}": account.parts[name] for name in known_parts(study)}
    return files.observations_csv(study.series, {"fitted": account.fitted, "trend": account.trend, **added})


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
        **known.record(series, study.known),
        "rival_steps": [series.label(tau) for tau in study.background.rival_steps],
        "n": len(series),
        "alpha": study.assumptions.alpha,
    }
    return files.result_record(series, tell(study), study.assumptions.rng, result)


def as_json(study: Study) -> str:
    return files.to_json(record(study))


def as_text(study: Study) -> str:
    verdict, table, turns = tell(study), rows(study), turn_rows(study)
    lines = [verdict.headline, *verdict.details, *verdict.warnings, ""]
    if table:
        lines += [pd.DataFrame(table).to_string(index=False), ""]
    lines += known.as_lines(study.series, study.known)
    if turns:
        lines += [f"{TURNS}: {listing([turn['When'] for turn in turns], len(turns))}.", ""]
    return "\n".join(lines + [f"{name}: {words}" for name, words in assumed(study).items()])
