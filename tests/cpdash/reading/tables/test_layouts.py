import pandas as pd
import pytest

from tests.cpdash.reading.builders import pairs, reading

PAGES = "".join(f"page{i},{90 - i}\n" for i in range(40))
YEARS = "".join(f"{1950 + i},{i % 7},{i % 5}\n" for i in range(20))
FIRST, READ = "year,a\n2001,5\n2002,3\n2003,8\n", "2001=5 2002=3 2003=8"
SEGMENT = "Channels\t1\nX_Dimension\tTime\nX0\t0\nDelta_X\t0.1\nX_Value\tForce\n\t5\n\t3\n\t8\n"


@pytest.mark.parametrize(("gap", "header"), [("", None), ("\n", 1), ("\nA title\n", None), ("# Next\n", 1)])
@pytest.mark.parametrize(
    "later",
    ["Page,Views\n" + PAGES, "year,b,c\n" + YEARS, "year,b\n2004,70\n2005,90\n2006,80\n2007,60\n"],
    ids=len,
)
def test_only_the_first_of_stacked_tables_is_read(later, gap, header):
    text = FIRST + gap + later
    assert pairs(text, header=header) == READ
    line = int(reading(text, header=header).warnings[0].split("--header ")[1].split()[0])
    assert len(reading(text, header=line)) == later.count("\n") - 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("v,day\n5,1\n3,2\n8,3\n\n30\u00a0days,day,x\n70,1,0\n90,2,0\n80,3,0\n60,4,0\n", "1=5 2=3 3=8"),
        ("a\n5\n3\n8\n\nb\n70\n90\n80\n60\n", "1=5 2=3 3=8"),
        ("North\n2001;5\n2002;3\n2003;8\nSouth\n2001;70\n2002;90\n2003;80\n", READ),
        (FIRST + "\n2001,70\n2002,90\n2003,80\n", READ),
        ("c,2001,2002,2003\nChad,5,3,8\n\nc,1990,1995,2000\nPeru,70,90,80\n", READ),
        (FIRST + "\nc,1990,1995,2000\nPeru,70,90,80\n", READ),
    ],
)
def test_other_ways_of_stacking(text, expected):
    assert pairs(text) == expected
    assert "another table" in " ".join(reading(text).notes)


def test_a_table_far_down_is_found_too():
    long = "".join(f"{i},{i % 7}\n" for i in range(900))
    assert len(reading(f"step,a\n{long}\nstep,b,c\n" + long.replace("\n", ",1\n") * 3)) == 900


def test_a_few_dated_rows_before_a_long_series_are_pointed_out():
    days = "".join(f"{day},{day.day % 7}\n" for day in pd.date_range("2020-01-01", periods=60).date)
    series = reading(f"calibrated,gain\n2018-01-01,1.1\n2018-06-01,1.2\n2019-01-01,1.3\n\ndate,v\n{days}")
    assert (len(series), series.value_name) == (60, "v")
    assert "above the data" in series.warnings[0]


@pytest.mark.parametrize(
    ("text", "name", "values"),
    [
        ("3M,6M\n5,1\n3,2\n8,1\n", "3M", [5, 3, 8]),
        ("Yields\n1 Yr,2 Yr\n5,1\n3,2\n8,1\n", "1 Yr", [5, 3, 8]),
        ("1Y,2Y\npct,pct\n5,1\n3,2\n8,1\n", "1Y", [5, 3, 8]),
        ("10cm\n5\n3\n8\n", "10cm", [5, 3, 8]),
        ("site,1Y,2Y\na,5,1\nb,3,2\nc,8,1\n", "1Y", [5, 3, 8]),
        ("1Y,2Y\n5%,1%\n3%,2%\n8%,1%\n", "1Y", [5, 3, 8]),
        ("v\n5 p\n3\n8\n", "v", [5, 3, 8]),
        ("5 kg\n3 kg\n8 kg\n", "value", [5, 3, 8]),
        ("Operator,Ann\nSamples,3\nRate,50\nname,value\na,5\nb,3\nc,8\n", "value", [5, 3, 8]),
        (SEGMENT, "Force", [5, 3, 8]),
        (SEGMENT + "\n" + SEGMENT, "Force", [5, 3, 8] * 2),
        ("run,v\na,5\nb,3\nc,8\nMin,3\nMax,8\nCount,3\n", "v", [5, 3, 8]),
    ],
)
def test_rows_that_are_not_data(text, name, values):
    series = reading(text)
    assert (series.value_name, series.values.tolist()) == (name, values)


def test_years_that_span_their_quarters():
    text = ",2019,,,,2020,\n,Q1,Q2,Q3,Q4,Q1,Q2\nSales,1,5,3,4,9,6\n"
    assert pairs(text) == "2019-Q1=1 2019-Q2=5 2019-Q3=3 2019-Q4=4 2020-Q1=9 2020-Q2=6"


@pytest.mark.parametrize(
    "text",
    [
        "v\n5\n3\n7\n\nNA\n8\n2\n",
        "a,b\n5,1\n3,2\n7,1\nNA,NA\n8,NA\n2,1\n",
        "who,v,note\na,5,\nb,3,\nc,7,\nd,ill,\ne,8,late\nf,2,\n",
    ],
)
def test_a_row_without_values_is_not_another_table(text):
    assert reading(text).values.tolist() == [5, 3, 7, 8, 2]
