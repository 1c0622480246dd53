"""Drivers, controls, holidays, offsets and row names. Alignment is checked against pandas."""

import io
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from cpdash import countries, reading
from cpdash.answers import phrases
from cpdash.answers.files import observations_csv
from cpdash.answers.one_change.settings import Adjustments, adjust
from cpdash.answers.typed_times import row_at, rows_between
from cpdash.charts.draw import specification
from cpdash.charts.fits import data_line
from cpdash.charts.marked import series_panel
from cpdash.cli import main
from cpdash.reading import Journal, Question, ReadError, ReadOptions, read, read_all
from cpdash.reading.arguments import write_csv

HERE = Path(__file__).parent
STORES = ["North", "South", "East", "West"]
ORDERS = {
    "sorted": lambda frame: frame,
    "newest first": lambda frame: frame[::-1],
    "shuffled": lambda frame: frame.sample(frac=1, random_state=1),
}


def as_bytes(data):
    data = data.to_csv(index=False) if isinstance(data, pd.DataFrame) else data
    return data.encode() if isinstance(data, str) else data


def one(data, journal=None, **options):
    return read(as_bytes(data), options=ReadOptions(**options), journal=journal)


def long_table():
    """With rows that are absent, and cells that are blank."""
    rng = np.random.default_rng(0)
    days = pd.date_range("2024-01-01", periods=70)
    frame = pd.MultiIndex.from_product([days, STORES], names=["date", "store"]).to_frame(index=False)
    for name in ("sales", "cost", "heat"):
        frame[name] = np.where(rng.random(len(frame)) < 0.08, np.nan, rng.normal(100, 9, len(frame)).round(2))
    frame["offer"] = rng.choice(["yes", "no"], len(frame))
    frame["sky"] = rng.choice(["sun", "rain", ""], len(frame))
    return frame[rng.random(len(frame)) > 0.08]


LONG = long_table()
WIDE = LONG.pivot(index="date", columns="store", values="sales")[STORES].reset_index()
ACROSS = WIDE.assign(date=WIDE["date"].astype(str)).set_index("date").T.reset_index()
NORTH = LONG[LONG["store"] == "North"].drop(columns="store")
IN_NORTH = {"where": (("store", "North"),), "column": "sales"}


def merged(series, frame):
    return pd.DataFrame({"date": series.times}).merge(frame, on="date", how="left")


@pytest.mark.parametrize("order", ORDERS)
def test_drivers_keep_to_their_rows(order):
    series = one(ORDERS[order](LONG), **IN_NORTH, drivers=("heat", "OFFER", 7)).window(3, 50)
    expected = merged(series, NORTH)
    assert_array_equal(series.values, expected["sales"])
    assert_array_equal(series.drivers["heat"], expected["heat"])
    assert_array_equal(series.drivers["offer"], expected["offer"] == "yes")
    assert series.drivers["sky"].tolist() == expected["sky"].tolist()
    assert list(series.spare) == ["cost"]
    assert_array_equal(series.spare["cost"], expected["cost"])
    assert series.skipped == NORTH["sales"].isna().sum()
    adjusted, _ = adjust(series, Adjustments(differences=True))
    assert not adjusted.drivers


def test_drivers_by_period():
    series = one(NORTH[::-1], column="sales", drivers=("heat", "sky"), per="week")
    weeks = NORTH.groupby(NORTH["date"].dt.to_period("W").dt.start_time)
    assert_allclose(series.drivers["heat"], weeks["heat"].mean()[series.times])
    for time, label in zip(series.times, series.drivers["sky"], strict=True):
        labels = weeks.get_group(pd.Timestamp(time))["sky"]
        assert label in labels[labels != ""].mode().tolist()


