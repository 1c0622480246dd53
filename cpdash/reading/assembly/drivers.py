"""Columns to allow for, as numbers, flags or labels. Their gaps are left for the analysis to deal with."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from cpdash.reading.assembly.parse_values import read_values
from cpdash.reading.assembly.timeline import Timeline
from cpdash.reading.cells import Floats, Kind, one_spelling
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, quote
from cpdash.reading.options import ALL, ReadOptions
from cpdash.reading.tables import NO, YES, Column, Table

_MOST_SPARE_ROWS, _MOST_SPARE_COLUMNS = 5_000, 20
_LONGEST_LABEL = 200  # every row takes the room of the longest
_UNKNOWN = {"", "na", "n/a", "#n/a", "nan", "null", "?"}
_NUMBERED = (("no",), ("nr",), ("id",), ("code",))
"""Last words that make codes of any heading's whole numbers, as in "runner no"."""


def with_drivers(table: Table, columns: Sequence[int], options: ReadOptions, journal: Journal) -> Table:
    """Read before the rows are split into series, so that a column is of one kind in them all."""
    drivers = {}
    for column in columns:
        own = Journal(journal.unit)
        entries = _entries(table, table.columns[column], options, own)
        for doubt in (text for text in own.warnings if not text.startswith("Skipped")):
            journal.warn(f"In the driver {quote(table.names[column])}: {doubt}")
        drivers[column] = np.zeros(table.rows.max() + 1, entries.dtype)
        drivers[column][table.rows] = entries
    return replace(table, drivers=drivers) if drivers else table


def drivers_of(table: Table) -> dict[str, NDArray[Any]]:
    return {table.names[column]: entries[table.rows] for column, entries in table.drivers.items()}


def offer_drivers(table: Table, taken: Sequence[int | None], journal: Journal) -> None:
    """Record the columns that could be drivers, given those that are `taken` for times and values."""
    fixed = {name for name, choice in journal.filters.items() if choice.chosen not in ((), (ALL,))}
    free = (c for c in table.columns if c.position not in (*taken, table.out_of) and c.name not in fixed)
    among = (c.name for c in free if c.position in table.drivers or _could_drive(c, len(table)))
    journal.choices["driver"] = Choice(tuple(among), tuple(table.names[column] for column in table.drivers))


def spare_columns(timeline: Timeline, options: ReadOptions, journal: Journal) -> dict[str, NDArray[Any]]:
    table, choice = timeline.table, journal.choices.get("driver", Choice(()))
    names = [name for name in choice.among if name not in choice.chosen and name in table.positions]
    spare: dict[str, NDArray[Any]] = {}
    if len(table) <= _MOST_SPARE_ROWS and len(names) <= _MOST_SPARE_COLUMNS:
        for name in names:
            with suppress(ReadError):
                spare[name] = _entries(table, table.columns[table.positions[name]], options, Journal())
    return spare


def blanked(entries: NDArray[Any], rows: NDArray[np.bool_]) -> NDArray[Any]:
    return np.where(rows, "" if entries.dtype.kind == "U" else np.nan, entries)


def by_place(entries: NDArray[Any], places: NDArray[np.int64]) -> NDArray[Any]:
    """For each place up to the last: the mean of its numbers, or its commonest label, the first in a tie."""
    length = int(places[-1]) + 1
    if entries.dtype.kind != "U":
        return pd.Series(entries).groupby(places).mean().reindex(range(length)).to_numpy(np.float64)
    rows = pd.DataFrame({"place": places, "label": entries})[entries != ""]
    counts = rows.groupby(["place", "label"], sort=False).size().sort_values(ascending=False, kind="stable")
    commonest = counts.index.to_frame().drop_duplicates("place")
    labels = np.zeros(length, entries.dtype)
    labels[commonest["place"].to_numpy()] = commonest["label"].to_numpy()
    return labels


def _could_drive(column: Column, rows: int) -> bool:
    if len(column.sample) == rows and len(set(column.sample)) < 2:
        return False
    repeats = column.variety <= len(column.sample) / 2
    return (column.is_numeric and not column.has_hashes) or (repeats and column.share(Kind.DATE) < 0.5)


def _entries(table: Table, column: Column, options: ReadOptions, journal: Journal) -> NDArray[Any]:
    coded = one_spelling(table.cells(column.position)).dictionary_encode()
    codes, unknown = coded.indices.to_numpy(), _UNKNOWN | {code.lower() for code in options.missing}
    if (flags := _flags(coded.dictionary, unknown)) is not None:
        return np.asarray(flags[codes])
    is_numbered = column.words[-1:] in _NUMBERED and column.could_be_codes
    is_blank = not any(column.sample)  # a sample can miss the few cells that are filled
    if (column.is_numeric or is_blank) and not (column.is_identifier or is_numbered or column.has_hashes):
        try:
            return read_values(table, column.position, options, journal)
        except ReadError as error:
            if column.variety > len(column.sample) / 2:  # too many to be labels, as "2 GB" and "1 TB" may be
                cause = str(error).partition(" Use --")[0]
                raise ReadError(f"{cause} It can't be a driver as it is.") from None
    labels = pc.utf8_slice_codeunits(coded.dictionary, 0, _LONGEST_LABEL).to_pylist()
    return np.asarray(np.array(["" if label in options.missing else label for label in labels])[codes])


def _flags(spellings: Any, unknown: set[str]) -> Floats | None:
    """What each spelling stands for, if they are a flag's. Where nothing says no, a blank does."""
    words = pc.utf8_lower(spellings)
    if len(pc.unique(words)) > len(YES | NO | unknown):
        return None
    found = set(words.to_pylist())
    if not found <= YES | NO | unknown:
        return None
    meanings = dict.fromkeys(YES - unknown, 1.0) | dict.fromkeys(NO - unknown, 0.0)
    if found & YES and not found & NO:
        meanings[""] = 0.0
    return np.array([meanings.get(word, np.nan) for word in words.to_pylist()])
