import json
from datetime import date, datetime

import pandas as pd
import pytest

from cpdash.reading import Question, ReadError, ReadOptions, read
from tests.cpdash.reading.builders import workbook

FRAME = pd.DataFrame({"day": pd.date_range("2020-01-01", periods=3), "flow": [1.125, 2.25, 963.0]})
DAYS = ["2020-01-01", "2020-01-02", "2020-01-03"]


@pytest.mark.parametrize(
    "text",
    [
        "1\n2\n4", "1,2,4", "1, 2, 4,", "1 2 4", "1;2;4", "1\t2\t4\n",
        "c(1, 2, 4)", "x <- c(1L,2L,\n 4L)", "[1, 2, 4]",
        "[1,2,4]", "np.array([1., 2., 4.])", "[1. 2. 4.]", "(1, 2, 4)", "{1, 2, 4}",
        "[1] 1 2\n[3] 4", "1, 2,\n4",
        "1,\n2,\n4", "[\n  1,\n  2,\n  4\n]", "flow: 1, 2, 4", "flow,1,2,4", "flow\n1\n2\n4\n", '"1","2","4"',
        "1,0 2,0 4,0", "1,0; 2,0; 4,0", "  1\r\n  2\r\n  4\r\n\r\n", "1 2, 4", "[[1], [2], [4]]",
    ],
)  # fmt: skip
def test_bare_numbers(text):
    series = read(text.encode())
    assert (series.values.tolist(), series.labels(), series.time_name) == ([1, 2, 4], ["1", "2", "3"], "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,2", [1, 2]),
        ("c(1, 2)", [1, 2]),
        ("100,120,130", [100, 120, 130]),
        ("2001, 2002, 2003", [2001, 2002, 2003]),
        ("-1 -2 -3", [-1, -2, -3]),
        ("1\n2\n3\n4\n5\n6\n7", [1, 2, 3, 4, 5, 6, 7]),
        ("5\n5\n5", [5, 5, 5]),
        ("(5)\n3\n(2)", [-5, 3, -2]),
        ("c(1, NA, 3)", [1, 3]),
        ("1.125\n963\n2.5", [1.125, 963, 2.5]),
        ("1,120\n963\n1,210", [1120, 963, 1210]),
        ("5 3 8 1 9\n2 7 4 6 1\n3 2", [5, 3, 8, 1, 9, 2, 7, 4, 6, 1, 3, 2]),
        ("v\n1\n2\noops\n3\n4\n5", [1, 2, 3, 4, 5]),
        ("#N/A\n1\n#N/A\n2", [1, 2]),
    ],
)
def test_more_bare_numbers(text, expected):
    assert read(text.encode()).values.tolist() == expected


@pytest.mark.parametrize("text", ["1,120, 963, 1,210", "1,5\n3,2\n8,7"])
def test_one_number_or_two_is_asked(text):
    with pytest.raises(Question) as question:
        read(text.encode())
    readings = {
        tuple(read(text.encode(), "", ReadOptions(separator=s)).values) for s in question.value.answers
    }
    assert len(readings) == 2


@pytest.mark.parametrize("blank", ["{},", "", ","])
def test_blank_rows_keep_their_places(blank):
    rows = [
        blank.format(1900 + i) if i in (5, 10, 15) else f"{1900 + i},{(-1) ** i + 3 * (i > 40)}"
        for i in range(1, 101)
    ]
    series = read("\n".join(["year,B", *rows]).encode())
    assert (len(series), series.skipped, series.label(36), series.label(37)) == (97, 3, "1940", "1941")
    (note,) = series.notes
    assert "Skipped 3 rows" in note and "lines 6, 11, 16" in note


def test_blank_lines_keep_their_row_numbers():
    assert read(b"v\n5\n\n7\n8\n").labels() == ["1", "3", "4"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(
            (encoding, "Débit €")
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
        ),
        ("cp1251", "Среднегодовой расход воды"),
        ("cp932", "年間の平均流量について"),
    ],
)
def test_encodings(encoding, name, line_end):
    series = read(line_end.join([f"year;{name}", "2001;1,5", "2002;2"]).encode(encoding))
    assert (series.value_name, series.time_name, series.values.tolist()) == (name, "year", [1.5, 2])


@pytest.mark.parametrize(
    "data",
    [
        *(
            FRAME.to_json(orient=o, date_format="iso").encode()
            for o in ("records", "columns", "split", "values", "table", "index")
        ),
        FRAME.to_json(orient="records", lines=True, date_format="iso").encode(),
        json.dumps(dict(zip(DAYS, FRAME.flow, strict=True))).encode(),
        json.dumps({"units": {"flow": "m3"}, "daily": {"time": DAYS, "flow": list(FRAME.flow)}}).encode(),
        json.dumps(
            [
                {"page": 1},
                [{"on": {"date": d}, "value": str(v)} for d, v in zip(DAYS, FRAME.flow, strict=True)],
            ]
        ).encode(),
        FRAME.to_parquet(),
        FRAME.set_index("day").tz_localize("Europe/Paris").to_parquet(),
        FRAME.assign(site="a").astype({"site": "category", "flow": "float32"}).to_parquet(),
        workbook(
            Data=[[], [None, "Flows"], [], [None, "day", "flow"], *([None, *row] for row in FRAME.to_numpy())]
        ),
        workbook(
            Data=[["day,flow"], *([f"{day},{flow}"] for day, flow in zip(DAYS, FRAME.flow, strict=True))]
        ),
        workbook(Data=[["site", *FRAME.day], ["A", *FRAME.flow]]),
        workbook(
            Data=[
                ["day", "flow"],
                [date(2020, 1, 1), 1.125],
                ["2020-01-02", "2,25"],
                [datetime(2020, 1, 3), 963],
            ]
        ),
    ],
)
def test_the_same_series_in_every_format(data):
    series = read(data)
    assert (series.labels(), series.values.tolist()) == (DAYS, list(FRAME.flow))


@pytest.mark.parametrize(
    "data",
    [workbook(S=[[1], [2]]), FRAME.to_parquet(), FRAME.to_json(date_format="iso").encode()],
    ids=["xlsx", "Parquet", "JSON"],
)
def test_a_truncated_file_is_refused(data):
    with pytest.raises(ReadError, match="cut short"):
        read(data[: len(data) // 2])
