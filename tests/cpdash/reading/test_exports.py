"""Whole files against their known readings, through the command's own flags."""

import json
from argparse import ArgumentParser
from pathlib import Path

import pytest

from cpdash.reading import Question, ReadError
from cpdash.reading.arguments import add_arguments, series_from
from tests.cpdash.reading.builders import needs_memory_cap

SMALL = Path(__file__).with_name("small")
UNREAD = Path(__file__).with_name("unread")
EXPORTS = Path(__file__).resolve().parents[4] / "shared" / "data" / "exports"  # real, so not shipped
CASES = {
    folder / name: expected
    for folder in filter(Path.is_dir, (SMALL, UNREAD, EXPORTS))
    for name, expected in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items()
}


def read_with(path, flags):
    add_arguments(parser := ArgumentParser())
    return series_from(parser.parse_args([str(path), *flags]))


@needs_memory_cap
@pytest.mark.parametrize("path", [p for p in CASES if "refused" in CASES[p]], ids=lambda path: path.name)
def test_a_tiny_file_that_unpacks_to_gigabytes_is_refused(path):
    with pytest.raises(ReadError, match="too large once unpacked"):
        read_with(path, [])


@pytest.mark.parametrize("path", [p for p in CASES if "refused" not in CASES[p]], ids=lambda path: path.name)
def test_reading(path):
    expected = CASES[path]
    series = read_with(path, expected["args"])
    assert len(series) == expected["n"]
    assert series.values[[0, -1]] == pytest.approx([expected["first_value"], expected["last_value"]])
    assert "sum" not in expected or series.values.sum() == pytest.approx(expected["sum"])
    if expected["first_time"]:
        assert [series.labels()[0], series.labels()[-1]] == [expected["first_time"], expected["last_time"]]


@pytest.mark.parametrize(
    "path",
    [path for path in CASES if CASES[path]["args"][::2] in (["--where"], ["--per"])],
    ids=lambda path: path.name,
)
def test_without_its_flag_the_question_is_asked(path):
    flag, answer = CASES[path]["args"]
    with pytest.raises(Question, match=f'Use {flag} "?{answer.partition("=")[0]}'):
        read_with(path, [])
