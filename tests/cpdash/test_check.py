"""`cpdash check`, as a person or a CI job meets it."""

import json
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

from cpdash.cli import main
from tests.commands import example, refusal

ROOT = Path(__file__).parents[2]
READING = ROOT / "tests" / "cpdash" / "reading"
MANUAL = (ROOT / "docs" / "check.md").read_text(encoding="utf-8")
HEADER = "series,start,end,kind,label\n"
N, TAU = 80, 60
COMMITS = [f"c{row:03}fade" for row in range(N)]
needs_shell = pytest.mark.skipif(not shutil.which("sh") or not shutil.which("git"), reason="needs sh and git")


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def check(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        try:
            main(["check", *map(str, words)])
        except SystemExit as stopped:
            return Ran(stopped.code, *capsys.readouterr())
        return Ran(0, *capsys.readouterr())

    return run


@pytest.fixture
def history(rng):
    """`parse` becomes 10% slower at TAU, and `render` stays as it is."""
    parse = 100 + 10 * (np.arange(N) >= TAU) + rng.normal(0, 0.5, N)
    return pd.DataFrame({"commit": COMMITS, "parse": parse, "render": rng.normal(50, 1, N)}).round(2)


def saved(table):
    table.to_csv("history.csv", index=False)
    return "history.csv"


def test_one_line_a_finding(check, history):
    status, out, err = check(saved(history))
    assert (status, err) == (1, "1 of 2 metrics changed.\n")
    assert re.fullmatch(
        r"parse: rose by .*%, from .*\. First bad: commit c060fade\. Last good: commit c059fade\.\n", out
    )


@pytest.mark.parametrize(
    ("flags", "status"),
    [
        ("--worse up", 1),
        ("--worse down", 0),
        ("--min-size 5%", 1),
        ("--min-size 12%", 0),
        ("--min-size 12", 0),
    ],
)
def test_what_matters(check, history, flags, status):
    ran = check(saved(history), *flags.split())
    assert (ran.status, bool(ran.out)) == (status, bool(status))


def test_the_json_has_the_documented_keys(check, history):
    status, out, _ = check(saved(history), "--json")
    result = json.loads(out, parse_constant=pytest.fail)
    (finding,) = result["findings"]
    assert (status, result["exit_status"], result["status"]) == (1, 1, "changed")
    assert (finding["last_good"], finding["first_bad"]) == (COMMITS[TAU - 1], COMMITS[TAU])
    assert finding["size"] == pytest.approx(history.parse[TAU:].mean() - history.parse[:TAU].mean(), abs=0.1)
    assert [each["status"] for each in result["series"]] == ["changed", "ok"]
    assert [key for key in (*result, *finding, *result["series"][0]) if f"`{key}`" not in MANUAL] == []


def test_a_metric_that_cannot_be_judged_is_never_well(check, history):
    history["new"] = history.render.where(history.index >= N - 15) + 0.5
    path = saved(history)
    status, _, err = check(path)
    assert status == 1
    assert "“new”: Not judged. 15 values are too few" in err
    assert check(path, "--skip", "parse").status == 2
    assert check(path, "--skip", "parse", "--allow-short").status == 0
    assert check(path, "--skip", "parse", "--skip", "new").status == 0


@pytest.mark.parametrize("rows", [1, 2])
def test_the_first_runs_pass_only_if_that_is_allowed(check, history, rows):
    flags = saved(history[:rows]), "--time", "commit"
    assert (check(*flags).status, check(*flags, "--allow-short").status) == (2, 0)


def test_a_benchmark_that_stops_does_not_pass_on_its_old_values(check, history):
    history.loc[N - 1, "render"] = np.nan
    status, _, err = check(saved(history), "--worse", "down", "--allow-short")
    assert status == 2
    assert "“render”: Not judged. There is no value in the last 1 row." in err


def test_a_crash_is_not_a_finding(check, history, monkeypatch):
    monkeypatch.setattr("cpdash.answers.check.run.watch", lambda **_: 1 / 0)
    status, out, err = check(saved(history))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "ZeroDivisionError" in err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--min-size big", "such as 5%"),
        ("--min-size nan%", "such as 5%"),
        ("--alpha 2", "alpha"),
        ("--skip pars", "names no metric"),
        ("--accept", "name one with --marks"),
        ("--marks absent.csv", "Can't open the marks file"),
        ("--marks history.csv --accept", "is the data file itself"),
        ("--marks notes.csv --accept", "no marks file"),
        ("--marks marks.csv --report marks.csv", "is the marks file itself"),
        ("--marks marks.csv --report marks.csv --accept", "would overwrite"),
    ],
)
def test_refusals_leave_every_file_as_it_was(check, history, capsys, flags, cause):
    path = saved(history)
    Path("notes.csv").write_text("to do,when\nshop,today\n")
    Path("marks.csv").write_text(HEADER)
    before = {file: file.read_bytes() for file in Path().iterdir()}
    assert cause in refusal(capsys, "check", path, *flags.split())
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


