"""The account in words, pictures and files."""

import html
import io
import json
from importlib.resources import files

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from cpcore.changes import Assumptions
from cpdash.answers import reproduce
from cpdash.answers.account import export, pictures
from cpdash.answers.account.story import ROOM, assumed, tell
from cpdash.answers.account.study import study_of
from cpdash.charts.draw import specification
from cpdash.cli import main
from cpdash.reading import read
from cpdash.series import Series

pytestmark = pytest.mark.usefixtures("few_replicates")
DEATHS = str(files("cpdash.examples") / "uk_driver_deaths.csv")
INDEX = np.arange(120)
MONTHS = np.arange("2015-01", "2025-01", dtype="datetime64[M]").astype("datetime64[us]")


def monthly(signal, noise=1.0, **assumptions):
    values = signal + noise * np.random.default_rng(0).normal(size=120)
    return study_of(Series(values, MONTHS, "Sales", "month", precision="M"), Assumptions(**assumptions))


def trace(panel, name):
    return next(each for each in panel.traces if each.name.startswith(name))


SHOP = (
    1000
    * (1 + 0.3 * np.sin(INDEX * np.pi / 6))
    * np.where(INDEX > 50, 0.87, 1)
    * np.where(INDEX > 89, 0.8, 1)
)
GROWTH = 100 * 1.049 ** (INDEX / 12)


@pytest.mark.parametrize(
    ("signal", "noise", "outcome", "phrases"),
    [
        (
            SHOP,
            SHOP / 500,
            "change",
            ["Sales fell by 13% from April 2019 and by 20% from July 2022, allowing for a yearly season."],
        ),
        (GROWTH, GROWTH / 500, "none", ["Sales grew steadily, by 4.9% a year. Nothing broke that trend"]),
        (-50 + 0.5 * INDEX, 0.01, "none", ["rose steadily, by 6.00 a year"]),
        (
            100 - 12.0 * (abs(INDEX - 62) < 3),
            0.01,
            "change",
            ["dipped by 12.0 (12%) in one episode from January 2020 to May 2020"],
        ),
        (
            np.clip(INDEX - 60, 0, 8) - 20.0,
            0.01,
            "change",
            ["rose by 8.0", "between January 2020 and October 2020"],
        ),
        (
            abs(INDEX - 60) - 100.0,
            0.01,
            "change",
            ["turned up after January 2020 (from −12.0 to +12.0 a year)"],
        ),
        (
            INDEX / 2 - 99 + 9.0 * (INDEX > 59),
            0.01,
            "change",
            ["from January 2020", "on a trend that rose by 6.00 a year"],
        ),
        (-INDEX - 2.0 * np.maximum(INDEX - 60, 0), 0.01, "change", ["fell faster after January 2020"]),
        (0, np.where(INDEX < 60, 1, 8), "change", ["became more variable"]),
        (
            50.0 * (INDEX == 119),
            1,
            "doubtful",
            ["too early to tell whether that will last. Sales stayed around"],
        ),
        (
            np.repeat([0, 9, 3, 20, 12, 30], 20) - 50.0,
            0.01,
            "change",
            ["changed 5 times", "by 17.0 from January 2020", "by 18.0"],
        ),
        (np.full(120, 7.0), 0, "none", ["stayed at 7.00. There is no sign of a sudden change."]),
        (7.0 + 9 * (INDEX == 50), 0, "none", ["stayed at 7.00, apart from 1 outlier."]),
        (
            -40 / (1 + ((INDEX - 60) / 15) ** 2),
            0.01,
            "none",
            ["fell gradually from", "to −40 between", "and January 2020, then rose from −40"],
        ),
        (
            50.0 * (INDEX >= 30) - 12 * (INDEX >= 115) - 100,
            0.01,
            "change",
            ["Sales fell by 12.0 from August 2024. Before that it rose by 50.0 from July 2017."],
        ),
        (
            np.sin(INDEX * np.pi / 6) * np.where(INDEX < 61, 5, 15),
            0.01,
            "change",
            ["had a wider seasonal swing from February 2020 (10.0 to 30.0)"],
        ),
    ],
)
def test_wording(signal, noise, outcome, phrases):
    study = monthly(signal, noise)
    verdict = tell(study)
    assert [phrase for phrase in phrases if phrase not in verdict.headline] == [], verdict.headline
    assert verdict.outcome == outcome
    assert len(verdict.headline) <= ROOM
    assert verdict.headline.count(". ") <= 1
    go.Figure(specification(pictures.overview(study)))  # Plotly validates it