@pytest.mark.parametrize("options", [{"gaps": "zero"}, {"increments": True}, {"unfinished": "skip"}])
def test_drivers_follow_rows_that_come_and_go(options):
    series = one(NORTH, column="sales", drivers=("heat", "sky"), **options)
    expected = merged(series, NORTH)
    assert_array_equal(series.drivers["heat"], expected["heat"])
    assert series.drivers["sky"].tolist() == expected["sky"].fillna("").tolist()


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("sale", ["x", "", "", "X"], [1, 0, 0, 1]),
        ("sale", ["TRUE", "false", "", "true"], [1, 0, np.nan, 1]),
        ("sex", ["M", "F", "F", "M"], ["M", "F", "F", "M"]),
        ("runner no", ["3", "7", "3", "7"], ["3", "7", "3", "7"]),
        ("store id", ["3", "7", "3", "7"], ["3", "7", "3", "7"]),
        ("price", ["$3", "$7.5", "n/a", "$7"], [3, 7.5, np.nan, 7]),
        ("feast", ["New Year", "", "", ""], ["New Year", "", "", ""]),
    ],
)
def test_kinds_of_driver(heading, cells, expected):
    frame = pd.DataFrame({"year": range(2001, 2005), heading: cells, "sales": [5.5, 3, 8, 4]})
    series = one(frame, drivers=(heading,))
    assert series.value_name == "sales"
    assert_array_equal(series.drivers[heading], expected)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"drivers": ("sales",), "column": "sales"}, "both the value and a driver"),
        ({"drivers": ("sales", "cost", "heat")}, "both the value and a driver"),
        ({"drivers": ("date",)}, "both the time and a driver"),
        ({"drivers": ("date",), "time": "date"}, "both the time and a driver"),
        ({"drivers": ("cost",), "out_of": "cost"}, "both the denominator and a driver"),
        ({"drivers": ("wind",)}, "no column “wind”"),
        ({"controls": ("Sales",)}, "the series itself"),
        ({"controls": ("wind",)}, "no series “wind”"),
        ({"controls": ("date",)}, "column of times"),
        ({"controls": ("sky",)}, "doesn't hold numbers"),
        ({"controls": ("heat",), "drivers": ("heat",)}, "a driver"),
        ({"controls": ("*",), "drivers": ("heat", "cost")}, "no other series"),
        ({"holidays": "Germny"}, r"Germany \(DE\)"),
        ({"holidays": "DE-XX"}, "no region"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(ReadError, match=cause):
        one(NORTH, **options)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (LONG, IN_NORTH),
        (LONG, {"row": "North", "column": "sales"}),
        (WIDE, {"column": "North"}),
        (ACROSS, {"row": "North"}),
        (ACROSS, {"where": (("store", "North"),)}),
    ],
)
def test_controls_are_at_the_series_times(frame, options, order):
    journal = Journal()
    series = one(ORDERS[order](frame), journal, **options, controls=("*",))
    assert set(series.controls) == set(journal.choices["control"].chosen) == set(STORES[1:])
    for name, values in series.controls.items():
        assert_array_equal(values, merged(series, WIDE)[name])
    assert list(one(frame, **options, controls=("west",)).controls) == ["West"]


def test_another_measure_as_a_control():
    series = one(LONG, **IN_NORTH, controls=("cost", "West / heat"))
    assert_array_equal(series.controls["cost"], merged(series, NORTH)["cost"])
    assert_array_equal(series.controls["West / heat"], merged(series, LONG[LONG["store"] == "West"])["heat"])


def test_controls_at_repeated_times_keep_to_their_rows():
    series = one("year,a,b\n2001,1,\n2001,2,20\n2002,,30\n2002,4,40\n2003,7,50", controls=("b",))
    assert_array_equal(series.controls["b"], [np.nan, 20, 40, 50])


@pytest.mark.parametrize("name", ["Total", "Chain"])
def test_a_total_is_no_control(name):
    frame = WIDE.assign(**{name: WIDE[STORES].sum(axis=1)})
    series = one(frame, column="North", controls=("*",))
    assert list(series.controls) == STORES[1:]
    assert "looks like a total" in series.warnings[-1]
    assert name in one(frame, column="North", controls=("*", name)).controls


def test_a_row_as_a_driver():
    series = one(ACROSS, row="North", drivers=("East",), controls=("*",))
    assert_array_equal(series.drivers["East"], merged(series, WIDE)["East"])
    assert list(series.controls) == ["South", "West"]


@pytest.mark.parametrize("controls", [("*",), ("North", "East")])
@pytest.mark.parametrize(
    ("frame", "options"),
    [(LONG, {"drivers": ("heat",)}), (WIDE, {"drivers": ("West",)}), (ACROSS, {"drivers": ("West",)})],
)
def test_a_scan_gives_what_read_gives(frame, options, controls, monkeypatch):
    loads, load = [], reading.load_cells
    monkeypatch.setattr(reading, "load_cells", lambda *given: loads.append(1) or load(*given))
    members = read_all(as_bytes(frame), options=ReadOptions(controls=controls, **options))
    assert len(loads) == 1
    assert len(members) == (8 if frame is LONG else 3)
    for member in members:
        alone = read(as_bytes(frame), options=member.options)
        assert member.series.controls
        assert not member.series.spare
        np.testing.assert_equal(member.series.controls, alone.controls)
        np.testing.assert_equal(member.series.drivers, alone.drivers)


def test_the_page_is_told_what_may_be_picked():
    one(LONG, journal := Journal(), **IN_NORTH, drivers=("sky",))
    assert journal.choices["driver"].among == ("cost", "heat", "offer", "sky")
    assert journal.choices["driver"].chosen == ("sky",)
    assert set(journal.choices["control"].among) == {*STORES[1:], "cost", "heat"}


