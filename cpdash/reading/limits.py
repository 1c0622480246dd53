"""The sizes past which a file is refused, before it can exhaust the memory of a shared server."""

from cpdash.reading.errors import ReadError

MEGABYTE = 1 << 20
MAX_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 400 * MEGABYTE
MAX_ROWS = 5_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 30_000_000
MAX_SERIES = 2_000
MAX_WORKERS = 2


def allowance(size: int) -> tuple[int, float]:
    """The memory and the seconds for reading a packed file. A real one needs them in step with its size."""
    return min(400 * MEGABYTE + 100 * size, 3_000 * MEGABYTE), min(10 + 5 * size / MEGABYTE, 120)


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ReadError(
            f"The data are larger than the limit of {MAX_BYTES // MEGABYTE} MB. "
            "Keep only the time and value columns, or a shorter period."
        )


def check_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise ReadError(
            f"The file unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB. "
            "Save only the time and value columns, as CSV."
        )


def check_shape(rows: int, columns: int = 1) -> None:
    for count, limit, what, remedy in (
        (rows, MAX_ROWS, "rows", "Keep a shorter period, or average over longer steps."),
        (columns, MAX_COLUMNS, "columns", "Put the series in one column, with its times beside it."),
    ):
        if count > limit:
            raise ReadError(f"The table has {count:,} {what}, and the limit is {limit:,}. {remedy}")
    check_cells(rows * columns)


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise ReadError(
            f"The table spans {count:,} cells or more, and the limit is {MAX_CELLS:,}. "
            "Keep only the time and value columns."
        )


def check_json_size(text: bytes) -> None:
    """By its brackets and commas, since parsing takes ten times the text's size."""
    if text.count(b"{") + text.count(b"[") > 1.001 * MAX_ROWS:  # the margin is for what wraps the rows
        raise ReadError(
            f"The JSON has more than the limit of {MAX_ROWS:,} records and lists. Save it as CSV."
        )
    check_cells(text.count(b","))


def check_series(count: int) -> None:
    if count > MAX_SERIES:
        raise ReadError(
            f"The data hold {count:,} series or more, and the limit is {MAX_SERIES:,}. "
            "Use --where or --column to take a part of them."
        )
