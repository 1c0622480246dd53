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

from cpdash.reading.cells import DATA, Kind, kind_of, unix_scale
from cpdash.reading.errors import ReadError
from cpdash.reading.formats.columns import Columns
from cpdash.reading.formats.encoding import narrow_digits
from cpdash.reading.journal import Journal, quote
from cpdash.reading.limits import MAX_ROWS, MEGABYTE, check_cells, check_shape

_Columns = dict[str, list[Any]]
_Series = tuple[dict[str, str], _Columns]
"""Its labels, and its columns."""
_Path = tuple[Any, ...]
_DEEPEST = 8
_NOT_MARKS = bytes(set(range(256)) - set(b'[]{},"'))
_DEPTH_STEPS = bytes.maketrans(b"[{,]}", b"\x01\x01\x00\xff\xff")


class _Found(NamedTuple):
    """A list, or a mapping from times, that holds data."""

    length: int
    has_rows: bool
    """Of two lists as long, the one of rows is the data and the other its index."""
    path: _Path
    node: Any
    parent: Any


def read_json(text: bytes, journal: Journal) -> Columns:
    _check_lengths(text)
    root = _parse(text)
    found = max(_collections(root, (), None), key=lambda found: found[:2], default=None)
    if found is None:
        raise ReadError("The JSON has no list of records or numbers. Save the series as one, or as CSV.")
    check_shape(found.length)
    journal.unit = "record"
    if found.path:
        journal.facts["Found under"] = quote(".".join(map(str, found.path)))
    series = _series_like(found, _columns(found), root, (), None)
    lengths = [len(next(iter(columns.values()), ())) for _, columns in series]
    names, keys = (list(dict.fromkeys(chain(*parts))) for parts in list(zip(*series, strict=True))[::-1])
    check_shape(sum(lengths), len(names) + len(keys))
    arrays = []
    for name in names:
        parts = (columns.get(name, [None] * n) for (_, columns), n in zip(series, lengths, strict=True))
        arrays.append(pa.array(map(_text, chain(*parts)), pa.string(), size=sum(lengths)))
    owners = np.repeat(np.arange(len(series)), lengths)
    arrays += [pa.array([labels.get(key, "") for labels, _ in series]).take(owners) for key in keys]
    headings = [""] * len(names) if all(map(str.isdecimal, names)) else list(map(_text, names))
    columns = Columns.of((*headings, *map(_text, keys)), arrays)
    return replace(columns, keys=tuple(range(len(names), len(arrays))))


def _check_lengths(text: bytes) -> None:
    """Count the items of each open list by its commas: parsing takes ten times the text's size."""
    if text.count(b",") + text.count(b"\n") < MAX_ROWS:
        return
    items = np.zeros(_DEEPEST + 2, np.int64)  # by depth; at depth 0, the lines of JSON Lines
    depth = cells = 0
    for marks in _structure(text):
        steps = np.frombuffer(marks.translate(_DEPTH_STEPS), np.int8)
        depths, commas = depth + np.cumsum(steps, dtype=np.int32), steps == 0
        depth, cells = depths[-1], cells + int(np.count_nonzero(commas))
        items[0] += np.count_nonzero((steps < 0) & (depths == 0))
        for level in range(1, min(depths.max() + 1, len(items))):
            here, outside = commas & (depths == level), depths < level
            items[level] += np.count_nonzero(here[: outside.argmax() if outside.any() else None])
            check_shape(int(items[level]), at_least=True)
            if outside.any():
                items[level] = np.count_nonzero(here[len(here) - outside[::-1].argmax() :])
        check_shape(int(items[0]), at_least=True)
        check_cells(cells)


def _structure(text: bytes) -> Iterator[bytes]:
    """The brackets and commas outside strings, a block at a time."""
    text, open_quote = text.replace(b"\\\\", b"").replace(b'\\"', b""), b""
    for start in range(0, len(text), MEGABYTE):
        marks = open_quote + text[start : start + MEGABYTE].translate(None, _NOT_MARKS)
        pieces = marks.replace(b'""', b"").split(b'"')
        open_quote = b"" if len(pieces) % 2 else b'"'
        if outside := b"".join(pieces[::2]):
            yield outside


def _parse(text: bytes) -> Any:
    try:
        try:
            return json.loads(text, strict=False)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return json.loads(
                b"[%s]" % b",\n".join(line for line in text.split(b"\n") if line.strip()), strict=False
            )
    except json.JSONDecodeError as error:
        raise ReadError(
            f"The JSON is cut short or damaged at line {error.lineno}, column {error.colno}. "
            "Save or download it again."
        ) from None
    except (RecursionError, ValueError):
        raise ReadError(
            "The JSON is nested too deeply, or has a number too long to read. Save it as CSV."
        ) from None


def _children(node: Any) -> Iterator[tuple[Any, Any]]:
    return iter(node.items()) if isinstance(node, dict) else enumerate(node if isinstance(node, list) else ())


