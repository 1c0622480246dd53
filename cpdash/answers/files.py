"""What the JSON, the CSV and the report of every answer have in common."""

import json
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import cpcore
from cpcore.arrays import Floats
from cpcore.clock import steps
from cpdash.answers.phrases import dates
from cpdash.answers.verdict import Verdict
from cpdash.series import Series
from cpdash.text import csv_safe

UTC_OFFSET = "utc_offset_minutes"
WEIGHTED = "Each rate was weighted by its denominator, with room for more than binomial spread."


def to_json(record: dict[str, Any]) -> str:
    return json.dumps(record, indent=2, ensure_ascii=False, allow_nan=False)


def result_record(series: Series, verdict: Verdict, seed: int | None, own: dict[str, Any]) -> dict[str, Any]:
    """The answer's `own` keys, between its wording and what was read."""
    read = {
        "column": series.value_name,
        "out_of": series.trials_name or None,
        "time_column": series.time_name or None,
        "skipped": series.skipped,
        "notes": series.notes,
        **({} if seed is None else {"seed": seed}),
        "version": cpcore.__version__,
    }
    return (
        {"verdict": verdict.headline, "details": verdict.details, "warnings": verdict.warnings} | own | read
    )


def known_columns(series: Series) -> dict[str, NDArray[Any]]:
    """What else the answer used, by its heading in the CSV."""
    minutes = None if series.offsets is None else series.offsets // np.timedelta64(1, "m")
    return {
        **{f"driver: {name}": column for name, column in series.drivers.items()},
        **{f"control: {name}": column for name, column in series.controls.items()},
        **({} if minutes is None else {UTC_OFFSET: minutes}),
    }


def _cells(column: NDArray[Any]) -> Any:
    return list(map(csv_safe, column.tolist())) if column.dtype.kind == "U" else column


def observations_csv(series: Series, own: dict[str, Floats]) -> str:
    """One row an observation: its time and value, the answer's `own` columns, and the time in steps."""
    columns = {
        "time": series.labels() if series.row_names is None else list(map(csv_safe, series.labels())),
        "value": series.values,
        **({} if series.trials is None else {"out_of": series.trials}),
        **own,
        **{heading: _cells(column) for heading, column in known_columns(series).items()},
        "step": steps(series.times, len(series)),
    }
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n")


def data_facts(series: Series, source_name: str) -> dict[str, str]:
    """What a report says of its data."""
    span = f"{len(series):,}, from {dates(series, 0, len(series) - 1)}"
    return {"Data": source_name, "Column": series.value_name, "Observations": span}
