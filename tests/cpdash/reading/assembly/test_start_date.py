"""Counted days, dated by the lines above the table."""

import pytest

from cpdash.reading import Question, read_all
from tests.cpdash.reading.builders import reading


def report(preamble, heading="Nth day", counts=(0, 1, 2, 3)):
    return f"{preamble}\n{heading},Users\n" + "".join(f"{n},{200 + n * 7 % 11}\n" for n in counts)


@pytest.mark.parametrize(
    "preamble",
    [
        "# Start date: 20240303\n# End date: 20240306",
        "# 20240303-20240306",
        "Start date,2024-03-03\nEnd date,2024-03-06\n",
        "# Date range: Mar 3, 2024 - Mar 6, 2024",
        "From 2024-03-03 to 2024-03-06",
    ],
)
@pytest.mark.parametrize(("heading", "counts"), [("Nth day", range(4)), ("Day", range(1, 5))])
def test_the_end_bears_the_dates_out(preamble, heading, counts):
    series = reading(report(preamble, heading, counts))
    assert (series.labels(), series.warnings) == ([f"2024-03-0{day}" for day in range(3, 7)], ())


@pytest.mark.parametrize(
    ("heading", "counts", "last"),
    [
        ("Nth day", (1, 2, 5), "2024-03-08"),
        ("Nth week", (0, 1, 2), "2024-03-17"),
        ("Month index", (0, 1, 2), "2024-05"),
        ("Hours since start", (0, 12, 30), "2024-03-04T06:00"),
    ],
)
def test_a_start_alone_is_taken_with_a_warning(heading, counts, last):
    series = reading(report("# Start date: 20240303", heading, counts))
    assert (series.labels()[-1], "“20240303”" in series.warnings[0]) == (last, True)


def test_counts_that_pass_the_end_stay_numbers():
    series = reading(report("# 20240303-20240305"))
    assert (series.labels()[-1], "past the end" in series.warnings[0]) == ("3", True)


@pytest.mark.parametrize(
    "data",
    [
        report("# Exported: 2024-03-03"),
        report("# Start date: 20241340"),
        report("# Start date: 20240315", "Day", (15, 16, 17)),
        report("# Start date: 20240303", "Step"),
    ],
)
def test_nothing_else_is_dated(data):
    assert not reading(data).has_dates


def test_the_order_of_day_and_month_is_asked():
    with pytest.raises(Question, match="--date-order"):
        reading(report("# Start: 03/04/2024"))
    assert reading(report("# Start: 03/04/2024"), date_order="dmy").labels()[0] == "2024-04-03"


def test_each_table_has_its_own_start():
    data = report("# Start date: 20240303") + report("\n# Start date: 20230303")
    assert [reading(data, header=line).labels()[0] for line in (None, 9)] == ["2024-03-03", "2023-03-03"]


def test_several_series():
    rows = "".join(f"{place},{n},{n * 7 % 11}\n" for place in ("UK", "US") for n in range(8))
    members = read_all(f"# Start date: 20240303\nCountry,Nth day,Users\n{rows}".encode())
    assert [(m.name, m.series.labels()[-1]) for m in members] == [("UK", "2024-03-10"), ("US", "2024-03-10")]
