"""Numbers with no table round them: one row, c(1, 2), [1, 2], R's printed vectors, a wrapped list."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa

from cpdash.reading.cells import ABSENT, NUMERIC, Kind, kind_of
from cpdash.reading.errors import Question
from cpdash.reading.formats.columns import Columns
from cpdash.reading.formats.separators import stated_separator
from cpdash.reading.journal import Journal, quote
from cpdash.reading.limits import check_shape
from cpdash.reading.options import ReadOptions

_OPENING = re.compile(r"(?:[\w.]{1,40} *(?:<-|=) *)?(?:[\w.]{0,40}\(\s*\[|[\w.]{0,40}\(|\[|\{)")
_CLOSING = re.compile(r"(?:\](?:, *dtype=[\w.]+)?\s*\)|[\])}]);?$")
_NESTED = re.compile(r'\{\s*"|\[\s*[\[{]')
_R_INDEX = re.compile(r" *\[\d+\] +[-\dN]")
_SEVERAL = re.compile(r"[-+.\d]+( +[-+.\d]+)+ *")
_LARGEST_WRAPPED = 1 << 20


def bare_items(data: bytes, options: ReadOptions, journal: Journal) -> list[str] | None:
    """The items of a bare list, or None for anything else."""
    head = data[:_LARGEST_WRAPPED].decode(errors="ignore").strip()
    is_long_table = len(data) > _LARGEST_WRAPPED and "\n" in head and not _OPENING.match(head)
    if is_long_table or not re.search(r"\d", head) or _NESTED.match(head):
        return None
    check_shape(max(data.count(mark) for mark in (b",", b";", b"\t", b" ")))
    text = data.decode().strip()
    lines = text.split("\n")
    if _R_INDEX.match(lines[-1]):
        items = [item for line in lines if _R_INDEX.match(line) for item in line.split()[1:]]
        others = [number for number, line in enumerate(lines, 1) if not _R_INDEX.match(line)]
        journal.skip(np.array(others), "around R's output", data=False)
    elif (inside := _inside_brackets(text)) is not None:
        items = re.sub(r"(?<=\d)L\b", "", re.sub("[,;]", " ", inside)).split()
    elif len(lines) == 1:
        items = _split_row(text, options)
    elif options.column is None and _is_wrapped(lines):
        items = text.replace(",", " ").split()
        journal.warn(f"Read the {len(lines):,} lines as one list, row by row. Use --column for one column.")
    else:
        return None
    items = [item.strip().strip("\"'") for item in items]
    kinds = [kind_of(item) for item in items[1:200]]
    numbers = sum(kind in NUMERIC for kind in kinds)
    return items if numbers and numbers >= sum(kind not in NUMERIC | ABSENT for kind in kinds) else None


def _inside_brackets(text: str) -> str | None:
    opening, closing = _OPENING.match(text), _CLOSING.search(text, max(len(text) - 40, 0))
    if not opening or not closing:
        return None
    inside = text[opening.end() : closing.start()]
    return None if re.search(r"[][(){}:]", inside) else inside


def _split_row(line: str, options: ReadOptions) -> list[str]:
    separator = stated_separator(options.separator) if options.separator else _row_separator(line, options)
    if separator == " ":
        return [word.rstrip(",") for word in re.split("[ \t]+", line)]
    line = re.sub(
        r"^([^\d,;]+[:=]) *(?=[-+.\d])", lambda label: label[1] + separator, line.rstrip(separator)
    )  # flow: 1, 2
    items = re.findall(rf' *("[^"]*"|[^{re.escape(separator)}]*) *.?', line)[:-1]
    if separator != ",":
        return items
    return [word for item in items for word in (item.split() if _SEVERAL.fullmatch(item) else [item])]


def _row_separator(line: str, options: ReadOptions) -> str:
    for mark in "\t;|":
        if mark in line:
            return mark
    tight = re.search(r"[\d.]{0,20}\d,\d+", line)
    if "," not in line or (tight and options.decimal == ","):
        return " "
    if not tight or '"' in line or not re.search(r"\d,? +[-+\d]", line):
        return ","
    if not all(kind_of(word.rstrip(",")) in NUMERIC | ABSENT for word in line.split()[:200]):
        return ","
    if ", " not in line:
        return " "
    raise Question(
        f"{quote(tight[0])} could be one number or two. Use --separator space or --separator comma.",
        "separator",
        {"space": "One number", "comma": "Two numbers"},
    )


def _is_wrapped(lines: list[str]) -> bool:
    """One list and not a table: it runs on after commas, or fills wide lines with no times."""
    rows = [re.split(r", *| +", line.strip().rstrip(",")) for line in lines[:200]]
    if any(kind_of(cell) not in NUMERIC | {Kind.MISSING} for row in rows for cell in row):
        return False
    if all(line.rstrip().endswith(",") for line in lines[:-1]) and not lines[-1].rstrip().endswith(","):
        return True
    widths = [len(row) for row in rows]
    if _could_be_times([row[0] for row in rows]) or _could_be_times(rows[0]) or len(set(widths[:-1])) > 1:
        return False
    has_gutters = any("  " in line.strip() for line in lines[:200])  # a short line there has blank cells
    return widths[0] >= 5 and (len(lines) <= widths[0] or (widths[-1] < widths[0] and not has_gutters))


def _could_be_times(cells: list[str]) -> bool:
    if not all(map(str.isdecimal, cells)):
        return False
    steps = {int(b) - int(a) for a, b in pairwise(cells)}
    return steps <= {0, 1} or (len(cells) > 2 and len(steps) == 1)


def as_column(items: list[str], journal: Journal, *, native: bool = False) -> Columns:
    check_shape(len(items))
    journal.facts["Format"], journal.unit = "a list of numbers", "item"
    named = kind_of(items[0]) is Kind.TEXT
    heading, texts = (items[0].rstrip(":="), items[1:]) if named else ("", items)
    columns = Columns.of((heading,), [pa.array(texts, pa.string())])
    # Where no item has a comma, a point can only be decimal.
    native = native or not any("," in text for text in texts)
    return replace(columns, lines=columns.lines + named, native=native)
