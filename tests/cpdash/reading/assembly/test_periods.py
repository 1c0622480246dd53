import numpy as np
import pandas as pd
import pytest

from cpdash.reading import Journal, Question, ReadError, read
from tests.cpdash.reading.builders import pairs, reading


def events(times, header="when"):
    return "\n".join([header, *map(str, times)])


def every(step, start, stop):
    return pd.date_range(start, stop, freq=step, inclusive="left")


@pytest.mark.parametrize("combine", ["count", "sum", "mean", "median"])
@pytest.mark.parametrize(
    ("per", "rule", "days"),
    [
        ("hour", "h", 2),
        ("day", "D", 150),
        ("week", "W-MON", 140),
        ("month", "MS", 366),
        ("quarter", "QS", 731),
        ("year", "YS", 1461),
    ],
)
def test_it_agrees_with_pandas(rng, per, rule, days, combine):
    seconds = [0, days * 86_400 - 1, *rng.integers(days * 86_400, size=200)]
    amounts = pd.Series(
        rng.integers(1, 90, 202) / 4, pd.Timestamp("2024") + pd.to_timedelta(seconds, unit="s")
    )
    expected = amounts.resample(rule, label="left", closed="left").agg(combine).dropna()
    series = reading(amounts.rename_axis("when").rename("amount").to_csv(), per=per, combine=combine)
    assert series.values == pytest.approx(expected.to_numpy())
    assert series.times.tolist() == list(expected.index.year if per == "year" else expected.index)


@pytest.mark.parametrize(
    "text",
    [
        "2024-01-01\n2024-01-01\n2024-01-03\n",
        "id,opened,title\n7,2024-01-01 09:00,a\n9,2024-01-03 08:00,b\n8,2024-01-01 17:00,c\n",
        "date,time,user_id\n2024-01-01,09:00,71\n2024-01-01,17:00,15\n2024-01-03,08:00,71\n",
        "Jan 1, 2024\nJan 1, 2024\nJan 3, 2024\n",
        "opened at\n1 Jan 2024 9:00 AM\n1 Jan 2024 5:00 PM\n3 Jan 2024 8:00 AM\n",
        "year,month,day,who\n2024,1,1,a\n2024,1,1,b\n2024,1,3,c\n",
        "timestamp\n1704100000\n1704110000\n1704270000\n",
        '{"at":"2024-01-01T09:00Z"}\n{"at":"2024-01-01T17:00Z"}\n{"at":"2024-01-03T08:00Z"}\n',
    ],
)
def test_rows_with_no_values_are_counted(text):
    assert pairs(text, per="day") == "2024-01-01=2 2024-01-02=0 2024-01-03=1"
    with pytest.raises(Question, match="--per"):
        reading(text)


def test_ticket_numbers_are_not_averaged():
    assert (
        pairs("ticket,day\n71,2024-01-01\n75,2024-01-01\n76,2024-01-02\n", per="day")
        == "2024-01-01=2 2024-01-02=1"
    )


def test_years_can_be_counted():
    assert pairs("1851.2\n1851.6\n1853.1\n", per="year") == "1851=2 1852=0 1853=1"


def test_values_are_averaged_unless_told_and_missing_ones_are_no_zero():
    text = "day,v\n2024-01-01,1\n2024-01-01,4\n2024-01-02,NA\n2024-01-04,7\n"
    assert pairs(text, per="day") == "2024-01-01=2.5 2024-01-04=7"
    assert any("--combine" in warning for warning in reading(text, per="day").warnings)
    assert pairs(text, per="day", combine="sum") == "2024-01-01=5 2024-01-03=0 2024-01-04=7"
    assert pairs(text, per="day", combine="count") == "2024-01-01=2 2024-01-02=1 2024-01-03=0 2024-01-04=1"


