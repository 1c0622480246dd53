"""Drivers, controls and the calendar in words, files and scripts."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cpcore.changes import Assumptions
from cpdash.answers import reproduce
from cpdash.answers.account import pictures
from cpdash.answers.account.study import study_of
from cpdash.answers.known.hints import hint
from cpdash.examples import load
from cpdash.reading import ReadOptions, read
from tests.commands import as_json, example, printed, run_reports_code, saved

T = np.arange(60)


@pytest.mark.parametrize(
    ("name", "words", "said"),
    [
        ("promotions", "changes --driver promotion", "fell by 7.4% from 18 June 2024"),
        ("weather", "changes --column sales --driver degrees", "fell by 4.9% from 7 August 2024"),
        ("two_machines", "changes --column ms --driver runner", "rose by 4.4% from commit a55f09fa"),
        ("working_days", "changes", "from September 2020"),
        ("summer_time", "changes", "no sign of a sudden change"),
        ("summer_time", "effect --last 24", "nothing clearly unusual"),
        ("easter_week", "effect --last 7", "nothing clearly unusual"),
        ("lunar_holiday", "effect --last 7", "nothing clearly unusual"),
        ("month_end", "effect --last 7", "nothing clearly unusual"),
        ("earlier_campaign", "effect --start 2024-06-17", "ran 5.2% higher"),
    ],
)
def test_everyday_files(capsys, shared_data, name, words, said):
    command, *flags = words.split()
    assert said in as_json(capsys, command, shared_data / "everyday" / f"{name}.csv", *flags)["verdict"]


@pytest.mark.parametrize(
    ("key", "options", "offered"),
    [
        ("promotions", {}, ("drivers", "promotion")),
        ("weather", {"column": "sales"}, ("drivers", "degrees")),
        ("pilot", {"column": "Shop A"}, ("controls", "*")),
        ("calls", {}, ("holidays", "US")),
        ("calls", {"holidays": "none"}, None),
        ("sign_ups", {}, None),  # Christmas alone fits many countries
    ],
)
def test_what_is_offered(key, options, offered):
    found = hint(read(Path(example(key)).read_bytes(), options=ReadOptions(**options)))
    assert (found and found[1:]) == offered


def test_a_driver_is_offered_and_not_used(capsys):
    out, err = printed(capsys, "changes", example("promotions"))
    assert "promotion" not in out
    assert 'would hide the change. Use --driver "promotion"' in err


def test_the_chart_can_take_out_each_part():
    study = study_of(load("promotions"), Assumptions())

    def scatter(**shown):
        data = next(trace for trace in pictures.overview(study, **shown).traces if trace.name == "Data")
        on = study.series.drivers["promotion"] == 1
        logs = np.log(data.y / study.account.trend)
        return logs[on].mean() - logs[~on].mean(), logs[~on].std()

    promotion, week = np.log(1.42), 0.1
    assert scatter()[0] == pytest.approx(promotion, abs=0.05)
    assert scatter(with_known=False)[0] == pytest.approx(0, abs=0.05)
    assert scatter(with_season=False)[0] == pytest.approx(promotion, abs=0.02)
    assert scatter(with_known=False)[1] > week > scatter(with_season=False, with_known=False)[1]


def test_holidays_are_named_on_the_chart_and_in_the_words(capsys):
    panel = pictures.overview(study_of(load("calls"), Assumptions()))
    dots = next(trace for trace in panel.traces if trace.name == "Holiday")
    assert dict(zip(dots.x.astype("datetime64[D]").astype(str), dots.texts, strict=True))["2024-07-04"] == (
        "Independence Day"
    )
    found = as_json(capsys, "effect", example("calls"), "--last", 7, "--holidays", "United States")
    assert (found["country"], found["detected"]) == ("US", False)
    assert "This stretch holds Thanksgiving Day." in found["details"]


@pytest.mark.parametrize("embedded", [20_000, 10])
@pytest.mark.parametrize("command", ["changes", "effect"])
def test_a_reports_script_gives_its_result(capsys, tmp_path, monkeypatch, rng, command, embedded):
    monkeypatch.setattr(reproduce, "EMBEDDED_VALUES", embedded)
    monkeypatch.setattr("cpcore.effects.placebos.MOST_DATES", 1)
    monkeypatch.chdir(tmp_path)
    team, other = rng.choice(["A, 'first' team", 'B "second"'], 60), 100 + 5 * rng.normal(size=60).cumsum()
    x = other + 20 * (team == team[0]) + rng.normal(size=60) + 10 * (T >= 40) - 30 * np.isin(T, [0, 14, 49])
    file = saved(tmp_path / "x.csv", x=x, team=team, other=np.where(T == 7, np.nan, other))
    own = (
        ["--fit", "fit.csv"]
        if command == "changes"
        else ["--start", "2024-02-10", "--forecast", "forecast.csv"]
    )
    flags = [
        "--column",
        "x",
        "--driver",
        "team",
        "--control",
        "other",
        "--holidays",
        "US",
        "--report",
        "r.html",
    ]
    record = as_json(capsys, command, file, *own, *flags)
    found = run_reports_code(tmp_path / "r.html")["found"]
    assert found.drivers[0].size == pytest.approx(record["drivers"][0]["size"])
    assert set(found.parts) == {"trend", "seasons", "team", "controls", "holidays"}
    size = found.changes[0].size if command == "changes" else found.size
    assert size == pytest.approx(record["changes"][0]["size"] if command == "changes" else record["size"])


def test_a_script_keeps_the_local_clock(capsys, tmp_path, monkeypatch, rng):
    monkeypatch.setattr("cpcore.effects.placebos.MOST_DATES", 1)
    hours = pd.date_range(end="2024-03-31 23:00", periods=200, freq="h", tz="Europe/Berlin", name="time")
    calls = pd.Series(
        100 + 100 * ((hours.hour >= 8) & (hours.hour < 17)) + rng.normal(size=200), hours, name="calls"
    )
    calls.to_csv(file := tmp_path / "calls.csv")
    record = as_json(capsys, "effect", file, "--last", 23, "--report", tmp_path / "r.html")
    assert np.abs(np.subtract(record["observed"], record["expected"])).max() < 5
    assert run_reports_code(tmp_path / "r.html")["found"].expected == pytest.approx(record["expected"])


def test_the_controls_share_is_said_to_be_of_the_moves(capsys, tmp_path, rng):
    other = 200 + 2 * T + 3 * rng.normal(size=60).cumsum()
    x = other + 3 * rng.normal(size=60)
    flags = ["--column", "x", "--control", "other", "--last", 5]
    record = as_json(capsys, "effect", saved(tmp_path / "x.csv", x=x, other=other), *flags)
    share = np.corrcoef(np.diff([x, other])[:, :-5])[0, 1] ** 2
    assert record["controls_explain"] == pytest.approx(share, abs=0.03)
    said = f"explains {record['controls_explain']:.0%} of the series' moves from one day to the next"
    assert said in " ".join(record["details"])
    assert "allows for what other can explain" in " ".join(record["details"])


def test_a_late_start_is_pointed_out_with_its_flag(capsys, tmp_path, rng):
    file = saved(tmp_path / "x.csv", sales=100 + rng.normal(size=60) + 20 * (T >= 40))
    out, err = printed(capsys, "effect", file, "--start", "2024-02-12")
    assert "higher than expected from 12 February 2024" in out
    assert "But it jumped earlier, from 10 February 2024: 2 days before." in out
    assert 'Use --start "2024-02-10"' in err


def test_no_clear_effect_says_what_could_have_been_seen(capsys, tmp_path, rng):
    noise = rng.normal(size=60)
    file = saved(
        tmp_path / "x.csv", sales=100 + noise - np.where(T < 54, noise[:54].mean(), noise[54:].mean())
    )
    record = as_json(
        capsys, "effect", file, "--start", "2024-02-24", "--placebos", "--no-trend", "--independent"
    )
    now, _, later = record["detectable_sizes"]
    assert f"A rise of {now['size']:.1f}% would have been found 80% of the time." in record["details"][0]
    assert later["size"] / now["size"] == pytest.approx(
        np.sqrt((1 / 24 + 1 / 54) / (1 / 6 + 1 / 54)), rel=0.05
    )
    assert len(record["placebos"]) == 20
    assert record["cumulative"][-1] == pytest.approx([record["total"], *record["total_interval"]])


def test_a_scan_allows_for_a_driver_and_for_the_other_series(capsys, tmp_path, rng):
    sale, shared = rng.random(60) < 0.3, 100 + 10 * (T >= 20) + rng.normal(size=60).cumsum()
    columns = {name: shared + 30 * sale * (1 + "abcde".index(name)) + rng.normal(size=60) for name in "abcde"}
    columns["c"] += 25 * (T >= 40)
    file = saved(tmp_path / "x.csv", sale=sale.astype(int), **columns)
    first, *others = as_json(capsys, "scan", file, "--driver", "sale", "--control", "*")["series"]
    assert (first["name"], [change["tau"] for change in first["changes"]]) == ("c", [40])
    assert (len(others), len(first["weights"])) == (4, 4)


def test_names_stay_text(capsys, tmp_path, rng):
    name, sale = "<b>*x*</b>", rng.random(60) < 0.3
    columns = {"x": 100 + 20 * sale + rng.normal(size=60), name: np.where(sale, "=[a](b)", "no"), "@c": T * 0}
    flags = ["--column", "x", "--driver", name, "--driver", "@c", "--fit", tmp_path / "fit.csv"]
    record = as_json(capsys, "changes", saved(tmp_path / "x.csv", **columns), *flags)
    words = " ".join([record["verdict"], *record["details"], *record["warnings"]])
    assert "never varies" in words
    assert not set(words) & set("<*[@")
    assert ",=" not in (tmp_path / "fit.csv").read_text(encoding="utf-8")
