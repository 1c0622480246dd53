"""The spellings of a typed time."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from cpdash.answers.typed_times import row_at, rows_between
from cpdash.reading import ReadOptions, read

ISO, BRITISH, AMERICAN, SHORT, HOURS = "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d/%m/%Y %H:%M"


@cache
def written(form, per=None):
    times = pd.date_range("2024-01-01", "2024-12-31", freq="7h" if form == HOURS else "D")
    rows = "".join(f"{time},{row % 7}.5\n" for row, time in enumerate(times.strftime(form)))
    return read(f"date,sales\n{rows}".encode(), options=ReadOptions(per=per, combine=per and "sum"))


@pytest.mark.parametrize(
    ("form", "typed", "first", "last"),
    [
        *((ISO, typed, "08-05", "08-05") for typed in ("2024-8-5", "2024/08/05", "20240805", "5 août 2024")),
        *((ISO, typed, "08-01", "08-31") for typed in ("2024-8", "08/2024")),
        *((ISO, typed, "12-25", "12-25") for typed in ("25/12/2024", "12/25/2024")),
        (BRITISH, "03/12/2024", "12-03", "12-03"),
        (AMERICAN, "03/12/2024", "03-12", "03-12"),
        (AMERICAN, "2024-03-12", "03-12", "03-12"),
        (SHORT, "3.12.24", "12-03", "12-03"),
        (HOURS, "1/1/2024 7:00", "01-01 07:00", "01-01 07:00"),
        (HOURS, "Jan 1, 2024, 2:00 PM", "01-01 14:00", "01-01 14:00"),
        (HOURS, "2024-01-01 14", "01-01 14:00", "01-01 14:00"),
    ],
)
def test_a_spelling_names_its_rows(form, typed, first, last):
    series = written(form)
    start, stop = rows_between(series, typed, typed, ("It", "It"))
    assert (series.label(start), series.label(stop - 1)) == (f"2024-{first}", f"2024-{last}")


def test_totals_keep_the_files_order_of_day_and_month():
    series = written(BRITISH, "month")
    assert series.label(row_at(series, "03/12/2024", "It")) == "2024-12"


@pytest.mark.parametrize(
    ("form", "typed", "cause"),
    [
        (ISO, "03/12/2024", "could have the day or the month first"),
        *((ISO, typed, "is not a time") for typed in ("3/12/24", "2024.5", "Mar 11", "2024-2-30", "")),
        (BRITISH, "12/25/2024", "is not a time"),
        (SHORT, "3.12.99", "is not a time"),
        (HOURS, "2024-01-01 14:00+02:00", "is not a time"),
    ],
)
def test_a_doubtful_spelling_is_refused(form, typed, cause):
    with pytest.raises(ValueError, match=cause):
        row_at(written(form), typed, "It")


@pytest.mark.parametrize(("first", "last"), [("2024-03-02", "2024-03-01"), ("2031", "2030-06")])
def test_an_end_before_the_start_is_called_that(first, last):
    with pytest.raises(ValueError, match="The end comes before the start"):
        rows_between(written(ISO), first, last, ("The start", "The end"))


def test_an_end_may_be_the_period_that_holds_the_start():
    assert rows_between(written(ISO), "2024-01-10", "2024-01", ("It", "It")) == (9, 31)


@pytest.mark.parametrize(("clock", "row"), [("02:00:00+02:00", 2), ("02:00+01:00", 3), ("01:00Z", 3)])
def test_an_offset_tells_the_two_passes_of_a_repeated_hour_apart(clock, row):
    hours = pd.date_range("2024-10-27", periods=24, freq="h", tz="Europe/Berlin", name="time")
    series = read(pd.Series(np.arange(24) % 7 + 0.5, hours, name="load").to_csv().encode())
    assert row_at(series, f"2024-10-27T{clock}", "It") == row
