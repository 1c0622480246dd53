"""Drivers, against least squares and a brute-force likelihood, and on awkward columns."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from benchmarks import everyday, known
from cpcore import effect, find_changes
from cpcore.changes import likely_drivers
from cpcore.changes.arguments import observations
from cpcore.changes.data import Assumptions
from cpcore.changes.known.choice import fit_strengths
from cpcore.changes.process import Process
from cpcore.changes.search import first_model
from tests.oracles import margin

T = np.arange(200)
PLAINEST = {"log": False, "memory": False, "outliers": False, "trend": False}


@pytest.fixture
def shop(rng):
    """A fall of 10 from row 120, with a flag that adds 20 and a number that adds 5 a unit."""
    drivers = {"flag": rng.random(200) < 0.2, "number": rng.normal(size=200)}
    return 100 + 3 * rng.normal(size=200) + 20 * drivers["flag"] + 5 * drivers["number"] - 10 * (
        T >= 120
    ), drivers


def test_in_independent_noise_it_is_least_squares(shop):
    x, drivers = shop
    found = find_changes(x, drivers=drivers, **PLAINEST)
    (change,), (flag, number) = found.changes, found.drivers
    design = np.column_stack([np.ones(200), drivers["flag"], drivers["number"], change.tau <= T])
    theirs = sm.OLS(x, design).fit()
    assert flag.size_interval() == pytest.approx(theirs.conf_int()[1])
    assert number.size / (number.value - number.against) == pytest.approx(theirs.params[2])
    assert change.size_interval() == pytest.approx(theirs.conf_int()[3], rel=1e-4)
    assert found.fitted == pytest.approx(theirs.fittedvalues)
    assert sum(found.parts.values()) == pytest.approx(found.fitted)
    assert found.parts["flag"] == pytest.approx(theirs.params[1] * drivers["flag"])


def test_a_forecast_is_that_of_least_squares_with_its_uncertainty(shop):
    x, drivers = shop
    found = effect(x, start=120, drivers=drivers, **PLAINEST)
    design = np.column_stack([np.ones(200), drivers["flag"], drivers["number"]])
    theirs = sm.OLS(x[:120], design[:120]).fit().get_prediction(design[120:])
    assert found.expected == pytest.approx(theirs.predicted_mean)
    assert np.column_stack(found.expected_interval()) == pytest.approx(theirs.conf_int(obs=True))
    assert sum(found.parts.values()) == pytest.approx(found.expected)


def test_a_bends_strength_maximises_the_marginal_likelihood(rng):
    number = rng.normal(size=80)
    series = observations(np.abs(number) + 0.3 * rng.normal(size=80), None, None, {"number": number})
    (data,) = series.scales(series.present, Assumptions(log=False, outliers=False))
    model = fit_strengths(replace(first_model(data), events=(), process=Process()))
    straight, bend = data.terms
    contrasts = np.linalg.svd(np.vstack([np.ones(80), straight.columns]))[2][2:]  # REML's

    def likelihood(strength):
        covariance = contrasts @ (np.eye(80) + strength**2 * bend.columns.T @ bend.columns) @ contrasts.T
        y = contrasts @ data.y
        return stats.multivariate_normal.logpdf(y, cov=covariance * (y @ np.linalg.solve(covariance, y)) / 78)

    chosen = model.strengths[bend.name]
    assert likelihood(chosen) > max(map(likelihood, np.geomspace(1e-3, 1e3, 60))) - 0.2  # the grid's step
    gain = replace(model, strengths={}).deviance - model.deviance
    assert gain == pytest.approx(2 * (likelihood(chosen) - likelihood(0)), abs=1e-4)


@pytest.mark.parametrize("kind", [everyday.promotions, everyday.weather, everyday.two_machines])
def test_a_small_step_is_found_under_a_large_driver(kind, rng):
    assert kind(rng).is_right()


def test_on_the_log_scale_a_driver_is_in_per_cent(rng):
    case = everyday.promotions(rng)
    (promotion,) = find_changes(case.series, **case.known).drivers
    low, high = promotion.percent_interval(0.999)
    assert low < 42 < high < low + 8


@pytest.mark.parametrize("drivers", ["noise", "walks"])
def test_useless_drivers_raise_no_false_alarms(drivers):
    alarms = [known.false_change(drivers, np.random.default_rng(seed)) for seed in range(20)]
    assert np.mean(alarms) < 0.05 + margin(0.05, 20)


@pytest.mark.parametrize(
    ("extra", "note"),
    [
        (lambda drivers: np.full(200, 3), "“extra” never varies"),
        (lambda drivers: 1 - 2 * drivers["number"], "“extra” only repeats"),
        (lambda drivers: np.where(T % 9 == 4, np.nan, T % 7), "no value of “extra” in 22 of the rows"),
    ],
    ids=["constant", "repeated", "missing in places"],
)
def test_an_awkward_driver_is_named_and_spoils_nothing(shop, extra, note):
    x, drivers = shop
    drivers = drivers | {"extra": extra(drivers)}
    account, found = find_changes(x, drivers=drivers), effect(x, start=120, drivers=drivers)
    (change,) = account.changes
    assert change.location_interval(0.999).low <= 120 <= change.location_interval(0.999).high
    assert round(change.size / 10) == -1
    assert round(found.size / 10) == -1
    assert note in account.notes[0]
    assert note in found.notes[0]


def test_a_driver_that_coincides_with_the_change_is_named(shop):
    x, drivers = shop
    drivers = drivers | {"new site": T >= 120}
    assert "“new site” itself changes once and stays changed" in find_changes(x, drivers=drivers).notes[0]
    with pytest.raises(ValueError, match="“new site” was never 1 before the start"):
        effect(x, start=120, drivers=drivers)


@pytest.mark.parametrize(
    "written",
    [
        lambda flag: np.where(flag, "sale", None),
        lambda flag: np.where(flag, 1, np.nan),
        lambda flag: pd.array(flag, dtype="boolean"),
        lambda flag: pd.Categorical(np.where(flag, "yes", "no")),
    ],
)
def test_a_flag_may_be_written_in_many_ways(shop, written):
    x, drivers = shop
    found = find_changes(x, drivers=pd.DataFrame(drivers | {"flag": written(drivers["flag"])}))
    assert found.fitted == pytest.approx(find_changes(x, drivers=drivers).fitted)


def test_drivers_follow_a_series_that_is_newest_first(shop):
    x, drivers = shop
    table = pd.DataFrame(drivers | {"x": x}, pd.date_range("2024-01-01", periods=200))
    forwards, backwards = (find_changes(each.x, drivers=each[list(drivers)]) for each in (table, table[::-1]))
    assert backwards.parts["flag"][::-1] == pytest.approx(forwards.parts["flag"])


def test_a_long_series_tells_its_driver_from_its_season(rng):
    hours, day = pd.date_range("2022-01-01", periods=6_000, freq="h"), np.arange(6_000) * 2 * np.pi / 24
    degrees = 5 * np.sin(day) + rng.normal(size=6_000)
    x = 200 + 20 * np.sin(day) + 3 * degrees + rng.normal(size=6_000) - 2 * (np.arange(6_000) >= 4_000)
    account, found = (
        find_changes(x, hours, drivers={"degrees": degrees}),
        effect(x, hours, start=hours[4_000], drivers={"degrees": degrees}),
    )
    assert [change.tau for change in account.changes] == pytest.approx([4_000], abs=3)
    for (contrast,) in (account.drivers, found.drivers):
        assert contrast.size / (contrast.value - contrast.against) == pytest.approx(3, abs=0.07)
    assert found.size == pytest.approx(-2, abs=0.12)


@pytest.mark.parametrize(
    ("drivers", "message"),
    [
        ({"a": T[:10]}, r"drivers\['a'\] must have one entry for each of the 200"),
        ([1, 2, 3], "drivers must be a mapping"),
        ({"id": T.astype(str)}, "“id” has 200 different labels"),
        ({"a": np.full(200, np.nan)}, "Every row lacks a value of “a”"),
        ({"a": np.where(T == 3, np.inf, T)}, "The driver “a” has infinite values"),
        ({"a": np.datetime64("2024-01-01") + T}, "holds times"),
        ({"a": pd.Series(T, T + 1)}, "different indexes"),
    ],
)
def test_bad_drivers_are_named(rng, drivers, message):
    with pytest.raises(ValueError, match=message):
        find_changes(pd.Series(rng.normal(size=200)), drivers=drivers)


def test_only_a_column_whose_moves_explain_the_series_is_suggested(shop, rng):
    x, drivers = shop
    columns = drivers | {
        "noise": rng.normal(size=200),
        "trend": T + rng.normal(size=200),
        "the change": T >= 120,
    }
    assert likely_drivers(x, None, columns) == ["flag", "number"]