def test_accept_makes_the_file_once_and_the_next_check_passes(check, history):
    flags = saved(history), "--marks", "marks.csv"
    status, out, _ = check(*flags, "--accept")
    written = Path("marks.csv").read_text()
    assert (status, out[:20]) == (0, "Accepted parse: rose")
    assert re.fullmatch(rf"{HEADER}parse,c060fade,,change,Accepted: \+[\d.]+%\n", written)
    assert check(*flags)[:2] == check(*flags, "--accept")[:2] == (0, "")
    assert Path("marks.csv").read_text() == written

    history.loc[70:, "parse"] += 10
    assert "First bad: commit c070fade" in check(saved(history), *flags[1:]).out


def test_accept_keeps_what_a_person_wrote(check, history):
    own = b"kind;start;series;label;who\r\nignore;c010fade;;Disk full;Ann\r\nchange;gone;old;;Bo\r\n"
    Path("marks.csv").write_bytes(own)
    assert check(saved(history), "--marks", "marks.csv", "--accept").status == 0
    assert re.fullmatch(re.escape(own) + rb"change;c060fade;parse;[^;]+;\r\n", Path("marks.csv").read_bytes())


def test_a_failed_write_leaves_the_marks_file_whole(check, history, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    Path("marks.csv").write_text(HEADER)
    monkeypatch.setattr(os, "fsync", full_disk)
    assert check(saved(history), "--marks", "marks.csv", "--accept")[:2] == (2, "")
    assert Path("marks.csv").read_text() == HEADER


def test_accepting_one_metric_of_a_long_table_accepts_no_other(check, history):
    path = saved(history.assign(render=history.parse + 1).melt("commit", var_name="bench", value_name="ms"))
    assert check(path, "--where", "bench=parse", "--marks", "marks.csv", "--accept").status == 0
    assert check(path, "--marks", "marks.csv").out.startswith("render: rose")


def test_the_runs_of_one_commit_are_one_value(check, history, rng):
    runs = history.loc[history.index.repeat(10), ["commit", "render"]]
    runs.insert(1, "run", np.tile(np.arange(1, 11), N))
    runs["render"] += rng.normal(0, 0.1, len(runs)) + 30 * (runs.commit == COMMITS[-1])  # one unlucky commit
    status, out, _ = check(saved(runs), "--json")
    assert (status, [(each["name"], each["n"]) for each in json.loads(out)["series"]]) == (0, [("render", N)])


def test_benchmarks_that_share_commits_stay_apart(check, history):
    alike = history.assign(**dict.fromkeys(("render", "b", "c", "d", "e"), history.render + 50))
    long = alike.melt("commit", var_name="bench").sort_values("commit", kind="stable")
    status, out, err = check(saved(long[:-1]), "--time", "commit")
    assert (status, out.partition(":")[0], out.count("\n")) == (1, "parse", 1)
    assert "“e”: The latest value is from commit c078fade, and other metrics go on." in err


@pytest.mark.parametrize("stated", [True, False])
@pytest.mark.parametrize(
    ("noun", "names"),
    [
        ("version", [f"1.{row}" for row in range(N)]),
        ("version", [f"1.{row // 10}.{row % 10}" for row in range(N)]),
        ("build", [str(100 + row) for row in range(N)]),
    ],
)
def test_rows_named_by_version_or_build(check, history, noun, names, stated):
    flags = saved(pd.DataFrame({noun: names, "ms": history.parse})), *["--time", noun] * stated
    out = check(*flags, "--marks", "marks.csv", "--accept").out
    assert out.endswith(f"First bad: {noun} {names[TAU]}. Last good: {noun} {names[TAU - 1]}.\n")
    assert check(*flags, "--marks", "marks.csv").status == 0


def test_nested_json_names_its_commits(check):
    status, out, _ = check(READING / "everyday" / "benchmark_history.json", "--time", "commit", "--json")
    entries = json.loads((READING / "everyday" / "benchmark_history.json").read_text())["entries"]["Suite"]
    assert (status, json.loads(out)["series"][0]["latest"]) == (0, entries[-1]["commit"]["id"])


def test_drivers_controls_and_holidays(check):
    out = check(READING / "assembly" / "two_machines.csv", "--driver", "runner").out
    assert re.fullmatch(r"ms: rose by 4\.\d%.* First bad: commit a55f09fa\..*\n", out)
    assert check(example("pilot"), "--column", "Shop A", "--control", "*").out.startswith("Shop A: rose")
    assert check(example("calls"), "--holidays", "US").status == 0


def test_a_users_text_stays_text(check, history):
    name = "=<b>parse</b>\x1b[2J"
    path = saved(history.rename(columns={"parse": name}))
    out = check(path, "--report", "report.html").out
    page = Path("report.html").read_text(encoding="utf-8").partition("<body>")[2]
    assert "\x1b" not in out
    assert "<b>parse" not in page
    assert "&lt;b&gt;parse" in page
    assert check(path, "--marks", "marks.csv", "--accept").status == 0
    assert Path("marks.csv").read_text().splitlines()[1].startswith("'=<b>")


def test_many_metrics_keep_their_order_in_other_processes(check, history, monkeypatch):
    monkeypatch.setattr("cpdash.answers.check.run.FEWEST_FOR_POOL", 2)
    monkeypatch.setattr("cpdash.answers.scan.pool.WORKERS", 1)
    alone = check(saved(history), "--json")
    monkeypatch.setattr("cpdash.answers.scan.pool.WORKERS", 2)
    assert check("history.csv", "--json") == alone


def block(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


def test_the_manuals_example(check, monkeypatch):
    command, _, shown = block("console").partition("\n")
    monkeypatch.chdir(ROOT)
    _, out, err = check(*command.removeprefix("$ cpdash check ").split())
    assert out + err == shown


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """Runs a line in a folder that is the home directory too, with this checkout as `cpdash`."""
    monkeypatch.chdir(tmp_path)
    programs = tmp_path / ".local" / "bin"
    programs.mkdir(parents=True)
    script(programs / "cpdash", f'PYTHONPATH="{ROOT}" exec "{sys.executable}" -m cpdash "$@"')
    Path("marks.csv").write_text(HEADER)

    def run(line, **variables):
        env = {"HOME": str(tmp_path), "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}", **variables}
        return subprocess.run(["sh", "-ec", line], env=env, capture_output=True, text=True)

    return run


@needs_shell
def test_the_cron_line_speaks_only_when_there_is_something_to_say(shell, history):
    *_, command = block("crontab").split(maxsplit=5)
    assert not re.search(r"(?<!\\)%", command)  # cron would end the command there
    command = command.replace(r"\%", "%")
    saved(history[:TAU])
    assert [(ran := shell(command)).stdout, ran.stderr] == ["", ""]
    saved(history)
    assert shell(command).stdout.startswith("parse: rose")


@needs_shell
def test_the_ci_job_records_the_run_and_fails_on_the_third_slow_one(shell, history):
    install, *steps = re.findall(r"- run: (.*)", block("yaml"))
    assert install.startswith("pip install")
    saved(history[: TAU + 2])
    script(Path("benchmark"), f"echo {history.parse[TAU + 2]},{history.render[TAU + 2]}")
    checkout = "git init -q; git init -q --bare origin; git remote add origin origin; git add history.csv; "
    checkout += (
        "git -c user.name=Ann -c user.email=ann@example.org commit -qm Start; git push -qu origin HEAD"
    )
    assert shell(checkout).returncode == 0

    *earlier, gate = (shell(step, GITHUB_SHA=COMMITS[TAU + 2]) for step in steps)
    assert [each.returncode for each in earlier] == [0] * len(earlier)
    assert (gate.returncode, f"First bad: commit {COMMITS[TAU]}." in gate.stdout) == (1, True)
    assert COMMITS[TAU + 2] in shell("git show @{upstream}:history.csv").stdout
    assert "parse: rose" in Path("check.html").read_text(encoding="utf-8")


def test_each_function_that_the_manual_names_exists():
    names = set(re.findall(r"`monitor\.([\w.]+)`", MANUAL))
    assert len(names) > 8
    assert all(pkgutil.resolve_name(f"cpcore.monitor.{name}") for name in names)