def _is_collection(node: Any) -> bool:
    if isinstance(node, dict):
        return len(node) > 1 and all(kind_of(key) in DATA for key in islice(node, 20))
    return isinstance(node, list)


def _leaves(node: Any) -> list[str]:
    return [_text(leaf) for _, child in islice(_children(node), 100) for leaf in _flatten(child).values()]


def _has_times(node: Any) -> bool:
    cells = [*_leaves(node), *islice(node, isinstance(node, dict))]
    numbers = (np.array([float(cell)]) for cell in cells if cell.isdecimal() and len(cell) < 20)
    return any(kind_of(cell) in (Kind.DATE, Kind.YEAR) for cell in cells) or any(map(unix_scale, numbers))


def _collections(node: Any, path: _Path, parent: Any) -> Iterator[_Found]:
    children = islice(_children(node), 0 if len(path) == _DEEPEST else 3 if _is_collection(node) else None)
    inner = [found for key, child in children for found in _collections(child, (*path, key), node)]
    if _is_collection(node) and (len(node) > 100 or any(kind_of(leaf) in DATA for leaf in _leaves(node))):
        lists_series = any(found.length > 1 and _has_times(found.node) for found in inner)
        if not lists_series or _has_times(node):
            yield _Found(len(node), isinstance(node, list) and _holds_rows(node), path, node, parent)
    yield from inner


def _series_like(found: _Found, model: _Columns, node: Any, path: _Path, parent: Any) -> list[_Series]:
    """What lies as deep under `node` as `found` does, and has most of its columns, the `model`."""
    if node is found.node:
        return [({}, model)]
    if len(path) == len(found.path):
        is_column = isinstance(parent, dict) and path[-1] != found.path[-1] and not _holds_rows(node)
        if is_column or not _is_collection(node) or not any(kind_of(leaf) in DATA for leaf in _leaves(node)):
            return []
        columns = _columns(found._replace(path=path, node=node, parent=parent))
        return [({}, columns)] * (2 * len(model.keys() & columns) > len(model.keys() | columns))
    parts = {key: _series_like(found, model, child, (*path, key), node) for key, child in _children(node)}
    parts = {key: part for key, part in parts.items() if part}
    labels = _labels(node, list(parts), str(path[-1]) if path else "series")
    return [(labels[key] | own, columns) for key, part in parts.items() for own, columns in part]


def _labels(node: Any, keys: list[Any], name: str) -> dict[Any, dict[str, str]]:
    """What tells these children apart: the fields in which they differ, or else their keys or positions."""
    fields = [
        _flatten(node[key]) if isinstance(node, list) and isinstance(node[key], dict) else {} for key in keys
    ]
    varying = [f for f in dict.fromkeys(chain(*fields)) if len({own.get(f) for own in fields}) > 1]
    labels = [{f.rpartition(".")[2]: _text(own.get(f)) for f in varying} for own in fields]
    if len({tuple(own.values()) for own in labels}) < len(keys):
        labels = [{name: _text(key + 1 if isinstance(node, list) else key)} for key in keys]
    return dict(zip(keys, labels, strict=True))


def _holds_rows(node: Any) -> bool:
    return any(isinstance(child, list | dict) for _, child in islice(_children(node), 1))


def _columns(found: _Found) -> _Columns:
    node, parent, name = found.node, found.parent, str(found.path[-1] if found.path else "")
    siblings = parent if isinstance(parent, dict) else {}
    keyed = isinstance(node, dict)
    items = list(node.values()) if keyed else node
    if not _holds_rows(node):  # one of several columns side by side
        peers = {
            key: peer for key, peer in siblings.items() if type(peer) is type(node) and len(peer) == len(node)
        }
        peers = peers or {"" if name.isdecimal() else name: node}
        columns = {key: [peer.get(time) for time in node] if keyed else peer for key, peer in peers.items()}
    else:
        columns = {}
        for row, item in enumerate(items):
            for key, cell in _flatten(item).items():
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


def _flatten(item: Any, prefix: str = "", depth: int = 0) -> dict[str, Any]:
    if not isinstance(item, list | dict):
        return {prefix: item}
    flat: dict[str, Any] = {}
    for key, cell in item.items() if isinstance(item, dict) else enumerate(item):
        name = f"{prefix}.{key}" if prefix else str(key)
        if isinstance(cell, dict) and depth < _DEEPEST:
            flat |= _flatten(cell, name, depth + 1)
        elif isinstance(cell, list) and len(cell) == 1 and not _holds_rows(cell):
            flat[name] = cell[0]
        elif not isinstance(cell, list | dict):
            flat[name] = cell
    return flat


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return (cell if cell.isascii() else narrow_digits(cell.encode(errors="replace")).decode()).strip()
    return "" if cell is None or isinstance(cell, list | dict) else str(cell)
