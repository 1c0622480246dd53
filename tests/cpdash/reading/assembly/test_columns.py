"""Which column is the time, and which the value."""

import numpy as np
import pandas as pd
import pytest

from tests.cpdash.reading.builders import reading

VALUES = [5, 3, 8, 4, 9, 2]
JITTERED = [1, 0, 9, 14, 13, 21]


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.mark.parametrize("header", ["ts,v", "created_utc,v", "time,v", "t,v", ""])
@pytest.mark.parametrize("scale", [1, 1000])
def test_unix_times_slightly_out_of_order(header, scale):
    series = reading(table(header, [(1_710_000_000 + step) * scale for step in JITTERED], VALUES))
    assert (series.label(0), series.values.tolist()) == ("2024-03-09 16:00:00", [3, 5, 8, 9, 4, 2])


@pytest.mark.parametrize("heading", ["population", "time"])
def test_other_numbers_of_that_size_are_values(heading):
    numbers = [1_200_000_000 + 9_000_000 * step for step in VALUES]
    assert reading(table(f"{heading},other", numbers, VALUES)).values.tolist() == numbers


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (table("", VALUES, [0, 0.333, 0.667, 1, 1.333, 1.667]), "0"),
        (table("", ["a"] * 6, [7] * 6, range(10, 70, 10), VALUES), "10"),
        (table("", pd.date_range("2020", periods=6).date, range(0, 60, 10), VALUES), "2020-01-01"),
        (table("time,v", [f"{hours}:30" for hours in range(0, 120, 20)], VALUES), "00:30"),
        (table("elapsed,v", [f"00:{seconds:02}.5" for seconds in range(6)], VALUES), "00:00:00.500"),
        (
            table("date,time,v", ["2020-01-01 00:00:00"] * 6, [f"1{h}:00" for h in range(6)], VALUES),
            "2020-01-01 10:00",
        ),
        (
            table(
                "date,duration,v", pd.date_range("2020", periods=6).date, ["1:05:00", "0:45:10"] * 3, VALUES
            ),
            "2020-01-01",
        ),
        (
            table("updated,period,v", ["2024-05-01"] * 3 + ["2024-06-01"] * 3, range(2001, 2007), VALUES),
            "2001",
        ),
        (table("date,v,time", np.arange(6) + 43831.5, VALUES, ["0:30:12"] * 6), "2020-01-01 12:00"),
        (table("asof,year,v", ["2024-05-01"] * 6, range(2001, 2007), VALUES), "2001"),
        (table("day,user_id,v", pd.date_range("2020", periods=6).date, [77, 12] * 3, VALUES), "2020-01-01"),
    ],
)
def test_the_clock_is_not_the_value(text, first):
    series = reading(text)
    assert (series.label(0), series.values.tolist()) == (first, VALUES)


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("date,time", pd.date_range("2020", periods=6).date),
        ("lap,time", range(1, 7)),
        ("runner,time", "abcdef"),
    ],
)
@pytest.mark.parametrize("style", ["0:01:0{}", "1:0{}", "1:0{}.0", "0 days 00:01:0{}"])
def test_durations_are_values(header, labels, style):
    series = reading(table(header, labels, [style.format(value) for value in VALUES]))
    assert series.values.tolist() == [60 + value for value in VALUES]


@pytest.mark.parametrize("header", ["when,v", "v,date"])
def test_times_that_cannot_be_read_are_named(header):
    columns = [f"2020_01_0{day}x" for day in range(1, 7)], VALUES
    series = reading(table(header, *columns[:: 1 if header == "when,v" else -1]))
    assert "“2020_01_01x” can't be read" in series.warnings[0]


def test_a_date_in_an_unknown_language_is_not_cut_at_its_spaces():
    series = reading(table("pvm,v", [f"{day}. tammikuuta 2020" for day in range(1, 7)], VALUES))
    assert series.values.tolist() == VALUES
    assert "looks like times" in series.warnings[0]


def test_settings_beside_the_data_are_not_the_values():
    settings = ["Length,6", "Interval,0.5", "Trigger,2", ",", ",", ","]
    assert reading(table("", settings, np.arange(6) / 2, VALUES)).values.tolist() == VALUES
