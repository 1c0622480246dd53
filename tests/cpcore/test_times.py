"""Which rows a time picks, whatever its zone, spelling or unit."""

from datetime import datetime
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from cpcore.clock import make_timeline, steps
from cpcore.effects.window import rows_affected

DAYS = pd.date_range("2024-03-01", periods=40)
# The clocks go back in this stretch: rows 4 and 5 read 02:00 and 02:30, and so do rows 6 and 7.
AUTUMN = pd.date_range("2024-10-27", periods=12, freq="30min", tz="Europe/Berlin")
CENTURIES = pd.date_range("1700", periods=320, freq="YS", unit="ns")
ZONED = {
    "pandas": AUTUMN,
    "newest first": AUTUMN[::-1],
    "python": list(AUTUMN.to_pydatetime()),
    "offsets": [datetime.fromisoformat(time.isoformat()) for time in AUTUMN],
    "arrow": pa.array(AUTUMN),
    "polars": SimpleNamespace(
        dtype=SimpleNamespace(time_zone="Europe/Berlin"), to_list=lambda: list(AUTUMN.to_pydatetime())
    ),
}


@pytest.mark.parametrize("kind", ZONED)
def test_zoned_times_keep_the_two_passes_of_an_hour_apart(kind):
    def rows(start, end):
        return rows_affected(None, ZONED[kind], len(AUTUMN), start, end)

    assert rows(AUTUMN[5], AUTUMN[6]) == (5, 7)
    assert rows("2024-10-27T02:30+02:00", "2024-10-27 02:00+0100") == (5, 7)
    assert rows("2024-10-27T00:30Z", "2024-10-27T06+05:30") == (5, 7)
    assert rows("2024-10-27 01:00", "2024-10-27 03:00") == (2, 9)
    assert rows("2024-10-27 02", "2024-10-27 02") == (4, 8)
    with pytest.raises(ValueError, match="comes twice"):
        rows("2024-10-27 02:30", None)


@pytest.mark.parametrize(
    ("times", "start", "end", "rows"),
    [
        (DAYS, "20240310", "20240317", (9, 17)),
        (DAYS, "20240310T0001", "20240317T12", (10, 17)),
        (DAYS.to_numpy("datetime64[D]"), "2024-03-10 12:00", "2024-03-17 12:00", (10, 17)),
        (CENTURIES, "1600", "2500-01-01", (0, 320)),
        (CENTURIES, datetime(2000, 1, 1), datetime(9999, 1, 1), (300, 320)),
        (np.arange(9).astype("datetime64[ns]"), pd.Timestamp(3), pd.Timestamp(5), (3, 6)),
        (DAYS - DAYS[0], pd.Timedelta(days=9), np.timedelta64(16, "D"), (9, 17)),
    ],
)
def test_any_spelling_or_unit_picks_the_same_rows(times, start, end, rows):
    assert rows_affected(None, times, len(times), start, end) == rows


def test_times_with_no_zone_are_on_the_clock_of_a_start_that_has_one():
    zoned, plain = (
        rows_affected(None, DAYS, len(DAYS), f"2024-03-10T00:00{z}", None) for z in ("-05:00", "")
    )
    assert zoned == plain


@pytest.mark.parametrize(
    ("start", "end", "message"),
    [
        ("2024-03-10", "202403", "end must be a time"),
        ("2024-03-10", "2024-03-05", "comes before start"),
    ],
)
def test_a_doubtful_time_is_refused(start, end, message):
    with pytest.raises(ValueError, match=message):
        rows_affected(None, DAYS, len(DAYS), start, end)


@pytest.mark.parametrize("frequency", ["YS", "MS", "7D"])
@pytest.mark.parametrize("zone", [None, "UTC"])
def test_centuries_of_nanoseconds_do_not_overflow(frequency, zone):
    times = pd.date_range("1700", "2020", freq=frequency, unit="ns", tz=zone)
    fine, coarse = (make_timeline(None, each, len(times))[0] for each in (times, times.as_unit("s")))
    assert np.array_equal(fine.clock, np.arange(len(times)))
    assert (fine.year, list(fine.cycles)) == (coarse.year, list(coarse.cycles))
    assert all(np.allclose(fine.cycles[period], coarse.cycles[period]) for period in fine.cycles)


def test_small_integers_do_not_overflow():
    assert np.array_equal(steps(np.arange(-100, 100, dtype=np.int8), 200), np.arange(200))
