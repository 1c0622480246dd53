"""A known date, the latest values and rates, in words and files."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cpcore.changes import Assumptions
from cpdash.answers import reproduce
from cpdash.answers.effect import pictures
from cpdash.answers.effect.comparison import compare, usual_latest
from cpdash.answers.effect.words import rows, tell
from cpdash.answers.typed_times import row_at
from cpdash.charts import draw
from cpdash.examples import load
from cpdash.reading import read
from cpdash.series import Series
from tests.commands import as_json, example, printed, refusal, run_reports_code, saved

DAY = np.arange(100)


def daily(values, name="Sales", times=None):
    times = np.datetime64("2024-01-01") + np.arange(len(values)) if times is None else times
    return Series(np.asarray(values, dtype=float), times, name, "date")


@pytest.fixture
def flat(rng):
    """Noise whose mean is exactly 200 both before 11 March and from then on."""
    noise = 10 * rng.normal(size=100)
    return 200 + noise - np.where(DAY < 70, noise[:70].mean(), noise[70:].mean())


def test_a_lift_is_told_with_its_date_size_and_total(flat):
    values = flat + 10 * (DAY >= 70)
    found = compare(daily(values), 70, 100, Assumptions())
    low, high = stats.ttest_ind(values[70:], values[:70]).confidence_interval()
    told = tell(found)
    assert told.outcome == "change"
    assert told.headline.startswith("Sales ran 5% higher than expected from 11 March 2024: 210.0 against an")
    assert "Anything else that happened then is counted too" in told.details[-1]
    assert [(row["Estimate"], row["95% interval"]) for row in rows(found)] == [
        ("+10.0", f"{low:+.1f} to {high:+.1f}"),
        ("+5%", f"{210 / (210 - low) - 1:+.1%} to {210 / (210 - high) - 1:+.1%}"),
        ("+300", f"{30 * low:+.0f} to {30 * high:+.0f}"),
    ]


def test_no_clear_effect_comes_with_what_the_data_allow(flat):
    values = flat - 202 - 2 * (DAY >= 70)
    low, high = stats.ttest_ind(values[70:90], values[:70]).confidence_interval(0.99)
    told = tell(compare(daily(values), 70, 90, Assumptions(alpha=0.01)))
    assert told.outcome == "none"
    assert "no clear effect from 11 March 2024 to 30 March 2024" in told.headline
    assert f"anything from {low:+.1f} to {high:+.1f};".replace("-", "−") in told.headline  # no per cent of −2


def test_one_odd_day_in_an_ordinary_week_is_named(flat):
    flat[[-3, -2]] += [90, -90]
    told = tell(compare(daily(flat), 93, 100, Assumptions(), latest=True))
    assert (told.outcome, "nothing clearly unusual in the last 7 days" in told.headline) == ("doubtful", True)
    assert all(day in told.details[0] for day in ("7 April 2024", "8 April 2024"))


def test_one_day_has_no_total_to_repeat_it(flat):
    table = rows(compare(daily(flat), 99, 100, Assumptions(), latest=True))
    assert [row["Effect"] for row in table] == ["Per day", "In per cent"]


def test_a_season_with_no_sine_wave_is_named(rng):
    hours = np.arange("2024-01-01", "2024-01-21", dtype="datetime64[h]").astype("datetime64[us]")
    is_open = np.isin(np.arange(len(hours)) % 24, range(9, 18))
    series = daily(100 + 150 * is_open + 5 * rng.normal(size=len(hours)), times=hours)
    found = compare(series, len(hours) - 24, len(hours), Assumptions(), latest=True)
    assert found.effect.periods == (24,)
    assert "allows for a daily season" in " ".join(tell(found).details)


def test_the_latest_is_a_week_of_days_or_of_working_days():
    working = daily(DAY, times=pd.bdate_range("2024-01-01", periods=100).to_numpy())
    assert [usual_latest(each) for each in (daily(DAY), working, load("seat_belts"))] == [7, 5, 3]


@pytest.mark.parametrize("start", [70, 99])
def test_the_chart_has_the_forecast_under_the_data(flat, start):
    found = compare(daily(flat), start, 100, Assumptions())
    panel = pictures.overview(found)
    band, _, expected, observed, *_ = panel.traces
    assert band.y[:, 1:] == pytest.approx(np.array(found.effect.expected_interval()))
    assert expected.y == pytest.approx(flat[:start].mean())
    assert (observed.x[0], observed.y[0]) == (found.series.times[start], flat[start])
    assert type(draw.figure({}))(draw.specification(panel)).data  # Plotly validates it


@pytest.mark.parametrize(
    ("key", "text", "first", "last"),
    [
        ("sign_ups", "11 March 2024", "2024-03-11", "2024-03-11"),
        ("sign_ups", "Mar 11, 2024", "2024-03-11", "2024-03-11"),
        ("sign_ups", "2024-03-11T14:00", "2024-03-11", "2024-03-11"),
        ("sign_ups", "february 2024", "2024-02-01", "2024-02-29"),
        ("seat_belts", "1983-02-14", "1983-02", "1983-02"),
        ("seat_belts", "1983", "1983-01", "1983-12"),
        ("nile", "1899", "1899", "1899"),
    ],
)
def test_typed_times(key, text, first, last):
    series = load(key)
    assert series.label(row_at(series, text, "It")) == first
    assert series.label(row_at(series, text, "It", after=True) - 1) == last


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "--start --last"),
        (["--start", "11/03/2024"], "write it as in 2022-10-22"),
        (["--start", "2024-31-01"], "--start 2024-31-01 is not a time"),
        (["--start", "2030"], "runs from 22 October 2022 to 20 October 2024"),
        (["--start", "2024-03", "--end", "2024-02"], "--end 2024-02 comes before --start 2024-03"),
        (["--start", "2022-10-24"], "2 earlier observations"),
        (["--last", "0"], "--last must be 1 or more"),
        (["--last", "1000"], "take fewer"),
        (["--last", "7", "--end", "2024"], "--end goes with --start"),
        (["--last", "7", "--alpha", "2"], "alpha"),
    ],
)
def test_refusals(flags, cause, capsys):
    assert cause in refusal(capsys, "effect", example("sign_ups"), *flags)


def test_the_last_few_are_the_same_comparison_as_their_date(flat, tmp_path, capsys):
    file = saved(tmp_path / "x.csv", sales=flat + 10 * (DAY >= 70))
    last, dated = (
        as_json(capsys, "effect", file, *flags) for flags in (["--last", 30], ["--start", "2024-03-11"])
    )
    assert (last["start"], last["end"], len(last["expected"])) == ("2024-03-11", "2024-04-09", 30)
    assert (last["size"], last["percent"], last["total"]) == pytest.approx((10, 5, 300))
    assert (last["pvalue"], last["size_interval"]) == (dated["pvalue"], dated["size_interval"])


@pytest.mark.parametrize("embedded", [True, False])
@pytest.mark.parametrize(
    "words",
    [
        ["effect", example("nile"), "--start", "1899", "--end", "1910", "--forecast", "forecast.csv"],
        ["effect", example("conversion"), "--out-of", "visits", "--last", "30", "--forecast", "forecast.csv"],
        ["changes", example("conversion"), "--out-of", "visits", "--fit", "fit.csv"],
    ],
)
def test_the_reports_python_reproduces_it(words, embedded, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(reproduce, "EMBEDDED_VALUES", 1000 * embedded)
    monkeypatch.setattr("cpcore.effects.placebos.MOST_DATES", 1)  # the report would fit twenty
    told = as_json(capsys, *words, "--report", "r.html")
    found = run_reports_code(tmp_path / "r.html")["found"]
    told, found = (told, found) if words[0] == "effect" else (told["changes"][0], found.changes[0])
    assert (found.size, found.pvalue) == pytest.approx((told["size"], told["pvalue"]))


def test_a_rate_is_told_in_per_cent_and_points(tmp_path, capsys, rng):
    visits = rng.integers(50_000, 100_000, 100)
    file = saved(tmp_path / "x.csv", visits=visits, orders=rng.binomial(visits, np.where(DAY < 70, 0.3, 0.2)))
    told = printed(capsys, "changes", file, "--out-of", "visits").out
    assert "fell by 10.0 points (33%) from 11 March 2024, going from 30.0% to 20.0%" in told
    (change,) = as_json(capsys, "changes", file, "--out-of", "visits")["changes"]
    assert (change["before"], change["after"]) == pytest.approx((0.3, 0.2), abs=0.001)
    assert "Check which column is which" in refusal(capsys, "changes", file, "--out-of", "orders")


def test_an_event_log_is_offered_its_daily_totals(tmp_path, capsys, rng):
    days = np.repeat(np.arange(60), np.where(np.arange(60) < 40, 40, 5))
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.sort(days + rng.uniform(size=len(days))), "D")
    file = tmp_path / "steps.csv"
    pd.DataFrame({"time": times.floor("s"), "steps": rng.poisson(200, len(days))}).to_csv(file, index=False)
    assert "--daily-totals" in printed(capsys, "changes", file).err
    out, err = printed(capsys, "changes", file, "--daily-totals")
    assert ("--daily-totals" in err, "from 10 February 2024" in out) == (False, True)
    assert "one or the other" in refusal(capsys, "changes", file, "--daily-totals", "--per", "week")


@pytest.mark.parametrize("value", [0, 5])
def test_a_series_that_never_varied_gets_no_interval(value):
    found = compare(daily(np.full(30, value)), 23, 30, Assumptions(), latest=True)
    assert tell(found).headline.endswith("in the last 7 days (24 to 30 January 2024), as it always had been.")
    assert list(rows(found)[0]) == ["Effect", "Observed", "Expected"]
    assert not np.ptp(pictures.overview(found).traces[0].y)


@pytest.mark.parametrize("blank", ["", "NA", "pending"])
@pytest.mark.parametrize("order", [range(30), range(29, -1, -1), np.arange(30) * 7 % 30])
def test_only_the_newest_rows_count_as_missing(blank, order):
    lines = [f"2024-01-{day:02},{blank if day in (1, 2, 9) or day > 25 else day % 7}" for day in range(1, 31)]
    data = "\n".join(["date,sales", *(lines[row] for row in order)]).encode()
    series = read(data)
    assert [series.window(2, stop).newest_missing for stop in (len(series), 10)] == [5, 0]
    assert read(data, now=datetime(2024, 1, 27, 12)).newest_missing == 2


def test_the_command_its_json_and_its_report_say_that_the_newest_are_missing(tmp_path, capsys):
    file, report = saved(tmp_path / "x.csv", sales=[*[50, 51, 53] * 9, None, None]), tmp_path / "r.html"
    words = "The newest 2 rows have no value."
    assert printed(capsys, "effect", file, "--last", 7, "--report", report).out.startswith(words)
    assert words in report.read_text(encoding="utf-8")
    assert as_json(capsys, "effect", file, "--last", 7)["newest_missing"] == 2
    assert as_json(capsys, "effect", file, "--last", 7, "--to", "2024-01-20")["newest_missing"] == 0
