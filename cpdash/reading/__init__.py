"""One reader for uploads, pastes and the command line: bytes to a `Series`.

Three stages, each a folder, call on a fourth, `cells`, for what a cell means:

1. `formats` makes cells of the bytes.
2. `tables` makes a table of the cells.
3. `assembly` makes a series of the table.

docs/files.md describes what is read, and how each guess is made.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import TypeVar

import numpy as np

from cpdash.reading.assembly import Member, assemble, assemble_all, holiday_code
from cpdash.reading.errors import OneValueError, Question, ReadError
from cpdash.reading.formats import is_packed, load_cells, run_capped
from cpdash.reading.journal import Journal
from cpdash.reading.limits import allowance, check_size
from cpdash.reading.options import ReadOptions
from cpdash.reading.tables import Across, Table, find_table
from cpdash.series import Series

__all__ = ["Journal", "Member", "OneValueError", "Question", "ReadError", "ReadOptions", "read", "read_all"]

T = TypeVar("T")
_Assemble = Callable[[Table | Across, ReadOptions, Journal], T]
_SECONDS_FOR_ALL = 60


def read(
    data: bytes,
    name: str = "",
    options: ReadOptions = ReadOptions(),  # noqa: B008 (it is frozen)
    *,
    journal: Journal | None = None,
    now: datetime | None = None,
) -> Series:
    """The series in a file, or a `ReadError`. A `journal` is filled with how far the reading got, and how.

    `now` is the present on the file's clock; by default, the local time.
    """
    return _within_limits(assemble, data, name, options, _dated(journal or Journal(), now))


def read_all(
    data: bytes,
    name: str = "",
    options: ReadOptions = ReadOptions(),  # noqa: B008
    *,
    by: str | int | None = None,
    now: datetime | None = None,
) -> list[Member]:
    """Every series that the options leave open, in the file's order. `by` names the column of groups."""
    journal = _dated(Journal(), now)
    return _within_limits(partial(assemble_all, by=by), data, name, options, journal, _SECONDS_FOR_ALL)


def _dated(journal: Journal, now: datetime | None) -> Journal:
    journal.now = np.datetime64((now or datetime.now()).replace(tzinfo=None), "us")
    return journal


def _within_limits(
    finish: _Assemble[T], data: bytes, name: str, options: ReadOptions, journal: Journal, extra_time: int = 0
) -> T:
    check_size(len(data))
    options = replace(options, holidays=holiday_code(options.holidays))
    job, (memory, seconds) = partial(_stages, finish, data, name, options), allowance(len(data))
    return run_capped(job, journal, memory, seconds + extra_time) if is_packed(data) else job(journal)


def _stages(finish: _Assemble[T], data: bytes, name: str, options: ReadOptions, journal: Journal) -> T:
    return finish(find_table(load_cells(data, name, options, journal), options, journal), options, journal)
