"""What apps put in their exports: scores, flags, currencies, order numbers and lists of one."""

import pandas as pd
import pytest

from cpdash.reading import Journal, Question, ReadOptions, read, read_all
from tests.cpdash.reading.builders import pairs, reading, workbook

DAYS = [f"2024-01-{day:02}" for day in range(1, 13)]
VALUES = [31, 45, 38, 52, 47, 33, 41, 56, 39, 44, 50, 36]
TWICE = sorted(DAYS[:6] * 2)


def csv(**columns):
    return pd.DataFrame({name.replace("_", " "): cells for name, cells in columns.items()}).to_csv(
        index=False
    )


@pytest.mark.parametrize("heading", ["Air_quality", "Battery_status", "Quality", "QC"])
def test_a_flag_is_judged_by_its_values(heading):
    assert reading(csv(date=DAYS, **{heading: VALUES}, v=VALUES[::-1])).values.tolist() == VALUES
    flagged = reading(csv(date=DAYS, **{heading: [0, 192, 192] * 4}, v=VALUES))
    assert flagged.values.tolist() == VALUES
    assert f"also has “{heading.replace('_', ' ')}”" in flagged.notes[0]


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("valid", "true", "false"),
        ("isValid", 1, 0),
        ("invalid", "", "yes"),
        ("Status", "OK", "Sensor error"),
        ("Data_quality", "valid", "not valid"),
        ("qc", 1, 4),
        ("Reading_type", "normal", "Invalid"),
        ("is_valid_reading", 1, 0),
        ("excluded", 0, 1),
    ],
)
def test_rows_marked_invalid_are_pointed_out_with_the_way_to_leave_them_out(heading, good, bad):
    values = [*VALUES[:9], 0, 0, 0 if heading == "qc" else 1]
    text, name = csv(date=DAYS, **{heading: [good] * 9 + [bad] * 3}, v=values), heading.replace("_", " ")
    (warning,) = read(text.encode(), journal=(journal := Journal())).warnings
    assert f'is “{bad}” (lines 11–13). Use --where "{name}={good}"' in warning
    assert not journal.several and len(read_all(text.encode())) == 1
    assert reading(text, where=((name, str(good)),)).values.tolist() == VALUES[:9]


@pytest.mark.parametrize(
    ("marks", "good", "bad_rows"),
    [(["invalid"] + [""] * 11, "", 1), (["invalid", "", "", "normal"] + [""] * 8, "normal", 3)],
    ids=["only the first row is marked", "a mark is written where it changes"],
)
def test_the_way_to_leave_out_invalid_rows_works_among_blank_marks(marks, good, bad_rows):
    text = csv(date=DAYS, v=VALUES, check=marks)
    (warning,) = reading(text).warnings
    assert f"Kept {bad_rows} row" in warning and f'--where "check={good}"' in warning
    assert reading(text, where=(("check", good),)).values.tolist() == VALUES[bad_rows:]


def test_ratings_are_no_flag():
    text = csv(date=DAYS, Sleep_Quality=[3, 4, 5, 2, 3, 4, 4, 5, 1, 3, 4, 2], Steps=VALUES)
    assert [member.name for member in read_all(text.encode())] == ["Sleep Quality", "Steps"]


def test_a_flag_that_marks_nothing_bad_is_passed_over():
    assert not reading(csv(date=DAYS, v=VALUES, status=["final", "final", "provisional"] * 4)).warnings


@pytest.mark.parametrize("options", [{}, {"per": "day", "combine": "sum"}, {"time": "none"}])
@pytest.mark.parametrize(
    ("heading", "usual", "odd"),
    [("Currency", "usd", "jpy"), ("Unit", "m", "km"), ("Währung", "840", "392"), ("Paid", "EUR", "CHF")],
)
def test_units_that_vary_are_asked_about(heading, usual, odd, options):
    text = csv(date=DAYS, amount=VALUES, **{heading: [usual] * 10 + [odd] * 2})
    with pytest.raises(Question, match="several units") as question:
        reading(text, **options)
    assert [len(reading(text, where=where, **options)) for where in question.value.answers] == [10, 2]
    assert len(reading(text, where=((heading, "*"),), **options)) == 12
    assert [member.name for member in read_all(text.encode(), "", ReadOptions(**options))] == [usual, odd]


