"""A range of hours stands for its start."""

import pytest

from cpdash.reading import Question
from tests.cpdash.reading.builders import reading

FORMS = [
    "{:02} - {:02}",
    "{:02}-{:02}",
    "{}-{}",
    "{:02}–{:02}",
    "{}h-{}h",
    "{}-{} Uhr",
    "{:02}:00-{:02}:00",
    "{:02}:00 - {:02}:00",
    "{:02}:00 -{:02}:00",
    "{}:00 to {}:00",
    "{:02}00-{:02}00",
    "{}.00-{}.00",
    "{:02}:00-{:02}:59",
    "{:02}:00:00-{:02}:00:00",
]


def clicks(heading, times):
    return f"{heading},Clicks\n" + "".join(f"{time},{row * 7 % 11}\n" for row, time in enumerate(times))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("heading", "joint"), [("Day,Hour of the day", ","), ("When", " ")])
@pytest.mark.parametrize("hours", [range(24), range(8, 11)])
def test_beside_the_date_or_in_its_cell(form, heading, joint, hours):
    slots = [(day, hour) for day in (13, 14) for hour in hours]
    times = [f"2024-03-{day}{joint}{form.format(hour, (hour + 1) % 24)}" for day, hour in slots]
    series = reading(clicks(heading, times))
    assert series.labels() == [f"2024-03-{day}T{hour:02}:00" for day, hour in slots]
    assert (series.value_name, "range of hours" in series.notes[0]) == ("Clicks", True)


@pytest.mark.parametrize(
    ("ranges", "starts"),
    [
        (["11am-12pm", "12pm-1pm", "1pm-2pm"], ["11:00", "12:00", "13:00"]),
        (["06:00-14:00", "14:00-18:00", "18:00-24:00"], ["06:00", "14:00", "18:00"]),
        (["08:00-08:15", "08:15-08:30", "08:30-08:45"], ["08:00", "08:15", "08:30"]),
    ],
)
def test_without_a_date(ranges, starts):
    assert reading(clicks("Time", ranges)).labels() == starts


def test_true_offsets_are_still_offsets():
    clocks = ["00:30-04:00", "01:30-04:00", "01:30-05:00", "02:30-05:00"]
    series = reading(clicks("time", [f"2024-11-03 {clock}" for clock in clocks]))
    assert series.labels() == [f"2024-11-03T0{hour}:30" for hour in range(4, 8)]


@pytest.mark.parametrize("heading", ["Age", "Delivery time", "Hours of sleep"])
def test_other_bands_are_labels(heading):
    bands = [f"2024-03-{day},{band}" for day in (13, 14, 15) for band in ("0-4", "4-8", "8-12")]
    with pytest.raises(Question, match=heading):
        reading(clicks(f"Day,{heading}", bands))


@pytest.mark.parametrize("shifts", [("08:00-09:00", "10:00-12:00"), ("08:00-10:00", "10:00-11:00")])
def test_two_morning_shifts_are_not_two_zones(shifts):
    series = reading(clicks("When", [f"2024-03-{day} {shift}" for day in (13, 14) for shift in shifts]))
    assert series.labels()[:2] == ["2024-03-13T08:00", "2024-03-13T10:00"]


def test_spans_of_years_are_not_hours():
    assert reading(clicks("Time period", ["2010-2015", "2015-2020", "2020-2025"])).labels()[0] == "2010"
