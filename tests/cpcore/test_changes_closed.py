"""Times at which a series is always 0."""

import numpy as np
import pandas as pd
import pytest

from cpcore import effect, find_changes
from cpcore.changes import background_of

pytestmark = pytest.mark.usefixtures("few_replicates")
DAYS = pd.date_range("2023-01-02", periods=560)
HOURS = pd.date_range("2024-03-04", periods=24 * 35, freq="h")
IS_OPEN = (HOURS.hour >= 9) & (HOURS.hour < 18) & (HOURS.day_of_week < 6)


def shop(rng):
    week = np.array([0.9, 0.9, 1, 1, 1.1, 1.4, 0])[DAYS.day_of_week]
    return pd.Series(1_000 * week * np.where(np.arange(560) < 400, 1, 0.75) * rng.normal(1, 0.06, 560), DAYS)


@pytest.mark.parametrize("order", [1, -1])
def test_closed_sundays_are_left_out(order, rng):
    sales = shop(rng)[::order]
    found, is_sunday = find_changes(sales), sales.index.day_of_week == 6
    (change,) = found.changes
    assert (change.tau, found.periods, found.log) == (400 if order == 1 else 160, (7,), True)
    assert change.after / change.before == pytest.approx(0.75, rel=3.5 * 0.06 * np.sqrt(1 / 343 + 1 / 137))
    assert background_of(found).closed.tolist() == np.flatnonzero(is_sunday).tolist()
    assert (found.fitted == 0).tolist() == is_sunday.tolist()


def test_sparse_counts_and_one_open_sunday_close_nothing(rng):
    sales = shop(rng)
    sales.iloc[6] = 900
    for series in (sales[:70], pd.Series(rng.poisson(0.05, len(HOURS)), HOURS)):
        assert not len(background_of(find_changes(series)).closed)


def test_closed_hours_hide_no_effect(rng):
    visits = 100 * IS_OPEN * (1 + 0.5 * np.sin(HOURS.hour / 2)) * rng.normal(1, 0.1, len(HOURS))
    visits = pd.Series(visits * np.where(np.arange(len(HOURS)) < 24 * 28, 1, 0.7), HOURS)
    found = effect(visits, start=HOURS[24 * 28])
    low, high = found.percent_interval(0.999)
    assert -40 < low < -30 < high < -20
    assert (found.expected == 0).tolist() == (~IS_OPEN[24 * 28 :]).tolist()
    assert found.size == pytest.approx(np.mean(found.observed - found.expected))
    assert found.total == pytest.approx(np.sum(found.observed - found.expected))


def test_a_closed_day_alone_can_still_be_asked_about(rng):
    assert effect(shop(rng)[:70], start=DAYS[69]).pvalue > 0.05
