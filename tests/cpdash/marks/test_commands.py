"""--marks, in the words, the files and the scripts of each command."""

import numpy as np
import pandas as pd
import pytest

import cpcore
from cpdash import read_marks
from tests.commands import as_json, printed, refusal, run_reports_code, saved

T = np.arange(120)
LABEL = "<b>New</b> *prices*"


def marks_file(folder, *rows):
    (folder / "marks.csv").write_text("\n".join(["series,start,end,kind,label", *rows]), encoding="utf-8")
    return folder / "marks.csv"


@pytest.fixture
def sales(rng):
    """An outage on 21 to 24 January, and a rise from 1 March."""
    return 100 + rng.normal(size=120) + 6 * (T >= 60) - 50 * ((T >= 20) & (T < 24))


@pytest.fixture
def flags(tmp_path, sales):
    rows = [",2024-01-21,2024-01-24,ignore,Outage", f"sales,2024-03-01,,change,{LABEL}"]
    marks = marks_file(tmp_path, *rows, ",2024-04-01,,change,Logo", ",2024-02-10,2024-02-12,no change,Calm")
    return saved(tmp_path / "x.csv", sales=sales), "--marks", marks


def test_the_command_the_library_and_the_reports_script_agree(capsys, tmp_path, flags):
    report = tmp_path / "report.html"
    result = as_json(capsys, "changes", *flags, "--report", report)
    x = pd.read_csv(flags[0], index_col=0, parse_dates=True)["sales"]
    for account in (cpcore.find_changes(x, marks=read_marks(flags[2])), run_reports_code(report)["found"]):
        assert [(each.label, pytest.approx(each.size)) for each in account.changes] == [
            (each["label"], each["size"]) for each in result["changes"]
        ]
    assert [(each["time_after"], each["tentative"]) for each in result["changes"]] == [
        ("2024-03-01", False),
        ("2024-04-01", True),
    ]
    assert result["marks"][0] == {
        "kind": "ignore",
        "start": "2024-01-21",
        "end": "2024-01-24",
        "label": "Outage",
    }

    assert "from 1 March 2024 (“＜b＞New＜/b＞ ＊prices＊”)" in result["verdict"]
    details = " ".join(result["details"])
    assert "At “Logo” (1 April 2024) there is no clear step" in details
    assert "4 values are left out: “Outage” (21 to 24 January 2024)" in details
    assert "no change is reported at “Calm” (10 to 12 February 2024)" in details
    page = report.read_text(encoding="utf-8")
    assert "What is still unexplained" in page
    assert "<b>New" not in page


def test_a_marked_change_that_is_nothing_is_the_answer(capsys, tmp_path, rng):
    file = saved(tmp_path / "x.csv", sales=100 + rng.normal(size=120))
    result = as_json(capsys, "changes", file, "--marks", marks_file(tmp_path, ",2024-03-01,,change,Logo"))
    assert result["verdict"].startswith("Sales stayed around 100")
    assert "At “Logo” (1 March 2024) there is no clear step" in result["verdict"]


def test_a_change_that_is_denied_is_not_called_absent(capsys, tmp_path, rng):
    file = saved(tmp_path / "x.csv", sales=100 + rng.normal(size=120) + 20 * (T >= 60))
    result = as_json(capsys, "changes", file, "--marks", marks_file(tmp_path, ",2024-03-01,,no change,"))
    assert result["changes"] == []
    assert "Apart from what is marked" in result["verdict"]
    assert "Even so the data show one at 1 March 2024" in " ".join(result["details"])


def test_effect_ignores_what_is_marked_and_its_script_agrees(capsys, tmp_path, monkeypatch, flags, sales):
    monkeypatch.setattr("cpcore.effects.placebos.MOST_DATES", 1)
    report, window = tmp_path / "report.html", ["--start", "2024-01-16", "--end", "2024-01-31"]
    result = as_json(capsys, "effect", *flags, *window, "--report", report)
    assert result["observed"] == pytest.approx(np.delete(sales, range(20, 24))[15:27])
    assert not result["detected"]
    assert run_reports_code(report)["found"].size == pytest.approx(result["size"])


def test_effect_warns_of_a_change_that_is_marked_inside_its_window(capsys, flags):
    (warning,) = as_json(capsys, "effect", *flags, "--start", "2024-03-20")["warnings"]
    assert "(“Logo”) is marked after the start" in warning


def test_marks_fit_a_longer_file_and_a_stretch_of_it(capsys, tmp_path, flags, sales):
    longer = saved(tmp_path / "y.csv", first="2023-12-22", sales=np.r_[sales[:10], sales, sales[-10:]])
    for stretch in ([], ["--from", "2024-01-23", "--to", "2024-03-20"]):
        out, err = printed(capsys, "changes", longer, *flags[1:], *stretch)
        assert "from 1 March 2024 (“" in out
        assert "not used" not in out + err


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (",2031-01-01,,change,Later", "“Later” (change, 2031-01-01) was not used"),
        (",2020-01-01,2020-02-01,ignore,", "(ignore, 2020-01-01 to 2020-02-01) was not used"),
        (",soon,,ignore,", "Its start is not a time"),
        (",3/4/2024,,change,", "could have the day or the month first"),
        (",2024-03-01,2024-02-01,ignore,", "Its end comes before its start"),
        ("sails,2024-03-01,,change,", "1 mark is for other series: “sails”"),
    ],
)
def test_a_mark_that_fits_nowhere_gets_a_message(capsys, tmp_path, sales, row, words):
    file = saved(tmp_path / "x.csv", sales=sales[:40])
    assert words in printed(capsys, "changes", file, "--marks", marks_file(tmp_path, row)).err