def test_a_tentative_change_says_so_everywhere():
    faint = (monthly(size * (INDEX > 59)) for size in np.arange(0.3, 1.5, 0.05))
    study = next(each for each in faint if each.account.changes)  # the faintest step that is found at all
    assert study.account.changes[0].tentative
    assert (tell(study).outcome, "tentative: a gradual drift" in tell(study).headline) == ("doubtful", True)
    assert "tentative" in export.rows(study)[0]["Kind"]
    assert trace(pictures.overview(study), "Tentative").dash == "dash"


def test_the_picture_has_upright_steps_and_an_outlier_cannot_flatten_it():
    panel = pictures.overview(monthly(10.0 * (INDEX >= 60) + 1e9 * (INDEX == 20)))
    fit = trace(panel, "Fit")
    jump = int(np.abs(np.diff(fit.y)).argmax())
    assert fit.x[jump] == fit.x[jump + 1]
    assert -5 < panel.y_range[0] < panel.y_range[1] < 20
    assert trace(panel, "Outlier").x.tolist() == [MONTHS[20].item()]
    assert trace(panel, "Outlier").y[0] > trace(panel, "Labels").y.max()  # at the edge, as the legend says
    assert trace(panel, "Labels").texts[0].startswith("2020-01\n+")


def test_the_trend_follows_a_drift_whose_turns_are_only_dots():
    study = monthly(-40 / (1 + ((INDEX - 60) / 15) ** 2), 0.01)
    panel = pictures.overview(study)
    assert [each.name for each in panel.traces] == ["Data", "Fit", "Gradual turn", "Change"]
    np.testing.assert_allclose(trace(panel, "Fit").y, study.series.values, atol=0.1)
    assert {(row["Kind"], "p" in row) for row in export.rows(study)} == {("slope, gradual", False)}


def test_a_p_value_is_shown_only_where_it_is_calibrated():
    alone, seasonal = (monthly(10.0 * (INDEX >= 60) + swing * (INDEX % 12)) for swing in (0, 1))
    assert ("(p ≤ 0.005)" in tell(alone).headline, export.rows(alone)[0]["p"]) == (True, "≤ 0.005")
    assert ("(p" in tell(seasonal).headline, "p" in export.rows(seasonal)[0]) == (False, False)


@pytest.mark.parametrize(
    ("times", "date", "cell"),
    [
        (np.datetime64("2024-01-11") + INDEX, "from 11 March 2024,", "2024-03-11"),
        (MONTHS, "from January 2020,", "2020-01"),
        (np.datetime64("1900") + INDEX, "from 1960,", "1960"),
    ],
)
def test_dates_have_the_grain_of_the_data(times, date, cell, rng):
    series = Series(10.0 * (INDEX >= 60) + rng.normal(size=120), times.astype("datetime64[us]"), "x", "day")
    study = study_of(series, Assumptions())
    assert date in tell(study).headline
    assert [export.rows(study)[0][name] for name in ("When", "When (95%)")] == [cell, cell]


def test_a_bend_and_its_interval_are_both_in_the_calendars_unit():
    (row,) = export.rows(monthly(abs(INDEX - 60) - 100.0, 0.001))
    assert (row["Size"], row["Size (95%)"]) == ("+24.0 a year", "+24.0 to +24.0")


def test_a_series_that_keeps_falling_is_not_said_to_stay(rng):
    signals = 84 + 8 * np.exp(-INDEX / 36) + 0.35 * rng.normal(size=(8, 120))
    headlines = " ".join(tell(monthly(signal, 0)).headline for signal in signals)
    assert "stayed" not in headlines
    assert "then fell more slowly" in headlines


def test_the_season_can_be_hidden():
    study = monthly(SHOP, SHOP / 500)
    np.testing.assert_allclose(
        trace(pictures.overview(study, False), "Data").y, study.account.trend, rtol=0.01
    )
    assert assumed(study)["Season"] == "a yearly season"


