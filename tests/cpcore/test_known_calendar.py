"""The calendar: its dates against the holidays package and pandas, and what is learned from them."""

import holidays
import numpy as np
import pandas as pd
import pytest

from benchmarks import everyday, known, questions
from cpcore import effect, find_changes
from cpcore.changes import background_of
from cpcore.clock import make_timeline
from cpcore.clock.feasts import FEASTS, days_from
from cpcore.clock.summer_time import RULES, _in_summer
from cpcore.effects import basis_of

YEARS = range(2002, 2035)
FEAST = {feast.name: feast for feast in FEASTS}


@pytest.mark.parametrize(
    ("name", "country", "their_name", "shift", "exact"),
    [
        ("Easter", "DE", "Good Friday", -2, 1),
        ("Orthodox Easter", "GR", "Good Friday", -2, 1),
        ("Lunar New Year", "VN", "Lunar New Year", 0, 0.9),  # its clocks are an hour behind China's
        ("Eid al-Fitr", "BH", "Eid al-Fitr", 0, 0.8),
        ("Eid al-Adha", "BH", "Eid al-Adha", 0, 0.8),
        ("Diwali", "IN", "Diwali", 0, 0.8),
    ],
)
def test_feasts_fall_when_the_holidays_package_says(name, country, their_name, shift, exact):
    calendar = holidays.country_holidays(country, years=YEARS, language="en_US", observed=False)
    days = [day for day, names in sorted(calendar.items()) if their_name in names and "Eve" not in names]
    days = np.array(days, "datetime64[D]")
    firsts = days[np.diff(days.astype(int), prepend=0) > 30]
    if name == "Lunar New Year":  # its run of days starts before the feast in some years
        firsts = np.array(calendar.get_named(their_name, lookup="exact"), "datetime64[D]")
    misses = days_from(FEAST[name], np.sort(firsts)) - shift
    assert len(misses) >= len(YEARS) - 3
    assert np.abs(misses).max() <= 1
    assert np.mean(misses == 0) >= exact


@pytest.mark.parametrize(
    ("rule", "zone"), list(zip(RULES, ["Europe/Berlin", "America/Chicago", "Australia/Sydney"], strict=True))
)
def test_summer_time_is_that_of_the_time_zone_database(rule, zone):
    hours = pd.date_range("2019-06-01", "2025-01-01", freq="h")
    offsets = hours.tz_localize("UTC").tz_convert(zone).tz_localize(None) - hours
    assert _in_summer(hours.to_numpy(), *rule).tolist() == (offsets > offsets.min()).tolist()


@pytest.mark.parametrize(
    ("times", "period"),
    [
        (pd.Timestamp("2015-02-01") + pd.to_timedelta(7 * np.cumsum([4, 4, 5] * 28), "D"), 12),
        (pd.date_range("2015", periods=84, freq="WOM-1FRI").delete(30), 12),
        (pd.date_range("2015", periods=120, freq="SMS"), 24),
        (pd.date_range("2015", periods=120, freq="SME"), 24),
        (pd.date_range("2015", periods=84, freq="28D"), 13.04),
        (pd.date_range("2015", periods=120, freq="14D"), 26.09),
    ],
    ids=["4-4-5", "first Fridays", "1st and 15th", "15th and last", "four weeks", "fortnights"],
)
def test_a_year_has_a_whole_number_of_months_and_half_months(times, period):
    assert list(make_timeline(None, times, len(times))[0].cycles) == [period]


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        (everyday.easter_week, "Easter"),
        (everyday.lunar_holiday, "Lunar New Year"),
        (everyday.month_end, "the month's last working day"),
    ],
)
def test_an_ordinary_week_is_expected_and_a_bad_one_is_not(kind, name, rng):
    series = kind(rng).series
    series.iloc[-7:] *= 0.8
    found = effect(series, start=series.index[-7])
    low, high = found.percent_interval(0.999)
    assert low < -20 < high < -10
    assert basis_of(found).explained.calendar == (name,)


@pytest.mark.parametrize(
    ("kind", "name"),
    [(everyday.working_days, "the number of working days"), (everyday.summer_time, "summer time")],
)
def test_what_the_dates_explain_is_no_change_unless_the_calendar_is_off(kind, name, rng):
    case = kind(rng)
    assert case.is_right()
    assert background_of(find_changes(case.series)).explained.calendar == (name,)
    assert background_of(find_changes(case.series, holidays=False)).explained.calendar == ()


def test_a_feast_moves_between_months(rng):
    months = pd.period_range("2005-01", periods=144, freq="M")
    easters = pd.date_range("2005", periods=12, freq=pd.offsets.Easter()) - pd.Timedelta(days=3)
    x = 100 + rng.normal(size=144) + 15 * months.isin(easters.to_period("M"))
    assert background_of(find_changes(x, months)).explained.calendar == ("Easter",)


def test_a_changing_season_in_quarters_is_no_feast(shared_data):
    gas = pd.read_csv(shared_data / "stories" / "uk_gas.csv")["million_therms"].to_numpy()
    quarters = pd.period_range("1960", periods=len(gas), freq="Q")
    assert background_of(find_changes(gas, quarters)).explained.calendar == ()


def test_a_holiday_that_was_never_seen_is_expected_to_be_like_the_others(rng):
    days = pd.date_range("2024-01-01", "2024-11-30")
    is_off = days.isin(pd.DatetimeIndex(list(holidays.country_holidays("US", years=2024))))
    series = everyday.sales(rng, days, np.log(0.5) * is_off)
    found = effect(series, start="2024-11-28", end="2024-11-28", holidays=holidays.country_holidays("US"))
    assert found.parts["holidays"] / found.expected == pytest.approx(-1, abs=0.1)
    assert list(basis_of(found).explained.holidays.values())[-1] == "Thanksgiving Day"


def test_holidays_may_be_a_plain_mapping_and_are_left_out_if_they_do_nothing(rng):
    series = everyday.sales(rng, pd.date_range("2024-01-01", periods=100))
    given = {"2024-02-01": "Fair", pd.Timestamp("2024-03-05"): "Fair", np.datetime64("2024-04-03"): "Sale"}
    assert "make no clear difference" in find_changes(series, holidays=given).notes[0]
    series[list(map(pd.Timestamp, given))] *= 2
    account = find_changes(series, holidays=given)
    assert (account.outliers, np.flatnonzero(account.parts["holidays"] > 500).tolist()) == ((), [31, 64, 93])


@pytest.mark.parametrize("n", [400, 800])
def test_promotions_are_no_holidays(n, rng):
    assert not known.false_holidays(n, rng)


@pytest.mark.parametrize("last", ["2024-12-24", "2025-01-03"])
def test_a_series_that_ends_round_christmas_has_not_changed(last, rng):
    assert find_changes(questions.sign_ups(rng, last)).changes == ()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"holidays": "US"}, "must be a mapping from dates to names"),
        ({"holidays": {"soon": "Fair"}}, "has the key 'soon', which is no date"),
        ({"holidays": {}, "times": None}, "Holidays need dates"),
    ],
)
def test_bad_holidays_are_named(rng, arguments, message):
    with pytest.raises(ValueError, match=message):
        find_changes(rng.normal(size=30), **{"times": pd.date_range("2024", periods=30)} | arguments)
