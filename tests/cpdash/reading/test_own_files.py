"""cpdash's own files, given as data. Release d955a1f saved those in released/; its report is cut short."""

from pathlib import Path

import numpy as np
import pytest

from cpcore.changes import Assumptions
from cpdash.answers.account.export import changes_csv
from cpdash.answers.account.study import study_of
from cpdash.answers.scan.export import as_csv
from cpdash.answers.scan.run import scan
from cpdash.reading import ReadError, ReadOptions, read, read_all
from tests.commands import printed, refusal, saved

RELEASED = Path(__file__).with_name("released")
MARKS = b"series,start,end,kind,label\n,2024-05-02,2024-05-04,ignore,Outage\nsales,2024-06-18,,change,Sale\n"
QUESTIONS = {
    "changes": (["--column", "north"], "--fit"),
    "effect": (["--column", "north", "--last", "3"], "--forecast"),
    "detect": (["--column", "north"], "--profile"),
    "scan": ([], None),
    "check": (["--min-size", "50%"], None),
}


@pytest.fixture
def shops(tmp_path, rng):
    north, south = rng.normal(50, 1, (2, 20)).round(1)
    return Path(saved(tmp_path / "shops.csv", north=north + 9 * (np.arange(20) > 11), south=south))


@pytest.mark.parametrize(
    ("name", "what"),
    [
        *(
            (f"{command}.json", f"a result saved by cpdash {command},")
            for command in QUESTIONS
            if command != "check"
        ),
        ("changes.csv", "a table of changes"),
        ("scan.csv", "the table of a scan"),
        ("report.html", "a report"),
    ],
)
def test_a_file_of_the_first_release_is_known(name, what, capsys):
    assert f"This is {what}" in refusal(capsys, "changes", RELEASED / name)
    assert f"This is {what}" in refusal(capsys, "scan", RELEASED / name)


@pytest.mark.parametrize("command", QUESTIONS)
def test_of_what_a_command_writes_only_the_series_is_read(command, shops, tmp_path, capsys):
    (flags, rows_flag), rows = QUESTIONS[command], tmp_path / "rows.csv"
    result = printed(capsys, command, shops, *flags, "--json", *[rows_flag, rows] * bool(rows_flag)).out
    with pytest.raises(ReadError, match=f"a result saved by cpdash {command},"):
        read(result.encode("utf-16"))  # as PowerShell's > saves it
    if rows_flag:
        original = read(shops.read_bytes(), options=ReadOptions(column="north"))
        assert read(rows.read_bytes()).values == pytest.approx(original.values)


@pytest.mark.parametrize("command", ["changes", "scan", "check"])  # the others share the frame of the first
def test_a_report_is_known(command, shops, tmp_path, capsys):
    printed(capsys, command, shops, *QUESTIONS[command][0], "--report", tmp_path / "report.html")
    assert "a report saved by cpdash" in refusal(capsys, "read", tmp_path / "report.html")


@pytest.mark.parametrize("column", ["north", "south"])
def test_the_table_of_changes_is_known_even_if_it_is_empty(column, shops):
    study = study_of(read(shops.read_bytes(), options=ReadOptions(column=column)), Assumptions())
    assert len(study.account.changes) == (column == "north")
    with pytest.raises(ReadError, match="a table of changes"):
        read(changes_csv(study).encode())


def test_the_table_of_a_scan_is_known(shops):
    with pytest.raises(ReadError, match="the table of a scan"):
        read(as_csv(scan(read_all(shops.read_bytes()), Assumptions())).encode())


@pytest.mark.parametrize(
    "data",
    [
        MARKS,
        MARKS.partition(b"\n")[0],
        MARKS.replace(b",", b";").title(),
        MARKS.replace(b"\n", b",\r\n"),
        b"# kept in git\n" + MARKS,
        b"start,kind\n1899,change\n1913,ignore\n",
    ],
    ids=["plain", "empty", "semicolons", "padded", "commented", "brief"],
)
def test_a_marks_file_is_known_however_it_was_saved(data):
    with pytest.raises(ReadError, match=r"marks file.*--marks"):
        read(data)


@pytest.mark.parametrize(
    "data",
    [
        b"year,kind,tau\n2001,a,5\n2002,a,7\n2003,a,6\n",
        b"series,start,end,kind,label,tau\na,2001,,b,c,5\na,2002,,b,c,7\na,2003,,b,c,6\n",
        b"Change-point report\nyear,tau\n2001,5\n2002,7\n2003,6\n",
        b'{"verdict": "ok", "version": 2, "changes": [{"tau": 5}, {"tau": 7}, {"tau": 6}]}',
    ],
)
def test_a_file_that_shares_some_of_our_names_is_read(data):
    assert read(data, options=ReadOptions(column="tau")).values.tolist() == [5, 7, 6]
