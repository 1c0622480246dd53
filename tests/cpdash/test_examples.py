from importlib.resources import files

import pytest

from cpdash.examples import EXAMPLES, load

SPANS = {
    "nile": (100, "1871", "1970"),
    "coal": (112, "1851", "1962"),
    "dow_jones": (161, "1971-07-09", "1974-08-02"),
    "air_miles": (24, "1937", "1960"),
    "lake_huron": (98, "1875", "1972"),
    "uk_driver_deaths": (192, "1969-01", "1984-12"),
    "seat_belts": (192, "1969-01", "1984-12"),
    "sign_ups": (730, "2022-10-22", "2024-10-20"),
    "stores": (104, "2023-01-02", "2024-12-23"),
    "conversion": (200, "2024-01-01", "2024-07-18"),
    "promotions": (400, "2024-01-01", "2025-02-03"),
    "weather": (500, "2024-01-01", "2025-05-14"),
    "pilot": (210, "2024-01-01", "2024-07-28"),
    "calls": (336, "2024-01-01", "2024-12-01"),
}


@pytest.mark.parametrize("key", EXAMPLES)
def test_each_reads_cleanly_and_is_credited(key):
    series, example = load(key), EXAMPLES[key]
    assert (len(series), series.label(0), series.label(-1)) == SPANS[key]
    assert (series.value_name, series.warnings) == (example.value_name, ())
    assert example.file in files("cpdash.examples").joinpath("CREDITS.md").read_text(encoding="utf-8")


def test_a_window_keeps_its_labels():
    window = load("uk_driver_deaths").window(168, 170)
    assert window.labels() == ["1983-01", "1983-02"]
