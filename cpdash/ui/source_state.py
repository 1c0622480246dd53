"""A visitor's file and its latest reading. Both live in that visitor's session state, and nowhere else."""

import hashlib
import re
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

from cpdash.reading import Journal, Question, ReadError, ReadOptions, read
from cpdash.reading.options import ALL
from cpdash.series import Series

PASTED = "pasted data"
"""What a paste has for a name."""

_REMEDY_BY_FLAG = re.compile(r"((?:“[^”]*”|[^“])*?) Use --(\w+)")
# A choice of sheet changes the columns on offer, so the choices that hang on it start afresh.
_BY_NAME = ("column", "time", "row", "where", "out_of", "drivers", "controls")
_DEPENDENT = {
    "member": ("sheet", *_BY_NAME, "header", "per", "combine"),
    "sheet": (*_BY_NAME, "header", "per", "combine"),
    "separator": _BY_NAME,
    "header": _BY_NAME,
    "encoding": _BY_NAME,
}


@dataclass(frozen=True, eq=False)
class Reading:
    options: ReadOptions
    key: str
    journal: Journal
    series: Series | None
    error: ReadError | None

    @property
    def subject(self) -> Hashable:
        """Says which series it is. That stays the same when more is known about it."""
        options = replace(self.options, drivers=(), controls=(), holidays="")
        return options, self.series and (self.series.value_name, len(self.series))


@dataclass(eq=False)
class Document:
    data: bytes
    name: str
    digest: str
    reading: Reading

    def choose(self, option: str, value: Any) -> None:
        """Read again, with one option changed."""
        fresh: dict[str, Any] = {name: getattr(ReadOptions(), name) for name in _DEPENDENT.get(option, ())}
        options = replace(self.reading.options, **fresh, **{option: value})
        if not options.per or (option == "column" and options.combine == "count"):
            options = replace(options, combine=None)
        if option == "out_of" and value is not None:  # a rate is one sum over another, and of another column
            options = replace(
                options, combine=None, column=None if options.column == value else options.column
            )
        if option in (
            "column",
            "row",
            "time",
            "out_of",
            "where",
        ):  # what takes a new role gives up its old one
            taken = {label for _, label in value if label != ALL} if option == "where" else {value}
            drivers = tuple(name for name in options.drivers if name not in taken)
            options = replace(
                options, drivers=drivers, controls=tuple(n for n in options.controls if n not in taken)
            )
        self.read(options)

    def read(self, options: ReadOptions) -> None:
        self.reading = _attempt(self.data, self.name, self.digest, options)


def open_document(data: bytes, name: str, options: ReadOptions | None = None) -> Document:
    digest = hashlib.sha256(data).hexdigest()
    return Document(data, name, digest, _attempt(data, name, digest, options or ReadOptions()))


def without_flags(message: str) -> str:
    """On the page, a control stands in for the flag that a message ends with."""
    return match[1] if (match := _REMEDY_BY_FLAG.match(message)) else message


def details_title(name: str) -> str:
    return f"How we read your {'paste' if name == PASTED else 'file'}"


def for_the_page(note: str, name: str) -> str:
    match = _REMEDY_BY_FLAG.match(note)
    if match and match[2] == "per":
        return f"{match[1]} To combine them, choose a period above."
    if match and match[2] not in ("column", "time", "sheet", "row", "where", "combine"):  # in the picker
        return f"{match[1]} Change this under “{details_title(name)}”."
    return without_flags(note)


def _attempt(data: bytes, name: str, digest: str, options: ReadOptions) -> Reading:
    journal = Journal()
    key = hashlib.sha256(f"{digest}{options!a}".encode()).hexdigest()[:32]
    try:
        series = read(data, name, options, journal=journal)
    except ReadError as error:
        if isinstance(error, Question) and error.option == "per":  # only times: the picker shows the period
            return _attempt(data, name, digest, replace(options, per=journal.likely_period))
        error.__context__ = None  # tracebacks would keep the whole table alive
        return Reading(options, key, journal, None, error.with_traceback(None))
    notes, warnings = (
        tuple(for_the_page(text, name) for text in texts) for texts in (series.notes, series.warnings)
    )
    return Reading(options, key, journal, replace(series, notes=notes, warnings=warnings), None)
