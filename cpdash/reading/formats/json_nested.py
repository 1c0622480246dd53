"""Dated records that each hold a list of measurements, as a history of benchmarks does.

They are turned inside out, into a list of records for each thing that is measured.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any

from cpdash.reading.cells import NUMERIC, Kind, Words, kind_of, names_instant, part_of_date, share, words
from cpdash.reading.formats.json_nodes import DEEPEST, cell_text, children_of, flatten, is_time, values_of
from cpdash.reading.journal import Journal, for_shell, quote
from cpdash.reading.limits import MAX_SERIES, check_series, check_shape
from cpdash.reading.names import position_of

_Record = dict[str, Any]
_Fields = dict[str, list[str]]
"""A sample of the cells under each field."""
_SAMPLE = 50
"""So many records, from the start of a list, stand for them all."""
_NEARLY_ALL = 0.9
"""A benchmark is now and then run twice, so a name may come twice in a few of the lists."""


def with_series_gathered(node: Any, column: str | int | None, journal: Journal, depth: int = 0) -> Any:
    """`node`, with each such list of records in it replaced. `column` is the field that the user wants."""
    if not isinstance(node, list | dict) or depth == DEEPEST:
        return node
    if len(node) > _SAMPLE and not any(map(_is_nested, islice(values_of(node), _SAMPLE))):
        return node  # plain records, which may be millions
    if gathered := _gathered(_records(node), column, journal):
        return gathered
    for key, child in islice(children_of(node), MAX_SERIES):
        node[key] = with_series_gathered(child, column, journal, depth + 1)
    return node


def _is_nested(node: Any) -> bool:
    return isinstance(node, list) or any(isinstance(child, list | dict) for child in values_of(node))


def _records(node: list[Any] | _Record) -> list[_Record]:
    """Those of a list, or of a mapping from dates."""
    if isinstance(node, list):
        return node if all(isinstance(item, dict) for item in node) else []
    if not all(kind_of(key) is Kind.DATE for key in node):
        return []
    return [{"date": key} | (own if isinstance(own, dict) else {"values": own}) for key, own in node.items()]


def _lists_in(record: _Record, prefix: str = "", depth: int = 0) -> Iterator[tuple[str, list[_Record]]]:
    for key, child in record.items():
        if isinstance(child, dict) and depth < DEEPEST:
            yield from _lists_in(child, f"{prefix}{key}.", depth + 1)
        elif isinstance(child, list) and all(isinstance(item, dict | None) for item in child):
            yield prefix + key, list(filter(None, child))


def _gathered(records: list[_Record], column: str | int | None, journal: Journal) -> list[_Record]:
    """Nothing, unless the times are in the records and the measurements in their lists."""
    sampled: dict[str, list[list[_Record]]] = defaultdict(list)
    for record in records[:_SAMPLE]:
        for place, items in _lists_in(record):
            sampled[place].append(items)
    if not sampled:
        return []
    outer = _fields(records[:_SAMPLE])
    times = [name for name, cells in outer.items() if _are_times(name, cells) and len(set(cells)) > 1]
    are_many = len(records) >= max(len(items) for lists in sampled.values() for items in lists)
    # A few long lists, each with the date of its last update, are a series each.
    if not any(are_many or Words.STAMP.isdisjoint(words(name)) for name in times):
        return []
    has_own_values = are_many and any(_are_measured(n, c) and not _are_serial(c) for n, c in outer.items())
    measured = {place: names for place, lists in sampled.items() if (names := _measured_fields(lists))}
    wanted = [place for place, names in measured.items() if _is_among(column, names)]
    is_outer = _is_among(column, list(outer))
    chosen = None if has_own_values and (is_outer or not wanted) else next(iter(wanted or measured), None)
    gathered = [] if chosen is None else _by_name(records, chosen)
    for place, names in measured.items():
        if gathered and place == chosen:
            note = f"Read each item under {quote(place)} at the time of the record that holds it."
        elif place != chosen and column is None and (gathered or are_many):
            is_reachable = names[0] not in (*outer, *measured.get(chosen or "", ()))
            remedy = f" Use --column {for_shell(names[0])} for those." * is_reachable
            note = f"The numbers under {quote(place)} were not read.{remedy}"
        else:
            continue
        if note not in journal.notes:  # each of several suites comes here
            journal.note(note, weighty=place != chosen)
    return gathered


def _is_among(column: str | int | None, names: list[str]) -> bool:
    return isinstance(column, str) and not column.isdecimal() and position_of(column, names) is not None


def _by_name(records: list[_Record], place: str) -> list[_Record]:
    """A series for each name, in the shape that monitoring tools give."""
    lists = [dict(_lists_in(record)).get(place, []) for record in records]
    name_fields = _name_fields(lists)
    if name_fields is None and max(map(len, lists)) >= len(lists):
        return []  # a few long lists are a series each, and many short ones are repeated measurements
    name_fields = name_fields or []
    series: dict[tuple[str, ...], list[_Record]] = defaultdict(list)
    rows = cells = 0
    for record, items in zip(records, lists, strict=True):
        shared = flatten(record)
        rows, cells = rows + len(items), cells + len(items) * len(shared)
        check_shape(rows, cells // max(rows, 1))
        for item in map(flatten, items):
            name = tuple(cell_text(item.pop(field, None)) for field in name_fields)
            # The item's fields come first, as the leftmost column is the likeliest to be analysed.
            series[name].append(item | {f"record.{k}" if k in item else k: v for k, v in shared.items()})
    check_series(len(series))
    return [dict(zip(name_fields, name, strict=True)) | {place: own} for name, own in series.items()]


def _name_fields(lists: list[list[_Record]]) -> list[str] | None:
    """The fields that tell the items of each list apart. None if no fields do."""
    fields = _fields([item for items in lists[:_SAMPLE] for item in items[:_SAMPLE]])
    labels = [name for name, cells in fields.items() if share(cells, NUMERIC) < 0.5 or _names_label(name)]
    labels.sort(key=lambda name: words(name)[-1:] != ("name",))
    flat = [list(map(flatten, items)) for items in lists]

    def distinct(names: list[str]) -> int:
        return sum(len({tuple(cell_text(item.get(n)) for n in names) for item in items}) for items in flat)

    chosen = [name for name in labels[:1] if words(name)[-1:] == ("name",)]
    for name in labels:
        if distinct([*chosen, name]) > distinct(chosen):
            chosen.append(name)
    return chosen if distinct(chosen) >= _NEARLY_ALL * sum(map(len, lists)) else None


def _measured_fields(lists: list[list[_Record]]) -> list[str]:
    """Nothing if the items have times, or lists, of their own: then they are series already."""
    items = [item for own in lists for item in own[:_SAMPLE]]
    fields = _fields(items)
    if any(_are_times(*field) for field in fields.items()) or any(
        own for i in items for _, own in _lists_in(i)
    ):
        return []
    return [name for name, cells in fields.items() if _are_measured(name, cells)]


def _fields(records: list[_Record]) -> _Fields:
    fields: _Fields = defaultdict(list)
    for record in records:
        for name, cell in flatten(record).items():
            if text := cell_text(cell):
                fields[name].append(text)
    return fields


def _are_times(name: str, cells: list[str]) -> bool:
    """A timing of 2000 ns looks like a year, and one of a second like a Unix time: the name must agree."""
    is_named = (
        names_instant(name) or part_of_date(name) == "year" or words(name) in (("time",), ("t",), ("x",))
    )
    return share(cells, {Kind.DATE}) > 0.5 or (is_named and all(map(is_time, cells)))


def _names_label(name: str) -> bool:
    return not Words.LABEL.isdisjoint(words(name)[-1:])


def _are_measured(name: str, cells: list[str]) -> bool:
    return share(cells, NUMERIC) > 0.5 and not _names_label(name) and not _are_times(name, cells)


def _are_serial(cells: list[str]) -> bool:
    """A constant, or whole numbers that count the records, as those of builds do."""
    if len(set(cells)) == 1:
        return True
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 20]
    return len(numbers) == len(cells) and {b - a for a, b in pairwise(numbers)} in ({1}, {-1})
