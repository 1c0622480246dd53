"""Stata's .dta files, through pandas."""

import io
import struct
import warnings
from typing import Any

import pandas as pd
import pyarrow as pa

from cpdash.reading.errors import ReadError
from cpdash.reading.formats.columns import Columns, from_arrow
from cpdash.reading.journal import Journal
from cpdash.reading.limits import MAX_ROWS, check_shape


def read_stata(data: bytes, journal: Journal) -> Columns:
    try:
        with warnings.catch_warnings(action="ignore"):
            raw = _frame(data, convert_dates=False, convert_categoricals=False)
            try:
                frame = _frame(data)
            except ValueError:  # two codes share a label
                frame = _frame(data, convert_categoricals=False)
    except ReadError:
        raise
    except (ValueError, LookupError, OverflowError, MemoryError, StopIteration, struct.error):
        raise ReadError("The Stata file is empty, cut short or damaged. Save or download it again.") from None
    return from_arrow(
        list(frame.columns), [_array(frame[name], raw[name]) for name in frame.columns], journal
    )


def _frame(data: bytes, **conversions: Any) -> pd.DataFrame:
    with pd.read_stata(io.BytesIO(data), iterator=True, **conversions) as reader:
        frame: pd.DataFrame = reader.read(MAX_ROWS + 1)  # type: ignore[attr-defined]
    check_shape(*frame.shape, at_least=True)
    return frame


def _array(column: "pd.Series[Any]", raw: "pd.Series[Any]") -> Any:
    if column.dtype.kind == "M":
        # pandas dates a period by its first day. The stored count, from 1960, shows which period it was.
        years, months = column.dt.year, column.dt.month - 1
        counts = {"Y": years, "Q": 4 * (years - 1960) + months // 3, "M": 12 * (years - 1960) + months}
        for period, counted in counts.items():
            if (counted == raw)[raw.notna()].all():
                return pa.array(column.dt.to_period(period).astype(str), pa.string())
    if column.dtype.kind in "Miuf":
        return pa.array(column)
    codes, labels = pd.factorize(column)
    return pa.DictionaryArray.from_arrays(
        pa.array(codes, mask=codes < 0), pa.array(map(str, labels), pa.string())
    )
