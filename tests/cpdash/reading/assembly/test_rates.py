import numpy as np
import pytest

from cpdash.reading import Journal, ReadError, ReadOptions, read
from cpdash.reading.journal import Choice
from tests.cpdash.reading.builders import pairs, reading

SHOP = (
    "day,visits,orders\n2024-01-06,400,4\n2024-01-05,NA,3\n2024-01-04,50,\n"
    "2024-01-03,0,0\n2024-01-02,200,10\n2024-01-01,100,2\n"
)


def test_a_rate_keeps_its_denominators_in_step():
    series = read(SHOP.encode(), "", ReadOptions(out_of="visits"), journal=(journal := Journal()))
    assert (series.value_name, series.trials_name, series.skipped) == ("orders per visits", "visits", 3)
    assert series.values.tolist() == [0.02, 0.05, 0.01]
    assert series.trials.tolist() == [100, 200, 400]
    assert series.window(1, 3).trials.tolist() == [200, 400]
    assert "no denominator, marked “NA” (line 3)" in " ".join(series.notes)
    assert "“visits” is zero" in " ".join(series.notes)
    assert journal.choices["out_of"] == Choice(("visits",), ("visits",))
    assert journal.choices["column"] == Choice(("orders",), ("orders",))
    assert not journal.several


def test_the_other_numeric_columns_are_offered_as_denominators():
    assert read(SHOP.encode(), journal=(journal := Journal())).trials is None
    assert journal.choices["out_of"] == Choice(("orders",))


def test_denominators_that_count_steadily_are_not_the_time():
    text = "n,hits\n" + "".join(f"{10 * n},{n % 2 * n}\n" for n in range(1, 7))
    assert pairs(text, out_of=1) == "1=0.1 2=0 3=0.1 4=0 5=0.1 6=0"


def test_a_period_sums_both_columns_over_the_rows_that_have_both():
    rows = [
        "01T01:00,1,10",
        "01T02:00,9,190",
        "01T03:00,,500",
        "03T01:00,3,30",
        "03T02:00,7,",
        "03T03:00,0,70",
    ]
    text = "time,orders,visits\n" + "".join(f"2024-01-{row}\n" for row in rows)
    series = reading(text, out_of="visits", per="day")
    assert (series.labels(), series.value_name) == (["2024-01-01", "2024-01-03"], "orders per visits")
    assert np.c_[series.values, series.trials].tolist() == [[0.05, 200], [0.03, 100]]


def test_a_row_can_be_out_of_another():
    text = "metric,2001,2002,2003\nvisits,10,20,50\norders,1,1,1\n"
    assert pairs(text, out_of="visits") == "2001=0.1 2002=0.05 2003=0.02"
    with pytest.raises(ReadError, match="out of itself"):
        reading(text, out_of="visits", row="visits")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (SHOP.replace("200", "-200"), {}, r"can't be negative.*line 6"),
        (SHOP, {"column": "visits"}, "both the value and the denominator"),
        (SHOP, {"time": "visits"}, "both the time and the denominator"),
        (SHOP, {"per": "day", "combine": "mean"}, "one sum over another"),
        (SHOP.replace("visits", "views"), {}, "no column “visits”.*--out-of"),
        ("year,visits\n2001,5\n2002,7\n", {}, "left to divide by “visits”"),
        ("year,v,visits\n2001,5,a\n2002,7,b\n", {}, "doesn't hold numbers.*--out-of"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(ReadError, match=message):
        reading(text, out_of="visits", **options)
