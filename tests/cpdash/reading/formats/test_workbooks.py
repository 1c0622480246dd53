from datetime import date, datetime, timedelta

import numpy as np
import pytest

from cpdash.reading import Journal, Question, ReadError, ReadOptions, read
from tests.cpdash.reading.builders import (
    needs_memory_cap,
    ods,
    ods_row,
    pairs,
    reading,
    workbook,
    xlsb,
    xlsx_repeating,
)


def test_ods():
    assert read(ods(S=ods_row(1.5) + ods_row(2) + ods_row(7))).values.tolist() == [1.5, 2, 7]


def test_sheets():
    data = workbook(
        Cover=[["Edition", 3]], A=[[2001, 5], [2002, 6], [2003, 4]], B=[[2001, 7], [2002, 9]], C=[]
    )
    journal = Journal()
    assert read(data, journal=journal).values.tolist() == [5, 6, 4]
    assert journal.choices["sheet"].among == ("Cover", "A", "B", "C")
    for sheet in ("B", "b", "3", 3):
        assert read(data, options=ReadOptions(sheet=sheet)).values.tolist() == [7, 9]
    for sheet, cause in (("C", "empty"), ("D", "no sheet")):
        with pytest.raises(ReadError, match=cause):
            read(data, options=ReadOptions(sheet=sheet))


TABLE = [["year", "v"], [2001, 5], [2002, 3], [2003, 8]]
READ = "2001=5 2002=3 2003=8"


@pytest.mark.parametrize("name", ["Contents", "Overview"])
def test_a_contents_sheet_is_passed_over_however_many_numbers_it_has(name):
    contents = [[f"Series {i}", date(2001, 1, 1), date(2003, 1, 1), 3, i] for i in range(40)]
    assert pairs(workbook(**{name: contents}, Data=TABLE)) == READ


def test_a_sheet_of_data_may_be_called_index_or_have_no_times():
    assert pairs(workbook(Index=TABLE, Other=TABLE[:3])) == READ
    assert len(reading(workbook(Data=[[i % 7] for i in range(50)], Changes=TABLE))) == 50


def test_merged_cells_label_all_their_rows():
    def merge(book):
        book.active.merge_cells("A2:A4")
        book.active.merge_cells("A5:A7")

    rows = [["station", "year", "v"], *([s * 101, 2001 + y, s + y / 2] for s in (1, 2) for y in range(3))]
    with pytest.raises(Question, match="station=101"):
        reading(data := workbook(merge, S=rows))
    assert pairs(data, where=(("station", "202"),)) == "2001=2 2002=2.5 2003=3"


def formatted(number_format, from_1904=False):
    def edit(book):
        book.epoch = datetime(1904, 1, 1) if from_1904 else book.epoch
        for cell in book.active["B"]:
            cell.number_format = number_format

    return edit


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm", "mm:ss", "[mm]:ss.00"])
def test_durations_are_values_in_seconds(number_format, from_1904):
    days = [0.25, 1, 70.5, 1 / 8640]
    rows = [["day", "lap"], *([date(2020, 1, 1 + i), length] for i, length in enumerate(days))]
    series = reading(workbook(formatted(number_format, from_1904), S=rows))
    assert series.values.tolist() == [21_600, 86_400, 6_091_200, 10]


@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm"])
def test_a_clock_runs_on_past_midnight(number_format):
    rows = [["date", "time", "v"], *([date(2020, 1, 1), h / 24, h % 5] for h in (23, 24, 25, 49))]
    data = workbook(formatted(number_format), S=rows)
    assert pairs(data) == "2020-01-01T23:00=3 2020-01-02T00:00=4 2020-01-02T01:00=0 2020-01-03T01:00=4"
    assert np.diff(reading(data, time="time").times).tolist() == [timedelta(hours=h) for h in (1, 1, 24)]


def test_dates_in_1900_stay_dates():
    assert (
        pairs(workbook(S=[["d", "v"], [date(1900, 1, 1), 5], [date(1900, 2, 1), 3]]))
        == "1900-01-01=5 1900-02-01=3"
    )


def test_bare_day_numbers_follow_the_1904_system():
    cells = {(0, 0): 42369, (0, 1): 5, (1, 0): 42370, (1, 1): 3}
    for data in (
        workbook(formatted("0", True), S=[["date", "v"], [42369, 5], [42370, 3]]),
        xlsb(cells, from_1904=True),
    ):
        assert pairs(data, time=1) == "2020-01-01=5 2020-01-02=3"
    assert pairs(xlsb(cells), time=1) == "2015-12-31=5 2016-01-01=3"


def test_full_width_digits():
    rows = [["日付", "値"], ["２０２０／１／５", "１，２００．５"], ["２０２０／１／６", "－３"]]
    assert pairs(workbook(S=rows)) == "2020-01-05=1200.5 2020-01-06=-3"


@needs_memory_cap
@pytest.mark.parametrize(
    "data",
    [
        ods(S=ods_row(1, 4_000, 4_000)),
        xlsb({(0, 0): 1, (5_000, 16_000): 2}),
        xlsx_repeating("x" * 32_000, 20_000),
    ],
    ids=["repeated cells", "a far-off cell", "a long text in every row"],
)
def test_a_tiny_file_that_would_fill_the_memory_is_refused(data):
    with pytest.raises(ReadError, match="“S” is too large"):
        read(data)


def test_a_few_long_texts_are_harmless():
    assert len(read(xlsx_repeating("x" * 32_000, 9))) == 9


@needs_memory_cap
def test_a_huge_sheet_blocks_only_itself():
    for data in (
        workbook(Huge=[[1], *[[]] * 5_000, {"XFD": 2}], Small=[[5], [3]]),
        ods(Huge=ods_row(1, 4_000, 4_000), Small=ods_row(5) + ods_row(3)),
    ):
        assert pairs(data, sheet="Small") == "1=5 2=3"
        with pytest.raises(ReadError, match=r"“Huge” is too large.*--sheet"):
            read(data)
