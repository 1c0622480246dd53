import gzip
import tarfile

import pytest

from cpdash.reading import Question, ReadError, limits, read
from tests.cpdash.reading.builders import pairs, workbook, zipped

TABLE, READ = b"year,v\n2001,5\n2002,3\n", "2001=5 2002=3"


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(TABLE[:9], mtime=0) + gzip.compress(TABLE[9:], mtime=0),
        zipped(
            {"d/": "", "d/a.csv": TABLE, "__MACOSX/d/._a.csv": "x", "README.txt": "Hello", "notes.pdf": "x"}
        ),
        zipped({"a.csv.gz": gzip.compress(TABLE)}),
        zipped({"a.xlsx": workbook(S=[["year", "v"], [2001, 5], [2002, 3]])}),
    ],
    ids=["gzip in two parts", "zip with clutter", "gzip in zip", "workbook in zip"],
)
def test_the_one_table_is_read(data):
    assert pairs(data) == READ


def test_several_tables_are_a_choice():
    data = zipped({"a.csv": "1\n2\n", "b.csv": TABLE})
    with pytest.raises(Question, match="--member") as question:
        read(data)
    assert list(question.value.answers) == ["a.csv", "b.csv"]
    assert pairs(data, member="b.csv") == pairs(data, member=2) == READ


def test_refusals(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 20_000)
    for data, cause in (
        (gzip.compress(TABLE * 1_000), "unpacks"),
        (zipped({"a.csv": TABLE * 1_000}), "unpacks"),
        (gzip.compress(TABLE)[:-9], "cut short"),
        (zipped({"a.csv": TABLE})[:-30], "cut short"),
        (zipped({}), "no table"),
        (zipped({"a.pdf": "x"}), "only “a.pdf”"),
        (zipped({"a.zip": zipped({"a.csv": TABLE})}), "inside an archive"),
        (gzip.compress(tarfile.TarInfo("a.csv").tobuf() + TABLE), "Unpack it first"),
    ):
        with pytest.raises(ReadError, match=cause):
            read(data)
