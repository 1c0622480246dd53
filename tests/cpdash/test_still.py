"""Charts as SVG without a script."""

from xml.etree import ElementTree

import numpy as np
import pytest

from cpdash.charts.palette import DATA, THRESHOLD
from cpdash.charts.panel import Panel, labels, line, rings
from cpdash.charts.still import MOST_TICKS, still, ticks


def test_marks_lie_where_the_axes_say_and_words_stay_words():
    traces = [
        line("<b>Data", [0, 2, 5, 10], [0, 10, np.nan, 40], DATA),
        rings("Outlier", 5, 30, THRESHOLD),
        labels("Labels", 5, 20, ["<script>\n& more"]),
    ]
    chart = ElementTree.fromstring(
        still(Panel("", "<x", "<y", traces, x_range=(0, 10), y_range=(0, 40)), 200)
    )
    plot = chart.find("svg")
    assert plot.find(".//path").get("d") == "M0.00,100.00L20.00,75.00M100.00,0.00"
    texts = {text.text.strip(): text for text in plot.iter("text")}
    ring = plot.find(".//circle")
    assert (ring.get("cx"), ring.get("cy")) == ("50.00%", texts["30"].get("y"))
    assert {"<script>", "& more", "<x", "<y"} <= texts.keys()
    assert ["".join(entry.itertext()).strip() for entry in chart.findall("span")] == ["<b>Data", "Outlier"]


@pytest.mark.parametrize(("low", "high"), [(-2, 203), (431.7, 470.2), (-0.03, 0.011), (0, 7)])
def test_an_axis_has_a_few_ticks_within_its_ends(low, high):
    found = ticks(low, high)
    assert 2 <= len(found) <= MOST_TICKS + 1
    assert low <= found[0] < found[-1] <= high
