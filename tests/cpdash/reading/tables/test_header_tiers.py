"""Two or more rows of headings."""

import pytest

from cpdash.reading import read_all
from tests.cpdash.reading.builders import pairs, workbook

NAMES = ["North Sales", "North Returns", "South Sales", "South Returns"]
ROWS = [[f"2024-01-0{day}", 10 + day * day, day % 3, 50 - day * day, day % 4] for day in range(1, 7)]
BODY = "".join(",".join(map(str, row)) + "\n" for row in ROWS)


def names(data):
    return [member.name for member in read_all(data.encode() if isinstance(data, str) else data)]


def test_merged_cells_in_a_workbook():
    def merge(book):
        for cells in ("A2:A3", "B2:C2", "D2:E2"):
            book["S"].merge_cells(cells)

    top = [["Report"], ["Date", "North", None, "South"], [None, "Sales", "Returns", "Sales", "Returns"]]
    data = workbook(merge, S=top + ROWS)
    assert names(data) == NAMES
    assert pairs(data, column="South Sales").startswith("2024-01-01=49 2024-01-02=46")


@pytest.mark.parametrize(
    "top",
    [
        ",North,,South,\nDate,Sales,Returns,Sales,Returns",
        "Date,North,,South,\n,Sales,Returns,Sales,Returns",
        "Shop,North,North,South,South\nDate,Sales,Returns,Sales,Returns",
        "shop,North,North,South,South\nmeasure,Sales,Returns,Sales,Returns\ndate,,,,",
    ],
)
def test_wherever_the_time_is_headed(top):
    assert names(f"{top}\n{BODY}") == NAMES


@pytest.mark.parametrize(
    ("top", "expected"),
    [
        (",Plan,,Actual,\nDate,A,B,A,Total", ["Plan A", "B", "Actual A", "Total"]),
        (",2023,,2024,\nDate,In,Out,In,Out", ["2023 In", "2023 Out", "2024 In", "2024 Out"]),
        (",EU,,US,\n,A,B,A,B\nDate,kg,kg,kg,kg", ["EU A", "EU B", "US A", "US B"]),
        (",,North,,South\nDate,In,Out,In,Out", ["In", "North Out", "In (2)", "South Out"]),
        ("Report,,,,\nDate,In,Out,In,Out", ["In", "Out", "In (2)", "Out (2)"]),
        (",North,,South,\nDate,A,B,C,D", ["A", "B", "C", "D"]),
    ],
)
def test_only_as_far_as_they_tell_columns_apart(top, expected):
    assert names(f"{top}\n{BODY}") == expected


def test_a_column_still_answers_to_its_name_in_one_row():
    data = f",North,,South,\nDate,Sales,Returns,Sales,Returns\n{BODY}"
    assert pairs(data, column="Sales (2)") == pairs(data, column="South Sales") == pairs(data, column="4")
