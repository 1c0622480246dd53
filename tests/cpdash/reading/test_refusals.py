import bz2
import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cpdash.reading import Question, ReadError, ReadOptions, limits, read

TABLE = b"year,flow,site\n2001,5,a\n2002,7,b\n"


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (b"", {}, "empty"),
        (b"\xef\xbb\xbf \r\n", {}, "empty"),
        (bytes(range(256)) * 4, {}, "binary"),
        (bz2.compress(TABLE), {}, "compressed"),
        (b"%PDF-1.7", {}, "PDF"),
        (b"<!DOCTYPE html><p>404", {}, "web page"),
        (b"name,colour\nAnn,red\nBo,blue\n", {}, "no numbers"),
        (b"year,flow\n", {}, "no numbers"),
        (b"year,flow\n2001,\n2002,\n2003,\n", {}, "flow"),
        (b'"","year","flow"\n"1",2001,\n"2",2002,\n', {}, "flow"),
        (b"year\n2001\n2002\n2003\n", {}, "No column"),
        (b"42", {}, "only one"),
        (b"year,flow\n2001,963\n2002,1,120\n2003,950\n", {}, "Line 3"),
        (b"year,flow\n2001,9,5\n2002,11,2\n2003,9,1\n", {}, "Line 2"),
        (TABLE, {"column": "depth"}, "no column “depth”.*“flow”"),
        (TABLE, {"column": 4}, "from 1 to 3"),
        (TABLE, {"column": "site"}, "line 2 has “a”"),
        (TABLE, {"column": "flow", "time": "flow"}, "both"),
        (TABLE, {"where": (("site", "z"),)}, "“a”, “b”"),
        (TABLE, {"row": "z"}, "No row"),
        (TABLE, {"sheet": "z"}, "isn't a workbook"),
        (TABLE, {"header": 9}, "line 9"),
        (TABLE, {"encoding": "hex"}, "encoding"),
        (TABLE, {"separator": "ab"}, "--separator"),
        (b"d\xe9bit\n1\n2", {"encoding": "utf-8"}, "valid utf-8"),
    ],
)
def test_the_cause_is_named(data, options, cause):
    with pytest.raises(ReadError, match=cause) as refusal:
        read(data, options=ReadOptions(**options))
    assert "\n" not in str(refusal.value)


def test_a_last_line_cut_short_is_left_out():
    series = read(b"year,flow,rain\n2001,1120,5\n2002,1160,6\n2003,11")
    assert series.values.tolist() == [1120, 1160]
    assert "cut short" in series.notes[0]


def test_several_series_are_asked_about_until_one_is_left():
    rows = [f"{year},{geo},{sex},{year % 7}.5" for geo in "AB" for sex in "FW" for year in (2001, 2002, 2003)]
    data, options = "\n".join(["year,geo,sex,rate", *rows]).encode(), ReadOptions()
    for column in ("geo", "sex"):
        with pytest.raises(Question, match=f'--where "{column}=') as question:
            read(data, options=options)
        options = ReadOptions(where=next(iter(question.value.answers)))
    assert read(data, options=options).labels() == ["2001", "2002", "2003"]


def test_a_wide_table_asks_for_its_row():
    with pytest.raises(Question, match="--row") as question:
        read(b"country,2001,2002,2003\nChad,1,2,3\nPeru,4,5,6\n")
    assert list(question.value.answers) == ["Chad", "Peru"]


def test_limits(monkeypatch):
    with pytest.raises(ReadError, match="5,002 columns"):
        read((b"1;" * 5_001 + b"1\n") * 3)
    monkeypatch.setattr(limits, "MAX_BYTES", 50_000)
    monkeypatch.setattr(limits, "MAX_ROWS", 2_000)
    for data, cause in (
        (b"1\n" * 30_000, "larger than"),
        (b"1\n" * 2_001, "2,001 rows"),
    ):
        with pytest.raises(ReadError, match=cause):
            read(data)


PIECES = [
    *'\n\n\n,,;\t "#[]{}():-.',
    "1",
    "23",
    "2001",
    "2002",
    "1.5",
    "2020-01-31",
    "1/2/20",
    "10:30",
    "Jan",
    "Q1",
    "year",
    "month",
    "NA",
    "é",
]


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.lists(st.sampled_from(PIECES), max_size=40).map("".join), st.sampled_from([None, None, "hour", "year"])
)
def test_any_text_gives_a_sound_series_or_a_refusal(text, per):
    with contextlib.suppress(ReadError):
        series = read(text.encode(), options=ReadOptions(per=per))
        assert np.isfinite(series.values).all() and len(series.labels()) == len(series) > 1
        assert (series.times[1:] >= series.times[:-1]).all()
