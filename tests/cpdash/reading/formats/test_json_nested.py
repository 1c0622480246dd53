"""Dated records that each hold a list of measurements."""

import json

import pytest

from cpdash.reading import Question, read, read_all
from tests.cpdash.reading.builders import pairs, reading

DAYS = ["2024-03-01", "2024-03-02", "2024-03-03"]
VALUES = {"parse": [2001, 2003, 2002], "load": [9e8, 8e8, 7e8], "draw": [5, 3, 4], "save": [7, 9, 8]}


def benches(run, names=VALUES):
    return [{"name": name, "value": VALUES[name][run], "range": f"± {run}", "unit": "ns"} for name in names]


def runs(names=VALUES, **extra):
    return [
        {"commit": {"id": f"c{run}", "timestamp": day}, "date": 1709251200000 + run * 86_400_000}
        | {name: cells[run] for name, cells in extra.items()}
        | {"benches": benches(run, names)}
        for run, day in enumerate(DAYS)
    ]


SHAPES = {
    "a suite": json.dumps({"lastUpdate": 1711789200000, "entries": {"Suite": runs()}}),
    "two suites": json.dumps({"entries": {"a": runs(["parse", "load"]), "b": runs(["draw", "save"])}}),
    "numbered builds": json.dumps(runs(build=[41, 42, 43])),
    "JSON Lines": "\n".join(map(json.dumps, runs())),
    "by date": json.dumps({day: benches(run) for run, day in enumerate(DAYS)}),
    "deeper": json.dumps([{"day": day, "out": {"all": benches(run)}} for run, day in enumerate(DAYS)]),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_name_is_a_series(shape):
    data = SHAPES[shape].encode()
    with pytest.raises(Question, match="several series"):
        read(data)
    found = {m.name.split(" / ")[-1]: m.series for m in read_all(data)}
    assert {name: series.values.tolist() for name, series in found.items()} == VALUES
    assert all(series.labels() == DAYS for series in found.values())


@pytest.mark.parametrize("name", VALUES)
def test_one_name_is_read_whatever_its_values_look_like(name):
    assert reading(json.dumps(runs([name]))).values.tolist() == VALUES[name]


def test_names_come_and_go_in_any_order():
    history = runs(["draw", "save"])
    history[0]["benches"].reverse()
    history[1]["benches"] = []
    assert pairs(json.dumps(history), where=(("name", "draw"),)) == "2024-03-01=5 2024-03-03=4"


def test_records_with_values_of_their_own_keep_them():
    data = json.dumps(runs(["draw"], total=[30, 10, 20]))
    assert reading(data).values.tolist() == [30, 10, 20]
    assert 'Use --column "value"' in reading(data).warnings[0]
    assert reading(data, column="value").values.tolist() == VALUES["draw"]


def test_repeats_without_names_share_their_time():
    history = [{"date": day, "runs": [{"v": run}, None, {"v": run + 5}]} for run, day in enumerate(DAYS)]
    assert pairs(json.dumps(history)).startswith("2024-03-01=0 2024-03-01=5 2024-03-02=1")


def test_a_few_long_lists_with_their_last_update_are_a_series_each():
    points = [{"label": label, "y": y} for label, y in zip("abcd", [5, 3, 4, 9], strict=True)]
    charts = [{"updated": day, "data": points} for day in DAYS[:2]]
    assert [m.series.values.tolist() for m in read_all(json.dumps(charts).encode())] == [[5, 3, 4, 9]] * 2
