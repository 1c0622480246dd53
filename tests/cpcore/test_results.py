"""Results as a notebook shows them: in the caller's own times, as text and as tables."""

import pickle
from dataclasses import asdict, replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import cpcore
from cpcore.summaries import amount

N, STEP_AT, BEND_AT = 40, 24, 20
ROWS = np.arange(N)
DAYS = pd.date_range("2024-03-15", periods=N)
NOISE = np.random.default_rng(2).normal(0, 0.1, N)
STEP, BEND = NOISE + 5 * (ROWS >= STEP_AT), NOISE + np.maximum(ROWS - BEND_AT, 0)
QUICK = {"season": False, "holidays": False, "memory": False}


def lone_change(x, times=None):
    (change,) = cpcore.find_changes(x, times, **QUICK).changes
    return change


@cache
def account():
    return cpcore.find_changes(pd.Series(STEP, DAYS, name="sales"), **QUICK)


@pytest.mark.parametrize(
    "times",
    [
        DAYS.tz_localize("Europe/Berlin"),
        pd.period_range("2001Q1", periods=N, freq="Q"),
        list(DAYS.date),
        DAYS.as_unit("ns").to_numpy(),
        [0.5 * row for row in range(N)],
    ],
    ids=["zoned", "periods", "dates", "numpy", "numbers"],
)
def test_a_change_has_the_callers_own_time(times):
    time = lone_change(STEP, times).time
    assert (time, type(time)) == (times[STEP_AT], type(times[STEP_AT]))


def test_a_column_of_times_is_read_by_position_and_an_index_of_labels_names_the_change():
    assert lone_change(STEP, pd.Series(DAYS, ROWS[::-1])).time == DAYS[STEP_AT]
    assert lone_change(pd.Series(STEP, [f"v{row}" for row in ROWS])).time == f"v{STEP_AT}"
    assert lone_change(list(STEP)).time == STEP_AT


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("values", "gap", "row"),
    [(STEP, slice(STEP_AT - 2, STEP_AT + 2), STEP_AT + 2), (BEND, slice(BEND_AT + 1, BEND_AT + 3), BEND_AT)],
    ids=["step", "bend"],
)
def test_the_time_is_right_beside_a_gap_in_either_order(values, gap, row, order):
    x = pd.Series(values, DAYS)
    x.iloc[gap] = np.nan
    found = cpcore.find_changes(x[::order], **QUICK)
    table = found.table()
    assert table["time"] == [DAYS[row]]
    assert table["time_low"] <= table["time"] <= table["time_high"]
    assert np.array_equal(found.residuals, x[::order] - found.fitted, equal_nan=True)
    assert f"from 2024-03-15 to 2024-04-23 ({x.isna().sum()} missing)" in found.summary()


def test_a_bends_interval_is_per_step_even_if_every_other_value_is_missing():
    change = lone_change(np.where(ROWS % 2, np.nan, BEND))
    low, high = change.size_interval()
    assert 0.9 < low < change.size < high < 1.1


def test_a_change_shows_its_time_and_its_evidence_and_nothing_private():
    (change,) = account().changes
    assert f"time={DAYS[STEP_AT]!r}, pvalue={change.pvalue}, tentative=False)" in repr(change)
    frame = pd.DataFrame(account().changes)
    assert list(frame) == list(asdict(change))
    assert [name for name in frame if name.startswith("_")] == []
    assert frame.to_dict("list").items() <= account().table().items()


def test_marks_show_in_the_change_the_table_the_summary_and_the_residuals():
    marks = [
        cpcore.Mark("change", DAYS[STEP_AT], label="New prices"),
        cpcore.Mark("ignore", DAYS[3], DAYS[4]),
    ]
    found = cpcore.find_changes(pd.Series(STEP, DAYS)[::-1], marks=marks, **QUICK)
    assert repr(found.changes[0]).endswith("tentative=False, marked=True, label='New prices')")
    assert (found.table()["time"], found.table()["label"]) == ([DAYS[STEP_AT]], ["New prices"])
    assert "(2 ignored)" in found.summary()
    assert found.summary().endswith("marked, firm  New prices")
    assert np.flatnonzero(np.isnan(found.residuals[::-1])).tolist() == [3, 4]


def test_a_change_can_still_be_built_replaced_and_pickled():
    (change,) = account().changes
    built = cpcore.Change(*list(asdict(change).values())[:7], change._evidence, None)
    for other in (built, replace(change, before=0.0), pickle.loads(pickle.dumps(account())).changes[0]):
        assert (other.pvalue, other.location_interval()) == (change.pvalue, change.location_interval())
    assert replace(change, before=0.0).time == change.time


def test_a_summary_prints_as_it_is_shown():
    summary = account().summary()
    assert repr(summary) == str(summary)
    assert summary.startswith("Account of sales\nData      40 values from 2024-03-15 to 2024-04-23\n")
    assert summary.split("\n")[-1].split()[:2] == ["2024-04-08", "level"]


def test_an_account_of_no_change_has_an_empty_table_and_keeps_its_own_copy():
    x = NOISE.copy()
    found = cpcore.find_changes(x, **QUICK)
    x[:] = 0
    assert found.residuals == pytest.approx(NOISE - found.fitted)
    assert found.table() == {name: [] for name in account().table()}
    assert found.summary().endswith("No change is reported.")


def test_an_effects_table_and_residuals_are_in_the_callers_order():
    x = pd.Series(np.round(100 + 10 * STEP), DAYS)[::-1]
    found = cpcore.effect(x, start=DAYS[STEP_AT], end=DAYS[-3], out_of=1_000, **QUICK)
    frame = pd.DataFrame(found.table()).set_index("time")
    assert frame["observed"].to_dict() == (x[DAYS[-3] : DAYS[STEP_AT]] / 1_000).to_dict()
    assert frame["residual"].mean() == found.residuals.mean() == pytest.approx(found.size)
    assert "Window    14 rates from 2024-04-08 to 2024-04-21" in found.summary()


@pytest.mark.parametrize(
    ("value", "difference", "text"),
    [(1234.567, None, "1,235"), (1e9 + 0.123, 0.5, "1,000,000,000.123"), (3e-12, None, "3e-12"), (0, 0, "0")],
)
def test_an_amount_shows_its_difference(value, difference, text):
    assert amount(value, difference) == text
