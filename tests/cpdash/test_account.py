"""The account in words, pictures and files."""

import html
import io
import json
import re
from importlib.resources import files

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from cpcore import find_changes
from cpcore.changes import Assumptions, background_of
from cpdash.answers import reproduce
from cpdash.answers.account import export, pictures
from cpdash.answers.account.story import ROOM, assumed, tell
from cpdash.answers.account.study import study_of
from cpdash.charts.draw import specification
from cpdash.cli import main
from cpdash.reading import read
from cpdash.series import Series
from tests.oracles import margin

pytestmark = pytest.mark.usefixtures("few_replicates")
DEATHS = str(files("cpdash.examples") / "uk_driver_deaths.csv")
INDEX = np.arange(120)
MONTHS = np.arange("2015-01", "2025-01", dtype="datetime64[M]").astype("datetime64[us]")


def monthly(signal, noise=1.0, **assumptions):
    values = signal + noise * np.random.default_rng(0).normal(size=120)
    return study_of(Series(values, MONTHS, "Sales", "month", precision="M"), Assumptions(**assumptions))


NUMBER = r"(−?[\d,]*\.?\d+)(?![\d,.]*\d| [mbt]r?illion|e)"
LEVELS = [
    rf"(?:stayed around|stayed at|was|peak of|low of) {NUMBER}",
    rf"(?:going from|from about) {NUMBER} to {NUMBER}",
    rf"from {NUMBER} to {NUMBER} between",
    rf"(?:wandered|moved) between {NUMBER} and {NUMBER}",
    rf"to {NUMBER} by ",
]


