"""JSON and JSON Lines: the longest list of records, rows, columns or numbers, however deep it lies."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from cpdash.reading.cells import DATA, kind_of
from cpdash.reading.errors import ReadError
from cpdash.reading.formats.columns import Columns
from cpdash.reading.formats.encoding import narrow_digits
from cpdash.reading.journal import Journal, quote
from cpdash.reading.limits import MAX_ROWS, MEGABYTE, check_cells, check_shape

_Columns = dict[str, list[Any]]
_DEEPEST = 8
_NOT_MARKS = bytes(set(range(256)) - set(b'[]{},"'))
_DEPTH_STEPS = bytes.maketrans(b"[{,]}", b"\x01\x01\x00\xff\xff")


def read_json(text: bytes, journal: Journal) -> Columns:
    _check_lengths(text)
    found = max(_collections(_parse(text), "", 0), key=_merit, default=None)
    if found is None or not found[0]:
        raise ReadError("The JSON has no list of records or numbers. Save the series as one, or as CSV.")
    length, path, node, parent = found
    check_shape(length)
    columns = _columns(node, parent, path.rpartition(".")[2])
    journal.unit = "record"
    if path:
        journal.facts["Found under"] = quote(path)
    arrays = [pa.array(map(_text, cells), pa.string(), size=length) for cells in columns.values()]
    headings = tuple(map(_text, columns)) if not all(map(str.isdecimal, columns)) else ("",) * len(columns)
    return Columns(headings, lambda column, rows: arrays[column].take(rows), np.arange(length) + 1)


def _merit(candidate: tuple[int, str, Any, Any]) -> tuple[int, bool]:
    """Of two lists as long, the one of rows is the data and the other its index."""
    length, _, node, _ = candidate
    return length, isinstance(node, list) and isinstance(node[0], list | dict)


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


def _is_keyed_by_time(node: Any) -> bool:
    return (
        isinstance(node, dict)
        and len(node) > 1
        and all(kind_of(key) in DATA for key, _ in zip(node, range(20), strict=False))
    )


def _collections(node: Any, path: str, depth: int, parent: Any = None) -> Iterator[tuple[int, str, Any, Any]]:
    """The length, path, node and parent of each list, or mapping from times, that holds data."""
    if depth > _DEEPEST or not isinstance(node, list | dict):
        return
    children = list(node.items()) if isinstance(node, dict) else list(enumerate(node[:100]))
    if isinstance(node, list) or _is_keyed_by_time(node):
        leaves = (leaf for _, child in children[:100] for leaf in _flatten(child).values())
        if any(kind_of(_text(leaf)) in DATA for leaf in leaves) or len(node) > 100:
            yield len(node), path, node, parent
        children = children[:3]
    for key, child in children:
        yield from _collections(child, f"{path}.{key}".lstrip("."), depth + 1, node)


def _columns(node: Any, parent: Any, name: str) -> _Columns:
    siblings = parent if isinstance(parent, dict) else {}
    keyed = isinstance(node, dict)
    items = list(node.values()) if keyed else node
    if not isinstance(items[0], list | dict):  # one of several columns side by side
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
        elif not isinstance(cell, list | dict):
            flat[name] = cell
    return flat


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return (
            cell.strip() if cell.isascii() else narrow_digits(cell.encode(errors="replace")).decode().strip()
        )
    return "" if cell is None or isinstance(cell, list | dict) else str(cell)
