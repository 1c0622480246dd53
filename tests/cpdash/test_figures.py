"""Each figure at the chapter's settings, against values measured apart from this code."""

import csv
import webbrowser

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy import stats

import cpcore
from cpdash.charts.draw import specification
from cpdash.charts.panel import as_csv
from cpdash.cli import main
from cpdash.figures import FIGURES

pytestmark = pytest.mark.xdist_group("figures")  # one process, so that each figure is computed once

RARE_COUNTS = stats.poisson.ppf((np.arange(200_000) + 0.5) / 200_000, 0.1)
PANELS = [2, 2, 9, 3, 3, 1, 2, 2, 2, 1, 4, 2]


def claims(number):
    return {claim.about: claim for claim in FIGURES[number].claims(FIGURES[number].run())}


# The last entry is half a unit in the reference's last digit. The references were simulated too, with
# errors taken to be like ours, hence √2.
@pytest.mark.parametrize(
    ("number", "about", "expected", "rounding"),
    [
        (1, "False alarms in the first or last 5%", 0.57, 0.005),
        (2, "Fall in threshold, n = 1,000, when segments must be n/4", 14.1682 - 11.2836, 0),
        (2, "Non-central χ² bound at Δ = 0.2", 0.2737, 5e-5),
        (2, "True power at Δ = 0.2", 0.4400, 5e-5),
        (2, "Exponential bound at Δ = 0.4", 0.8916, 5e-5),
        (3, "Noise-free peak, row 2 ÷ row 3", 1, 1e-12),
        (4, "Overestimate in (i)", 0.625, 5e-4),
        (4, "Overestimate in (ii)", 0.076, 5e-4),
        (4, "Overestimate in (iii)", 0.056, 5e-4),
        (4, "Power in (i)", 0.49, 0.005),
        (4, "Power in (ii)", 0.97, 0.005),
        (4, "Power in (iii)", 0.99, 0.005),
        (5, "Peaks of the expected LR away from a true change", 0, 0),
        (6, "False alarms at ρ = 0.2, usual threshold", 0.20, 0.005),
        (6, "False alarms at ρ = 0.5, usual threshold", 0.68, 0.005),
        (6, "False alarms at ρ = 0.9, usual threshold", 1.00, 0.005),
        (6, "False alarms at ρ = 0.2, inflated threshold", 0.039, 5e-4),
        (6, "False alarms at ρ = 0.5, inflated threshold", 0.031, 5e-4),
        (6, "False alarms at ρ = 0.9, inflated threshold", 0.012, 5e-4),
        (7, "False alarms, t noise", 0.077, 5e-4),
        (7, "False alarms, t noise, with the minimum segment", 0.054, 5e-4),
        (8, "Power of the Poisson test", 0.47, 0.005),
        (8, "Power of the Anscombe test", 0.23, 0.005),
        (8, "Variance after the transform", np.var(2 * np.sqrt(RARE_COUNTS + 3 / 8)), 1e-4),
        (8, "Poisson threshold", 10.3, 0.05),
        (8, "Anscombe threshold, σ = 1", 1.79, 0.005),
        (9, "5% threshold", 17.02, 0.005),
        (9, "5% threshold, minimum segment 10", 13.84, 0.005),
        (9, "False alarms at τ = 2 or n − 2", 0.53, 0.005),
        (11, "Noise-free peak, one change", 400, 0),
        (11, "Noise-free peak, two changes", 500, 0),
        *(
            (12, f"Power at ρ = {rho}, {test}", power, 0.005)
            for test, powers in (("AR(1) test", (0.92, 0.71, 0.84)), ("CUSUM", (0.93, 0.66, 0.24)))
            for rho, power in zip((0.5, 0.7, 0.9), powers, strict=True)
        ),
        (12, "ρ at which the AR(1) test is weakest", 0.8, 0),
        (12, "Mean error at ρ = 0.9, AR(1) test", 0.7, 0.05),
        (12, "Mean error at ρ = 0.9, CUSUM", 7.2, 0.05),
    ],
)
def test_claim(number, about, expected, rounding):
    claim = claims(number)[about]
    assert claim.value == pytest.approx(expected, abs=3 * np.sqrt(2) * claim.error + rounding)


