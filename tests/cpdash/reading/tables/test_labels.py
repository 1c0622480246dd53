"""Labels that look the same are one series."""

import pytest

from cpdash.reading import ReadOptions, read, read_all
from tests.cpdash.reading.builders import pairs, reading

SPELLINGS = ["Café\u00a0Nord", "Café  Nord", "Café\u202fNord", "Ca\u200bfé Nord", "Cafe\u0301 Nord"]


def stores(spelling):
    rows = ((2001, "Café Nord", 5), (2002, spelling, 3), (2003, "Café Nord", 4))
    return "year,store,sales\n" + "".join(f"{y},{name},{v}\n{y},Sud,{v + 70}\n" for y, name, v in rows)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_one_store_is_one_series(spelling):
    data = stores(spelling).encode()
    north, south = read_all(data)
    assert (north.name, north.series.values.tolist(), south.name) == ("Café Nord", [5, 3, 4], "Sud")
    assert "written in 2 ways" in north.series.notes[0]
    assert read(data, "", north.options).notes == north.series.notes
    for options in (ReadOptions(where=(("store", spelling),)), ReadOptions(row=spelling)):
        assert read(data, "", options).values.tolist() == [5, 3, 4]


def test_labels_that_look_different_stay_apart():
    assert pairs(stores("CaféNord"), where=(("store", "Café Nord"),)) == "2001=5 2003=4"
    assert "ways" not in reading(stores(SPELLINGS[0]), where=(("store", "Sud"),)).notes[0]
