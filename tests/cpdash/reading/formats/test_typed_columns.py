"""What Parquet, Stata and pandas' JSON say about their own columns."""

import io

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from cpdash.reading import ReadError, limits, read
from tests.cpdash.reading.builders import pairs, reading


def frame(index):
    return pd.DataFrame({"a": [5.0, 3.0, 8.0], "b": [2.5, 1.5, 4.5], "c": [9, 1, 4]}, index=index)


def stata(table, **options):
    table.to_stata(stream := io.BytesIO(), **options)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("index", "labels"),
    [
        (pd.period_range("2019", periods=3, freq="Y"), "2019 2020 2021"),
        (pd.period_range("2019Q4", periods=3, freq="Q"), "2019-Q4 2020-Q1 2020-Q2"),
        (pd.period_range("2019-12", periods=3, freq="M", name="m"), "2019-12 2020-01 2020-02"),
        (pd.period_range("2020-01-06", periods=3, freq="W"), "2020-01-06 2020-01-13 2020-01-20"),
        (
            pd.period_range("2020-01-01", periods=3, freq="12h"),
            "2020-01-01T00:00 2020-01-01T12:00 2020-01-02T00:00",
        ),
        (pd.RangeIndex(1990, 2005, 5), "1990 1995 2000"),
        (pd.Index([1990, 1991, 1995]), "1990 1991 1995"),
        (pd.RangeIndex(3, name="step"), "0 1 2"),
        (pd.RangeIndex(3), "1 2 3"),
        (pd.to_timedelta([0, 1, 2], unit="s"), "0 1 2"),
    ],
)
def test_a_parquet_index_is_the_time(index, labels):
    series = read(frame(index).to_parquet())
    assert (series.labels(), series.values.tolist()) == (labels.split(), [5, 3, 8])


def test_an_unknown_time_zone_is_named_and_the_times_are_kept():
    times = pa.array([0, 3_600], pa.timestamp("s", "Nowhere/Town"))
    pq.write_table(pa.table({"t": times, "v": [5, 3]}), stream := io.BytesIO())
    assert pairs(stream.getvalue()) == "1970-01-01T00:00=5 1970-01-01T01:00=3"
    assert "Nowhere/Town" in read(stream.getvalue()).warnings[0]


@pytest.mark.filterwarnings("ignore:.*epoch")
@pytest.mark.parametrize("start", ["1969-12-31", "1975-01-01", "2020-01-01"])
@pytest.mark.parametrize("orient", ["columns", "index", "split", "records"])
def test_pandas_json_has_times_in_milliseconds(start, orient):
    table = frame(days := pd.date_range(start, periods=3, name="date"))
    series = reading((table.reset_index() if orient == "records" else table).to_json(orient=orient))
    assert (series.labels(), series.values.tolist()) == (list(days.astype(str)), [5, 3, 8])


@pytest.mark.parametrize(
    ("opening", "item", "joint", "closing"),
    [("[", "[1,2]", ",", "]"), ("", '{"v":1}', "\n", "")],
)
def test_json_that_is_too_long_is_refused_before_it_is_parsed(monkeypatch, opening, item, joint, closing):
    monkeypatch.setattr(limits, "MAX_ROWS", 50)
    assert len(reading(opening + joint.join([item] * 49) + closing)) == 49
    with pytest.raises(ReadError, match="limit of 50 records"):
        reading(opening + joint.join([item] * 60) + "and then damage")


@pytest.mark.parametrize("version", [114, 118])
@pytest.mark.parametrize(
    ("kind", "first"), [("td", "2020-01-01"), ("tm", "2020-01"), ("tq", "2020-Q1"), ("ty", "2020")]
)
def test_stata_dates_keep_their_period(kind, first, version):
    table = frame(pd.date_range("2020", periods=3, freq="YS", name="t"))
    series = read(stata(table.astype("float32") / 10, convert_dates={"t": kind}, version=version))
    assert (series.label(0), series.values.tolist()) == (first, [0.5, 0.3, 0.8])


@pytest.mark.parametrize(
    ("form", "counts", "labels"),
    [
        # 1 January 2017 is 20,820 days on, and follows the 27th leap second.
        (
            "%tC",
            [20_820 * 86_400e3 + 25e3, 20_820 * 86_400e3 + 27e3],
            "2016-12-31T23:59:59 2017-01-01T00:00:00",
        ),
        ("%-tc", [0, 1e3], "1960-01-01T00:00:00 1960-01-01T00:00:01"),
        ("%-tdD_m_Y", [-1, 366], "1959-12-31 1961-01-01"),
        ("%d", [0, 31], "1960-01-01 1960-02-01"),
        ("%tw", [51, 52], "1960-12-23 1961-01-01"),
        ("%th", [1, 2], "1960-07 1961-01"),
    ],
)
def test_every_stata_time_format_is_dated(form, counts, labels):
    table = pd.DataFrame({"t": [*counts, float("nan")], "v": [5, 3, 8]})
    data = stata(table, write_index=False).replace(b"%10.0g".ljust(12, b"\0"), form.encode().ljust(12, b"\0"))
    assert read(data).labels() == labels.split()


@pytest.mark.parametrize("encoding", ["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY", "PLAIN"])
def test_parquet_text_in_any_encoding(encoding):
    table = pa.table({"year": ["2001", "2002"], "v": ["５", "3"]})
    pq.write_table(table, stream := io.BytesIO(), use_dictionary=False, column_encoding=encoding)
    assert pairs(stream.getvalue()) == "2001=5 2002=3"


def test_parquet_columns_of_bytes_are_left_out():
    ids = pa.array([bytes([200] * 16)] * 2, pa.uuid())
    pq.write_table(
        pa.table({"id": ids, "raw": [b"\xff"] * 2, "year": [2001, 2002], "v": [5, 3]}), stream := io.BytesIO()
    )
    assert pairs(stream.getvalue()) == "2001=5 2002=3"
    with pytest.raises(ReadError, match="is cut short or damaged"):
        read(stream.getvalue()[:-9])


@pytest.mark.parametrize("heading", ["PAR1", "PARENT", "GIF8"])
def test_text_that_starts_like_a_binary_format_is_text(heading):
    assert pairs(f"{heading},year\n5,2001\n3,2002\n") == "2001=5 2002=3"


def test_a_sound_file_of_an_unknown_version_is_not_called_damaged():
    with pytest.raises(ReadError, match="can't be read here"):
        read(stata(frame(range(3)), version=118).replace(b"<release>118", b"<release>121"))


def test_stata_labels_tell_series_apart():
    table = pd.DataFrame({"sex": pd.Categorical(list("FFFMMM")), "year": [2001, 2002, 2003] * 2})
    data = stata(table.assign(v=[1, None, 2, 7, 9, 8]))
    assert pairs(data, where=(("sex", "F"),)) == "2001=1 2003=2"
    with pytest.raises(ReadError, match="cut short"):
        read(data[: len(data) // 2])
