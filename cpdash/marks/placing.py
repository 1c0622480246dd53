"""Which series an entry of the marks file is for, and where in it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cpcore.changes import MarkKind
from cpdash.answers.typed_times import rows_between, understood
from cpdash.formatting import count, listing
from cpdash.marks.dates import in_months, own_end, with_iso_dates
from cpdash.marks.file import Entry
from cpdash.reading import Member, ReadError
from cpdash.series import Ignored, PlacedMark, Series
from cpdash.text import inert

JOINT = " / "  # between a series' labels and its column, as in a scan
_HOW_READ = re.compile(r"( \(increments\)| \(\w+ per \w+\))+$")


def plain_name(name: str) -> str:
    return " ".join(name.split()).casefold()


def _name_parts(series: Series) -> list[str]:
    """The labels that pick it out of a long table, and its column however that was read."""
    labels = [label.partition(": ")[2] for label in series.picked_by]
    return [*labels, _HOW_READ.sub("", series.value_name)]


def name_of(series: Series) -> str:
    return JOINT.join(_name_parts(series))


def is_for(entry: Entry, series: Series, name: str = "") -> bool:
    """Whether it names all series, this one, or a label or a column that this one has. `name` is a scan's."""
    return names_any(entry, [name, name_of(series), series.value_name, *_name_parts(series)])


def names_any(entry: Entry, names: list[str]) -> bool:
    """Whether its series is empty, is one of these names, or is made up of them."""
    own = {"", *map(plain_name, names)}
    return plain_name(entry.series) in own or {*map(plain_name, entry.series.split(JOINT))} <= own


def entry_at(
    series: Series, kind: MarkKind, row: int, last: int | None = None, label: str = "", name: str = ""
) -> Entry:
    """The entry for a row, or for the rows from it to the `last`. With no `name`, it is for all series."""
    start, end = series.label(row), series.label(row if last is None else last)
    return Entry(name, start, end * (end != start), kind, label)


def placed(series: Series, entry: Entry) -> PlacedMark:
    """Raises ValueError, with the cause, if it fits nowhere."""
    end, n = own_end(entry), len(series)
    first, stop = rows_between(series, entry.start, end or entry.start, ("Its start", "Its end"))
    if entry.kind == "holiday" and series.has_dates:  # it may come round, so it needs no row of its own
        start_day = in_months(str(understood(series, entry.start, "Its start")), last=False)
        end_day = in_months(str(understood(series, end or entry.start, "Its end")), last=True)
        first_time, last_time = series.times[[first, stop - 1]] if first < stop else (None, None)
        return PlacedMark(entry.kind, entry.label, first_time, last_time, (start_day, end_day))

    if entry.kind == "change" and not end:
        if 0 < first < n:
            return PlacedMark(entry.kind, entry.label, series.times[first])
    elif first < stop and (entry.kind != "change" or stop - first < n):
        return PlacedMark(entry.kind, entry.label, *series.times[[first, stop - 1]])
    lack = "A change needs values on both sides" if entry.kind == "change" else "There is no value then"
    raise ValueError(inert(f"{lack}; the series runs from {series.label(0)} to {series.label(n - 1)}."))


def with_marks(series: Series, entries: Sequence[Entry], name: str = "") -> Series:
    """The series with its own marks, less the rows that they ignore. Each that is not used gets a note.

    Raises ValueError if no row is left.
    """
    own = [entry for entry in entries if is_for(entry, series, name)]
    marked, problems = _marked(series, own)
    others = [entry for entry in entries if entry not in own]
    notes = [_for_others(others, "other series")] if others else []
    return _warning(replace(marked, notes=(*marked.notes, *notes)), list(problems.values()))


def with_marks_for_all(members: Sequence[Member], entries: Sequence[Entry]) -> list[Member]:
    """The same for each series of a file. An entry gets a warning only if it fits none of them."""
    marked, used, problems = [], set(), dict[Entry, str]()
    for member in members:
        if member.series is not None and entries:
            own = [entry for entry in entries if is_for(entry, member.series, member.name)]
            try:
                series, own_problems = _marked(member.series, own)
                member = replace(member, series=series)
            except ValueError as error:
                member, own_problems = replace(member, series=None, error=ReadError(str(error))), {}
            used |= set(own) - own_problems.keys()
            problems = own_problems | problems
        marked.append(member)
    strays = [entry for entry in entries if entry not in used and entry not in problems]
    warnings = [text for entry, text in problems.items() if entry not in used]
    warnings += [_for_others(strays, "series that were not read")] if strays else []
    return [replace(each, series=each.series and _warning(each.series, warnings)) for each in marked]


def _marked(series: Series, entries: list[Entry]) -> tuple[Series, dict[Entry, str]]:
    """And a sentence on each entry that fits nowhere."""
    if not entries:
        return series, {}
    marks, problems = {}, {}
    for entry, dated in zip(entries, with_iso_dates(entries) if series.has_dates else entries, strict=True):
        try:
            marks[entry] = placed(series, dated)
        except ValueError as error:
            problems[entry] = f"The mark {_described(entry)} was not used. {error}"

    is_ignored = np.zeros(len(series), dtype=bool)
    for mark in marks.values():
        is_ignored[slice(*series.rows_of(mark))] |= mark.kind == "ignore"
    if is_ignored.all():
        raise ValueError("The marks ignore every value; leave some in.")
    whole = replace(series, marks=tuple(dict.fromkeys(marks.values())))
    if not is_ignored.any():
        return whole, problems
    kept = replace(whole.take(~is_ignored), ignored=Ignored(whole, is_ignored))
    in_force = set(kept.marks_in_force)
    problems |= {
        entry: f"The mark {_described(entry)} was not used. The values that it needs are ignored."
        for entry, mark in marks.items()
        if mark.kind != "ignore" and mark not in in_force
    }
    return kept, problems


def _described(entry: Entry) -> str:
    until = f" to {entry.end}" * bool(entry.end)
    text = f"{f'“{entry.label}”' * bool(entry.label)} ({entry.kind}, {entry.start}{until})"
    return inert(" ".join(text.split()))


def _for_others(entries: list[Entry], whom: str) -> str:
    names = listing([f"“{inert(name)}”" for name in dict.fromkeys(entry.series for entry in entries)])
    return f"{count(len(entries), 'mark')} {'are' if entries[1:] else 'is'} for {whom}: {names}."


def _warning(series: Series, texts: list[str]) -> Series:
    if not texts:
        return series
    return replace(series, notes=(*series.notes, *texts), warnings=(*series.warnings, *texts))