def test_holidays(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "de")
    codes = [countries.code_of(text) for text in ("uk", "USA", "germany", "us-ca")]
    assert codes == ["GB", "US", "DE", "US-CA"]
    assert countries.name_of("DE-BY") == "Germany (BY)"
    for country in ("UK", "Germany", "France"):
        assert one(NORTH, holidays=country).for_cpcore()["holidays"].get(date(2024, 4, 1)) == "Easter Monday"
    assert one(NORTH, holidays="None").for_cpcore()["holidays"] is False
    assert set(one(NORTH).for_cpcore()) == {"x", "times", "out_of"}
    assert "known only from" in one("date,n\n1990-12-31,4\n1991-01-01,7", holidays="DE").warnings[0]
    with pytest.raises(ReadError, match="known only from"):
        one("date,n\n1980-12-31,4\n1981-01-01,7", holidays="DE")


@pytest.mark.parametrize("form", ["csv", "json", "parquet"])
@pytest.mark.parametrize("options", [{}, {"per": "hour"}, {"gaps": "zero"}])
def test_offsets_give_the_local_clock(form, options):
    times = pd.date_range("2024-10-26", periods=60, freq="h", tz="Europe/Berlin")
    frame = pd.DataFrame({"time": times, "calls": np.arange(60) % 7 + 20.5}).drop(40)[::-1]
    written = frame.assign(time=frame["time"].map(pd.Timestamp.isoformat))
    data = {
        "csv": written,
        "json": written.to_json(orient="records"),
        "parquet": frame.to_parquet(index=False),
    }
    series = one(data[form], **options)
    expected = times if "gaps" in options else times.delete(40)
    assert_array_equal(series.times, expected.tz_convert(None))
    clocks = series.for_cpcore()["times"]
    assert_array_equal(clocks.local, expected.tz_localize(None))
    assert_array_equal(clocks.universal, expected.tz_convert(None))


def test_commits_name_the_rows(capsys):
    main(["changes", str(HERE / "two_machines.csv"), "--column", "ms", "--driver", "runner"])
    assert "from commit a55f09fa" in capsys.readouterr().out
    with pytest.raises(Question, match="--driver runner") as asked:
        one((HERE / "two_machines.csv").read_bytes())
    assert asked.value.driver == "runner"


@pytest.mark.parametrize("options", [{}, {"time": "commit"}])
def test_a_hash_is_no_number(options):
    hashes = ["20240101", "1234e567", "a55f09fa", "12345678", "00123456"]
    series = one(pd.DataFrame({"commit": hashes, "took": [5.5, 3, 8, 4, 6]}), **options)
    assert (series.labels(), series.values.tolist(), series.time_name) == (hashes, [5.5, 3, 8, 4, 6], "")
    assert phrases.dates(series, 1, 2) == "commit 1234e567 to a55f09fa"
    assert [row_at(series, typed, "It") for typed in ("12345678", "A55F", "commit 1234e567", "5")] == [
        3,
        2,
        1,
        4,
    ]
    with pytest.raises(ValueError, match="swap"):
        rows_between(series, "12345678", "a55f09fa", ("From", "To"))
    with pytest.raises(ValueError, match="names no row"):
        row_at(series, "ffff", "It")


def test_names_stay_text():
    names = ["=1+x", "<b>x</b>", "[a](http://b.c)", 'say "a, b"', "*one* www.b.c", "my_run"]
    series = one(pd.DataFrame({"case": names, "took": [5.5, 3, 8, 4, 6, 2]}))
    shown = [phrases.when(series, row) for row in range(len(names))]
    assert not set("<>[]*") & set("".join(shown))
    assert [row_at(series, text, "It") for text in shown] == list(range(len(names)))
    panel = series_panel(series, [data_line(series.times, series.values)])
    assert specification(panel)["data"][0]["hovertext"][:2] == ["=1+x", "&lt;b&gt;x&lt;/b&gt;"]
    write_csv(series, stream := io.StringIO())
    for text in (stream.getvalue(), observations_csv(series, {})):
        assert pd.read_csv(io.StringIO(text))["time"].tolist() == ["'=1+x", *names[1:]]


def test_controls_are_matched_by_name():
    rows = [(f"c{n}ffee0", "a", n) for n in (1, 2, 3)] + [(f"c{n}ffee0", "b", 10 * n) for n in (3, 1)]
    frame = pd.DataFrame(rows, columns=["commit", "machine", "took"])
    series = one(frame, where=(("machine", "a"),), controls=("b",))
    assert_array_equal(series.controls["b"], [10, np.nan, 30])


@pytest.mark.parametrize("per", [None, "day"])
def test_a_rates_controls_are_rates_of_their_own_trials(per, rng):
    times = pd.date_range("2024-01-01", periods=40, freq="6h")
    frame = pd.MultiIndex.from_product([times, STORES], names=["time", "store"]).to_frame(index=False)
    frame["visits"] = rng.integers(100, 900, len(frame))
    frame["orders"] = rng.binomial(frame["visits"], 0.1)
    where = (("store", "North"),)
    series = one(frame, column="orders", out_of="visits", where=where, controls=("South",), per=per)
    south = frame[frame["store"] == "South"].set_index("time")[["orders", "visits"]]
    south = south.resample("D").sum() if per else south
    assert_allclose(series.controls["South"], south["orders"] / south["visits"])
