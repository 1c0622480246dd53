import gzip
import io
import tarfile
import zipfile

import pytest

from cpdash.reading import Journal, Question, ReadError, limits, read
from cpdash.reading.formats.archive import unpack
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


@pytest.mark.parametrize("name", ["LIESMICH.txt", "About this export", "data_notes.txt"])
@pytest.mark.parametrize("table", [TABLE, b"2001 5\n2002 3\n", TABLE.decode().encode("utf-16")])
def test_prose_beside_the_one_table_is_passed_over_whatever_its_name(name, table):
    data = zipped(
        {name: "Exported on 3 May 2024.\n\nv: the flow, in m3\nVersion, 2\nAsk us!", "a.txt": table}
    )
    assert pairs(data) == READ
    assert name in read(data).notes[0]


@pytest.mark.parametrize("other", ["xl/notes.pdf", "content.xml"])
def test_a_name_from_a_workbook_does_not_make_one(other):
    assert pairs(zipped({other: "<a/>", "XL/a.csv": TABLE})) == READ


def test_what_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 20_000)
    for data in (gzip.compress(TABLE * 1_000), zipped({"a.csv": TABLE * 1_000})):
        with pytest.raises(ReadError, match="unpacks"):
            unpack(data, "", None, Journal())


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_zip_by_another_method(method):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as archive:
        archive.writestr("a.csv", TABLE)
    assert pairs(stream.getvalue()) == READ


def test_refusals():
    for data, cause in (
        (gzip.compress(TABLE)[:-9], "cut short"),
        (zipped({"a.csv": TABLE})[:-30], "cut short"),
        (zipped({}), "no table"),
        (zipped({"a.pdf": "x"}), "only “a.pdf”"),
        (zipped({"a.zip": zipped({"a.csv": TABLE})}), "inside an archive"),
        (gzip.compress(tarfile.TarInfo("a.csv").tobuf() + TABLE), "Unpack it first"),
    ):
        with pytest.raises(ReadError, match=cause):
            read(data)
