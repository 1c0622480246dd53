"""Find what divides the columns: the candidate that leaves the most text as numbers and dates."""

import csv
import re
from collections import Counter
from itertools import pairwise

import numpy as np

from cpdash.reading.cells import DATA, NUMERIC, Kind, kind_of, unix_scale
from cpdash.reading.errors import Question, ReadError
from cpdash.reading.formats.grid import NO_SEPARATOR, comment_pattern
from cpdash.reading.journal import Journal, quote
from cpdash.reading.options import NONE, ReadOptions

NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space", NO_SEPARATOR: NONE}
_SAMPLE_BYTES = 1 << 17
_SAMPLE_LINES = 100
_LONGEST_LINE = 2_000


def stated_separator(stated: str) -> str:
    separator = ({name: mark for mark, name in NAMES.items()} | {"\\t": "\t"}).get(stated.lower(), stated)
    if len(separator) != 1 or not separator.isascii() or separator.isalnum() or separator in '"\n':
        raise ReadError(
            f"{quote(stated)} can't divide columns. Use --separator with one mark, tab, space or none."
        )
    return separator


def find_separator(text: bytes, options: ReadOptions, journal: Journal) -> str:
    if options.separator:
        return stated_separator(options.separator)
    comment = comment_pattern(text)
    head = _content(text[:_SAMPLE_BYTES], comment)[:_SAMPLE_LINES]
    tail = _content(text[-_SAMPLE_BYTES:], comment)[1:][-_SAMPLE_LINES:]
    lines = head + tail if text.count(b"\n", 0, _SAMPLE_BYTES) > _SAMPLE_LINES else head
    scores = {mark: sum(_score(_cells(line, mark)) for line in lines) for mark in "\t;|, "}
    best = max("\t;|,", key=lambda mark: scores[mark])
    is_in_numbers = best == "," and scores[" "] > scores[","] and _commas_in_numbers(lines)
    if scores[best] < scores[" "] / 4 or is_in_numbers:
        best = best if scores[best] and _header_agrees(head, best) else " "
    if not scores[best]:
        return NO_SEPARATOR
    if best in ", " and sum(map(_is_one_time, lines)) >= max(0.9 * (len(lines) - 1), 2):
        return NO_SEPARATOR
    whole = sum(len(line) + 1 for line in lines if kind_of(line.strip()) in NUMERIC)
    if best in ", " and whole >= 0.9 * scores[best] and not _really_columns(head, best, options, journal):
        return NO_SEPARATOR
    return best


def _content(text: bytes, comment: re.Pattern[str]) -> list[str]:
    lines = (line[:_LONGEST_LINE] for line in text.decode(errors="ignore").split("\n"))
    return [line for line in lines if line.strip() and not comment.match(line)]


def _cells(line: str, separator: str) -> list[str]:
    line = line.replace("\t", " ").strip() if separator == " " else line
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def _score(cells: list[str]) -> int:
    return sum(len(cell) + 1 for cell in cells if kind_of(cell) in DATA) if len(cells) > 1 else 0


def _is_one_time(line: str) -> bool:
    """As in a log of events: a date and its clock, 5 Jan 2020 or Jan 5, 2020."""
    line = line.strip()
    is_whole = re.search(r" \d\d?:\d\d|\d.* (19|20)\d\d$", line) and not re.search(r",\S", line)
    return kind_of(line) is Kind.DATE and bool(is_whole)


def _header_agrees(lines: list[str], mark: str) -> bool:
    """The mark cuts a line of names into as many cells as the rest, and spaces don't."""
    names, *rows = (_cells(line, mark) for line in lines[:20] or [""])
    is_header = len(names) > 1 and not _score(names) and f"{mark} " not in lines[0]
    return is_header and {*map(len, rows)} == {len(names)} and len(lines[0].split()) != len(lines[1].split())


def _commas_in_numbers(lines: list[str]) -> bool:
    words = [word for line in lines for word in line.split() if "," in word]
    tight = [word for word in words if not re.fullmatch(r"\D+,", word)]  # not a title's "Flow, yearly"
    return all(kind_of(word) in NUMERIC for word in tight)


def _really_columns(lines: list[str], separator: str, options: ReadOptions, journal: Journal) -> bool:
    """Each line is one number or two: 1871,12 or 1 120."""
    whole = [kind_of(line.strip()) in NUMERIC for line in lines]
    if not any(whole):
        return True
    rows = [_cells(line, separator) for line, is_data in zip(lines, whole, strict=True) if is_data]
    width, frequency = Counter(map(len, rows)).most_common(1)[0]
    split_rows = [row for row in rows if len(row) == width]
    if width == 1 or frequency < 0.8 * len(rows) or Kind.TEXT in map(kind_of, split_rows[0]):
        return False
    if separator == "," and options.decimal:
        return options.decimal == "." and not all(len(row[-1]) == 3 for row in split_rows)
    above = lines[: whole.index(True)]
    if any(len(_cells(line, separator)) == width for line in above[-2:]):
        return True

    firsts = [int(row[0]) for row in split_rows if row[0].isdecimal()]
    steps = [b - a for a, b in pairwise(firsts)] if len(firsts) == len(split_rows) else []
    monotone = bool(steps) and (min(steps) > 0 or max(steps) < 0)
    years = all(kind_of(row[0]) is Kind.YEAR for row in split_rows)
    if unix_scale(np.array(firsts, float)) and max(firsts) - min(firsts) < min(firsts) / 20:
        return True
    if monotone and (years or (len(set(steps)) == 1 and len(steps) >= 5)):
        return True
    example = quote(lines[whole.index(True)].strip())
    if (monotone or (years and len(set(firsts)) > len(firsts) / 2)) and not above:
        raise Question(
            f"{example} could be one number or two. Use --separator none or --separator {NAMES[separator]}.",
            "separator",
            {NONE: "One number a line", NAMES[separator]: "A time and a value"},
        )
    journal.warn(f"Read {example} as one number. Use --separator {NAMES[separator]} if it is two.")
    return False
