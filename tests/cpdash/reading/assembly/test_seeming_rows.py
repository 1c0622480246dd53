"""Running totals, unfinished periods, zeros in the future, and zeros that are left out."""

from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cpdash.cli import main
from cpdash.reading import ReadError, ReadOptions, read, read_all
from tests.pages import checked, open_page, text_of

NOW = datetime(2024, 6, 12, 10, 30)  # a Wednesday
ABSENT = Path(__file__).parents[1] / "everyday" / "absent_zero_days.csv"


def table(values, end="2024-03-31", freq="D", form=None, heading="date"):
    times = pd.date_range(end=end, periods=len(values), freq=freq, name=heading)
    return pd.Series(values, times, name="sales").to_csv(date_format=form)


def without_zeros(text):
    return "".join(line for line in text.splitlines(keepends=True) if not line.rstrip().endswith(",0"))


def at_now(text, **options):
    return read(text.encode(), options=ReadOptions(**options), now=NOW)


def steady(n):
    return 100 + np.arange(n) * 7 % 11


def doubling(rng):
    return rng.poisson(np.where(np.arange(91) < 60, 50, 100))


def test_a_running_total_is_left_as_it_is_until_its_increments_are_asked_for(rng):
    text = table((gains := doubling(rng)).cumsum())
    assert at_now(text).looks_like_running_total
    assert at_now(text).values.tolist() == gains.cumsum().tolist()
    series = at_now(text, increments=True)
    assert (series.values.tolist(), series.label(0)) == (gains[1:].tolist(), "2024-01-02")
    assert not series.looks_like_running_total


@pytest.mark.parametrize("period", ["W", "M"])
def test_a_counter_starts_again_from_zero(rng, period):
    gains = pd.Series(doubling(rng), pd.date_range(end="2024-04-01", periods=91))
    text = table(gains.groupby(gains.index.to_period(period)).cumsum().to_numpy(), "2024-04-01")
    assert (at_now(text).looks_like_running_total, at_now(text).warnings) == (True, ())
    assert at_now(text, increments=True).values.tolist() == gains.tolist()[1:]


def test_a_gain_is_spread_over_a_gap_and_summed_over_a_period():
    text = without_zeros(table([10, 20, 30, 0, 50, 60, 70, 69]))
    assert at_now(text, increments=True).values.tolist() == [10, 10, 10, 10, 10, -1]
    assert at_now(table(np.arange(28) * 10), increments=True, per="week").values.tolist() == [70] * 3


@pytest.mark.parametrize(
    "values", [steady(40), [1] * 20 + [5] * 20, np.arange(40) * 3, [1, 2, 4], steady(40) + np.arange(40) * 3]
)
def test_what_is_no_running_total(values):
    assert not at_now(table(values)).looks_like_running_total


@pytest.mark.parametrize(
    ("end", "freq", "form", "period"),
    [
        ("2024-06-12 10:00", "h", None, "hour"),
        ("2024-06-12", "D", None, "day"),
        ("2024-06-12", "B", None, "day"),
        ("2024-06-10", "W-MON", None, "week"),
        ("2024-06-16", "W-SUN", None, "week"),
        ("2024-06-01", "MS", "%Y-%m", "month"),
        ("2024-06-30", "ME", None, "month"),
        ("2024-04-01", "QS", None, "quarter"),
        ("2024-06-30", "QE", None, "quarter"),
        ("2024-01-01", "YS", "%Y", "year"),
    ],
)
def test_the_period_that_holds_the_present_is_left_out(end, freq, form, period):
    text = table([*steady(30), 31], end, freq, form)
    series = at_now(text)
    assert series.values.tolist() == steady(30).tolist()
    assert [warning.startswith(f"The last {period},") for warning in series.warnings] == [True]
    kept = at_now(text, unfinished="keep")
    assert (kept.values[-1], kept.warnings) == (31, ())


@pytest.mark.parametrize(
    ("end", "freq", "heading"),
    [
        ("2024-06-11", "D", "date"),
        ("2024-05-31", "ME", "date"),
        ("2024-06-09", "W", "week ending"),
        ("2024-06-12 09:00", "D", "date"),
        ("2024-07-01", "D", "date"),
    ],
)
def test_a_finished_period_a_reading_and_a_forecast_are_kept(end, freq, heading):
    series = at_now(table(steady(30), end, freq, heading=heading))
    assert (len(series), series.warnings) == (30, ())


def test_combined_rows_lose_only_the_period_under_way():
    text = table(steady(31), "2024-06-12")
    series = at_now(text, per="week", combine="sum")
    assert (series.labels()[-1], len(series.warnings)) == ("2024-06-03", 1)
    assert at_now(text, per="week", combine="sum", unfinished="keep").labels()[-1] == "2024-06-10"


