"""Real files, which can't ship with the project, against their known readings."""

import json
from pathlib import Path

import pytest

from cpdash.reading import ReadOptions, read

WILD = Path(__file__).resolve().parents[4] / "shared" / "data" / "wild"
if not WILD.is_dir():
    pytest.skip("the real files aren't beside this checkout", allow_module_level=True)
EXPECTED = json.loads((WILD / "expected.json").read_text(encoding="utf-8"))["files"]


def check(name, expected, **options):
    series = read((WILD / name).read_bytes(), name, ReadOptions(**options))
    assert (len(series), series.skipped) == (expected["n_valid"], expected["n_missing"])
    for index, end in ((0, "first"), (-1, "last")):
        assert {"time": series.label(index), "value": series.values[index]} == expected[end]
    assert series.values.sum() == pytest.approx(expected["sum"])


@pytest.mark.parametrize("name", EXPECTED)
def test_with_the_series_named(name):
    expected = EXPECTED[name]
    option = "row" if expected["layout"] == "wide" else "column"
    series = expected[f"value_{option}"]
    check(name, expected, **{option: series["name"]})
    check(name, expected, **{option: str(series["position"] + 1)})


@pytest.mark.parametrize("name", [name for name in EXPECTED if EXPECTED[name]["layout"] == "long"])
def test_with_nothing_named(name):
    check(name, EXPECTED[name]["alternatives"][1] if name == "nasa_gistemp.csv" else EXPECTED[name])


@pytest.mark.parametrize(("index", "rule"), list(enumerate(["zero", "half", "limit"])))
def test_censored_alternatives(index, rule):
    check("google_trends_lt1.csv", EXPECTED["google_trends_lt1.csv"]["alternatives"][index], censored=rule)
