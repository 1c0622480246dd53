import html
import json
import re
from importlib.resources import files

import numpy as np
import pytest

from cpdash.answers import reproduce
from cpdash.cli import main

NILE = str(files("cpdash.examples") / "nile.csv")
DEATHS = str(files("cpdash.examples") / "uk_driver_deaths.csv")


def result(capsys, *words):
    main(["detect", *words, "--json"])
    return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)


def write(path, header, values):
    path.write_text(
        "\n".join([header, *(f"{1901 + i},{value}" for i, value in enumerate(values))]), encoding="utf-8"
    )
    return str(path)


def test_json_has_the_detection_and_its_labels(capsys):
    found = result(capsys, NILE)
    assert (found["detected"], found["robust"], found["tau"]) == (True, True, 28)
    assert (found["time_before"], found["time_after"], found["before"]) == ("1898", "1899", 1097.75)
    assert round(found["textbook"]["statistic"], 3) == 57.368
    assert {"statistic", "threshold", "pvalue", "method", "size", "size_interval", "verdict"} <= set(found)


@pytest.mark.parametrize("flags", [["--textbook"], ["--sigma", "mad"], ["--method", "gumbel"]])
def test_the_textbook_test_leads_when_asked_for(capsys, flags):
    assert result(capsys, NILE, *flags)["robust"] is False


def test_blank_rows_keep_their_labels(tmp_path, capsys, zigzag):
    values = ["" if row in (5, 10, 15) else value for row, value in enumerate(zigzag, start=1)]
    main(["detect", write(tmp_path / "b.csv", "year,b", values)])
    out, err = capsys.readouterr()
    assert "between 1940 and 1941" in out
    assert "LR 109.3067" in out
    assert re.search(r"\b3 rows\b.*skipped|[Ss]kipped 3 rows", err)


@pytest.mark.parametrize(
    ("values", "model"),
    [([0] * 20 + [3] * 20, "poisson"), ([5, 5, 5, 5] * 5, "meanvar"), ([1, 2, 4], "mean")],
)
def test_degenerate_results_are_still_strict_json_and_a_report(tmp_path, capsys, values, model):
    file, page = write(tmp_path / "x.csv", "year,x", values), tmp_path / "x.html"
    assert result(capsys, file, "--model", model, "--report", str(page))["n"] == len(values)
    assert "Methods" in page.read_text(encoding="utf-8")


def test_adjustments(capsys):
    found = result(capsys, DEATHS, "--season", "12", "--from", "1975", "--to", "1984-06")
    assert (found["n"], found["time_after"]) == (114, "1983-02")
    assert result(capsys, NILE, "--from", "1880", "--to", "1900", "--differences")["n"] == 20


def test_detect_points_to_changes_when_one_step_is_the_wrong_story(capsys):
    for file, points in ((DEATHS, True), (NILE, False)):
        main(["detect", file])
        assert ("cpdash changes" in capsys.readouterr().out) == points


def test_read(capsys):
    main(["read", NILE])
    assert capsys.readouterr().out.splitlines()[:2] == ["time,value", "1871,1120"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["detect", "no-such-file.csv"], "no-such-file.csv"),
        (["detect", NILE, "--model", "cubic"], "cubic"),
        (["detect", NILE, "--alpha", "nan"], "alpha"),
        (["detect", NILE, "--min-segment", "60"], "min_segment=60"),
        (["detect", NILE, "--column", "rain"], "rain"),
        (["detect", NILE, "--from", "soon"], "--from"),
        (["detect", NILE, "--from", "2000"], "1871 to 1970"),
        (["detect", NILE, "--season", "0"], "period"),
        (["detect", NILE, "--seed", "-1"], "seed"),
        (["detect", NILE, "--report", "no/such/folder.html"], "no/such"),
        (["figures", NILE], "nile.csv"),
        (["dectect"], "dectect"),
    ],
)
def test_a_refusal_is_one_line_and_exit_2(words, cause, capsys):
    with pytest.raises(SystemExit) as stopped:
        main(words)
    out, err = capsys.readouterr()
    assert (stopped.value.code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_an_output_never_overwrites_the_data(tmp_path, zigzag):
    file = write(tmp_path / "b.csv", "year,b", zigzag)
    with pytest.raises(SystemExit):
        main(["detect", file, "--profile", file])
    assert (tmp_path / "b.csv").read_text().startswith("year,b")


@pytest.mark.parametrize("embedded", [True, False])
def test_the_reports_python_reproduces_it(embedded, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(reproduce, "EMBEDDED_VALUES", 1000 * embedded)
    found = result(
        capsys, DEATHS, "--season", "12", "--seed", "4", "--report", "r.html", "--profile", "profile.csv"
    )
    code = (tmp_path / "r.html").read_text(encoding="utf-8").rpartition("<pre>")[2].partition("</pre>")[0]
    names = {}
    exec(html.unescape(code), names)
    assert (names["robust"].pvalue, names["robust"].statistic) == (found["pvalue"], found["statistic"])
    assert names["textbook"].threshold == found["textbook"]["threshold"]


def test_a_column_name_stays_text_in_the_report(tmp_path, capsys, rng):
    name = "</script><img src=x onerror=alert(1)>"
    file = write(tmp_path / "x.csv", f"year,{name}", rng.standard_normal(30) + 5 * (np.arange(30) > 9))
    main(["detect", file, "--report", str(tmp_path / "r.html")])
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<img src=x" not in page
    assert html.escape(name) in page
