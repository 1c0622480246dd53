"""Parquet files, with what pandas says of them."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from cpdash.reading.errors import ReadError
from cpdash.reading.formats.columns import Columns, from_arrow
from cpdash.reading.journal import Journal
from cpdash.reading.limits import check_shape

_RENAMED = {"A": "Y", "H": "h", "T": "min", "S": "s"}
"""The frequencies of older pandas."""


def read_parquet(data: bytes, journal: Journal) -> Columns:
    footer = pq.read_metadata(pa.BufferReader(data))
    check_shape(footer.num_rows, footer.num_columns)
    names = [field.name for field in footer.schema.to_arrow_schema() if not pa.types.is_nested(field.type)]
    if not names:
        raise ReadError(
            "The Parquet file has no plain columns, only nested ones. Save the series as two columns."
        )
    # As dictionaries, repeated texts stay as small as they are in the file. Not every encoding allows it.
    try:
        stored = pq.ParquetFile(pa.BufferReader(data), read_dictionary=names).read(names)
    except (OSError, NotImplementedError):
        stored = pq.ParquetFile(pa.BufferReader(data)).read(names)
    names = stored.column_names
    arrays = [
        _periods_as_times(column.combine_chunks(), field)
        for column, field in zip(stored.columns, stored.schema, strict=True)
    ]

    index = []
    for level in json.loads((footer.metadata or {}).get(b"pandas", "{}")).get("index_columns", ()):
        if level in names:
            index.append(names.index(level))
        elif isinstance(level, dict):  # a range is only described; an unnamed one from 0 counts rows
            steps = range(level["start"], level["stop"], level["step"])
            if len(steps) == len(stored) and (level["name"] or steps != range(len(stored))):
                index.append(len(names))
                names.append(str(level["name"] or ""))
                arrays.append(pa.array(np.arange(steps.start, steps.stop, steps.step)))
    headings = ["" if name.startswith("__index_level_") else name for name in names]
    return replace(from_arrow(headings, arrays, journal), index=tuple(index))


def _periods_as_times(array: Any, field: Any) -> Any:
    """pandas stores a period as a count from 1970. Arrow knows the type only once pandas has used it."""
    metadata = field.metadata or {}
    if getattr(field.type, "extension_name", "") == "pandas.period":
        array, frequency = array.storage, field.type.freq
    elif metadata.get(b"ARROW:extension:name") == b"pandas.period":
        frequency = json.loads(metadata[b"ARROW:extension:metadata"])["freq"]
    else:
        return getattr(array, "storage", array)  # any other extension, such as a UUID
    frequency = re.sub("^[AHTS](?=-|$)", lambda old: _RENAMED[old[0]], frequency)
    periods = pd.PeriodIndex.from_ordinals(array.fill_null(pd.NaT.value).to_numpy(), freq=frequency)
    if re.match(r"\d*[YQM]", frequency):
        return pa.array(periods.astype(str), pa.string())
    return pa.array(periods.start_time)
