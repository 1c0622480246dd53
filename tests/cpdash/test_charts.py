import numpy as np
import plotly.graph_objects as go
import pytest

from cpdash import formatting
from cpdash.answers.one_change.pictures import evidence, overview, residual_panels
from cpdash.answers.one_change.run import analyse
from cpdash.answers.one_change.settings import Settings
from cpdash.charts.draw import specification
from cpdash.charts.panel import Panel, as_csv, labels, line, rings, unlisted
from cpdash.charts.thinning import visible
from cpdash.examples import EXAMPLES, load
from cpdash.series import Series


def test_thinning_keeps_spikes_and_survives_gaps(rng):
    y = rng.standard_normal(10**6 + 7)
    y[:3000], y[123_456], y[-2] = np.nan, 50, -50
    kept = visible(y)
    assert len(kept) <= 4000
    assert {0, 123_456, len(y) - 2, len(y) - 1} <= set(kept.tolist())


def test_a_long_series_reaches_the_browser_thinned_with_its_change(rng):
    n = 200_000
    analysis = analyse(
        Series(rng.standard_normal(n) + 3 * (np.arange(n) >= 77_777), np.arange(n), "x", "t"), Settings()
    )
    traces = {trace["name"]: trace for trace in specification(overview(analysis), evidence(analysis))["data"]}
    assert max(len(trace["y"]) for trace in traces.values()) <= 4000
    assert np.abs(traces["Fit"]["x"] - analysis.lead.tau).min() <= 1
    assert np.nanmax(traces["Robust test"]["y"]) == analysis.lead.statistic


@pytest.mark.parametrize("key", EXAMPLES)
def test_analysis_charts_are_valid_plotly(key):
    analysis = analyse(load(key), Settings(EXAMPLES[key].model))
    assert len(go.Figure(specification(overview(analysis), evidence(analysis))).data) >= 4
    assert all(go.Figure(specification(panel)).data for panel in residual_panels(analysis))


def test_rings_labels_and_unlisted_traces():
    days = np.array(["2020-01-01", "2020-01-02"], dtype="datetime64[D]")
    traces = [
        unlisted(line("Outliers", days, [1, 2], "#000000")),
        rings("Outliers", days[0], 1, "#000000"),
        labels("Changes", days, [1, 2], ["<b>", "a\nb"], ["top left", "bottom right"]),
    ]
    _, ring, words = drawn = go.Figure(specification(Panel("", "x", "y", traces))).data
    assert [trace.showlegend for trace in drawn] == [False, True, False]
    assert ring.marker.symbol == "circle-open"
    assert (words.text, words.textposition) == (("&lt;b&gt;", "a<br>b"), ("top left", "bottom right"))


def test_names_stay_text():
    panel = Panel("=title", "<b>x</b>", "<a href='x'>y</a>", [line("=1+1<i>", [1], [2], "#000000")])
    assert "<" not in repr(specification(panel))
    assert as_csv([panel]).splitlines()[1] == "'=title,'=1+1<i>,1,2,"


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (formatting.amount(1097.75, 248), "1,098"),
        (formatting.amount(-0.01612, signed=True), "−0.0161"),
        (formatting.amount(1e-17, 3), "0"),
        (formatting.amount(3.21e-12), "3.21e−12"),
        (formatting.percent(0.99999), "over 99.99%"),
        (formatting.p_value(1 / 10_001, 10_000), "p ≤ 0.0001"),
        (formatting.p_value(0.0432, 10_000), "p = 0.043"),
        (formatting.p_value(6.8e-9), "p < 10⁻⁸"),
        (formatting.p_value(0), "p < 10⁻¹²"),
        (formatting.listing(["a", "b", "c"]), "a, b and c"),
    ],
)
def test_formatting(found, expected):
    assert found == expected
