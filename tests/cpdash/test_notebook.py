"""`cpdash.plot` draws what the page draws."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import cpcore
import cpdash
from cpcore.changes import Assumptions
from cpdash.answers.account import pictures as account_pictures
from cpdash.answers.account.study import study_of
from cpdash.answers.effect import pictures as effect_pictures
from cpdash.answers.effect.comparison import compare
from cpdash.charts.draw import specification
from cpdash.marks import load, with_marks
from cpdash.reading import read

N = 40
ROWS = np.arange(N)
DAYS = pd.date_range("2024-03-15", periods=N, name="day")
NOISE = np.random.default_rng(0).normal(0, 0.1, N)
STEP, BEND = NOISE + 5 * (ROWS >= 24), NOISE + np.maximum(ROWS - 20, 0)
QUICK = {"season": False, "memory": False}


def with_gaps_and_a_spike(values):
    x = pd.Series(values + 30 * (ROWS == 8), DAYS, name="<b>sales</b>")
    return x.mask(np.isin(ROWS, [0, 5, 22, 23, 30]))


def assert_same(figure, panel):
    page = specification(panel)
    assert [trace.name for trace in figure.data] == [trace["name"] for trace in page["data"]]
    for ours, theirs in zip(figure.data, page["data"], strict=True):
        assert (list(ours.x), list(ours.text or ())) == (theirs["x"], theirs.get("text", []))
        assert ours.y == pytest.approx(theirs["y"], abs=1e-3, nan_ok=True)
    assert (figure.layout.xaxis.title.text, figure.layout.yaxis.title.text) == (
        "day",
        "&lt;b&gt;sales&lt;/b&gt;",
    )


@pytest.mark.parametrize(("values", "order"), [(STEP, 1), (BEND, -1)], ids=["step", "bend, newest first"])
def test_an_account_is_drawn_as_on_the_page(values, order):
    x = with_gaps_and_a_spike(values)
    account = cpcore.find_changes(x[::order], **QUICK)
    assert (len(account.changes), len(account.outliers)) == (1, 1)
    study = study_of(read(x.to_csv().encode()), Assumptions(**QUICK))
    assert_same(cpdash.plot(account), account_pictures.overview(study))
    time = account.changes[0].time
    assert account_pictures.label(study, study.account.changes[0]).startswith(f"{time.day} {time:%B %Y}")


@pytest.mark.parametrize("order", [1, -1])
def test_an_effect_is_drawn_as_on_the_page(order):
    x = with_gaps_and_a_spike(STEP)
    found = cpcore.effect(x[::order], start=DAYS[23], end=DAYS[35], **QUICK)
    start, stop = (int(x[:end].count()) for end in (23, 36))
    compared = compare(read(x.to_csv().encode()), start, stop, Assumptions(**QUICK))
    assert_same(cpdash.plot(found), effect_pictures.overview(compared))


def test_marks_are_drawn_as_on_the_page(tmp_path):
    file, x = tmp_path / "marks.csv", with_gaps_and_a_spike(STEP)
    file.write_text(
        "start,end,kind,label\n2024-04-08,,change,<i>Prices</i>\n2024-03-22,2024-03-24,ignore,Outage\n"
        "2024-04-17,2024-04-18,ignore,\n2024-03-28,2024-03-31,no change,Quiet\n"
    )
    series, marks = with_marks(read(x.to_csv().encode()), load(file)), cpdash.read_marks(file)
    figure = cpdash.plot(cpcore.find_changes(x[::-1], marks=marks, **QUICK))
    assert_same(figure, account_pictures.overview(study_of(series, Assumptions(**QUICK))))
    words = {text.split("<br>")[0] for trace in figure.data for text in trace.text or ()}
    assert words == {"&lt;i&gt;Prices&lt;/i&gt;", "Outage", "Quiet"}

    found = cpcore.effect(x[::-1], start=DAYS[31], marks=marks, **QUICK)
    start = int(series.times.searchsorted(DAYS[31].to_numpy()))
    compared = compare(series, start, len(series), Assumptions(**QUICK))
    assert_same(cpdash.plot(found), effect_pictures.overview(compared))


@pytest.mark.parametrize(
    ("x", "times", "label"),
    [
        (STEP, None, "24<br>"),
        (pd.Series(STEP, [f"v{row}" for row in ROWS]), None, "v24<br>"),
        (STEP, pd.period_range("2001Q1", periods=N, freq="Q"), "Q1 2007<br>"),
        (STEP, np.datetime64("2001-01") + ROWS, "January 2003<br>"),
        (
            STEP,
            pd.date_range("2024-10-27", periods=N, freq="30min", tz="CET"),
            "27 October 2024 at 11:00<br>",
        ),
        (np.where(ROWS % 2, np.nan, BEND), pd.to_timedelta(ROWS, "D"), "20<br>now +1.0"),
    ],
    ids=["positions", "labels", "quarters", "months", "clocks go back", "every other one missing"],
)
def test_a_change_is_labelled_with_its_own_time(x, times, label):
    figure = cpdash.plot(cpcore.find_changes(x, times, **QUICK))
    (words,) = (trace.text for trace in figure.data if trace.name == "Labels")
    assert words[0].startswith(label)


def test_anything_else_is_refused():
    with pytest.raises(ValueError, match=r"A Detection.*find_changes"):
        cpdash.plot(cpcore.detect(STEP, sigma=1))
    with pytest.raises(ValueError, match="not a value of type ndarray"):
        cpdash.plot(STEP)


def test_importing_is_light_and_plotting_needs_no_streamlit():
    script = (
        "import sys, cpdash\n"
        "print(sorted({'numpy', 'plotly', 'streamlit'} & set(sys.modules)))\n"
        "import cpcore\n"
        "cpdash.plot(cpcore.find_changes([1, 2, 1]))\n"
        "print('streamlit' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["[]", "False"]
