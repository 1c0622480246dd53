"""What an answer allowed for, as keys of its JSON, as plain text and as parts of its report."""

from typing import Any

import pandas as pd

from cpcore.changes import Contrast, Explained
from cpdash.answers.known import marks, words
from cpdash.series import Series


def _contrast_record(contrast: Contrast) -> dict[str, Any]:
    return {
        "driver": contrast.driver,
        "value": contrast.value,
        "against": contrast.against,
        "size": contrast.size,
        "size_interval": contrast.size_interval(),
        "percent": contrast.percent,
        "percent_interval": contrast.percent_interval(),
    }


def record(series: Series, known: Explained) -> dict[str, Any]:
    return {
        "drivers": list(map(_contrast_record, known.contrasts)),
        "weights": dict(known.weights),
        "controls_explain": known.followed if known.weights else None,
        "country": series.holidays if words.country(series) else None,
        "named_holidays": {series.label(row): name for row, name in first_rows(known).items()},
        "calendar": known.calendar,
        "marks": marks.record(series),
    }


def first_rows(known: Explained) -> dict[int, str]:
    """The holidays' names, each at the first of its rows: one of hours has many."""
    return {row: name for row, name in known.holidays.items() if known.holidays.get(row - 1) != name}


def as_lines(series: Series, known: Explained) -> list[str]:
    """The tables that say more than the sentences did, each followed by a blank line."""
    tables = words.tables(series, known)
    if words.has_equal_weights(known):
        tables.pop(words.WEIGHTS, None)
    longer = [rows for rows in tables.values() if len(rows) > words.MOST_NAMED]
    return [line for rows in longer for line in (pd.DataFrame(rows).to_string(index=False), "")]
