"""Rosters as people save them, and the files' names."""

import io
import re

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cpdash.homework.names import file_stem, identity
from cpdash.homework.roster import read_roster

CLASS = ("Élève Un", "Pupil Two")


@pytest.mark.parametrize(
    "data",
    [
        "Élève Un\nPupil Two".encode(),
        "Name,\nÉlève Un,\nPupil Two,\n---,\nTotal,\n".encode(),
        "name\r\n Élève  Un \r\n\r\nPupil Two\r\n".encode("cp1252"),
        "Class list;;\n\nID;Student name;Mark\n1;Élève Un;7,5\n2;Pupil Two;\n;;\n".encode("utf-8-sig"),
        "Surname\tFirst name\tE-mail\nUn\tÉlève\ta@example.org\nTwo\tPupil\tb@example.org\n".encode("utf-16"),
        '"ID","Name"\n"1","Élève Un"\n"ID","Name"\n"2","Pupil Two"\n"Total: 2",""\n'.encode(),
    ],
)
def test_the_same_class_however_it_is_saved(data):
    assert read_roster(data).students == CLASS


def test_a_workbook():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["Class list"], ["ID", "Name"], *enumerate(CLASS)):
        book.active.append(row)
    book.save(stream)
    assert read_roster(stream.getvalue()).students == CLASS


@pytest.mark.parametrize(
    ("text", "columns", "students"),
    [
        ("One, A\nTwo, B\n", [], ("One, A", "Two, B")),
        ("Name\nOne, A\nTwo, B\n", [], ("One, A", "Two, B")),
        ('Name,ID\n"One, A",1\n', [], ("One, A",)),
        ("0071\n0072\n", [], ("0071", "0072")),
        ("0071\n", [], ("0071",)),
        ("Student ID,Mark\n0071,5\n", [], ("0071",)),
        ("Nom;Numéro\nA;1\nA;2\n", ["nom", "Numéro"], ("A 1", "A 2")),
        ("Name\n#1\nNA\n=1+1\n", [], ("#1", "NA", "=1+1")),
    ],
)
def test_names_stay_as_written(text, columns, students):
    assert read_roster(text.encode(), columns).students == students


def test_what_was_assumed_or_skipped_is_said():
    assert "the first included" in read_roster(b"Nom\nA\n").notes[0]
    assert "(line 3)" in read_roster(b"Name,ID\nA,1\n,2\n").notes[1]


@pytest.mark.parametrize(
    ("data", "columns", "cause"),
    [
        (b"", [], "empty. A roster is"),
        (b"%PDF-1.4", [], "PDF. A roster is"),
        (b"Name\n", [], "this has 0"),
        (b"Name\nA One\nB\na  one\n", [], "twice, in lines 2 and 4"),
        (b"Nom,Note\nA,1\n", [], "no heading says which"),
        (b"Name,ID\nOne, A,1\n", [], "line 2 has more cells"),
        (b"Name,ID\nA,1\n", ["Name", "Code"], "no column headed “Code”"),
        (b"Name,ID\nA,1\n", ["Code"], "no column headed “Code”"),
        (b"A" * 200, [], "over 120 characters"),
        (b"A\n" * 5_000, [], "from 1 to 1,000 students"),
    ],
)
def test_refusals_name_the_cause(data, columns, cause):
    with pytest.raises(ValueError, match=cause):
        read_roster(data, columns)


def test_names_that_differ_get_files_that_differ():
    names = [
        "a b",
        "a-b",
        "a_b",
        "a/b",
        "../a b",
        "a.b",
        "..",
        "/",
        "CON",
        "x" * 60,
        "x" * 61,
        "学生",
        "é",
        "e",
    ]
    assert len({file_stem(name).casefold() for name in names}) == len(names)
    assert (file_stem("Student 7"), file_stem("E\u0301lève  UN")) == ("student-7", "élève-un")
    assert file_stem("O’Two") == file_stem("O'Two")
    assert file_stem("CON") != "con"


@given(st.text(max_size=120))
def test_any_name_makes_one_short_and_harmless_file_name(name):
    stem = file_stem(name)
    assert re.fullmatch(r'[^-\x00-\x20./\\:*?"<>|=+@][^\x00-\x20./\\:*?"<>|]*', stem)
    assert len(f"{stem}.html".encode()) <= 255
    assert file_stem(identity(name)) == stem
