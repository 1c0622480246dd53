"""Findings as entries of the marks file."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cpdash.answers.check import words
from cpdash.answers.check.run import Check, Metric
from cpdash.marks import Entry, entry_at, name_of


class Accepted(NamedTuple):
    entries: list[Entry]
    """Those to add to the file."""
    metrics: list[Metric]
    """With the findings that they accept."""
    after: Check
    """What the next check will say."""


def _entries(metric: Metric) -> list[Entry]:
    if (series := metric.series) is None:
        return []
    return [
        entry_at(
            series, "change", each.tau, label=f"Accepted: {words.size(series, each)}", name=name_of(series)
        )
        for each in metric.findings
    ]


def accept(check_with: Callable[[Sequence[Entry]], Check], entries: Sequence[Entry]) -> Accepted:
    """A mark alters the model and the baseline, so the file is checked again until nothing new is found."""
    added: list[Entry] = []
    metrics: list[Metric] = []
    while True:
        checked = check_with([*entries, *added])
        places = {(each.series, each.start) for each in (*entries, *added) if each.kind == "change"}
        new = {
            metric: [each for each in _entries(metric) if (each.series, each.start) not in places]
            for metric in checked.changed
        }
        if not any(new.values()):
            return Accepted(added, metrics, checked)
        added += [entry for own in new.values() for entry in own]
        metrics += [metric for metric, own in new.items() if own]
