"""Marks in the library: a change, a stretch to ignore, a holiday, and no change."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from cpcore import Mark, detect, effect, find_changes
from cpcore.changes import background_of

DAYS = pd.date_range("2024-01-01", periods=200)
PLAIN = {"trend": False, "memory": False, "outliers": False, "log": False, "season": False}


def stepped(rng, *steps, n=200):
    return 100 + rng.normal(size=n) + sum(size * (np.arange(n) >= tau) for tau, size in steps)


def marked(account):
    return [(change.tau, change.label) for change in account.changes if change.marked]


def found(account):
    return [change.tau for change in account.changes if not change.marked]


def peak(account):
    profile = background_of(account).unexplained
    return profile.taus[profile.lrs.argmax()], profile.lrs.max() > profile.bar


@pytest.mark.parametrize("size", [0, 0.4, 5])
def test_in_plain_noise_a_marked_change_is_least_squares(rng, size):
    x = stepped(rng, (70, size))
    (change,) = find_changes(x, marks=[Mark("change", 70, label="New prices")], **PLAIN).changes
    ols = sm.OLS(x, sm.add_constant(1.0 * (np.arange(200) >= 70))).fit()
    assert (change.tau, change.label, change.location_interval()) == (70, "New prices", (70, 70))
    assert change.size == pytest.approx(ols.params[1])
    assert change.size_interval() == pytest.approx(ols.conf_int()[1])
    assert change.pvalue == pytest.approx(ols.pvalues[1])
    assert change.tentative == (ols.pvalues[1] > 0.05)


def test_a_marked_change_takes_no_credit_for_a_faint_drift(rng):
    """Least squares, which the chosen model often is here, would call about two thirds of these clear."""
    draws = [rng.normal(size=100) + np.linspace(0, 1, 100) for _ in range(40)]
    changes = [each for x in draws for each in find_changes(x, marks=[Mark("change", 50)]).changes]
    assert sum(not each.tentative for each in changes if each.marked) < 40 / 3


def test_the_peak_of_what_is_unexplained_goes_as_each_mark_is_placed(rng):
    x = stepped(rng, (60, 8), (140, -4))
    assert peak(find_changes(x)) == (60, True)
    assert peak(find_changes(x, marks=[Mark("change", 60)])) == (140, True)
    both = find_changes(x, marks=[Mark("change", 60), Mark("change", 140)])
    assert not peak(both)[1]
    assert found(both) == []


def test_with_no_mark_that_profile_is_the_single_change_tests(rng):
    x = stepped(rng, (60, 3))
    profile, test = background_of(find_changes(x)).unexplained, detect(x, robust=True)
    assert profile.lrs == pytest.approx(np.nan_to_num(test.profile))
    assert profile.bar == test.threshold


def test_beside_a_mark_that_profile_is_the_likelihood_ratio_by_brute_force(rng):
    x, t = stepped(rng, (30, 5), n=60), np.arange(60)
    profile = background_of(find_changes(x, marks=[Mark("change", 30)], **PLAIN)).unexplained

    def squares(*taus):
        return sm.OLS(x, np.column_stack([t >= tau for tau in (0, *taus)]).astype(float)).fit().ssr

    for tau in (5, 29, 45):
        assert profile.lrs[tau - 1] == pytest.approx(58 * np.log(squares(30) / squares(30, tau)))


def test_a_change_with_an_end_is_two_steps(rng):
    x = stepped(rng, (50, 6), (80, -6))
    account = find_changes(x, DAYS, marks=[Mark("change", DAYS[50], DAYS[79], "Sale")])
    assert marked(account) == [(50, "Sale"), (80, "end of Sale")]
    assert [change.size for change in account.changes] == pytest.approx([6, -6], abs=1)


def test_a_marked_change_is_told_however_small_and_is_no_spike_however_late(rng):
    account = find_changes(stepped(rng, (199, 1e5)), marks=[Mark("change", 199)], min_size=1e9, log=False)
    assert account.changes[0].size == pytest.approx(1e5, abs=4)
    assert account.outliers == ()


@pytest.mark.parametrize(("last", "size"), [(5.0, 0), (7.0, 2)])
def test_a_series_with_no_noise(last, size):
    (change,) = find_changes([5.0] * 20 + [last], marks=[Mark("change", 20)]).changes
    assert change.size == pytest.approx(size, abs=1e-6)
    assert change.tentative == (size == 0)


def test_a_bend_at_a_mark_takes_its_label(rng):
    x = rng.normal(size=200) + 0.5 * np.maximum(np.arange(200) - 99, 0)
    account = find_changes(x, marks=[Mark("change", 100, label="Launch")])
    assert {change.label for change in account.changes} == {"Launch"}
    assert {"slope", "both"} & {change.kind for change in account.changes}


def test_ignoring_is_the_same_as_having_no_value(rng):
    x = pd.Series(stepped(rng, (50, -30), (60, 30), (140, 3)), DAYS)
    account = find_changes(x, marks=[Mark("ignore", "2024-02-20", "2024-02-29")])
    x.iloc[50:60] = np.nan
    assert account.fitted == pytest.approx(find_changes(x).fitted)
    assert found(account) == [140]


@pytest.mark.parametrize(("size", "stays_in_fit"), [(0.8, False), (10, True)])
def test_no_change_is_reported_at_such_a_mark_or_beside_it(rng, size, stays_in_fit):
    x = stepped(rng, (100, size))
    (change,) = find_changes(x).changes
    account = find_changes(x, marks=[Mark("no change", change.tau)])
    assert account.changes == ()
    assert (np.ptp(account.trend) > 5) == stays_in_fit == bool(background_of(account).denied)


def test_a_mark_of_no_change_leaves_the_others(rng):
    account = find_changes(stepped(rng, (60, 8), (140, -8)), marks=[Mark("no change", 55, 65)])
    assert found(account) == [140]
    assert not account.changes[0].tentative


def stocktakes(rng, days):
    index = pd.date_range("2022-01-01", "2024-06-30")
    return pd.Series(100 + rng.normal(size=len(index)) - 40 * index.isin(pd.to_datetime(days)), index)


def test_a_holiday_comes_round_each_year(rng):
    x = stocktakes(rng, ["2022-06-28", "2023-06-28", "2024-06-28"])
    marks = [Mark("holiday", "2022-06-28", label="Stocktake")]
    account = find_changes(x, marks=marks, holidays=False)
    assert account.parts["holidays"][x < 80] == pytest.approx(-40, abs=2)
    assert account.outliers == ()
    assert effect(x, start="2024-06-27", holidays=False).pvalue < 0.001
    assert abs(effect(x, start="2024-06-27", marks=marks, holidays=False).size) < 2


def test_a_holiday_on_which_the_shop_is_shut_leaves_the_log_scale_open(rng):
    days = pd.date_range("2023-06-01", "2024-06-30")
    x = pd.Series(np.exp(np.linspace(3, 6, len(days)) + 0.04 * rng.normal(size=len(days))), days)
    is_shut = (days.month == 6) & (days.day >= 20) & (days.day <= 28)
    x[is_shut] = 0
    marks = [Mark("holiday", "2023-06-20", "2023-06-28", "Shut")]
    account = find_changes(x, marks=marks)
    assert (account.log, account.changes, account.notes) == (True, (), ())
    assert not account.fitted[is_shut].any()
    assert effect(x, start="2024-06-26", marks=marks).expected[:3].tolist() == [0, 0, 0]


def test_a_holiday_that_moves_is_only_on_its_marked_days(rng):
    days = ["2022-03-02", "2023-03-09"]
    x = stocktakes(rng, days)
    account = find_changes(x, marks=[Mark("holiday", day, label="Fair") for day in days], holidays=False)
    assert x.index[account.parts["holidays"] != 0].tolist() == pd.to_datetime(days).tolist()


MONTHS = pd.date_range("2010-01-01", periods=200, freq="MS")


@pytest.mark.parametrize(
    ("index", "start"),
    [
        (DAYS, "2024-03-11"),
        (DAYS, "2024-03-11 14:00"),
        (DAYS, DAYS[70].date()),
        (DAYS.tz_localize("Europe/Berlin"), "2024-03-10T23:00Z"),
        (DAYS.to_period(), DAYS.to_period()[70]),
        (MONTHS, "2015-11-18"),
        (range(1800, 2000), 1870),
        (range(1800, 2000), "1870"),
        ([f"v{number}" for number in range(200)], "v70"),
        (None, 70),
        (None, "71"),
    ],
)
def test_a_mark_goes_by_time_or_label(rng, index, start):
    x = pd.Series(stepped(rng, (70, 5)), index)
    assert marked(find_changes(x, marks=[Mark("change", start)], **PLAIN)) == [(70, "")]


def test_marks_fit_newest_first_and_across_a_gap(rng):
    x = pd.Series(stepped(rng, (70, 5)), DAYS)
    x.iloc[68:73] = np.nan
    marks = [Mark("change", DAYS[70], label="a"), Mark("change", DAYS[71], label="b")]
    assert marked(find_changes(x, marks=marks)) == [(73, "a; b")]
    assert marked(find_changes(x[::-1], marks=marks)) == [(127, "a; b")]


@pytest.mark.parametrize("steps", [1, 60])
def test_a_long_series_keeps_its_marks_to_the_row(rng, steps):
    others = [(50 * step + 3_050, 20 * (-1) ** step) for step in range(steps)]
    x = stepped(rng, (1_234, 1), *others, n=6_200)
    account = find_changes(x, marks=[Mark("change", 1_234), Mark("no change", 3_050)], log=False)
    assert marked(account) == [(1_234, "")]
    assert account.changes[0].size == pytest.approx(1, abs=0.15)
    assert found(account) == [tau for tau, _ in others[1:]]
    assert account.trend[1_234] - account.trend[1_233] == pytest.approx(account.changes[0].size, abs=0.01)


def test_effect_fits_a_marked_change_in_the_past_and_names_one_in_the_window(rng):
    x = stepped(rng, (177, 1.5))
    marks = [Mark("change", 177), Mark("change", 190, label="Later")]
    result = effect(x, start=180, marks=marks, **PLAIN)
    assert result.expected == pytest.approx(x[177:180].mean())
    assert any("“Later”" in note for note in result.notes)


@pytest.mark.parametrize("kind", ["change", "ignore", "no change"])
def test_a_mark_that_fits_nowhere_gets_a_note(rng, kind):
    account = find_changes(stepped(rng), DAYS, marks=[Mark(kind, "2031-01-01", label="Later")])
    (note,) = account.notes
    assert "“Later”" in note
    assert "2031-01-01" in note


def test_a_change_whose_only_earlier_row_is_unusable_gets_a_note(rng):
    driver = np.append(np.nan, rng.normal(size=199))
    account = find_changes(stepped(rng), drivers={"d": driver}, marks=[Mark("change", 1, label="Early")])
    assert any("“Early”" in note for note in account.notes)


@pytest.mark.parametrize(
    ("marks", "words"),
    [
        (lambda: [Mark("outage", "2024-02-01")], "kind must be one of"),
        (lambda: [("change", "2024-02-01")], "sequence of cpcore.Mark"),
        (lambda: [Mark("change", "soon")], "start must be a time"),
        (lambda: [Mark("change", ["2024-02-01"])], "one time"),
        (lambda: [Mark("ignore", "2024-03-01", "2024-02-01")], "ends before it starts"),
        (lambda: [Mark("ignore", "2024")], "ignore every value"),
        (lambda: [Mark("change", day) for day in DAYS], "too few to measure"),
    ],
)
def test_a_bad_mark_is_refused_with_its_cause(rng, marks, words):
    with pytest.raises(ValueError, match=words):
        find_changes(stepped(rng), DAYS, marks=marks())