def impossible_numbers(study):
    """The levels in the words that lie outside the data beyond their rounding, and falls of over 100%."""
    verdict, values = tell(study), study.series.values
    text, wrong = " ".join([verdict.headline, *verdict.details]), []
    for written in (
        each for pattern in LEVELS for found in re.finditer(pattern, text) for each in found.groups()
    ):
        level = float(written.replace("−", "-").replace(",", ""))
        decimals = len(written.partition(".")[2])
        rounding = 0.5 / 10**decimals if decimals else 0.05 * abs(level) + 0.5 * (level != 0)
        if not values.min() - rounding <= level <= values.max() + rounding:
            wrong.append(written)
    falls = re.findall(r"(?:fell|dipped) by (?:up to )?(?:\S+ \()?([\d,]+)%", text)
    return wrong + [fall for fall in falls if int(fall.replace(",", "")) > 100]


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
            [
                "Sales fell by 20% from July 2022, allowing for a yearly season.",
                "It also fell by 13% from April",
            ],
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
            ["from January 2020", "rose steadily, by 6.00 a year, and also"],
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
            ["Sales rose by 18.0 from May 2023. It also", "by 17.0 from January 2020", "1 more change."],
        ),
        (np.full(120, 7.0), 0, "none", ["stayed at 7.00. There is no sign of a sudden change."]),
        (7.0 + 9 * (INDEX == 50), 0, "none", ["stayed at 7.00, apart from 1 outlier."]),
        (
            -40 / (1 + ((INDEX - 60) / 15) ** 2),
            0.01,
            "none",
            ["fell gradually from", "to a low of −40 between", "and January 2020, then rose to"],
        ),
        (
            50.0 * (INDEX >= 30) - 12 * (INDEX >= 115) - 100,
            0.01,
            "change",
            ["Sales rose by 50.0 from July 2017. It also fell by 12.0 from August 2024."],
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
    text = " ".join([verdict.headline, *verdict.details])
    assert [phrase for phrase in phrases if phrase not in text] == [], text
    assert phrases[0].partition(". It also")[0] in verdict.headline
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
    assert trace(panel, "Labels").texts[0].startswith("January 2020\n+")


def test_an_episode_has_one_label():
    panel = pictures.overview(monthly(100 - 12.0 * (abs(INDEX - 62) < 3), 0.01))
    assert list(trace(panel, "Labels").texts) == ["January to May 2020\n−12.0"]


def test_the_trend_follows_a_drift_whose_turns_are_only_dots():
    study = monthly(-40 / (1 + ((INDEX - 60) / 15) ** 2), 0.01)
    panel = pictures.overview(study)
    assert [each.name for each in panel.traces] == ["Data", "Fit", "Gradual turn", "Change"]
    np.testing.assert_allclose(trace(panel, "Fit").y, study.series.values, atol=0.1)
    assert export.rows(study) == []
    assert {(row["Kind"], "p" in row) for row in export.turn_rows(study)} == {("slope, gradual", False)}


def test_a_p_value_is_shown_only_where_it_is_calibrated():
    alone, seasonal = (monthly(10.0 * (INDEX >= 60) + swing * (INDEX % 12)) for swing in (0, 1))
    assert ("(p ≤ 0.005)" in tell(alone).headline, export.rows(alone)[0]["p"]) == (True, "≤ 0.005")
    assert ("(p" in tell(seasonal).headline, "p" in export.rows(seasonal)[0]) == (False, False)


@pytest.mark.parametrize(
    ("times", "date", "cell"),
    [
        (np.datetime64("2024-01-11") + INDEX, "from 11 March 2024,", "11 March 2024"),
        (MONTHS, "from January 2020,", "January 2020"),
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
        ("labelled/disk_bursts.csv", "was 0 most of the time (90% of observations), apart from bursts"),
        ("stories/women_murdered.csv", "1973, held, then fell"),
        ("stories/woollen_yarn.csv", "1975, then stayed around"),
        ("stories/uk_gas.csv", "rose gradually from 120 to 680"),
        ("stories/hurricane_deaths.csv", "Deaths surged by 45% in one episode from 20 September 2017"),
        ("stories/airline_strike.csv", "dipped by up to 17.8 (100%) in one episode from 14 August 1989"),
        (
            "stories/cholera.csv",
            "from 20 to a peak of 1,100 between 30 May 1849 and 6 September 1849, then fell",
        ),
        ("stories/drug_sales.csv", "grew steadily, by 12% a year, from 3.3 to 24"),
        ("everyday/mostly_zeros.csv", "Rain was 0 most of the time"),
        ("stories/saudi_oil.csv", "a peak of 510 between 1965 and 1980, fell to a low of 170 by 1985, then"),
        ("stories/us_unemployed.csv", "2007 and October 2009"),
        ("stories/beaver.csv", "rose gradually from 37.1 to 38.2"),
        ("stories/station_riders.csv", "rose gradually from 15.3 to 17.1"),
        ("stories/us_births.csv", "weekly and yearly seasons, and holidays. There is no sign of a sudden"),
    ],
)
def test_real_series(shared_data, file, phrase):
    study = study_of(read((shared_data / file).read_bytes()), Assumptions())
    assert phrase in tell(study).headline
    assert impossible_numbers(study) == []


@pytest.mark.parametrize("shape", ["stops", "pauses", "dies away", "peaks"])
@pytest.mark.parametrize("swing", [0, 0.4])
def test_no_number_is_one_that_the_data_never_came_near(shape, swing, rng):
    means = {
        "stops": (50 + INDEX) * (INDEX < 101),
        "pauses": (200 - INDEX) * (abs(INDEX - 60) > 4),
        "dies away": 300 * np.exp(-((INDEX / 30) ** 2)),
        "peaks": np.where(INDEX < 100, np.exp(INDEX / 15), 20),
    }[shape]
    study = monthly(rng.poisson(means * (1 + swing * np.sin(INDEX * np.pi / 6))), 0)
    assert impossible_numbers(study) == []
    if shape in ("stops", "pauses"):
        assert "100%" in tell(study).headline
        assert "0" in [row["After"] for row in export.rows(study)]


def test_most_of_the_time_comes_with_its_share(rng):
    tosses = rng.permutation(INDEX < 54)
    assert "was 0 most of the time (55% of months)" in tell(monthly(tosses, 0)).headline


def test_a_size_in_the_table_lies_within_its_interval(rng):
    counter = rng.poisson(50, (4, 30)).cumsum(axis=1).ravel()  # whose fit falls below its least value
    table = export.rows(monthly(counter, 0, season=False))
    assert len(table) >= 3
    for row in table:
        cells = f"{row['Size'].split()[0]} to {row['Size (95%)']}".replace("−", "-").replace(",", "")
        size, low, high = map(float, cells.split(" to "))
        assert low <= size <= high


def test_steady_growth_is_bigger_news_than_a_few_bad_months():
    verdict = tell(monthly(100 + INDEX - 30 * (abs(INDEX - 112) < 3)))
    assert verdict.headline.startswith("Sales rose steadily")
    assert verdict.details[0].startswith("It also dipped")


@pytest.mark.parametrize("left", [np.exp(-np.abs(INDEX - 60) / 12), np.clip((80 - INDEX) / 20, 0, 1)])
def test_a_crash_has_a_fall_and_a_recovery(left):
    truth = 200 - 80 * (INDEX >= 60) * left
    words = r"Sales fell by .* from January 2020, then recovered gradually to (\d+) by (.*)\."
    level, month = re.fullmatch(words, tell(monthly(truth, 2)).headline).groups()
    assert 160 < int(level) == pytest.approx(truth[pd.Timestamp(month) == MONTHS].item(), abs=3 * 2)


def test_a_few_points_of_noise_seldom_get_a_trend(rng):
    accounts = [find_changes(x) for x in rng.normal(size=(120, 8))]
    moving = [each.gradual or bool(background_of(each).slope) for each in accounts]
    assert np.mean(moving) < 0.05 + margin(0.05, 120)
    assert background_of(find_changes(np.arange(8) + 0.3 * rng.normal(size=8))).slope > 0


def test_a_change_in_a_gap_is_dated_to_the_whole_gap(rng):
    days = np.datetime64("2024-01-01", "us") + np.r_[0:60, 210:270] * np.timedelta64(1, "D")
    series = Series(10.0 * (INDEX >= 60) + rng.normal(size=120), days, "x", "day", precision="D")
    study = study_of(series, Assumptions())
    assert "between 29 February 2024 and 29 July 2024" in tell(study).headline
    (row,), label = export.rows(study), pictures.label(study, study.account.changes[0])
    assert row["When"] == row["When (95%)"] == label.split("\n")[0] == "29 February to 29 July 2024"


@pytest.mark.parametrize(("name", "opening"), [("sales", "Sales"), ("pH", "The pH"), ("CO2", "CO2")])
def test_a_sentence_starts_with_a_capital(name, opening):
    series = Series(np.full(30, 7.0), np.arange(30), name, "t")
    assert tell(study_of(series, Assumptions())).headline.startswith(f"{opening} stayed")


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
