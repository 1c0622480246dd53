"""What a click or a drag does to the marks."""

import numpy as np
import pytest

from cpdash.marks import Entry
from cpdash.marks.gestures import Gesture, drawn, grip, moved
from cpdash.series import Series

SERIES = Series(np.zeros(100), np.arange(100.0), "flow", "time")
ENTRIES = [
    Entry("", "10", "30", "ignore"),
    Entry("", "20", "", "change"),
    Entry("", "50", "70", "change"),
    Entry("rain", "90", "", "change"),
    Entry("", "soon", "", "change"),
]


def gesture(pressed, released):
    return Gesture(pressed, released, range(pressed - 1, pressed + 2))


@pytest.mark.parametrize(
    ("pressed", "released", "number", "times"),
    [
        (21, 26, 1, ("25", "")),
        (20, 0, 1, ("1", "")),
        (15, 18, 0, ("13", "33")),
        (15, 99, 0, ("79", "99")),
        (30, 40, 0, ("10", "40")),
        (10, 40, 0, ("30", "40")),
        (70, 60, 2, ("50", "60")),
    ],
)
def test_a_drag_moves_the_narrowest_mark_or_its_end(pressed, released, number, times):
    held = grip(SERIES, ENTRIES, gesture(pressed, released))
    there = moved(SERIES, ENTRIES[number].kind, held, gesture(pressed, released))
    assert (held.number, (there.start, there.end)) == (number, times)


@pytest.mark.parametrize("row", [5, 60, 90])
def test_nothing_is_held_beside_a_mark_inside_a_change_or_of_another_series(row):
    assert grip(SERIES, ENTRIES, gesture(row, row)) is None


def test_a_new_mark_is_where_it_can_be_used():
    assert drawn(SERIES, "ignore", gesture(8, 0), "flow") == Entry("flow", "0", "8", "ignore")
    assert drawn(SERIES, "change", gesture(0, 0), "") == Entry("", "1", "", "change")
