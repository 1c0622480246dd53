"""JSON and JSON Lines: the longest list of records, rows, columns or numbers, however deep it lies.

Lists like it in neighbouring places, as Prometheus has for each series, join it in one long table.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from cpdash.reading.cells import DATA, kind_of
from cpdash.reading.errors import ReadError
from cpdash.reading.formats.columns import Columns
from cpdash.reading.formats.json_nested import with_series_gathered
from cpdash.reading.formats.json_nodes import (
    DEEPEST,
    cell_text,
    children_of,
    flatten,
    holds_rows,
    is_time,
    values_of,
)
from cpdash.reading.formats.own_files import refuse_own_file
from cpdash.reading.journal import Journal, quote
from cpdash.reading.limits import MAX_SERIES, check_json_size, check_shape

_Columns = dict[str, list[Any]]
_Series = tuple[dict[str, str], _Columns]
"""Its labels, and its columns."""
_Path = tuple[Any, ...]


class _Found(NamedTuple):
    """A list, or a mapping from times, that holds data."""

    length: int
    has_rows: bool
    """Of two lists as long, the one of rows is the data and the other its index."""
    path: _Path
    node: Any
    parent: Any

    @property
    def place(self) -> str:
        return ".".join(map(str, self.path))


def read_json(text: bytes, column: str | int | None, journal: Journal) -> Columns:
    check_json_size(text)
    root = _parse(text)
    refuse_own_file(root if isinstance(root, dict) else ())
    root = with_series_gathered(root, column, journal)
    lists = list(_collections(root, (), None))
    found = max(lists, key=lambda found: found[:2], default=None)
    if found is None:
        raise ReadError("The JSON has no list of records or numbers. Save the series as one, or as CSV.")
    check_shape(found.length)
    journal.unit = "record"
    if found.path:
        journal.facts["Found under"] = quote(found.place)
    _report_other_series(found, lists, journal)
    series = _series_like(found, _columns(found), root, (), None)
    lengths = [len(next(iter(columns.values()), ())) for _, columns in series]
    names = list(dict.fromkeys(name for _, columns in series for name in columns))
    keys = list(dict.fromkeys(key for labels, _ in series for key in labels))
    check_shape(sum(lengths), len(names) + len(keys))
    arrays = []
    for name in names:
        parts = (columns.get(name, [None] * n) for (_, columns), n in zip(series, lengths, strict=True))
        arrays.append(pa.array(map(cell_text, chain(*parts)), pa.string(), size=sum(lengths)))
    owners = np.repeat(np.arange(len(series)), lengths)
    arrays += [pa.array([labels.get(key, "") for labels, _ in series]).take(owners) for key in keys]
    headings = [""] * len(names) if all(map(str.isdecimal, names)) else list(map(cell_text, names))
    columns = Columns.of((*headings, *map(cell_text, keys)), arrays)
    return replace(columns, keys=tuple(range(len(names), len(arrays))))


def _report_other_series(found: _Found, lists: list[_Found], journal: Journal) -> None:
    """Those at another depth, which can't join the table."""
    apart = (f for f in lists if len(f.path) != len(found.path) and f.path != found.path[: len(f.path)])
    if other := next((f for f in apart if f.has_rows and f.length > 2 and _has_times(f.node)), None):
        journal.warn(f"The series under {quote(other.place)} was not read. Save it alone to analyse it.")


def _parse(text: bytes, *, may_be_lines: bool = True) -> Any:
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        if may_be_lines and error.msg == "Extra data":
            records = b",\n".join(line for line in text.split(b"\n") if line.strip())
            return _parse(b"[%s]" % records, may_be_lines=False)
        raise ReadError(
            f"The JSON is cut short or not valid at line {error.lineno}, column {error.colno}. "
            "Download it again, or save the table as CSV."
        ) from None
    except (RecursionError, ValueError):
        raise ReadError(
            "The JSON is nested too deeply, or has a number too long to read. Save it as CSV."
        ) from None


def _holds_lists(node: Any) -> bool:
    return any(_is_collection(child) and holds_rows(child) for child in values_of(node))


def _is_collection(node: Any) -> bool:
    if isinstance(node, dict):
        return len(node) > 1 and all(kind_of(key) in DATA for key in islice(node, 20))
    return isinstance(node, list)


def _leaves(node: Any) -> list[str]:
    return [cell_text(leaf) for child in islice(values_of(node), 100) for leaf in flatten(child).values()]


def _has_times(node: Any) -> bool:
    return any(map(is_time, [*_leaves(node), *islice(node, isinstance(node, dict))]))


