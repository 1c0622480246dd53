"""Files that cpdash wrote and that hold no series. Read as data, they would get a confident, absurd answer.

Each is known by its names: the keys of a JSON object, the headings of a table, or the title of a page. Those
outlast a change of separator or encoding, and a trip through a spreadsheet. A kind lists only names that
every release has written.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from cpdash.reading.errors import ReadError

_NO_ICON = '<link rel="icon" href="data:,">'  # in the head of all our pages, lest a browser ask for one
_PAGE_NAMES = re.compile(rb"<title>[^:<]*|<link [^>]*>")
_HEAD_BYTES = 1_000
_GIVE_THE_DATA = "not a series. To analyse the data again, give the file that it was made from."


@dataclass(frozen=True)
class _Kind:
    names: tuple[str, ...]
    """In lower case. A file of this kind has them all."""
    message: str
    others: tuple[str, ...] | None = None
    """All that it may have besides, if its names are such plain words that data might share them."""

    def fits(self, names: set[str]) -> bool:
        rest = names.difference(self.names)
        return names.issuperset(self.names) and (self.others is None or rest.issubset(self.others))


def _result(command: str, *keys: str) -> _Kind:
    return _Kind(
        ("verdict", "version", *keys), f"This is a result saved by cpdash {command}, {_GIVE_THE_DATA}"
    )


def _report(title: str) -> _Kind:
    return _Kind(
        (f"<title>{title}", _NO_ICON),
        f"This is a report saved by cpdash, for a web browser to open, and {_GIVE_THE_DATA}",
    )


_KINDS = (
    _result("changes", "changes", "outlier_times"),
    _result("effect", "expected_interval", "total_interval"),
    _result("scan", "series", "together"),
    _result("detect", "textbook", "tau"),
    _result("check", "findings"),
    _Kind(
        ("tau", "kind", "size_low", "size_high", "slope_before", "slope_after", "tentative"),
        f"This is a table of changes saved by cpdash, {_GIVE_THE_DATA}",
    ),
    _Kind(
        ("series", "change", "when", "size", "account"),
        f"This is the table of a scan saved by cpdash, {_GIVE_THE_DATA}",
    ),
    _Kind(
        ("start", "kind"),
        "This is a marks file. Load your data first, then give it under Marks, or with --marks.",
        others=("series", "end", "label"),
    ),
    _report("change-point report"),
    _report("check"),
)


def refuse_own_file(names: Iterable[str]) -> None:
    folded = {name.strip().casefold() for name in names} - {""}
    for kind in _KINDS:
        if kind.fits(folded):
            raise ReadError(kind.message)


def page_names(markup: bytes) -> list[str]:
    """A page's links, and its title up to the colon. They keep their tags, so no heading is the same."""
    return [name.decode(errors="replace") for name in _PAGE_NAMES.findall(markup[:_HEAD_BYTES])]
