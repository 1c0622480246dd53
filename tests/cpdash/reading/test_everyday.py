"""Made-up files in the shapes that devices and web services export."""

from pathlib import Path

import pytest

from cpdash.reading import read, read_all

RIGHT = {
    "sensor_with_codes.csv": ("Historic Glucose mg/dL", "2024-03-13T08:00", 132),
    "benchmark_history.json": ("value", "2024-03-01T09:00", 501),
    "nth_day.csv": ("Users", "2024-03-03", 251),
    "hour_ranges.csv": ("Clicks", "2024-03-13T00:00", 54),
}


@pytest.mark.parametrize("name", RIGHT)
def test_the_first_value_and_its_time(name):
    data = (Path(__file__).with_name("everyday") / name).read_bytes()
    for series in (read(data, name), read_all(data, name)[0].series):
        assert (series.value_name, series.labels()[0], series.values[0]) == RIGHT[name]