def _collections(node: Any, path: _Path, parent: Any) -> Iterator[_Found]:
    # A few rows stand for them all, but any one of a list of series may be the longest.
    has_flat_rows = _is_collection(node) and not any(map(_holds_lists, islice(values_of(node), 3)))
    children = islice(children_of(node), 0 if len(path) == DEEPEST else 3 if has_flat_rows else MAX_SERIES)
    inner = [found for key, child in children for found in _collections(child, (*path, key), node)]
    if _is_collection(node) and (len(node) > 100 or any(kind_of(leaf) in DATA for leaf in _leaves(node))):
        lists_series = any(found.length > 1 and _has_times(found.node) for found in inner)
        if not lists_series or _has_times(node):
            yield _Found(len(node), isinstance(node, list) and holds_rows(node), path, node, parent)
    yield from inner


def _series_like(found: _Found, model: _Columns, node: Any, path: _Path, parent: Any) -> list[_Series]:
    """What lies as deep under `node` as `found` does, and has times or most of its columns, the `model`."""
    if node is found.node:
        return [({}, model)]
    if len(path) == len(found.path):
        is_column = bool(_siblings(parent)) and path[-1] != found.path[-1] and not holds_rows(node)
        if is_column or not _is_collection(node) or not any(kind_of(leaf) in DATA for leaf in _leaves(node)):
            return []
        columns = _columns(found._replace(path=path, node=node, parent=parent))
        is_alike = 2 * len(model.keys() & columns) > len(model.keys() | columns)
        is_timed = _has_times([own[:1] for own in columns.values()])
        has_values = sum(kind_of(cell_text(own[0])) in DATA for own in columns.values()) > 1
        return [({}, columns)] if is_alike or (is_timed and has_values) else []
    parts = {key: _series_like(found, model, child, (*path, key), node) for key, child in children_of(node)}
    parts = {key: part for key, part in parts.items() if part}
    labels = _labels(node, list(parts), str(path[-1]) if path else "series")
    return [(labels[key] | own, columns) for key, part in parts.items() for own, columns in part]


def _labels(node: Any, keys: list[Any], name: str) -> dict[Any, dict[str, str]]:
    """What tells these children apart: the fields in which they differ, or else their keys or positions."""
    fields = [
        flatten(node[key]) if isinstance(node, list) and isinstance(node[key], dict) else {} for key in keys
    ]
    varying = [f for f in dict.fromkeys(chain(*fields)) if len({own.get(f) for own in fields}) > 1]
    labels = [{f.rpartition(".")[2]: cell_text(own.get(f)) for f in varying} for own in fields]
    if len({tuple(own.values()) for own in labels}) < len(keys):
        labels = [{name: cell_text(key + 1 if isinstance(node, list) else key)} for key in keys]
    return dict(zip(keys, labels, strict=True))


def _siblings(parent: Any) -> dict[str, Any]:
    """What may be columns side by side: fields, or a list of times and the lists after it."""
    first = parent[0] if isinstance(parent, list) else None
    if first and isinstance(first, list) and all(is_time(cell_text(cell)) for cell in first[:100]):
        return {str(position): column for position, column in enumerate(parent)}
    return parent if isinstance(parent, dict) else {}


def _columns(found: _Found) -> _Columns:
    node, siblings, name = found.node, _siblings(found.parent), str(found.path[-1] if found.path else "")
    keyed = isinstance(node, dict)
    items = list(node.values()) if keyed else node
    if not holds_rows(node):  # one of several columns side by side
        peers = {
            key: peer for key, peer in siblings.items() if type(peer) is type(node) and len(peer) == len(node)
        }
        peers = peers or {"" if name.isdecimal() else name: node}
        columns = {key: [peer.get(time) for time in node] if keyed else peer for key, peer in peers.items()}
    else:
        columns = {}
        for row, item in enumerate(items):
            for key, cell in flatten(item).items():
                if key not in columns:
                    check_shape(len(items), len(columns) + 1)
                    columns[key] = [None] * len(items)
                columns[key][row] = cell
        columns = _with_names_beside(columns, siblings) if isinstance(items[0], list) else columns
    return {"index": list(node)} | columns if keyed else columns


def _with_names_beside(columns: _Columns, siblings: dict[str, Any]) -> _Columns:
    """Rows as lists may have their names, and their times, in lists of their own."""
    for names in (siblings.get("columns"), siblings.get("column_names"), siblings.get("fields")):
        if isinstance(names, list) and len(names) == len(columns):
            columns = dict(zip(map(str, names), columns.values(), strict=True))
    index = siblings.get("index")
    length = len(next(iter(columns.values()), []))
    return {"index": index} | columns if isinstance(index, list) and len(index) == length else columns
