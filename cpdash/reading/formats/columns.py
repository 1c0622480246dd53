"""Cells from a format that has columns of its own, so that no table need be looked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cpdash.reading.cells import Cells
from cpdash.reading.formats.encoding import narrow_digits
from cpdash.reading.journal import Journal, Rows, quote
from cpdash.reading.limits import check_shape

_LONGEST_TEXT = 200


@dataclass(frozen=True)
class Columns:
    headings: tuple[str, ...]
    """As written: some may be empty or repeated."""
    fetch: Callable[[int, Rows], Cells]
    """One column's cells at the given `rows`."""
    rows: Rows
    lines: Rows
    """Where each row is in the file, counting from 1."""
    native: bool = True
    """The format has numbers of its own, which arrive with a decimal point."""
    index: tuple[int, ...] = ()
    """The columns that label the rows, by the file's own account."""
    keys: tuple[int, ...] = ()
    """The columns that tell its series apart, by the file's own account."""

    @classmethod
    def of(cls, headings: Sequence[str], arrays: Sequence[Any]) -> Self:
        rows = np.arange(len(arrays[0]))
        return cls(tuple(headings), lambda column, rows: _text(arrays[column].take(rows)), rows, rows + 1)


def from_arrow(headings: Sequence[str], arrays: Sequence[Any], journal: Journal) -> Columns:
    check_shape(len(arrays[0]), len(arrays))
    journal.unit = "row"
    arrays = [array.dictionary_encode() if "string" in str(array.type) else array for array in arrays]
    return Columns.of(headings, [_printable(*pair, journal) for pair in zip(arrays, headings, strict=True)])


def _printable(array: Any, heading: str, journal: Journal) -> Any:
    """The column in a type that Arrow writes as a person would."""
    if pa.types.is_dictionary(array.type):
        texts = _text(_printable(array.dictionary, heading, journal))
        texts = pc.utf8_slice_codeunits(texts, 0, _LONGEST_TEXT)
        if not pc.all(pc.string_is_ascii(texts), min_count=0).as_py():
            texts = pa.array([narrow_digits(text.encode()).decode() for text in texts.to_pylist()])
        return pa.DictionaryArray.from_arrays(array.indices, texts)
    if pa.types.is_duration(array.type):
        journal.note(f"Read the durations under {quote(heading)} in seconds.")
        return pa.array(array.to_numpy(zero_copy_only=False) / np.timedelta64(1, "s"), from_pandas=True)
    try:
        (array.drop_null()[:1] if pa.types.is_temporal(array.type) else array[:0]).cast(pa.string())
        return array.cast(pa.string()) if "binary" in str(array.type) else array
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        if pa.types.is_timestamp(array.type):
            journal.warn(
                f"The time zone {quote(array.type.tz)} is unknown here, so {quote(heading)} is in UTC."
            )
            return array.cast(pa.timestamp(array.type.unit))
        journal.note(f"Left out {quote(heading)}, which holds neither text nor numbers.")
        return pa.nulls(len(array))


def _text(array: Any) -> Cells:
    return pc.utf8_trim_whitespace(array.cast(pa.string())).fill_null("")