def test_hidden_changes_are_owned_up_to():
    verdict = tell(monthly(10.0 * (INDEX >= 60), min_size=20))
    assert verdict.headline == "Sales rose by less than 20. There is no change as large as 20."
    assert "1 change smaller than 20 left out." in verdict.details


def test_changes_below_the_least_size_stay_in_the_trend():
    signal = np.repeat([100.0, 110, 90], 40)
    study = monthly(signal, 0.01, min_size=50)
    np.testing.assert_allclose(study.account.trend, signal, atol=0.01)
    assert tell(study).headline == "Sales moved between 90 and 110. There is no change as large as 50."


def test_the_table_downloads_as_numbers():
    study = monthly(SHOP, SHOP / 500)
    table = pd.read_csv(io.StringIO(export.changes_csv(study)))
    assert table.time_before.tolist() == ["2019-03", "2022-06"]
    assert (table.earliest.tolist(), table.latest.tolist()) == (
        ["2019-03", "2022-06"],
        ["2019-04", "2022-07"],
    )
    assert table.percent.tolist() == pytest.approx([-13, -20], abs=0.2)
    assert table["size"].between(table.size_low, table.size_high).all()


@pytest.mark.parametrize(
    ("file", "phrase"),
    [
        ("series/global_temperature.csv", "rose faster after 1975"),
        ("labelled/us_population.csv", "rose gradually from 160 to 330 million"),
        ("labelled/disk_bursts.csv", "apart from bursts"),
        ("stories/women_murdered.csv", "1973, held, then fell"),
        ("stories/woollen_yarn.csv", "1975, then stayed around"),
        ("stories/uk_gas.csv", "wider seasonal swing from about Q1 1970"),
        ("stories/saudi_oil.csv", "fell from 510 to 170 between 1980 and 1985, then rose"),
        ("stories/us_unemployed.csv", "2007 and October 2009"),
        ("stories/beaver.csv", "rose gradually from 37.1 to 38.2"),
        ("stories/station_riders.csv", "rose gradually from 15.2 to 17.2"),
        ("stories/us_births.csv", "apart from weekly and yearly seasons, and holidays"),
    ],
)
def test_real_series(shared_data, file, phrase):
    assert phrase in tell(study_of(read((shared_data / file).read_bytes()), Assumptions())).headline


def changes(capsys, *words):
    main(["changes", *words, "--json"])
    return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)


def test_the_command_finds_the_seat_belt_law(capsys):
    found = changes(capsys, DEATHS)
    last = found["changes"][-1]
    assert (found["period"], last["time_after"], last["kind"]) == (12, "1983-02", "level")
    assert last["size_interval"][0] < last["size"] < last["size_interval"][1] < 0
    assert (
        changes(capsys, DEATHS, "--from", "1975", "--season", "none", "--no-trend", "--no-log")["period"]
        is None
    )
    main(["changes", DEATHS])
    assert "Season: a yearly season" in capsys.readouterr().out


@pytest.mark.parametrize(
    "flags", [["--season", "500"], ["--season", "often"], ["--min-size", "-1"], ["--from", "1999"]]
)
def test_a_refusal_is_one_line(flags, capsys):
    with pytest.raises(SystemExit) as stopped:
        main(["changes", DEATHS, *flags])
    assert (stopped.value.code, capsys.readouterr().err.count("\n")) == (2, 1)


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize("embedded", [True, False])
def test_the_report_reproduces_itself_and_keeps_text_as_text(
    embedded, dated, tmp_path, capsys, monkeypatch, rng
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(reproduce, "EMBEDDED_VALUES", 1000 * embedded)
    times = np.r_[0:60, 100:400:5]
    values = rng.normal(size=120) + 0.1 * np.abs(times - 150)
    times = np.datetime64("2020-01-01") + times if dated else times
    rows = [f"{time},{value}" for time, value in zip(times, values, strict=True)]
    (tmp_path / "x.csv").write_text("\n".join(["time,<img src=x>", *rows]))
    (change,) = changes(capsys, "x.csv", "--seed", "4", "--report", "r.html", "--fit", "fit.csv")["changes"]
    page, names = (tmp_path / "r.html").read_text(encoding="utf-8"), {}
    assert "<img src=x" not in page
    exec(html.unescape(page.rpartition("<pre>")[2].partition("</pre>")[0]), names)
    assert (names["change"].size, names["change"].pvalue) == (change["size"], change["pvalue"])
