"""JSON that holds several series, as monitoring tools and chart libraries give them."""

import json

import pytest

from cpdash.reading import Question, read, read_all
from tests.cpdash.reading.builders import pairs

TIMES = [1704100000, 1704100060, 1704100120]
VALUES = {"api": [5, 3, 4], "web": [70, 90, 80]}


def rows(values, times=TIMES):
    return [[time, str(value)] for time, value in zip(times, values, strict=True)]


def records(values):
    return [{"date": f"2024-01-0{day}", "v": value} for day, value in enumerate(values, 1)]


SHAPES = {
    "Prometheus": {
        "data": {"result": [{"metric": {"job": k}, "values": rows(v)} for k, v in VALUES.items()]}
    },
    "at other times": [
        {"name": k, "values": rows(v, [t + 180 * len(str(v[0])) for t in TIMES])} for k, v in VALUES.items()
    ],
    "Graphite": [{"target": k, "datapoints": list(zip(v, TIMES, strict=True))} for k, v in VALUES.items()],
    "InfluxDB": {
        "results": [
            {
                "series": [
                    {"tags": {"host": k}, "columns": ["time", "v"], "values": rows(v)}
                    for k, v in VALUES.items()
                ]
            }
        ]
    },
    "no times": {"series": [{"name": k, "data": v} for k, v in VALUES.items()]},
    "rows by name": {k: rows(v) for k, v in VALUES.items()},
    "records by name": {k: {"unit": "ms", "points": records(v)} for k, v in VALUES.items()},
    "Grafana": {"frames": [{"name": k, "data": {"values": [TIMES, v]}} for k, v in VALUES.items()]},
    "VictoriaMetrics": [{"metric": {"job": k}, "values": v, "timestamps": TIMES} for k, v in VALUES.items()],
    "columns of their own": {
        k: [{f"{k} date": f"2024-01-0{day}", k: value} for day, value in enumerate(v, 1)]
        for k, v in VALUES.items()
    },
    "columns by name": {k: {"time": TIMES, "v": v} for k, v in VALUES.items()},
}


@pytest.mark.parametrize("shape", SHAPES)
def test_they_are_asked_about_and_all_are_scanned(shape):
    data = json.dumps(SHAPES[shape]).encode()
    with pytest.raises(Question) as question:
        read(data)
    assert list(question.value.answers.values()) == list(VALUES)
    members = read_all(data)
    assert {member.name: member.series.values.tolist() for member in members} == VALUES
    assert read(data, "", members[1].options).values.tolist() == VALUES["web"]


def test_more_series_than_points_and_labels_that_are_numbers():
    result = [
        {"metric": {"code": str(200 + n % 2), "pod": f"p{n // 2}"}, "values": rows([n, 0, 1])}
        for n in range(120)
    ]
    members = read_all(json.dumps({"result": result}).encode())
    assert (len(members), members[-1].name, members[-1].series.values[0]) == (120, "201 / p59", 119)


def test_series_of_one_point_hide_no_other():
    result = [{"metric": {"job": job}, "values": rows([1], TIMES[:1])} for job in "abcd"]
    result.append({"metric": {"job": "web"}, "values": rows(VALUES["web"])})
    *short, web = read_all(json.dumps({"result": result}).encode())
    assert [(member.name, member.series) for member in short] == [(job, None) for job in "abcd"]
    assert (web.name, web.series.values.tolist()) == ("web", VALUES["web"])


def test_a_series_at_another_depth_is_pointed_out():
    series = read(json.dumps({"now": records([5, 3, 4, 6]), "old": {"days": records([1, 2, 1])}}).encode())
    assert (len(series), "“old.days” was not read" in series.warnings[0]) == (4, True)


def test_lists_of_other_things_are_not_series():
    extras = {"events": [{"date": "2024-01-02", "text": "launch", "by": "Jo"}], "units": [["v", "ms"]]}
    data = [record | {"tags": ["2024-01-01", "x"]} for record in records([5, 3, 4])]
    assert pairs(json.dumps({"data": data} | extras)) == "2024-01-01=5 2024-01-02=3 2024-01-03=4"


def test_a_list_of_one_number_is_that_number():
    assert pairs(json.dumps(records([[5], [3]]))) == "2024-01-01=5 2024-01-02=3"
