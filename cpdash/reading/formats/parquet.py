"""Parquet files. Their sizes are checked in the footer, before anything is unpacked."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from cpdash.reading.cells import Cells
from cpdash.reading.errors import ReadError
from cpdash.reading.formats.columns import Columns
from cpdash.reading.journal import Journal, Rows
from cpdash.reading.limits import check_shape, check_unpacked_size

_LONGEST_TEXT = 200
_DAMAGED = "The Parquet file is cut short or damaged. Save or download it again."


def read_parquet(data: bytes, journal: Journal) -> Columns:
    try:
        footer = pq.read_metadata(pa.BufferReader(data))
        check_shape(footer.num_rows, footer.num_columns)
        unpacked = sum(footer.row_group(group).total_byte_size for group in range(footer.num_row_groups))
        check_unpacked_size(max(unpacked, 8 * footer.num_rows * footer.num_columns))
        names = [
            field.name for field in footer.schema.to_arrow_schema() if not pa.types.is_nested(field.type)
        ]
        # As dictionaries, repeated texts stay as small as they are in the file.
        stored = pq.ParquetFile(pa.BufferReader(data), read_dictionary=names).read(names)
        columns = [column.combine_chunks() for column in stored.columns]
    except ReadError:
        raise
    except (pa.ArrowException, OSError, ValueError):
        raise ReadError(_DAMAGED) from None
    if not columns:
        raise ReadError(
            "The Parquet file has no plain columns, only nested ones. Save the series as two columns."
        )

    def fetch(column: int, rows: Rows) -> Cells:
        return _text(columns[column].take(rows))

    journal.unit = "row"
    headings = tuple("" if name.startswith("__index_level_") else name for name in stored.column_names)
    return Columns(headings, fetch, np.arange(stored.num_rows) + 1)


def _text(column: Cells) -> Cells:
    if pa.types.is_dictionary(column.type):
        return (
            pc.utf8_slice_codeunits(_text(column.dictionary), 0, _LONGEST_TEXT)
            .take(column.indices)
            .fill_null("")
        )
    try:
        return pc.utf8_trim_whitespace(column.cast(pa.string())).fill_null("")
    except pa.ArrowException:  # bytes that aren't text
        return pa.repeat("", len(column))
