import shlex

import numpy as np
import pandas as pd
import pytest

from cpdash.reading import Question, read
from tests.cpdash.reading.builders import pairs, reading


def log(header, times, labels="ab"):
    """Two sensors that take turns."""
    return "\n".join([header, *(f"{t},{labels[i % 2]},{50 * (i % 2) + i % 3}" for i, t in enumerate(times))])


UNEVEN = np.datetime64("2024-03-01T10:00:00") + np.cumsum([1, 7, 2, 30, 4, 11] * 2)
TIED = np.datetime64("2024-03-01T10:00:00") + np.arange(12) // 4
BLOCKS = "region,year,v\nNorth,2001,1\n,2002,3\n,2003,2\n\nSouth,2001,7\n,2002,9\n,2003,8\n"


@pytest.mark.parametrize(
    "text",
    [
        log("time,sensor,v", TIED),
        log("time,sensor,v", TIED, labels="12"),
        log("time,sensor,v", UNEVEN),
        log("x,sensor,v", [""] * 12),
        BLOCKS,
    ],
    ids=["tied times", "numbered sensors", "no time shared", "no times", "labels written once"],
)
def test_labels_that_split_the_rows_are_asked_about(text):
    with pytest.raises(Question) as question:
        reading(text)
    low, high = (reading(text, where=where).values for where in question.value.answers)
    assert len(low) == len(high) and low.max() < high.min()
    ((column, _),) = next(iter(question.value.answers))
    assert len(reading(text, where=((column, "*"),))) == 2 * len(low)


def test_labels_that_alternate_at_even_steps_are_pointed_out():
    assert "every “kind” together" in reading(log("year,kind,v", range(2001, 2013))).warnings[0]


def test_remarks_and_labels_that_explain_nothing_are_not_asked_about():
    assert len(reading(log("time,quality,v", TIED))) == 12
    assert (
        len(reading("\n".join(["t,clerk,v", *(f"{t},{'ab'[i % 2]},{i % 5}" for i, t in enumerate(UNEVEN))])))
        == 12
    )


@pytest.mark.parametrize("name", ["site", "a=b", "-x", "it's $HOME"])
@pytest.mark.parametrize("label", ['$(ls) "x" `y`!', "two  spaces", "bell\x07", "back\\"])
def test_the_suggested_flag_can_be_pasted(name, label):
    rows = {name: [label] * 3 + ["b"] * 3, "year": [2001, 2002, 2003] * 2, "v": [1, 3, 2, 7, 9, 8]}
    data = pd.DataFrame(rows).to_parquet()
    with pytest.raises(Question) as question:
        read(data)
    flag = str(question.value).partition("Use --where ")[2].partition(" to choose one")[0]
    assert flag.startswith("'") or not {*"$`!\\"} & {*flag}
    (condition,) = shlex.split(flag)
    assert pairs(data, where=(tuple(condition.split("=", 1)),)) == "2001=1 2002=3 2003=2"


def test_labels_that_share_times_are_asked_about_though_times_repeat_under_each():
    rows = [f"2024-01-0{day},{shop},{day}" for day in range(1, 5) for shop in "aabb"]
    with pytest.raises(Question, match="told apart by “shop”"):
        reading("\n".join(["date,shop,v", *rows]))


def test_a_series_called_total_keeps_its_last_row():
    text = "area,year,v\nNorth,2001,1\nTotal,2001,7\nNorth,2002,3\nTotal,2002,9\n"
    assert pairs(text, where=(("area", "Total"),)) == "2001=7 2002=9"
