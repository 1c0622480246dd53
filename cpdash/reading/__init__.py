"""Bytes to a `Series`."""

import io

import numpy as np
import pandas as pd

from cpdash.reading.errors import ReadError
from cpdash.reading.options import ReadOptions
from cpdash.series import Series

__all__ = ["ReadError", "ReadOptions", "read"]


def read(data: bytes, name: str = "", options: ReadOptions = ReadOptions()) -> Series:  # noqa: B008
    try:
        frame = pd.read_csv(io.BytesIO(data))
        values = frame[options.column or frame.columns[-1]].astype(float).dropna()
        if frame.shape[1] == 1:
            return Series(values.to_numpy(), values.index.to_numpy() + 1, str(values.name), "")
        times = frame.iloc[:, 0][values.index].to_numpy()
        monthly = len(str(times[0])) == 7
        times = times if times.dtype.kind in "if" else times.astype(np.dtype("datetime64[us]"))
    except (ValueError, KeyError) as error:
        raise ReadError(f"The file isn't a table of numbers: {error}") from None
    skipped = len(frame) - len(values)
    notes = (f"Skipped {skipped} rows with no value.",) if skipped else ()
    return Series(
        values.to_numpy(), times, str(values.name), frame.columns[0], notes, skipped, "M" if monthly else "D"
    )
