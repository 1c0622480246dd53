from datetime import date, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cpdash.reading import Question, ReadError, ReadOptions, read


def dated(*cells, heading="date", **options):
    lines = [f"{cell}\t{row % 3}.5" for row, cell in enumerate(cells)]
    return read("\n".join([f"{heading}\tv", *lines]).encode(), options=ReadOptions(**options))


@settings(derandomize=True, deadline=None, max_examples=80)
@given(
    moments=st.lists(st.datetimes(datetime(1800, 1, 1), datetime(2099, 1, 1)), min_size=1, max_size=6),
    day=st.sampled_from(
        ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y", "%a, %d-%b-%Y", "%Y/%m/%d"]
    ),
    clock=st.sampled_from(["", " %H:%M", " %H:%M:%S", " %I:%M:%S %p", " %H:%M:%S.%f", " %H:%M:%S +0100"]),
)
def test_any_style_of_date_reads_back(moments, day, clock):
    cells = [moment.strftime(day + clock) for moment in [*moments, datetime(2000, 1, 31)]]
    expected = sorted(datetime.strptime(cell, day + clock).replace(tzinfo=None) for cell in cells)
    assert dated(*cells).times.tolist() == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("2020M01|2020M02", "2020-01|2020-02"),
        ("202012|202101", "2020-12|2021-01"),
        ("12.2020|01.2021", "2020-12|2021-01"),
        ("12/2020|1/2021", "2020-12|2021-01"),
        ("2020 DEC|2021 JAN", "2020-12|2021-01"),
        ("Dec-99|Jan-00", "1999-12|2000-01"),
        ("Dec-18|Dec-19", "2018-12|2019-12"),
        ("März 2020|Mai 2020", "2020-03|2020-05"),
        ("1er août 2020|2 de septiembre de 2020", "2020-08-01|2020-09-02"),
        ("2020年1月5日|2020年1月6日", "2020-01-05|2020-01-06"),
        ("S64.1.7|H1.1.8|R2/4/1", "1989-01-07|1989-01-08|2020-04-01"),
        ("平成31年4月30日|令和元年5月1日", "2019-04-30|2019-05-01"),
        ("平成31年4月|令和元年5月", "2019-04|2019-05"),
        ("平成30年度|令和元年度|令和2年度", "2018|2019|2020"),
        ("R2.4.1 10:15|R2.4.1 10:16", "2020-04-01T10:15|2020-04-01T10:16"),
        ("H1 2020|H2 2020", "2020-01|2020-07"),
        ("March 1st, 2020|March 2nd, 2020", "2020-03-01|2020-03-02"),
        ("01JAN2020|02JAN2020", "2020-01-01|2020-01-02"),
        ("2020Q4|2021-Q1|Q2 2021|3Q21|2021 T4", "2020-Q4|2021-Q1|2021-Q2|2021-Q3|2021-Q4"),
        ("2020-S1|2020-S2", "2020-01|2020-07"),
        ("2020-W53|2021-W01", "2020-12-28|2021-01-04"),
        ("20200131|20200201", "2020-01-31|2020-02-01"),
        ("20200131T101500Z|20200131T101530Z", "2020-01-31T10:15:00|2020-01-31T10:15:30"),
        (
            "2020-01-31T10:15:00.250Z|2020-01-31T10:15:00.500Z",
            "2020-01-31T10:15:00.250|2020-01-31T10:15:00.500",
        ),
        ("Fri Jan 31 10:15:00 UTC 2020|Sat Feb  1 10:15:00 UTC 2020", "2020-01-31T10:15|2020-02-01T10:15"),
        ("31/Jan/2020:10:15:00 +0000|31/Jan/2020:10:16:00 +0000", "2020-01-31T10:15|2020-01-31T10:16"),
        ("2020-10-25T02:30+02:00|2020-10-25T02:00+01:00", "2020-10-25T00:30|2020-10-25T01:00"),
        ("2020-10-25 02:30 CEST|2020-10-25 02:00 CET", "2020-10-25T00:30|2020-10-25T01:00"),
        ("31/12/49|31/12/50|31/12/51", "1949-12-31|1950-12-31|1951-12-31"),
        ("1958.208|1958.292", "1958.208|1958.292"),
        ("1958,25|1958,5", "1958.25|1958.5"),
        ("2019|2020*", "2019|2020"),
        ("1659-01-01|1659-01-02", "1659-01-01|1659-01-02"),
        ("43831|43832.5", "2020-01-01T00:00|2020-01-02T12:00"),
        ("1577836800|1577836801", "2020-01-01T00:00:00|2020-01-01T00:00:01"),
        ("1577836800000|1577923200000", "2020-01-01|2020-01-02"),
    ],
)
def test_forms(cells, expected):
    assert dated(*cells.split("|")).labels() == expected.split("|")


def test_an_unknowable_order_is_asked_about():
    cells = "01/02/2020", "01/03/2020", "01/04/2020"
    with pytest.raises(Question, match="--date-order dmy or mdy"):
        dated(*cells)
    assert dated(*cells, date_order="dmy").label(0) == "2020-02-01"
    assert dated(*cells, date_order="mdy").label(0) == "2020-01-02"


def test_contradictory_orders_are_asked_about():
    with pytest.raises(Question):
        dated("13/01/2020", "14/01/2020", "01/15/2020", "01/02/2020")


@pytest.mark.parametrize("style", ["%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y"])
def test_even_spacing_settles_the_order(style):
    months = [date(2020 + month // 12, month % 12 + 1, 1) for month in range(20)]
    series = dated(*(month.strftime(style) for month in months))
    assert series.labels() == list(map(str, months))
    assert any("--date-order" in note for note in series.notes)


@pytest.mark.parametrize("style", ["%d/%m/%y", "%m/%d/%y", "%y-%m-%d", "%d.%m.%y"])
def test_two_digit_years_in_any_place(style):
    days = [date(2021, 1, 1) + timedelta(step) for step in range(45)]
    assert dated(*(day.strftime(style) for day in days)).labels() == list(map(str, days))


def test_an_impossible_date_is_skipped_by_name():
    series = dated("2021-02-27", "2021-02-28", "2021-02-29", "2021-03-01")
    assert (len(series), series.skipped) == (3, 1)
    assert "2021-02-29" in series.notes[0] and "line 4" in series.notes[0]


def test_a_column_that_is_no_time_is_refused():
    with pytest.raises(ReadError, match="--time"):
        dated("red", "green", time="date")


@pytest.mark.parametrize(
    ("years", "phrase"),
    [
        ([2003, 2002, 2001], "newest first"),
        ([2002, 2003, 2001], "sorted"),
        ([2001, 2002, 2002, 2003], "same time as another (line 4)"),
        ([2001, 2002, 2003, 2007, 2008], "a gap from 2003 to 2007"),
    ],
)
def test_order_repeats_and_gaps_are_reported(years, phrase):
    series = dated(*years, heading="year")
    assert series.times.tolist() == sorted(years)
    assert phrase in " ".join(series.notes)


def test_weekends_and_short_months_are_no_gaps():
    assert not dated(*np.busday_offset("2020-01-01", range(30))).notes
    assert not dated(*np.arange("2020-01", "2022-01", dtype="datetime64[M]")).notes


def test_hours_that_start_again_keep_the_file_order():
    series = dated(*list(range(24)) * 3, heading="hour")
    assert series.times.tolist() == list(range(1, 73))
    assert series.values[:4].tolist() == [0.5, 1.5, 2.5, 0.5]
