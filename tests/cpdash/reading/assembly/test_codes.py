"""Codes and Unix times are numbers, but not measurements."""

import pytest

from cpdash.reading import ReadError, read_all
from tests.cpdash.reading.builders import reading


def log(headings, cells):
    return f"date,{headings}\n" + "".join(f"2024-01-{day:02},{cells(day)}\n" for day in range(1, 31))


def coded(heading, form="{}"):
    return log(f"{heading},level", lambda day: f"{form.format(day * day % 5)},{100 + day * 7 % 31}")


@pytest.mark.parametrize(
    "heading", ["Record Type", "eventType", "Mode", "Type of event", "Tipo de registro", "Machine no."]
)
@pytest.mark.parametrize("form", ["{}", "{}.0"])
def test_by_their_heading(heading, form):
    assert reading(coded(heading, form)).value_name == "level"
    assert [member.name for member in read_all(coded(heading, form).encode())] == ["level"]
    assert reading(coded(heading, form), column=heading).value_name == heading


def test_by_the_columns_that_they_fill():
    data = log("Satzart,Verlauf,Scan", lambda day: f"0,{100 + day % 7}," if day % 3 else f"1,,{90 + day % 4}")
    assert reading(data).value_name == "Verlauf"


@pytest.mark.parametrize(
    "heading", ["Accidents", "Class size", "Number of machines", "Pupils per class", "Days in state"]
)
def test_small_counts_are_analysed_with_a_warning(heading):
    series = reading(coded(heading))
    assert (series.value_name, "may be codes" in series.warnings[0]) == (heading, True)


def test_a_count_that_leaves_other_columns_blank_is_no_code():
    data = log("orders,low,high", lambda day: f"{day % 3},{day}.5,{day}.7" if day % 3 else "0,,")
    assert reading(data).value_name == "orders"


@pytest.mark.parametrize("heading", ["timestamp", "updated_at", "lastUpdate", "time"])
def test_unix_times_beside_the_dates_are_never_the_values(heading):
    with pytest.raises(ReadError, match="No column holds numbers"):
        reading(log(heading, lambda day: 1704067200000 + day * 86_400_000))


def test_a_stray_cell_does_not_hide_them():
    assert reading(coded("Record Type").replace("-05,0,", "-05,0?,")).value_name == "level"


def test_counted_days_are_never_the_values():
    with pytest.raises(ReadError, match="No column holds numbers"):
        reading("Nth day,Users\n" + "".join(f"{day},\n" for day in range(9)))
