"""Stata's .dta files, through pandas. Times are converted here, since pandas leaves some as numbers."""

import io
import re
import warnings
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from cpdash.reading.formats.columns import Columns, from_arrow
from cpdash.reading.journal import Journal

_EPOCH = np.datetime64("1960", "ms")
_MONTHS = {"y": (12, "Y"), "h": (6, "M"), "q": (3, "Q"), "m": (1, "M")}
"""By the letter of a format: the months in a period, and how it is printed."""
_AFTER_LEAP_SECONDS = (
    "1972-07 1973 1974 1975 1976 1977 1978 1979 1980 1981-07 1982-07 1983-07 1985-07 1988 1990 1991 "
    "1992-07 1993-07 1994-07 1996 1997-07 1999 2006 2009 2012-07 2015-07 2017"
)


def read_stata(data: bytes, journal: Journal) -> Columns:
    reader: Any = pd.read_stata(io.BytesIO(data), iterator=True, convert_dates=False)
    with warnings.catch_warnings(action="ignore"):
        frame, labels = reader.read(convert_categoricals=False), reader.value_labels()
    arrays = []
    for name, form, label in zip(frame, reader._fmtlist, reader._lbllist, strict=True):  # noqa: SLF001
        column, unit = frame[name], re.match(r"%-?t?(d|(?<=t)[cCwmqhy])", form)
        if unit and column.dtype.kind in "iuf":
            arrays.append(_times(column.to_numpy(float), unit[1]))
        elif label in labels or column.dtype.kind not in "iuf":
            codes, found = pd.factorize(column)
            texts = pa.array((str(labels.get(label, {}).get(code, code)) for code in found), pa.string())
            arrays.append(pa.DictionaryArray.from_arrays(pa.array(codes, mask=codes < 0), texts))
        else:
            arrays.append(pa.array(column))
    return from_arrow(list(frame), arrays, journal)


def _times(numbers: Any, unit: str) -> Any:
    """Each unit is counted from 1960, but for years. %tC counts leap seconds too, and a year has 52 weeks."""
    absent = np.isnan(numbers)
    counts = np.where(absent, 0, numbers - 1960 * (unit == "y")).astype(np.int64)
    if unit in _MONTHS:
        months, frequency = _MONTHS[unit]
        periods = pd.DatetimeIndex(_EPOCH.astype("M8[M]") + counts * months).to_period(frequency)
        return pa.array(periods.astype(str).tolist(), mask=absent)
    if unit == "C" and (counts % 60_000).any():  # whole minutes show that no leap second was counted
        leaps = (np.array(_AFTER_LEAP_SECONDS.split(), "M8[ms]") - _EPOCH).astype(np.int64)
        counts -= 1000 * np.searchsorted(leaps + 1000 * np.arange(len(leaps)), counts, side="right")
    if unit == "w":
        new_years = (_EPOCH.astype("M8[Y]") + counts // 52).astype("M8[D]")
        return pa.array(new_years + counts % 52 * 7, mask=absent)
    return pa.array(_EPOCH + counts * (86_400_000 if unit == "d" else 1), mask=absent)
