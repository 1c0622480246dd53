"""The reader on the command line: its flags, its input and the CSV that `cpdash read` prints."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any, TextIO, get_args

from cpdash.reading import Member, ReadError, ReadOptions, read, read_all
from cpdash.reading.limits import MAX_BYTES
from cpdash.reading.options import Censored, Combine, DateOrder, DecimalMark, Fate, Gaps, Period
from cpdash.series import Series, format_number
from cpdash.text import csv_safe

_ROWS_PER_WRITE = 50_000


def add_arguments(parser: ArgumentParser, *, rates: bool = True) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="text, workbook, JSON, Parquet or Stata, plain or zipped; - for standard input",
    )

    add = parser.add_argument_group("which series (a name or a 1-based position)").add_argument
    add("--column", metavar="C", help="the column of values")
    if rates:
        add("--out-of", metavar="COLUMN", help="the column of denominators that make the values a rate")
    add("--time", metavar="T", help="the column of times; YEAR,MONTH for several; none to number the rows")
    add("--member", metavar="F", help="the file in a zip archive")
    add("--sheet", metavar="S", help="the sheet of a workbook")
    add("--row", metavar="R", help="the row of a table that has its times across the top")
    add(
        "--where",
        metavar="C=VALUE",
        type=_condition,
        action="append",
        help="keep the rows whose column C holds VALUE (repeatable); * keeps all",
    )

    add = parser.add_argument_group("a row an event or a transaction").add_argument
    add("--per", choices=get_args(Period), help="make one value of all the rows in each period")
    add(
        "--combine",
        choices=get_args(Combine),
        help="how (default: the mean, or a count if there are no values)",
    )

    add = parser.add_argument_group("rows that are not what they seem").add_argument
    add("--increments", action="store_true", help="read a running total as what it gained at each step")
    add(
        "--unfinished",
        choices=get_args(Fate),
        help="keep or skip the last period (default: skip it if it isn't over yet)",
    )
    add(
        "--future-zeros",
        choices=get_args(Fate),
        default="skip",
        help="keep or skip zeros dated in the future (default: skip)",
    )
    add(
        "--gaps",
        choices=get_args(Gaps),
        help="what a period with no row is (default: zero among small counts that have no zero)",
    )

    add = parser.add_argument_group("how the file is written (worked out unless given)").add_argument
    add("--date-order", choices=get_args(DateOrder), help="the order of day, month and year in 01/02/03")
    add("--decimal", choices=get_args(DecimalMark), metavar="MARK", help="the decimal mark: . or ,")
    add("--separator", metavar="SEP", help="what divides the columns: one character, tab, space or none")
    add("--header", metavar="LINE", type=int, help="the line with the column names; 0 if there is none")
    add("--encoding", metavar="NAME", help="the text encoding, such as cp1252")
    add(
        "--missing",
        metavar="CODE",
        action="append",
        help="a code for a missing value, such as -999 (repeatable); none to keep every number",
    )
    add(
        "--censored",
        choices=get_args(Censored),
        default="skip",
        help="leave out a value such as <1 (the default), or read it as 0, 0.5 or 1",
    )


def add_knowledge(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("what else you know").add_argument
    add(
        "--driver",
        dest="drivers",
        metavar="COLUMN",
        action="append",
        help="allow for this column of numbers, flags or labels (repeatable)",
    )
    add(
        "--control",
        dest="controls",
        metavar="NAME",
        action="append",
        help="compare with this other series of the file (repeatable); '*' takes them all",
    )
    add(
        "--holidays",
        metavar="COUNTRY|none",
        help="allow for a country's holidays, such as US or DE-BY (default: learn them from the dates)",
    )


def options_from(args: Namespace) -> ReadOptions:
    given: dict[str, Any] = {field.name: getattr(args, field.name, None) for field in fields(ReadOptions)}
    given.update({name: tuple(given[name] or ()) for name in ("where", "missing", "drivers", "controls")})
    given.update(holidays=given["holidays"] or "")
    return ReadOptions(**given)


def series_from(args: Namespace) -> Series:
    return read(*_load(args.file), options_from(args))


def members_from(args: Namespace) -> list[Member]:
    """All the file's series, grouped by `args.by` if the command has that flag."""
    return read_all(*_load(args.file), options_from(args), by=getattr(args, "by", None))


def _load(file: str) -> tuple[bytes, str]:
    if file == "-":
        return sys.stdin.buffer.read(MAX_BYTES + 1) if sys.stdin else b"", ""
    try:
        with Path(file).open("rb") as stream:
            return stream.read(MAX_BYTES + 1), Path(file).name  # one byte too many is enough to refuse it
    except OSError as error:
        raise ReadError(f"Can't open {file}: {error.strerror}. Give the path of a data file.") from None


def write_csv(series: Series, stream: TextIO) -> None:
    stream.write("time,value\n")
    for start in range(0, len(series), _ROWS_PER_WRITE):
        stop = start + _ROWS_PER_WRITE
        labels = series.labels(start, stop)
        if series.row_names is not None:
            labels = list(map(_as_cell, labels))
        rows = zip(labels, series.values[start:stop].tolist(), strict=True)
        stream.write("".join(f"{time},{format_number(value)}\n" for time, value in rows))


def _as_cell(name: str) -> str:
    text = csv_safe(name).replace('"', '""')
    return f'"{text}"' if "," in text or '"' in text else text


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError("write it as COLUMN=VALUE, such as Country=France")
    return column.strip(), value.strip()
