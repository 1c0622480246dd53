"""The time columns of a table to one array: dates where they are dates, and otherwise numbers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from cpdash.reading.dates import NO_DATE, Dates, Instants, parse_dates
from cpdash.reading.guess import part_in
from cpdash.reading.journal import quote
from cpdash.reading.kinds import Kind, share
from cpdash.reading.numbers import Convention, Floats, mark_shown, parse_numbers
from cpdash.reading.options import ReadOptions
from cpdash.reading.shapes import Cells
from cpdash.reading.table import Table, spread
from cpdash.reading.vocabulary import DATE_WORDS, words
from cpdash.series import Precision

_EXCEL_EPOCH = np.datetime64("1899-12-30", "us")
_EXCEL_DAYS = (10_000, 73_050)  # 1927 to 2099
_UNIX_SECONDS = (3e8, 4.1e9)  # 1979 to 2099
_PART_ORDER = ("year", "quarter", "month", "week", "day_of_year", "day", "clock", "hour", "minute", "second")


@dataclass(frozen=True)
class Times:
    values: NDArray[Any]
    """NaT or NaN where a cell isn't a time."""
    periods: NDArray[np.bytes_] | None = None
    """For dates, what each covers."""
    notes: tuple[str, ...] = ()


def time_cells(table: Table, columns: list[int]) -> Cells:
    """The text of each time, with its parts joined as a date is usually written."""
    if len(columns) == 1:
        return table.column(columns[0])
    parts = [part_in(table, column) for column in columns]
    if None not in parts:
        parts, columns = map(list, zip(*sorted(zip(parts, columns, strict=True), key=lambda p: _PART_ORDER.index(p[0])), strict=True))
    if share(table.samples[columns[0]], {Kind.YEAR}) > 0.5 or parts[0] == "year":
        parts = [part or usual for part, usual in zip(parts, ("year", "month", "day", "hour", "minute", "second"), strict=False)]
        parts = ["day_of_year" if parts[:2] == ["year", "day"] and part == "day" else part for part in parts]
    elif parts[1] is None and share(table.samples[columns[0]], {Kind.DATE}) > 0.5:
        parts[1] = "hour"
    pieces: list[Any] = []
    for column, part in zip(columns, parts, strict=False):
        cells = pc.replace_substring_regex(table.column(column), r"^(\d+)\.0$", r"\1")
        if not pieces:  # a year or a date is often written only where it changes
            pieces.append(pc.fill_null_forward(pc.if_else(pc.equal(cells, ""), None, cells)).fill_null(""))
            continue
        is_number = share(table.samples[column], {Kind.NUMBER}) > 0.5
        joints = {"quarter": "-Q" * is_number or " ", "week": "-W", "hour": " ", "clock": " ", "minute": ":", "second": ":"}
        width = {"day_of_year": 3, "minute": 2, "second": 2}.get(part or "", 0)
        pieces += [joints.get(part or "", "-"), pc.utf8_lpad(cells, width, "0")]
    return pc.binary_join_element_wise(*pieces, ":00" * (parts[-1] == "hour"), "")


def parse_times(cells: Cells, heading: str, options: ReadOptions) -> Times:
    sample: list[str] = cells.take(spread(len(cells), 400)).to_pylist()
    if share(sample, {Kind.DATE, Kind.CLOCK}) > 0.2:
        return _from_dates(parse_dates(cells, options.date_order))
    if packed := _packed_dates(cells, heading, options):
        return packed
    numbers = parse_numbers(cells, Convention(mark_shown(sample) or options.decimal or ".")).values
    return _counted_dates(numbers, heading) or Times(numbers)


def precision_of(instants: Instants, periods: NDArray[np.bytes_]) -> Precision:
    coarse: Precision
    for coarse in ("Y", "Q", "M"):
        if (periods == coarse.encode()).all():
            return coarse
    micros = instants.view(np.int64)
    units: dict[Precision, int] = {"D": 86_400 * 10**6, "m": 60 * 10**6, "s": 10**6, "ms": 1000}
    return next((unit for unit, size in units.items() if not (micros[:99] % size).any() and not (micros % size).any()), "us")


def _from_dates(dates: Dates) -> Times:
    return Times(dates.instants, dates.periods, dates.notes)


def _packed_dates(cells: Cells, heading: str, options: ReadOptions) -> Times | None:
    """Dates that look like numbers: 202401, 20240131, 2024013123, 01.2024."""
    for pattern, written in (
        (r"^(\d{4})(\d\d)$", r"\1-\2"),
        (r"^\d{8}(\d\d){0,3}$", r"\0"),
        (r"^\d\d?\.\d{4}$", r"\0"),
        (r"^(\d\d)(\d\d)(\d{4})$", r"\1/\2/\3"),
    ):
        sample = cells.take(spread(len(cells), 400))
        if np.asarray(pc.match_substring_regex(sample, pattern)).mean() < 0.9:
            continue
        if pattern.endswith(r"(\d{4})$") and not DATE_WORDS.intersection(words(heading)):
            continue
        trial = parse_dates(pc.replace_substring_regex(sample, pattern, written), options.date_order or "dmy").instants
        if pattern.endswith(r"(\d{4})$") and not options.date_order:
            trial = np.fmin(trial, parse_dates(pc.replace_substring_regex(sample, pattern, written), "mdy").instants)
        years = trial.astype("datetime64[Y]").astype(np.int64)
        if ((years >= 1700 - 1970) & (years < 2100 - 1970)).mean() >= 0.95:
            text = cells if written == r"\0" else pc.replace_substring_regex(cells, pattern, written)
            return _from_dates(parse_dates(text, options.date_order))
    return None


def _counted_dates(numbers: Floats, heading: str) -> Times | None:
    """Excel's days and Unix's seconds, in a column whose heading allows it."""
    known, found = np.isfinite(numbers), set(words(heading))
    if not known.any():
        return None
    low, high = numbers[known].min(), numbers[known].max()
    instants = np.full(len(numbers), NO_DATE)
    if _EXCEL_DAYS[0] <= low and high <= _EXCEL_DAYS[1] and found & DATE_WORDS - {"timestamp", "period"}:
        instants[known] = _EXCEL_EPOCH + np.round(numbers[known] * 86_400).astype("timedelta64[s]")
        origin = "Excel dates"
    else:
        scales = (s for s in (1, 1e3, 1e6, 1e9) if _UNIX_SECONDS[0] <= low / s and high / s <= _UNIX_SECONDS[1])
        scale = next(scales, None)
        if scale is None or found & {"id", "position", "distance", "depth", "step", "index"}:
            return None
        instants[known] = np.round(numbers[known] * (1e6 / scale)).astype(np.int64).view("datetime64[us]")
        origin = "Unix times, in UTC"
    where = f"under {quote(heading)}" if heading else "of the time column"
    return Times(instants, np.full(len(numbers), b"D"), (f"Read the numbers {where} as {origin}.",))
