"""A marks file for a program: as the marks that cpcore takes."""

from collections.abc import Sequence

from cpcore import Mark
from cpdash.marks.dates import in_months, own_end, with_iso_dates
from cpdash.marks.file import Entry
from cpdash.marks.placing import JOINT, names_any, plain_name


def for_cpcore(entries: Sequence[Entry], series: str | None) -> list[Mark]:
    """Those for the named series, and for all. With no series at hand, their times stay text."""
    names = {plain_name(entry.series): entry.series for entry in entries if entry.series}
    if series is None and len(names) > 1:
        raise ValueError(f"The marks are for several series; pass series as one of {list(names.values())}.")
    return [
        Mark(
            entry.kind,
            in_months(entry.start, last=False),
            in_months(own_end(entry), last=True) or None,
            entry.label,
        )
        for entry in with_iso_dates(entries)
        if series is None or names_any(entry, [series, *series.split(JOINT)])
    ]
