"""Many series at once."""

import io
from html import escape

import numpy as np
import pandas as pd
import pytest

from cpcore import find_changes
from cpcore.changes import Assumptions, one_of_many
from cpcore.engine import reporting
from cpdash.answers.scan import export, run, table
from cpdash.answers.scan.words import row, tell
from cpdash.reading import read_all
from tests.commands import as_json, example, printed, refusal, saved

DAY = np.arange(120)


def scanned(tmp_path, **columns):
    saved(tmp_path / "x.csv", **columns)
    return run.scan(read_all((tmp_path / "x.csv").read_bytes()), Assumptions())


def test_the_stores_are_ranked_and_each_has_the_keys_of_changes(capsys):
    found = as_json(capsys, "scan", example("stores"), "--by", "store")
    firm = [each["name"][-1] for each in found["series"] if each["status"] == "firm"]
    assert (sorted(firm), len(found["series"])) == (list("BDEHK"), 12)
    assert [each["name"][-1] for each in found["series"][:5]] == firm
    assert [sorted(name[-1] for name in each["names"]) for each in found["together"]] == [list("BEHK")]
    assert found["verdict"].startswith("5 of 12 series have a firm change. 4 fell together")
    alone = as_json(capsys, "changes", example("stores"), "--where", "store=Store D")
    (among,) = (each for each in found["series"] if each["name"] == "Store D")
    assert set(alone) <= set(among)
    assert among["changes"][0]["size"] == pytest.approx(alone["changes"][0]["size"])


def test_the_larger_change_comes_first_and_a_series_that_fails_comes_last(tmp_path, rng):
    noise = 100 + rng.normal(size=(4, 120))
    findings = scanned(
        tmp_path,
        calm=noise[0],
        brief=np.where(DAY == 3, 1.5, np.nan),
        small=noise[1] + 5 * (DAY >= 30),
        line=noise[2] + DAY,
        large=noise[3] - 20 * (DAY >= 70),
    )
    rows = [row(finding) for finding in findings]
    assert [(each["Series"], each["Change"], each["When"]) for each in rows] == [
        ("large", "Firm", "11 March 2024"),
        ("small", "Firm", "31 January 2024"),
        ("line", "Gradual", ""),
        ("calm", "None", ""),
        ("brief", "Not analysed", ""),
    ]
    assert (rows[0]["Size"], "only one usable value" in rows[-1]["Account"]) == ("−20%", True)
    assert tell(findings).headline == "2 of 4 series have a firm change."


def test_of_forty_that_never_changed_at_most_one_is_firm(tmp_path, rng):
    findings = scanned(tmp_path, **{f"m{i}": 100 + rng.normal(size=120) for i in range(40)})
    assert sum(finding.status == "firm" for finding in findings) <= 1
    assert "together" not in tell(findings).headline


def test_changes_at_scattered_times_are_not_together(tmp_path, rng):
    columns = {f"m{at}": rng.normal(size=120) + 9 * (at <= DAY) for at in range(20, 110, 15)}
    assert tell(scanned(tmp_path, **columns)).headline == "6 of 6 series have a firm change."


def test_a_change_must_be_clearer_among_more_series(rng):
    noise = rng.normal(size=120)
    noise -= np.where(DAY < 60, noise[:60].mean(), noise[60:].mean())
    faint, fair, plain = (find_changes(noise + size * (DAY >= 60)) for size in (0.65, 1, 3))
    assert one_of_many(faint, 5, 0.05).changes[0].pvalue == pytest.approx(5 * faint.changes[0].pvalue)
    assert [one_of_many(fair, count, 0.05).changes[0].tentative for count in (2, 10**5)] == [False, True]
    assert not one_of_many(plain, 10**5, 0.05).changes[0].tentative  # beyond what its simulation can see


def test_progress_rises_to_the_end(tmp_path, rng):
    shares = []
    with reporting(shares.append):
        scanned(tmp_path, a=rng.normal(size=30), b=rng.normal(size=30))
    assert shares == [0.5, 1]


def test_names_stay_text(tmp_path, rng, capsys):
    name = "=<img src=x onerror=alert(1)>"
    findings = scanned(tmp_path, **{name: rng.normal(size=30), "b": rng.normal(size=30)})
    assert f"'{name}" in export.as_csv(findings)
    printed(capsys, "scan", tmp_path / "x.csv", "--report", tmp_path / "r.html")
    for page in (table.as_html(findings, True), (tmp_path / "r.html").read_text(encoding="utf-8")):
        assert ("<img" in page, escape(name) in page) == (False, True)


def test_a_spreadsheet_can_sort_the_csv(tmp_path, rng):
    noise = 100 + rng.normal(size=(3, 120)) / 10
    columns = {"é": noise[0] + 21 * (DAY >= 30), "down": noise[1] - 10 * (DAY >= 70), "calm": noise[2]}
    text = export.as_csv(scanned(tmp_path, **columns))
    assert text.startswith("\ufeffSeries,Change,When,Size,Account,")
    cells = pd.read_csv(io.BytesIO(text.encode()), index_col="Series").loc[list(columns)]
    assert list(cells["When"][:2]) == ["2024-01-31", "2024-03-11"]
    assert list(cells["Size"][:2]) == ["21%", "-10%"]
    for name in ("Difference", "Percent"):
        assert list(cells[name]) == pytest.approx([21, -10, np.nan], abs=0.1, nan_ok=True)


def test_refusals(tmp_path, capsys):
    file = saved(tmp_path / "x.csv", **{f"m{i}": [1.5 + i, 2.25, 3] for i in range(2_001)})
    assert "the limit is 2,000" in refusal(capsys, "scan", file)
    assert "region" in refusal(capsys, "scan", example("stores"), "--by", "region")
    assert "--from soon" in refusal(capsys, "scan", example("stores"), "--from", "soon")


def test_a_report_names_its_store_as_text_and_offers_the_increments_of_a_running_total(tmp_path, capsys):
    rows = [f"{shop},{1901 + i},{i * 10 + i % 3}" for shop in ("<b>", "B") for i in range(24)]
    file, report = tmp_path / "a.csv", tmp_path / "r.html"
    file.write_text("\n".join(["shop,year,sold", *rows]))
    for command in (["changes"], ["effect", "--last", 3], ["detect"]):
        printed(capsys, *command, file, "--where", "shop=<b>", "--report", report)
        first_page = report.read_text(encoding="utf-8").partition("<details")[0]
        assert "<p>Data: a.csv (shop: &lt;b&gt;)</p>" in first_page
        assert "looks like a running total" in first_page
    printed(capsys, "scan", file, "--report", report)
    assert "look like running totals" in report.read_text(encoding="utf-8")
