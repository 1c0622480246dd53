"""A series' marks in words and in JSON. Labels are inert, so the words may go anywhere."""

from typing import Any

import numpy as np

from cpcore.changes import MarkKind
from cpdash.answers import phrases
from cpdash.answers.known.words import name
from cpdash.formatting import count, listing
from cpdash.series import PlacedMark, Series


def quoted(label: str) -> str:
    return f"“{name(label)}”" * bool(label.strip())


def _listed(series: Series, kind: MarkKind) -> str:
    """Such as: “Outage” (2 to 4 May 2024) and 9 June 2024."""
    whole = series.whole

    def named(mark: PlacedMark) -> str:
        first, stop = whole.rows_of(mark)
        last = first if mark.last is None else stop - 1
        is_bare = not (whole.time_name or whole.row_noun)
        dates = f"observation{'s' * (last > first)} " * is_bare + phrases.dates(whole, first, last)
        return f"{quoted(mark.label)} ({dates})" if mark.label else dates

    return listing([named(mark) for mark in whole.marks_in_force if mark.kind == kind])


def about_ignored(series: Series) -> str:
    ignored = np.count_nonzero(series.ignored.rows) if series.ignored else 0
    values = f"{count(int(ignored), 'value')} {'are' if ignored > 1 else 'is'}"
    return f"As marked, {values} left out: {_listed(series, 'ignore')}." * bool(ignored)


def about_no_change(series: Series) -> str:
    listed = _listed(series, "no change")
    return f"As marked, no change is reported at {listed}." * bool(listed)


def methods(series: Series) -> list[str]:
    """Sentences for a paper."""
    changes = _listed(series, "change")
    fitted = f"Steps were fitted at times that we gave: {changes}." * bool(changes)
    return list(filter(None, [about_ignored(series), fitted]))


def record(series: Series) -> list[dict[str, Any]]:
    whole = series.whole

    def of_mark(mark: PlacedMark) -> dict[str, Any]:
        first, stop = whole.rows_of(mark)
        start, end = mark.days or (whole.label(first), None if mark.last is None else whole.label(stop - 1))
        return {"kind": mark.kind, "start": start, "end": end, "label": mark.label}

    return list(map(of_mark, whole.marks_in_force))