@pytest.mark.parametrize(
    ("times", "per", "first", "last"),
    [
        (every("3h", "2024-01-20", "2024-07-05"), "month", "2024-02", "2024-06"),
        (every("B", "2024-01-02", "2024-03-01").date, "week", "2024-01-08", "2024-02-19"),
        (every("bh", "2024-01-01 13:00", "2024-01-05 12:00"), "day", "2024-01-02", "2024-01-04"),
        (every("MS", "2015-04-01", "2020-11-01").strftime("%Y-%m"), "year", "2016", "2019"),
    ],
)
def test_partial_ends_are_left_out_by_name(times, per, first, last):
    series = reading(events(times), per=per)
    assert (series.label(0), series.label(-1)) == (first, last)
    assert ["is partial" in warning for warning in series.warnings] == [True, True]


def test_a_partial_end_is_left_out_after_a_recent_rise():
    times = [*every("2h", "2024-01-01", "2024-04-28 23:00"), *every("h", "2024-04-29", "2024-05-24")]
    assert reading(events(times), per="week").values[-4:].tolist() == [84, 168, 168, 168]


def test_a_shop_does_not_lack_its_nights_or_weekends():
    times = every("bh", "2024-01-01", "2024-02-03")
    assert reading(events(times), per="week").values.tolist() == [40] * 5
    assert "partial" not in " ".join(reading(events(times), per="day").notes)


def test_a_stray_date_is_pointed_out():
    assert (
        "after 1970-01"
        in reading(events(["1970-01-01", *every("D", "2020", "2024").date]), per="month").warnings[0]
    )


def test_several_series_are_pooled_with_a_warning():
    text = "day,shop,v\n" + "".join(f"2024-01-0{day},{shop},{day}\n" for day in (1, 2, 3) for shop in "ab")
    series = reading(text, per="day", combine="sum")
    assert series.values.tolist() == [2, 4, 6]
    assert "every “shop” together" in series.warnings[0]


@pytest.mark.parametrize(
    ("days", "rows", "period"),
    [(2, 500, "hour"), (90, 900, "day"), (700, 700, "week"), (3_000, 600, "month")],
)
def test_the_suggested_period_suits_the_log(rng, days, rows, period):
    with pytest.raises(Question, match=f"--per {period}"):
        reading(events(np.datetime64("2015-01-01T00:00") + rng.integers(days * 1440, size=rows)))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("d\n2024-01-01\n2024-01-03\n", {"per": "hour"}, "--per day"),
        ("d\n2024-01-01\n2024-01-03\n", {"per": "year"}, "1 year"),
        ("d\n2024-01-01\n2024-01-03\n", {"per": "day", "combine": "sum"}, "--combine count"),
        ("d\n0001-01-01 10:00\n2024-01-03 10:00\n", {"per": "hour"}, "longer period"),
        ("5\n3\n8\n", {"per": "day"}, "--time"),
        ("5\n3\n8\n", {"combine": "sum"}, "--per"),
    ],
)
def test_refusals(text, options, cause):
    with pytest.raises(ReadError, match=cause):
        reading(text, **options)


@pytest.mark.parametrize(
    ("minutes", "is_log"),
    [
        (np.random.default_rng(0).integers(0, 60 * 1440, 900), True),
        (1440 * np.random.default_rng(0).integers(0, 60, 900), True),
        (np.random.default_rng(0).integers(0, 600 * 1440, 200), False),
        (60 * np.arange(900), False),
    ],
    ids=["step counts", "sales by date", "a reading now and then", "hourly"],
)
def test_many_irregular_rows_a_day_look_like_events(minutes, is_log):
    times = np.datetime64("2024-01-01T00:00") + np.sort(minutes)
    text = "start,steps\n" + "".join(f"{time},{row * 7 % 90}\n" for row, time in enumerate(times))
    assert read(text.encode(), journal=(journal := Journal())).looks_like_events is is_log
    assert not is_log or journal.likely_period == "day"
    assert not reading(text, per="day").looks_like_events
