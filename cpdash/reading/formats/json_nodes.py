"""The parts of parsed JSON: a node's children, and a record's cells."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from cpdash.reading.cells import Kind, kind_of, unix_scale
from cpdash.reading.formats.encoding import narrow_digits

DEEPEST = 8


def children_of(node: Any) -> Iterator[tuple[Any, Any]]:
    return iter(node.items()) if isinstance(node, dict) else enumerate(node if isinstance(node, list) else ())


def holds_rows(node: Any) -> bool:
    return any(isinstance(child, list | dict) for child in islice(values_of(node), 1))


def values_of(node: Any) -> Iterator[Any]:
    return (child for _, child in children_of(node))


def is_time(cell: str) -> bool:
    if re.fullmatch(r"\d{9,19}(\.\d+)?", cell):
        return unix_scale(np.array([float(cell)])) is not None
    return kind_of(cell) in (Kind.DATE, Kind.YEAR)


def flatten(item: Any, prefix: str = "", depth: int = 0) -> dict[str, Any]:
    if not isinstance(item, list | dict):
        return {prefix: item}
    flat: dict[str, Any] = {}
    for key, cell in item.items() if isinstance(item, dict) else enumerate(item):
        name = f"{prefix}.{key}" if prefix else str(key)
        if isinstance(cell, dict) and depth < DEEPEST:
            flat |= flatten(cell, name, depth + 1)
        elif isinstance(cell, list) and len(cell) == 1 and not holds_rows(cell):
            flat[name] = cell[0]
        elif not isinstance(cell, list | dict):
            flat[name] = cell
    return flat


def cell_text(cell: Any) -> str:
    if isinstance(cell, str):
        return (cell if cell.isascii() else narrow_digits(cell.encode(errors="replace")).decode()).strip()
    return "" if cell is None or isinstance(cell, list | dict) else str(cell)
