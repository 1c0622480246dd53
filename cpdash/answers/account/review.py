"""Accepting or rejecting a change that was found. Either is a mark."""

from typing import Any

from cpcore import Change
from cpcore.changes import MarkKind, is_gradual
from cpdash.answers.account import sizes
from cpdash.answers.account.study import Study
from cpdash.marks import Entry, entry_at

ANSWERS: dict[MarkKind, str] = {"change": "Accept", "no change": "Reject"}


def found(study: Study) -> list[Change]:
    """The sudden changes that no mark has claimed."""
    return [change for change in study.account.changes if not (change.marked or is_gradual(change))]


def found_between(study: Study, first: Any, last: Any) -> Change | None:
    """One of those from one time to another."""
    times = study.series.times
    return next((each for each in found(study) if first <= times[sizes.first_row(each)] <= last), None)


def answer(study: Study, change: Change, kind: MarkKind, name: str) -> Entry:
    """A rejection covers the change's whole interval, so that it holds when more rows move the estimate."""
    rows = change.location_interval() if kind == "no change" else (change.tau, change.tau)
    return entry_at(study.series, kind, *rows, name=name)
