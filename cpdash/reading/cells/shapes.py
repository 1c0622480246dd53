"""Group a column's cells by shape: their text with every digit turned into 9.

A million cells have a few dozen shapes. So Python works out each shape once, as carefully as it
likes, and NumPy applies the result to the digits of all the cells that share it.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cpdash.reading.journal import Rows

Cells: TypeAlias = Any
"""An Arrow array of trimmed strings, with no nulls. Arrow has no type hints."""
Digits = NDArray[np.uint8]
"""ASCII codes: a row a cell, and a column for each 9 of the shape."""

LONGEST_SHAPE = 64
"""Anything longer is prose, and is kept away from the patterns."""

_NINES = bytes.maketrans(b"012345678", b"9" * 9)
_PLAIN = str.maketrans("−–—‐‑－\u00a0\u202f\u2009\u2007’／：，％＋012345678", "------    '/:,%+" + "9" * 9)


def shape_of(cell: str) -> str:
    # Bytes translate several times quicker than text, and every sampled cell comes here.
    return cell.encode().translate(_NINES).decode() if cell.isascii() else cell.translate(_PLAIN)


def by_shape(cells: Cells) -> Iterator[tuple[str, Rows, Digits]]:
    if not len(cells):
        return
    cells = cells.cast(pa.string())
    _, offsets, text = cells.buffers()
    masked = pa.py_buffer(text.to_pybytes().translate(_NINES))
    coded = pa.StringArray.from_buffers(len(cells), offsets, masked, offset=cells.offset).dictionary_encode()
    codes = coded.indices.to_numpy()
    order = np.argsort(codes.astype(np.min_scalar_type(len(coded.dictionary))), kind="stable")
    stops = np.cumsum(np.bincount(codes)).tolist()
    for shape, start, stop in zip(coded.dictionary.to_pylist(), [0, *stops], stops, strict=False):
        rows = order[start:stop]
        if "9" not in shape or len(shape) > LONGEST_SHAPE:
            yield shape_of(shape), rows, np.empty((len(rows), 0), np.uint8)
            continue
        template = np.frombuffer(shape.encode(), np.uint8)
        group = cells if len(rows) == len(cells) and not cells.offset else cells.take(rows)
        letters = np.frombuffer(group.buffers()[2], np.uint8, len(rows) * len(template))
        yield shape_of(shape), rows, letters.reshape(len(rows), -1)[:, template == ord("9")]


def cast_whole(cells: Cells, kind: Any) -> NDArray[Any] | None:
    """The short cut for a clean column: Arrow's own parser, if it takes every cell."""
    try:
        top = cells[:1000].cast(kind)  # failing on every row of a long column is slow
        if len(top) == len(cells):
            return np.array(top)
        halves = cells[: len(cells) // 2], cells[len(cells) // 2 :]
        with ThreadPoolExecutor(2) as pool:
            return np.concatenate(list(pool.map(lambda half: np.asarray(half.cast(kind)), halves)))
    except pa.ArrowInvalid:
        return None


def digit_span(shape: str, start: int, stop: int) -> slice:
    """The columns of `Digits` that hold the digits of `shape[start:stop]`."""
    return slice(shape.count("9", 0, start), shape.count("9", 0, stop))


def integers(digits: Digits) -> NDArray[np.int32]:
    total = np.zeros(len(digits), np.int32)
    for column in digits.T:
        total *= 10
        total += column - ord("0")
    return total


def floats(template: str, digits: Digits) -> NDArray[np.float64]:
    """Put the digits into a template such as -99.9e9, and parse it with correct rounding."""
    pattern = np.frombuffer(template.encode(), np.uint8)
    letters = np.tile(pattern, (len(digits), 1))
    letters[:, pattern == ord("9")] = digits
    offsets = np.arange(len(digits) + 1, dtype=np.int32) * len(pattern)
    text = pa.StringArray.from_buffers(len(digits), pa.py_buffer(offsets), pa.py_buffer(letters))
    return np.asarray(text.cast(pa.float64()))
