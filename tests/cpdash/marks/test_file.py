"""The marks file, as we write it and as spreadsheets save it."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cpcore import Mark
from cpdash import read_marks
from cpdash.marks import Entry, appended, as_csv, parse

VERSION_1 = Path(__file__).with_name("version_1.csv")  # as it was first released: never edit it
ENTRIES = [
    Entry("", "2024-05-02", "2024-05-04", "ignore", "Outage"),
    Entry("sales", "2024-06-18", "", "change", "New prices"),
    Entry("Store D / sales", "2024-07-01", "2024-07-14", "change", 'Sale, "two for one"'),
    Entry("", "2024-03-15", "", "holiday", "Stocktake"),
    Entry("sales", "2024-10-01", "2024-10-09", "no change", "=Café"),
]
HEADER = "series,start,end,kind,label\n"


def test_the_first_version_opens_whole_and_is_still_what_is_written():
    assert parse(VERSION_1.read_bytes()) == ENTRIES
    assert as_csv(ENTRIES) == "\ufeff" + VERSION_1.read_text(encoding="utf-8")


def test_the_library_reads_the_marks_of_one_series():
    assert read_marks(VERSION_1, "Sales") == [
        Mark("ignore", "2024-05-02", "2024-05-04", "Outage"),
        Mark("change", "2024-06-18", None, "New prices"),
        Mark("holiday", "2024-03-15", None, "Stocktake"),
        Mark("no change", "2024-10-01", "2024-10-09", "=Café"),
    ]
    assert len(read_marks(VERSION_1, "Store D / sales")) == len(ENTRIES)
    with pytest.raises(ValueError, match="several series"):
        read_marks(VERSION_1)


@pytest.mark.parametrize(
    ("cells", "times"),
    [
        ("2.5.2024,14.5.2024", ("2024-05-02", "2024-05-14")),
        ("5/2/2024 9:30,5/14/2024", ("2024-05-02 09:30", "2024-05-14")),
        ("2024-Q2,2024-Q3", ("2024-04", "2024-09")),
        ("2024-05-02,2024-05-02", ("2024-05-02", None)),
    ],
)
def test_the_library_gets_times_that_it_can_read(tmp_path, cells, times):
    (tmp_path / "m.csv").write_text(f"{HEADER},{cells},change,")
    assert read_marks(tmp_path / "m.csv") == [Mark("change", *times)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t")
def test_as_spreadsheets_save_it_and_with_a_row_added(encoding, separator):
    rows = ["Kind|Start|Ticket|Label|End|Series", "|||||", " No_Change |2024-10-01|T-1|Café|||"]
    text = "\r\n".join(rows).replace("|", separator)
    old = Entry("", "2024-10-01", "", "no change", "Café")
    assert parse(text.encode(encoding)) == [old]
    assert "Ticket" in as_csv(parse(text.encode(encoding)))

    longer = appended(text.encode(encoding), [old, ENTRIES[2], ENTRIES[2]])
    assert longer.removeprefix("\ufeff").startswith(text + "\r\n")
    assert parse(longer.encode()) == [old, ENTRIES[2]]


@pytest.mark.parametrize("text", ["", "start,kind\n1900,ignore", f"{HEADER},1900,,ignore,"], ids=str)
def test_adding_to_a_file_loses_nothing(text):
    assert parse(appended(text.encode(), ENTRIES).encode()) == [*parse(text.encode()), *ENTRIES]


@given(st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0'")).map(str.strip))
def test_any_label_comes_back_and_none_is_a_formula(label):
    entry = Entry(label, "-5", "", "change", label)
    assert parse(as_csv([entry]).encode()) == [entry]
    assert "\n=" not in as_csv([entry]) or "\n=" in label


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("date,sales\n2024-01-01,5", "no marks file"),
        (f"{HEADER},2024-01-01,,change,a\n,2024-02-01,,outage,b", "Line 3 .* the kind “outage”"),
        (f"{HEADER},,,change,a", "Line 2 .* no start"),
        (f"{HEADER},2024-01-01,,change,one, two", "more cells than headings"),
        (f'{HEADER},1900,,ignore,"never closed\n,1901,,ignore,', "a quote is out of place"),
        ("PK\3\4", "Save the marks as CSV"),
    ],
)
def test_a_row_that_is_no_mark_is_refused_and_not_passed_over(text, words):
    with pytest.raises(ValueError, match=words):
        parse(text.encode())
