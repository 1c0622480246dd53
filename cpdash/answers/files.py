"""What the JSON, the CSV and the report of every answer have in common."""

import json
from typing import Any

import pandas as pd

import cpcore
from cpcore.arrays import Floats
from cpcore.clock import steps
from cpdash.answers.verdict import Verdict
from cpdash.series import Series


def result_json(series: Series, verdict: Verdict, seed: int, own: dict[str, Any]) -> str:
    """The answer's `own` keys, between its wording and what was read."""
    read = {
        "column": series.value_name,
        "time_column": series.time_name or None,
        "skipped": series.skipped,
        "notes": series.notes,
        "seed": seed,
        "version": cpcore.__version__,
    }
    result = {"verdict": verdict.headline, "details": verdict.details} | own | read
    return json.dumps(result, indent=2, ensure_ascii=False, allow_nan=False)


def observations_csv(series: Series, own: dict[str, Floats]) -> str:
    """One row an observation: its time and value, the answer's `own` columns, and the time in steps."""
    columns = {
        "time": series.labels(),
        "value": series.values,
        **own,
        "step": steps(series.times, len(series)),
    }
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n")


def data_facts(series: Series, source_name: str) -> dict[str, str]:
    """What a report says of its data."""
    span = f"{len(series):,}, from {series.label(0)} to {series.label(len(series) - 1)}"
    return {"Data": source_name, "Column": series.value_name, "Observations": span}
