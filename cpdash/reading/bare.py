"""Numbers with no table round them: one row, c(1, 2), [1, 2], R's printed vectors, a wrapped list."""

import re

from cpdash.reading.errors import Question
from cpdash.reading.journal import quote
from cpdash.reading.kinds import ABSENT, NUMERIC, Kind, kind_of
from cpdash.reading.limits import check_shape
from cpdash.reading.options import ReadOptions
from cpdash.reading.separators import stated_separator

_OPENING = re.compile(r"(?:[\w.]+ *(?:<-|=) *)?(?:[\w.]*\(\s*\[|[\w.]*\(|\[|\{)")
_CLOSING = re.compile(r"(?:\](?:, *dtype=[\w.]+)?\s*\)|[\])}]);?$")
_R_INDEX = re.compile(r"^ *\[\d+\] ", re.MULTILINE)
_LARGEST_WRAPPED = 1 << 20


def bare_items(data: bytes, options: ReadOptions) -> list[str] | None:
    """The items of a bare list, or None for anything else."""
    if len(data) > _LARGEST_WRAPPED and data[:_LARGEST_WRAPPED].strip().count(b"\n") and not _OPENING.match(data[:80].decode(errors="ignore")):
        return None
    check_shape(max(data.count(mark) for mark in (b",", b";", b"\t", b" ")) if b"\n" not in data[:-1] else 0)
    text = data.decode().strip()
    if _R_INDEX.match(text):
        items = _R_INDEX.sub("", text).split()
    elif (inside := _inside_brackets(text)) is not None:
        items = re.sub(r"(?<=\d)L\b", "", re.sub("[,;]", " ", inside)).split()
    elif "\n" not in text:
        items = _split_row(text, options)
    elif _is_wrapped(lines := text.split("\n")):
        items = re.sub("[,;]", " ", " ".join(lines)).split()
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
    items = re.split(f'{re.escape(separator)}(?! ?\\d+"|\\d{{3}}[\\d.,]*")' if '"' in line else re.escape(separator), line.rstrip(separator))
    if separator == "," and kind_of(items[0].strip()) is not Kind.TEXT:
        return [word for item in items for word in item.split() or [""]]
    return items


def _row_separator(line: str, options: ReadOptions) -> str:
    for mark in "\t;|":
        if mark in line:
            return mark
    tight = re.search(r"[\d.]*\d,\d+", line)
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
    """One list over several lines, as against a table: it runs on after commas, or its lines are uneven."""
    rows = [re.split(r", *| +", line.strip().rstrip(",")) for line in lines[:200]]
    if any(kind_of(cell) not in NUMERIC | {Kind.MISSING} for row in rows for cell in row):
        return False
    if all(line.rstrip().endswith(",") for line in lines[:-1]) and not lines[-1].rstrip().endswith(","):
        return True
    widths, firsts = [len(row) for row in rows], [row[0] for row in rows]
    timed = len(firsts) > 2 and all(map(str.isdecimal, firsts)) and firsts == sorted(set(firsts), key=int)
    aligned = any("  " in line.strip() for line in lines[:200])
    return min(widths[:-1]) >= 4 and widths[-1] != widths[0] and not timed and not aligned