@pytest.mark.parametrize(
    "columns",
    [
        {"amount": VALUES, "currency": ["usd", "USD", ""] * 4},
        {"sales": VALUES, "business_unit": ["north", "south"] * 6},
        {"amount_(EUR)": VALUES, "currency": ["usd", "jpy"] * 6},
        {"net_amount": VALUES, "currency": ["usd", "jpy"] * 6, "net_currency": "usd"},
    ],
    ids=["one unit", "no unit", "unit in the heading", "a unit of its own"],
)
def test_values_in_one_unit_are_summed(columns):
    assert reading(csv(date=TWICE, **columns), per="day", combine="sum").values.sum() == sum(VALUES)


def test_several_currencies_are_scanned_apart_and_pooling_them_is_not_advised():
    data = csv(date=TWICE, amount=VALUES, currency=["usd", "jpy"] * 6, amount_eur=VALUES).encode()
    members = read_all(data, "", ReadOptions(per="day", combine="sum"))
    assert {member.name: member.series.values[0] for member in members}["jpy / amount"] == VALUES[1]
    with pytest.raises(Question) as question:
        read(data)
    assert "--per" not in str(question.value)


def test_payments_in_several_currencies_can_be_counted():
    text = csv(date=TWICE, amount=VALUES, currency=["usd", "jpy"] * 6)
    assert reading(text, per="day", combine="count").values.tolist() == [2] * 6


@pytest.mark.parametrize("filler", [lambda n: VALUES, lambda n: "text"], ids=["numbers", "text"])
def test_times_and_values_are_found_however_far_right(filler):
    series = reading(csv(**{f"c{n}": filler(n) for n in range(300)}, day=DAYS, value=VALUES[::-1]))
    assert (series.labels(), series.values.tolist()) == (DAYS, VALUES[::-1])


@pytest.mark.parametrize("separator", [",", ";", "\t", "   "])
@pytest.mark.parametrize("order", ["#{}", "#EU-{}", "//host/{}"])
def test_rows_may_start_with_a_comment_mark(order, separator):
    rows = [["order", "date", "total"], *([order.format(1001 + n), DAYS[n], VALUES[n]] for n in range(12))]
    text = "# Exported in 2024\n" + "".join(separator.join(map(str, row)) + "\n" for row in rows)
    for data in (text, workbook(S=rows)):
        assert (reading(data).labels(), reading(data).values.tolist()) == (DAYS, VALUES)


def test_order_numbers_among_other_names_are_rows():
    orders = [f"{'POS' if n % 3 else '#'}{1000 + n}" for n in range(12)]
    assert reading(csv(order=orders, date=DAYS, total=VALUES)).values.tolist() == VALUES


def test_comments_stay_comments_and_those_like_rows_are_warned_of():
    series = reading("#k1=1\n" * 30 + "year,v\n2001,5\n#2002,99\n2003,4\n2004,6\n2005,3\n")
    assert series.values.tolist() == [5, 4, 6, 3]
    assert "1 line of comment (line 33)" in series.warnings[0]


@pytest.mark.parametrize("form", ["[{}]", "{{{}}}", "['{}']", "[ {} ]"])
def test_a_list_of_one_number_is_that_number(form):
    cells = [form.format(value) for value in (64, -1.5, 7)]
    assert pairs(csv(year=range(2001, 2006), v=[*cells, "[]", "[1,2]"])) == "2001=64 2002=-1.5 2003=7"


def test_among_plain_numbers_one_in_brackets_is_a_footnote():
    assert pairs("year,v\n2001,64\n2002,[1]\n2003,70\n") == "2001=64 2003=70"
