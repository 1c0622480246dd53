"""A column of text to numbers. The whole column decides the decimal mark and what a suffix means."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cpdash.reading.cells.durations import duration_form, seconds_in
from cpdash.reading.cells.number_forms import NumberForm, is_missing, number_form
from cpdash.reading.cells.shapes import Cells, Digits, by_shape, cast_whole, floats, shape_of
from cpdash.reading.errors import Question
from cpdash.reading.journal import Rows, quote

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
_Group = tuple[NumberForm, Rows, Digits]

_MULTIPLIERS = {"k": 3, "K": 3, "M": 6, "m": 6, "mn": 6, "Mio": 6, "B": 9, "bn": 9, "Mrd": 9, "T": 12}


@dataclass(frozen=True)
class Convention:
    """What is known about the decimal mark before the column is seen."""

    stated: str | None = None
    elsewhere: str | None = None
    """The mark that other columns of the table show."""
    separator: str = ""
    native: bool = False
    """The format has numbers of its own, which arrive here with a decimal point."""


@dataclass(frozen=True)
class Numbers:
    values: Floats
    """NaN where there is no number; the limit where the value is censored."""
    missing: Mask
    below: Mask
    above: Mask
    symbols: dict[str, int]
    """Currencies, units and flags that were passed over, and how often."""
    decimal: str
    notes: tuple[str, ...]


def parse_numbers(cells: Cells, convention: Convention, *, durations: bool = False) -> Numbers:
    missing, below, above = np.zeros((3, len(cells)), bool)
    if (clean := _clean_numbers(cells, convention)) is not None:
        return Numbers(clean, missing, below, above, {}, ".", ())
    values = np.full(len(cells), np.nan)
    groups: list[_Group] = []
    for shape, rows, digits in by_shape(cells):
        if form := number_form(shape):
            groups.append((form, rows, digits[:, form.digits]))
        elif is_missing(shape):
            missing[rows] = True
        elif durations and (duration := duration_form(shape)):
            values[rows] = seconds_in(duration, digits)
    if sum(len(rows) * (1 if form.is_listed else -1) for form, rows, _ in groups) < 0:
        groups = [group for group in groups if not group[0].is_listed]

    decimal, notes = _decimal_mark(cells, groups, convention)
    powers = _powers(groups, decimal)
    if powers:
        notes.append("Read " + ", ".join(f"{s} as ×{10**power:,}" for s, power in powers.items()) + ".")
    symbols: dict[str, int] = {}
    for form, rows, digits in groups:
        template = form.templates.get(decimal)
        if convention.native and not form.symbol and not (convention.stated and template):
            template = _plain(form) or template
        if template is None and not convention.stated:
            (template,) = form.templates.values()
        if template is None:
            continue
        values[rows] = floats(template, digits)
        if form.symbol in powers:
            values[rows] = np.round(values[rows] * 10.0 ** powers[form.symbol], 3)
        elif form.symbol:
            symbols[form.symbol] = symbols.get(form.symbol, 0) + len(rows)
        if form.bound:
            (below if form.bound[0] in "<≤" else above)[rows] = True
    values[np.isinf(values)] = np.nan
    return Numbers(values, missing, below, above, symbols, decimal, tuple(notes))


def mark_shown(cells: list[str]) -> str | None:
    """The decimal mark, if these cells allow only one."""
    forms = filter(None, map(number_form, set(map(shape_of, cells))))
    marks = {mark for form in forms if len(form.templates) == 1 for mark in form.templates}
    return marks.pop() if len(marks) == 1 else None


def _clean_numbers(cells: Cells, convention: Convention) -> Floats | None:
    known = convention.stated or convention.elsewhere or ("." if convention.separator == "," else None)
    if not convention.native and (known or mark_shown(cells[:100].to_pylist())) != ".":
        return None
    values = cast_whole(cells, pa.float64()) if convention.stated != "," else None
    return values if values is not None and np.isfinite(values).all() else None


def _plain(form: NumberForm) -> str | None:
    return form.templates.get(".") if "." in form.templates.get(".", "") else None


def _decimal_mark(cells: Cells, groups: list[_Group], convention: Convention) -> tuple[str, list[str]]:
    if convention.stated:
        return convention.stated, []
    shown: dict[str, str] = {}
    doubtful: list[_Group] = []
    for form, rows, digits in groups:
        written = [mark for mark, template in form.templates.items() if "." in template]
        if convention.native and written == ["."]:
            continue
        if len(form.templates) == 1:
            shown.setdefault(next(iter(form.templates)), cells[rows[0]].as_py())
        elif form.ambiguous and (digits[:, 0] == ord("0")).any():  # 0,125 has no thousands
            shown.setdefault(written[0], cells[rows[0]].as_py())
        elif form.ambiguous:
            doubtful.append((form, rows, digits))
    if len(shown) == 1:
        return next(iter(shown)), []
    if not doubtful:
        mixed = " and ".join(map(quote, shown.values()))
        return ".", [f"The column mixes {mixed}: both marks were read as decimal."] if shown else []

    form, rows, digits = doubtful[0]
    example = cells[rows[0]].as_py()
    readings = {mark: f"{floats(template, digits[:1])[0]:g}" for mark, template in form.templates.items()}
    written_mark = "." if _plain(form) else ","
    decimal = None if shown else _likely_mark(written_mark, groups, convention)
    if decimal is None:
        raise Question(
            f"{quote(example)} could be {' or '.join(readings.values())}. "
            "Use --decimal . or --decimal , to say which mark is the decimal one.",
            "decimal",
            {mark: f"It is {reading}" for mark, reading in readings.items()},
        )
    if decimal == written_mark == ".":
        return decimal, []
    return decimal, [f"Read {quote(example)} as {readings[decimal]}. Use --decimal if that is wrong."]


def _likely_mark(written: str, groups: list[_Group], convention: Convention) -> str | None:
    """The decimal mark of a column whose only marks come before exactly three digits."""
    if convention.elsewhere:
        return convention.elsewhere
    if written == "." and convention.separator == ",":
        return "."
    doubtful = [group for group in groups if group[0].ambiguous]
    plain = [group for group in groups if not group[0].ambiguous]
    by_size = None
    if plain:  # beside 963, 1,120 is a thousand and more; beside 2, it is one and a bit
        gaps = {mark: abs(_magnitude(doubtful, mark) - _magnitude(plain, mark)) for mark in ".,"}
        by_size = min(gaps, key=lambda mark: gaps[mark]) if abs(gaps["."] - gaps[","]) > 1 else None
    if written == ",":
        return by_size or {",": ".", ";": ","}.get(convention.separator)
    if convention.separator == ";":
        return by_size
    return None if by_size == "," else "."


def _magnitude(groups: list[_Group], decimal: str) -> float:
    """The typical power of ten."""
    parts = [floats(form.templates.get(decimal) or min(form.templates.values()), d) for form, _, d in groups]
    sizes = np.abs(np.concatenate(parts))
    sizes = sizes[(sizes > 0) & np.isfinite(sizes)]
    return float(np.median(np.log10(sizes))) if len(sizes) else np.nan


def _powers(groups: list[_Group], decimal: str) -> dict[str, int]:
    """K, M and B multiply when that brings their values in line with the rest; otherwise they are flags."""
    powers = {form.symbol: _MULTIPLIERS[form.symbol] for form, _, _ in groups if form.symbol in _MULTIPLIERS}
    if not powers:
        return {}
    plain = [group for group in groups if group[0].symbol not in powers]
    if not plain:
        return powers if len(set(powers.values())) > 1 else {}
    least = min(powers, key=lambda symbol: powers[symbol])
    gap = _magnitude(plain, decimal) - _magnitude([g for g in groups if g[0].symbol == least], decimal)
    only_zeros = np.isnan(gap)
    return powers if gap > 0.5 or only_zeros or "k" in map(str.lower, powers) else {}