@pytest.mark.parametrize(
    ("times", "start"),
    [
        ([f"{number:07x}" for number in 0xA00000F + 4099 * T], f"{0xA00000F + 4099 * 60:07x}"),
        (1800 + T, "1860"),
        (pd.date_range("2024-01-01 12:00", periods=120, freq="h"), "2024-01-04 00:00"),
        (pd.date_range("2024-03-29", periods=120, freq="h", tz="Europe/Berlin"), "2024-03-31 11:00"),
        (pd.period_range("1990Q1", periods=120, freq="Q").strftime("%Y-Q%q"), "2005-Q1"),
    ],
    ids=["commits", "years", "hours", "summer time", "quarters"],
)
def test_marks_go_by_each_kind_of_time(capsys, tmp_path, rng, times, start):
    heading = "commit" if isinstance(times, list) else "time"
    table = pd.DataFrame({heading: times, "ms": 100 + rng.normal(size=120) + 9 * (T >= 60)})
    table.to_csv(tmp_path / "x.csv", index=False)
    marks = marks_file(tmp_path, f",{start},,change,Here")
    result = as_json(capsys, "changes", tmp_path / "x.csv", "--time", heading, "--marks", marks)
    assert [(each["tau"], each["label"]) for each in result["changes"]] == [(60, "Here")]


def test_in_a_scan_each_series_gets_its_own_marks(capsys, tmp_path, rng):
    days = pd.date_range("2024-01-01", periods=120)
    stores = [
        pd.DataFrame({"date": days, "store": store, "sales": 100 + rng.normal(size=120) + 9 * (T >= 60)})
        for store in ("Store A", "Store B")
    ]
    pd.concat(stores).to_csv(tmp_path / "x.csv", index=False)
    marks = marks_file(tmp_path, "Store B,2024-03-01,,change,Refit", "Store Z,2024-03-01,,change,")
    result = as_json(capsys, "scan", tmp_path / "x.csv", "--marks", marks)
    labels = {each["name"]: each["changes"][0]["label"] for each in result["series"]}
    assert labels == {"Store A": "", "Store B": "Refit"}
    assert "“Store Z”" in printed(capsys, "scan", tmp_path / "x.csv", "--marks", marks).err
    alone = as_json(capsys, "changes", tmp_path / "x.csv", "--where", "store=Store B", "--marks", marks)
    assert "(“Refit”)" in alone["verdict"]


def test_a_marks_file_that_is_absent_or_would_be_overwritten_is_refused(capsys, tmp_path, flags):
    before = flags[2].read_bytes()
    assert "marks file itself" in refusal(capsys, "changes", *flags, "--fit", flags[2])
    assert flags[2].read_bytes() == before
    assert "Can't open the marks file" in refusal(capsys, "changes", *flags[:2], tmp_path / "absent.csv")


@pytest.mark.parametrize(
    ("values", "said"),
    [
        (2.0 * T, "the step is 0."),
        (2.0 * T + 30 * (T >= 60), "the step is +30."),
        (np.full(120, 7.0), "the step is 0."),
        (np.random.default_rng(0).normal(size=120).cumsum(), "(95% interval: "),
    ],
    ids=["line", "line and step", "constant", "walk"],
)
def test_a_marked_step_has_an_interval_just_where_there_is_noise(capsys, tmp_path, values, said):
    marks = marks_file(tmp_path, ",2024-03-01,,change,")
    out = printed(capsys, "changes", saved(tmp_path / "x.csv", x=values), "--marks", marks).out
    assert said in out
    assert "e−" not in out


def test_a_change_with_only_ignored_values_after_it_gets_a_message(capsys, tmp_path, sales):
    marks = marks_file(tmp_path, ",2024-04-20,,change,Late", ",2024-04-20,2024-12-31,ignore,")
    err = printed(capsys, "changes", saved(tmp_path / "x.csv", sales=sales), "--marks", marks).err
    assert "“Late” (change, 2024-04-20) was not used. The values that it needs are ignored." in err


def test_a_step_back_that_is_denied_is_no_gradual_recovery(capsys, tmp_path, rng):
    file = saved(tmp_path / "x.csv", sales=100 + rng.normal(size=120) - 20 * ((T >= 30) & (T < 60)))
    result = as_json(capsys, "changes", file, "--marks", marks_file(tmp_path, ",2024-03-01,,no change,"))
    assert "gradually" not in result["verdict"]
