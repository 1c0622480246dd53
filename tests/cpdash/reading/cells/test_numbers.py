from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cpdash.reading import Question, ReadError, ReadOptions, read


def column(*cells, separator="\t", **options):
    lines = [f"{2001 + row}{separator}{cell}" for row, cell in enumerate(cells)]
    return read("\n".join([f"year{separator}v", *lines]).encode(), options=ReadOptions(**options))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    cents=st.lists(
        st.integers(-(10**11), 10**11).filter(lambda c: len(set(str(abs(c)).rstrip("0"))) > 1),
        min_size=2,
        max_size=8,
    ),
    marks=st.sampled_from([",.", ".,", " ,", "\u202f,", "'."]),
    grouped=st.booleans(),
    dress=st.sampled_from(["{}", "${}", "{} €", "{}%", "{} p", "{}*"]),
    negative=st.sampled_from(["-{}", "−{}", "({})"]),
)
def test_any_local_style_reads_back(cents, marks, grouped, dress, negative):
    def write(number):
        digits = format(abs(number), ",.2f" if grouped else ".2f").translate(str.maketrans(",.", marks))
        return (negative if number < 0 else "{}").format(dress.format(digits))

    numbers = [Decimal(cent) / 100 for cent in cents]
    assert column(*map(write, numbers), missing=("none",)).values.tolist() == list(map(float, numbers))


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=8), st.booleans())
def test_floats_read_back_exactly(numbers, with_gap):
    cells = [*map(repr, numbers), *["NA"] * with_gap]
    assert column(*cells, separator=",", missing=("none",)).values.tolist() == numbers


@pytest.mark.parametrize(
    ("cells", "separator", "expected"),
    [
        (["1,120", "963"], "\t", [1120, 963]),
        (["1,125", "2"], "\t", [1.125, 2]),
        (["0,125", "1,250"], "\t", [0.125, 1.25]),
        (["1.120", "963"], ";", [1120, 963]),
        (["1,089", "1,091"], ";", [1.089, 1.091]),
        (["1.089", "1.091"], "\t", [1.089, 1.091]),
        (["1.234.567", "1.000"], "\t", [1234567, 1000]),
        (["12,34,567", "1,000"], "\t", [1234567, 1000]),
        (["1,5", "2.5"], "\t", [1.5, 2.5]),
        (["950", "1.2K", "3M"], "\t", [950, 1200, 3e6]),
        (["12.3", "12.5M", "12.1"], "\t", [12.3, 12.5, 12.1]),
        (["300K", "301K"], "\t", [300, 301]),
        (["1.5D+02", "+.5", "5."], "\t", [150, 0.5, 5]),
        (["１２", '="7"'], "\t", [12, 7]),
    ],
)
def test_the_column_decides(cells, separator, expected):
    assert column(*cells, separator=separator).values.tolist() == expected


@pytest.mark.parametrize(("cells", "separator"), [(["1,120", "1,160"], "\t"), (["1.120", "1.160"], ";")])
def test_an_unknowable_mark_is_asked_about(cells, separator):
    with pytest.raises(Question, match="--decimal") as question:
        column(*cells, separator=separator)
    answers = [column(*cells, separator=separator, decimal=mark).values[0] for mark in question.value.answers]
    assert sorted(answers) == [1.12, 1120]


@pytest.mark.parametrize(
    "marker", ["", "NA", "n/a", "NaN", "null", ".", "..", "-", "—", "***", ":", "#N/A", "#DIV/0!", "?", "[x]"]
)
def test_missing_markers(marker):
    series = column("5", marker, "7")
    assert (series.labels(), series.skipped) == (["2001", "2003"], 1)
    assert "no value" in series.notes[0] and "line 3" in series.notes[0]


@pytest.mark.parametrize("cell", ["about 5", "inf", "1e999", "5-7", "1.2.3"])
def test_a_cell_that_is_no_number_is_named(cell):
    series = column("5", cell, "7", "8")
    assert series.values.tolist() == [5, 7, 8]
    assert cell in series.notes[0]


def test_mixed_units_are_refused():
    with pytest.raises(ReadError, match="mixes units"):
        column("900 g", "1.1 kg")


@pytest.mark.parametrize("code", ["-99.99", "-999", "-9999.0", "9999", "999.9", "9.96921e+36"])
def test_codes_for_missing_are_skipped_and_can_be_kept(code):
    cells = ["5.5", "-1", code, "7", "6"]
    series = column(*cells)
    assert series.values.tolist() == [5.5, -1, 7, 6]
    assert "--missing none" in series.notes[0]
    assert len(column(*cells, missing=("none",))) == 5


def test_nines_among_their_like_are_data():
    assert len(column("950", "999", "870", "910")) == 4
    assert len(column("-50", "-99", "20", "-70")) == 4
    assert len(column(*["500"] * 5, *["999"] * 3)) == 8


def test_a_doubtful_code_is_kept_and_pointed_out():
    cells = ["5", "99", "6", "99", "4"]
    assert "--missing=99" in column(*cells).notes[0]
    assert column(*cells, missing=("99.0",)).values.tolist() == [5, 6, 4]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("skip", [3, 4]), ("zero", [0, 3, 4, 9]), ("half", [0.5, 3, 4, 9]), ("limit", [1, 3, 4, 9])],
)
def test_censored_values(rule, expected):
    series = column("<1", "3", "4", "> 9", censored=rule)
    assert series.values.tolist() == expected
    assert "<1" in series.notes[0]
