"""The column of values: numbers, less those that stand for a missing or censored reading."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cpdash.formatting import count
from cpdash.reading.cells import Convention, Floats, Mask, Numbers, parse_numbers
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Journal, listing, quote
from cpdash.reading.options import NONE, Censored, ReadOptions
from cpdash.reading.tables import Table
from cpdash.series import format_number

_SHARE_OF_LIMIT = {"zero": 0.0, "half": 0.5, "limit": 1.0}
_CODE = re.compile(r"-?9{3,}|-99|-?(8888|7777)|-99925|-3276[78]|32767|65535")
_DOUBTFUL_CODES = (-9, -1, 99)
_FILL_VALUE = 1e30  # netCDF and its kin mark gaps with numbers of this size


def read_trials(table: Table, column: int, values: Floats, options: ReadOptions, journal: Journal) -> Floats:
    """The denominator of each value. Where there is none, or no value, both become NaN."""
    trials, known, name = np.full(len(table), np.nan), np.isfinite(values), quote(table.names[column])
    if known.any():
        trials[known] = read_values(table.take(known), column, options, journal)
    if (negative := trials < 0).any():
        raise ReadError(
            f"A denominator can't be negative, but {name} is ({journal.at(table.lines[negative])}). "
            "Use --out-of to choose another column, or --missing if that is a code for a missing value."
        )
    journal.skip(table.lines[trials == 0], f"where {name} is zero, so that there is no rate")
    values[~(trials > 0)] = trials[~(trials > 0)] = np.nan
    return trials


def read_values(table: Table, column: int, options: ReadOptions, journal: Journal) -> Floats:
    """One value a row of the table: NaN for each row that the journal now lists as skipped."""
    cells, name = table.cells(column), quote(table.names[column])
    is_duration = table.columns[column].part == "clock"
    numbers = parse_numbers(cells, table.convention(options.decimal), durations=is_duration)
    values, missing = numbers.values, numbers.missing
    noun, flag = ("denominator", "out-of") if column == table.out_of else ("value", "column")
    if options.missing:
        missing = missing | np.asarray(pc.is_in(cells, pa.array(options.missing, pa.string())))
    values[missing] = np.nan
    unreadable = np.isnan(values) & ~missing

    def texts(rows: Mask) -> list[str]:
        return [text for text in pc.unique(cells.filter(rows)).to_pylist() if text]

    if unreadable.sum() > np.isfinite(values).sum():
        first = unreadable.argmax()
        raise ReadError(
            f"The column {name} doesn't hold numbers: {journal.unit} {table.lines[first]} has "
            f"{quote(cells[first].as_py())}. Use --{flag} to choose another, or --decimal to set the mark."
        )
    for guess in numbers.notes:
        journal.warn(guess)
    if is_duration and np.isfinite(values).any():
        row = int(np.isfinite(values).argmax())
        unit = "seconds" + " (or minutes, if it starts with hours)" * (cells[row].as_py().count(":") < 2)
        journal.note(f"Read durations as numbers: {quote(cells[row].as_py())} is {values[row]:,.10g} {unit}.")
    journal.facts["Decimal mark"] = "point" if numbers.decimal == "." else "comma"
    _report_symbols(numbers, name, journal)
    markers = f", marked {listing(found, 3)}" if (found := texts(missing)) else ""
    journal.skip(table.lines[missing], f"with no {noun}{markers}", weighty=_leaves_holes(missing))
    reason = f"where the {noun} isn't a number: {listing(texts(unreadable), 3)}"
    journal.skip(table.lines[unreadable], reason, weighty=True)

    censored = numbers.below | numbers.above
    if censored.any():
        _read_censored(numbers, options.censored, listing(texts(censored), 3), table, journal)
    if options.missing or not is_duration:
        _drop_codes(values, options.missing, table, journal)
    return values


def _leaves_holes(missing: Mask) -> bool:
    """Most of the series is missing, or a tenth of it in one stretch. Weekends and empty ends are neither."""
    steps = np.diff(np.flatnonzero(~missing)) if missing.any() else ()
    return bool(len(steps) and (np.mean(steps) > 2 or np.max(steps) > max(np.sum(steps) / 10, 2)))


def _report_symbols(numbers: Numbers, name: str, journal: Journal) -> None:
    if not numbers.symbols:
        return
    marked = sum(numbers.symbols.values())
    units = {symbol.lower().removesuffix("s") for symbol in numbers.symbols}
    # Flags are on some values and units on all; a change of unit would pass for a change-point.
    if marked == np.isfinite(numbers.values).sum() and len(units) > 1 and not all(map(_is_flag, units)):
        raise ReadError(f"The column {name} mixes units: {listing(numbers.symbols)}. Convert them to one.")
    on_some = marked < np.isfinite(numbers.values).sum() and not all(map(_is_flag, units))
    journal.note(f"Ignored {listing(numbers.symbols)} beside {count(marked, 'value')}.", weighty=on_some)


def _is_flag(symbol: str) -> bool:
    return re.fullmatch(r"[a-z]?|[*#†‡!?]+|[(\[].*", symbol) is not None


def _read_censored(numbers: Numbers, rule: Censored, examples: str, table: Table, journal: Journal) -> None:
    censored = numbers.below | numbers.above
    if rule == "skip":
        numbers.values[censored] = np.nan
        remedy = "Use --censored zero, half or limit to keep them."
        journal.skip(table.lines[censored], f"with only a limit, {examples}", remedy=remedy, weighty=True)
        return
    numbers.values[numbers.below] *= _SHARE_OF_LIMIT[rule]
    reading = {"zero": "zero", "half": "half the limit", "limit": "the limit"}[rule]
    upper = ", or as the limit when above it" if numbers.above.any() and rule != "limit" else ""
    journal.note(f"Read {count(censored.sum(), 'value')} such as {examples} as {reading}{upper}.")


def _drop_codes(values: Floats, stated: tuple[str, ...], table: Table, journal: Journal) -> None:
    if stated:
        codes = [code.replace(",", ".") for code in stated if code != NONE]
        found = np.isin(values, parse_numbers(pa.array(codes, pa.string()), Convention(".")).values)
        journal.skip(table.lines[found], f"with the missing-value code {listing(stated)}")
        values[found] = np.nan
        return
    # A code is the least or the greatest value, and a second one may hide behind the first.
    for extreme in (np.fmin, np.fmax) * 2:
        code = float(extreme.reduce(values))
        text = format_number(code)
        certain = (bool(_CODE.fullmatch(text.replace(".", ""))) and abs(code) > 9) or abs(code) >= _FILL_VALUE
        if not (certain or code in _DOUBTFUL_CODES) or not _stands_apart(code, values[values != code]):
            continue
        found = values == code
        if certain:
            remedy = "Use --missing none to keep such values."
            reason = f"with {text}, taken as a code for a missing value"
            journal.skip(table.lines[found], reason, remedy=remedy, weighty=True)
            values[found] = np.nan
        elif found.sum() > 1 and not any(note.startswith(f"Kept {text},") for note in journal.notes):
            journal.warn(
                f"Kept {text}, which is far from the other values and may be a code for a missing one "
                f"({journal.at(table.lines[found])}). Use --missing={text} to skip it."
            )


def _stands_apart(code: float, others: Floats) -> bool:
    others = others[np.isfinite(others)]
    if not len(others):
        return False
    if abs(code) >= _FILL_VALUE:
        return bool(np.median(np.abs(others)) < abs(code) / 1e10)
    low, high = map(float, np.quantile(others, [0.1, 0.9]))
    nearest = float(others.min() if code < low else others.max())
    if code <= -9.99 and low >= 0 and (others < 0).mean() < 0.1 and (nearest >= 0 or nearest > code / 2):
        return True
    gap = min(abs(code - low), abs(code - high))
    is_code = _CODE.fullmatch(format_number(nearest).replace(".", ""))
    return high > low and gap > 2 * (high - low) and (bool(is_code) or abs(code - nearest) > gap / 2)
