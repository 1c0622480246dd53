"""Text lined up in columns. Cutting it by position keeps a blank cell from shifting its neighbours."""

import re
from bisect import bisect

import numpy as np

from cpdash.reading.cells import DATA, NUMERIC, Kind, kind_of
from cpdash.reading.formats.grid import COMMENT, Grid, comment_pattern, from_rows

_LARGEST = 4 << 20  # this is a Python loop; past it, runs of spaces divide the cells
_WORD = re.compile(r"[^ ]+")
_PHRASE = re.compile(r"[^ ]+(?: [^ ]+)*")


def split_aligned(text: bytes) -> Grid | None:
    """None when the lines of data don't line up."""
    if len(text) > _LARGEST:
        return None
    lines, comment = text.decode().expandtabs().split("\n"), comment_pattern(text)
    data = {number for number, line in enumerate(lines) if not comment.match(line) and _is_data(line)}
    body = [lines[number] for number in sorted(data)]
    if not any("  " in line for line in body) or any('"' in line for line in body):
        return None
    sample = body[:: len(body) // 500 + 1]
    token = _WORD if any(map(_is_several, _PHRASE.findall("  ".join(sample)))) else _PHRASE

    taken = np.zeros(max(map(len, body)) + 2, bool)
    for start, stop in {match.span() for line in body for match in token.finditer(line)}:
        taken[start + 1 : stop + 1] = True
    edges = np.flatnonzero(np.diff(taken))
    borders = ((edges[1:-1:2] + edges[2::2]) / 2).tolist()

    rows = []
    for number, line in enumerate(lines):
        row = _place(line, token, borders) if number in data else _place_heading(line, borders)
        if number in data and any(" " in cell and _is_several(cell) for cell in row):
            return None
        rows.append(row)
    return from_rows(rows)


def _is_data(line: str) -> bool:
    kinds = [kind_of(word) for word in line.split()]
    numbers, texts = sum(kind in DATA for kind in kinds), kinds.count(Kind.TEXT)
    return numbers > texts or (numbers > 0 and kinds[-1] in NUMERIC and "  " in line.strip() and texts <= 3)


def _is_several(phrase: str) -> bool:
    is_one_time = kind_of(phrase) in (Kind.DATE, Kind.CLOCK)
    return not is_one_time and sum(kind_of(word) is not Kind.TEXT for word in phrase.split(" ")) > 1


def _place(line: str, token: re.Pattern[str], borders: list[float]) -> list[str]:
    cells = [""] * (len(borders) + 1)
    for match in token.finditer(line):
        column = bisect(borders, sum(match.span()) / 2)
        cells[column] = f"{cells[column]} {match[0]}".lstrip()
    return cells


def _place_heading(line: str, borders: list[float]) -> list[str]:
    mark = match[0] if (match := COMMENT.match(line)) else ""
    line = " " * len(mark) + line[len(mark) :]
    exact = (cells for token in (_PHRASE, _WORD) if len(cells := token.findall(line)) == len(borders) + 1)
    lengths = [len(phrase.split()) for phrase in _PHRASE.findall(line)]
    is_prose = max(lengths, default=0) > 5 or (len(lengths) == 1 and not line.startswith(" "))
    is_sentence = is_prose and line.rstrip().endswith(".")
    cells = (not is_sentence and next(exact, None)) or (
        [line.strip()] if is_prose else _place(line, _WORD, borders)
    )
    cells = [cell.rstrip(",") for cell in cells]
    return [mark.strip() + " " * bool(mark) + cells[0], *cells[1:]]
