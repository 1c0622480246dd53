from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from cpdash.reading import Journal, ReadError, ReadOptions, read, read_all

DAYS = pd.date_range("2024-01-01", periods=28)


def table(*columns, **labels):
    index = pd.MultiIndex.from_product([DAYS, *map(list, labels.values())], names=["date", *labels])
    values = np.random.default_rng(0).integers(100, 900, (len(index), len(columns)))
    return pd.DataFrame(values, index, columns).to_csv()


ACROSS = "country,2001,2002,2003\nChad,1,3,2\nPeru,7,9,8\nFiji,,,4\n"
STORES = table("sales", store="NS", product="ab")


@pytest.mark.parametrize(
    ("text", "options", "by", "names"),
    [
        (table("a"), {}, None, ["a"]),
        (table("a", "user_id", "b", "c"), {}, None, ["a", "b", "c"]),
        (table("a", "n", "b"), {"out_of": "n", "per": "week"}, None, ["a", "b"]),
        (table("a", "b"), {"column": "b"}, None, ["b"]),
        ("a,b,c\n" + "".join(f"{i * i % 7},{5 * i},{i % 3}\n" for i in range(9)), {}, None, ["a", "b", "c"]),
        ("year,a,b,note\n2001,1,,x\n2002,4,3,y\n2003,2,,z\n", {}, None, ["a", "b"]),
        (ACROSS, {}, None, ["Chad", "Peru", "Fiji"]),
        (ACROSS, {"out_of": "Peru"}, None, ["Chad", "Fiji"]),
        (ACROSS, {"row": 2}, None, ["Peru"]),
        (table("v", store="NS"), {}, None, ["N", "S"]),
        (table("v", store="NS"), {"per": "week", "combine": "sum"}, None, ["N", "S"]),
        (table("v", k=[7, 3]), {}, None, ["7", "3"]),
        (table("v", k=[7, 3]), {}, "k", ["7", "3"]),
        (table("a", "b", store="NS"), {}, None, ["N / a", "N / b", "S / a", "S / b"]),
        (table("a", "b", store="NS"), {"column": "b"}, None, ["N", "S"]),
        (table("v", store="NS") + "2024-01-05,W,1\n", {}, None, ["N", "S", "W"]),
        (STORES, {}, None, ["N / a", "N / b", "S / a", "S / b"]),
        (STORES, {}, "product", ["a / N", "a / S", "b / N", "b / S"]),
        (STORES, {"per": "day", "combine": "sum"}, "product", ["a", "b"]),
        (STORES, {"where": (("store", "S"),)}, None, ["a", "b"]),
        ("region,year,v\nN,2001,1\n,2002,3\n,2003,2\nS,2001,7\n,2002,9\n,2003,8\n", {}, None, ["N", "S"]),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else None,
)
def test_each_member_is_what_its_options_read(text, options, by, names):
    members = read_all(text.encode(), "", ReadOptions(**options), by=by)
    assert [member.name for member in members] == names
    assert members[0].series
    for member in members:
        if member.series is None:
            with pytest.raises(ReadError) as refusal:
                read(text.encode(), "", member.options)
            assert str(refusal.value) == str(member.error)
        else:
            np.testing.assert_equal(
                vars(member.series), vars(read(text.encode(), "", member.options)) | {"spare": {}}
            )


@pytest.mark.parametrize(
    ("text", "by", "message"),
    [
        (STORES, "shop", "no column “shop”.*--by"),
        (ACROSS, "country", "Leave out --by"),
        ("date,a,b\n01/02/2020,1,5\n03/04/2020,4,2\n", None, "--date-order"),
    ],
    ids=["no such column", "across", "a question for all"],
)
def test_refusals(text, by, message):
    with pytest.raises(ReadError, match=message):
        read_all(text.encode(), by=by)


@pytest.mark.parametrize("text", [table("a", "b", "c"), ACROSS, STORES, table("a", "b", store="NS")], ids=len)
def test_too_many_series_are_refused(text, monkeypatch):
    monkeypatch.setattr("cpdash.reading.limits.MAX_SERIES", 2)
    with pytest.raises(ReadError, match="series or more, and the limit is 2"):
        read_all(text.encode())


@pytest.mark.parametrize(
    ("text", "several"),
    [(table("a"), False), (table("a", "id"), False), (table("a", "b"), True), (ACROSS, True), (STORES, True)],
    ids=range(5),
)
def test_an_ordinary_reading_says_whether_there_are_several(text, several):
    with suppress(ReadError):
        read(text.encode(), journal=(journal := Journal()))
    assert journal.several is several