def test_every_way_in_goes_by_the_same_clock():
    data = table(steady(30), "2024-06-12").encode()
    assert len(read_all(data, now=NOW)[0].series) == len(read(data, now=NOW)) == 29


def test_an_older_file_that_ends_on_a_lone_low_is_only_questioned():
    series = at_now(text := table([*steady(60), 31]))
    assert series.values[-1] == 31
    assert "may have been unfinished" in series.warnings[0]
    assert len(at_now(text, unfinished="skip")) == 60


@pytest.mark.parametrize("values", [[*steady(60), 31, 30], np.tile([99, 98, 97, 99, 96, 95, 30], 9)])
def test_a_fall_or_a_quiet_sunday_is_no_lone_low(values):
    assert at_now(table(values)).warnings == ()


def test_zeros_in_the_future_are_no_data():
    text = table([*steady(17), 40, *[0] * 6], "2024-12-01", "MS")
    series = at_now(text)
    assert (series.values.tolist(), series.skipped) == (steady(17).tolist(), 6)
    assert "dated in the future" in series.warnings[0]
    assert len(at_now(text, future_zeros="keep")) == 24
    assert at_now(text, per="quarter", combine="sum").labels()[-1] == "2024-Q1"


def test_zeros_in_the_past_or_among_a_plan_stay():
    stale = at_now(table([*steady(14), *[0] * 10], "2024-12-01", "MS"))
    assert (stale.values[-3:].tolist(), "may be no data either" in stale.warnings[0]) == ([0, 0, 0], True)
    assert len(at_now(table([*steady(20), 0, 5, 0, 0], "2024-12-01", "MS"))) == 24


def test_the_days_that_small_counts_leave_out_are_zeros():
    series = at_now(text := ABSENT.read_text("utf-8"))
    assert (len(series), len(series.warnings)) == (238, 1)
    assert [side.mean() for side in np.split(series.values, [150])] == pytest.approx([1.6, 0.5], abs=0.1)
    assert len(at_now(text, gaps="missing")) == 160


@pytest.mark.parametrize("freq", ["h", "D", "B", "W", "MS", "ME"])
@pytest.mark.parametrize("rate", [0.3, 2])
def test_absent_zeros_come_back_at_their_own_times(rng, freq, rate):
    text = table([1, *rng.poisson(rate, 200), 1], freq=freq)
    whole, series = at_now(text), at_now(without_zeros(text))
    assert (series.labels(), series.values.tolist()) == (whole.labels(), whole.values.tolist())


def test_a_quiet_spell_has_its_zeros(rng):
    values = [*rng.poisson(4, 100), *rng.poisson(0.2, 100), 1]
    assert at_now(without_zeros(table(values))).values.tolist() == values


def test_scores_and_outages_are_only_questioned(rng):
    scores = rng.choice(6, 200, p=[0.3, 0.02, 0.1, 0.28, 0.2, 0.1])
    outage = np.r_[rng.poisson(1.5, 100), [0] * 60, rng.poisson(1.5, 100)]
    for values in (scores, outage):
        series = at_now(without_zeros(table(values)))
        assert (series.values.min(), "--gaps zero" in series.warnings[0]) == (1, True)


def test_large_counts_have_zeros_only_when_told():
    text = without_zeros(table([*steady(20), 0, 0, *steady(20)]))
    assert (len(at_now(text)), len(at_now(text, gaps="zero"))) == (40, 42)


@pytest.mark.parametrize("options", [{"gaps": "zero"}, {"increments": True}, {"unfinished": "skip"}])
def test_an_option_that_cannot_be_met_is_refused(options):
    with pytest.raises(ReadError, match=f"--{next(iter(options))}"):
        at_now("1\n2\n", **options)


def test_the_command_offers_increments_and_finds_the_change_in_them(rng, tmp_path, capsys):
    (path := tmp_path / "total.csv").write_text(table(doubling(rng).cumsum()), "utf-8")
    main(["changes", str(path)])
    assert "Use --increments" in capsys.readouterr().err
    main(["changes", str(path), "--increments"])
    assert "from 1 March 2024" in capsys.readouterr().out


def test_the_page_offers_increments(rng):
    app = open_page("analyse").segmented_control("source_kind").set_value("Upload").run()
    app.file_uploader("upload").set_value(("b.csv", table(doubling(rng).cumsum()).encode(), "text/csv")).run()
    assert "from 1 March 2024" in text_of(checked(app.button("accept_increments").click().run()))


@pytest.mark.parametrize("scale", [(1, 2, 3, 4, 5), (1, 1, 2, 2, 3)])
def test_a_score_that_was_skipped_now_and_then_is_no_zero(scale):
    days = enumerate(pd.date_range("2024-01-01", periods=120).date)
    rows = [f"{day},{scale[row % len(scale)]}" for row, day in days if row % 7 != row // 7 % 7]
    assert read("\n".join(["date,mood", *rows]).encode()).values.min() == 1