def test_figure_1_thresholds_are_the_exact_ones_and_gumbel_is_above():
    d = FIGURES[1].run()
    exact = [[cpcore.threshold(int(n), alpha=alpha) for n in d["lengths"]] for alpha in d["levels"]]
    assert (np.abs(d["simulated"] - exact) < 4 * d["errors"]).all()
    ratios = (d["gumbel"] / exact)[:, d["lengths"] >= 100]
    assert (ratios.min().round(1), ratios.max().round(1)) == (1.2, 2.0)


def test_figure_3_only_a_larger_change_sharpens_the_location():
    first, second, third = (claims(3)[f"τ̂ within 2 of the truth, row {row}"] for row in (1, 2, 3))
    assert abs(first.value - second.value) < 3.5 * np.hypot(first.error, second.error)
    assert third.value - second.value > 10 * np.hypot(third.error, second.error)
    scaling = claims(3)["Mean error at Δ ÷ mean error at 2Δ (rows 2 and 3)"]
    assert scaling.value > 4 - 3.5 * scaling.error


def test_figure_3_histograms_say_how_much_they_show():
    for panel in FIGURES[3].panels(FIGURES[3].run(size=0.25, replicates=200))[2::3]:
        (bars,) = panel.traces
        assert bars.name == f"The {bars.y.sum():.0%} within 20"


def test_figure_5_the_window_shows_the_first_change_better():
    _, whole, part = claims(5).values()
    assert part.value == pytest.approx(1 + 100 * 150 / 250)
    assert part.value > whole.value


def test_figure_10_slope_is_far_smoother():
    slope, mean = claims(10).values()
    assert 3 * slope.value < mean.value


@pytest.mark.parametrize("number", FIGURES)
def test_snippet_recomputes_and_draws_the_figure(number, tmp_path, monkeypatch):
    opened = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(webbrowser, "open", opened.append)
    figure = FIGURES[number]
    settings = (
        figure.defaults | {"seed": 3} | ({"replicates": 200} if "replicates" in figure.defaults else {})
    )
    names, panels = {}, figure.panels(figure.run(**settings))
    exec(figure.snippet(settings), names)
    assert as_csv(figure.panels(names["numbers"])) == as_csv(panels)
    assert [note.text for note in names["figure"].layout.annotations] == [panel.title for panel in panels]
    assert len(names["figure"].data) == sum(len(panel.traces) for panel in panels)
    assert opened == [next(tmp_path.glob("*.html")).as_uri()]


@pytest.mark.parametrize("number", FIGURES)
@pytest.mark.parametrize("end", [0, -1])
def test_every_setting_at_one_end(number, end):
    figure = FIGURES[number]
    numbers = figure.run(
        **{s.name: s.options[0 if s.name == "replicates" else end] for s in figure.settings if s.options}
    )
    assert all(claim.row()["This run gives"] for claim in figure.claims(numbers))
    drawn = [go.Figure(specification(panel)) for panel in figure.panels(numbers)]  # Plotly validates them
    assert len(drawn) == PANELS[number - 1]


def test_command_writes_every_figure(tmp_path, capsys):
    main(["figures", str(tmp_path / "out")])
    assert capsys.readouterr().err.count("Figure ") == 12
    for number, count in enumerate(PANELS, start=1):
        page = (tmp_path / "out" / f"figure-{number:02}.html").read_text(encoding="utf-8")
        assert (page.count("Plotly.newPlot"), page.count('src="http')) == (count, 0)
        with (tmp_path / "out" / f"figure-{number:02}.csv").open(encoding="utf-8") as numbers:
            assert len(list(csv.DictReader(numbers))) > 10
