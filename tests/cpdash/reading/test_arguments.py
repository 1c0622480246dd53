import io
from argparse import ArgumentParser

import pytest

from cpdash.reading import ReadError, ReadOptions, read
from cpdash.reading.arguments import add_arguments, options_from, series_from, write_csv


def parse(*words):
    add_arguments(parser := ArgumentParser())
    return parser.parse_args(list(map(str, words)))


def test_no_flags_are_the_default_options():
    assert options_from(parse("f")) == ReadOptions()


def test_options_are_hashable_and_print_as_python():
    options = options_from(parse("f", "--column", 2, "--where", "geo=A=B", "--missing", -99.9, "--header", 0))
    assert options == ReadOptions(column="2", where=(("geo", "A=B"),), missing=("-99.9",), header=0)
    assert {eval(repr(options))} == {options}


def test_a_file_and_standard_input(tmp_path, monkeypatch):
    (path := tmp_path / "a.csv").write_bytes(b"1\n2\n")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"3\n4\n")))
    assert series_from(parse(path)).values.tolist() == [1, 2]
    assert series_from(parse("-")).values.tolist() == [3, 4]


@pytest.mark.parametrize("name", ["absent.csv", "."])
def test_a_path_that_is_no_file_is_refused(tmp_path, name):
    with pytest.raises(ReadError, match="Can't open"):
        series_from(parse(tmp_path / name))


@pytest.mark.parametrize(
    "times", [("1898", "1899"), ("1983-Q1", "1983-Q2"), ("2020-01-01T10:00", "2020-01-01T10:01")]
)
def test_what_is_printed_reads_back_unchanged(times):
    text = f"time,value\n{times[0]},0.30000000000000004\n{times[1]},1120\n"
    write_csv(read(text.encode()), printed := io.StringIO())
    assert printed.getvalue() == text
