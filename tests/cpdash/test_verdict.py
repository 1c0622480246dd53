"""The verdict, tried as an analyst would."""

from dataclasses import replace

import numpy as np
import pytest

from cpdash.answers.one_change.advice import advise, suggest
from cpdash.answers.one_change.run import analyse
from cpdash.answers.one_change.settings import Settings
from cpdash.answers.one_change.verdict import judge
from cpdash.examples import EXAMPLES, load
from cpdash.reading import read
from cpdash.series import Series

pytestmark = pytest.mark.usefixtures("few_replicates")


def numbered(values, times=None):
    values = np.asarray(values, dtype=float)
    return Series(values, np.arange(1, len(values) + 1) if times is None else times, "x", "")


def told(series, **settings):
    verdict = judge(analyse(series, Settings(**settings)))
    return " ".join([verdict.headline, *verdict.details])


def follow(analysis, kind, index=0):
    (advice,) = (each for each in advise(analysis) if each.kind == kind)
    return analyse(analysis.original, advice.remedies[index].settings)


@pytest.mark.parametrize(
    ("key", "phrases"),
    [
        ("nile", ["fell between 1898 and 1899", "1,098 to 850", "corrected for the search"]),
        ("coal", ["fell between 1891 and 1892", "times the earlier rate"]),
        ("dow_jones", ["rose between 16 March 1973 and 23 March 1973"]),
        ("air_miles", ["between 1949 and 1950", "slope"]),
        ("lake_huron", ["wanders", "textbook's certainty down to autocorrelation"]),
    ],
)
def test_examples(key, phrases):
    text = told(load(key), model=EXAMPLES[key].model)
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_remedies_lead_to_the_seat_belt_law():
    deseasonalised = follow(analyse(load("uk_driver_deaths"), Settings()), "seasonal")
    assert (
        "fell between January 1983 and February 1983" in judge(follow(deseasonalised, "several", -1)).headline
    )


@pytest.mark.parametrize(
    ("file", "model", "phrase"),
    [
        ("oxford_rainfall", "mean", "could well have been missed"),
        ("well_log", "mean", "Several changes"),
        ("global_temperature", "slope", "between 1975 and 1976"),
        ("global_temperature", "mean", "A trend, not a step"),
    ],
)
def test_real_series(shared_data, file, model, phrase):
    assert phrase in told(read((shared_data / "series" / f"{file}.csv").read_bytes()), model=model)


@pytest.mark.parametrize(
    ("signal", "phrase"),
    [
        (0.1 * np.arange(100), "A trend, not a step"),
        (8.0 * (np.arange(100) == 99), "An outlier, not a change"),
    ],
)
def test_what_only_looks_like_a_change(signal, phrase, rng):
    assert np.mean([phrase in told(numbered(signal + rng.standard_normal(100))) for _ in range(15)]) > 0.85


def test_a_random_walk_never_gets_a_bare_no(rng):
    walks = [analyse(numbered(rng.standard_normal(150).cumsum()), Settings()) for _ in range(20)]
    assert [judge(walk).headline for walk in walks if judge(walk).outcome == "none"] == []


@pytest.mark.parametrize(
    ("values", "model", "phrase"),
    [
        ([500] * 22 + [1100] * 13, "mean", "a perfect fit"),
        ([4] * 12, "poisson", "No variation"),
        (range(12), "slope", "No variation"),
        ([1, 2, 4], "mean", "3 observations"),
    ],
)
def test_degenerate_series(values, model, phrase):
    assert phrase in told(numbered(values), model=model)


def test_a_small_change_on_a_large_offset_is_legible(zigzag):
    assert "1,000,000,000.00 to 1,000,000,003.00" in told(numbered(zigzag + 1e9))


@pytest.mark.parametrize(
    ("kind", "model", "make"),
    [
        ("outliers", "mean", lambda rng: numbered(rng.standard_normal(100) + 9 * (np.arange(100) == 50))),
        ("overdispersion", "poisson", lambda rng: numbered(rng.negative_binomial(3, 0.1, 100))),
        ("trend", "mean", lambda rng: numbered(rng.standard_normal(100) + 0.2 * np.arange(100))),
        ("wandering", "mean", lambda rng: load("lake_huron")),
        ("autocorrelation", "mean", lambda rng: load("lake_huron")),
        ("edge", "mean", lambda rng: numbered(rng.standard_normal(100) + 9 * (np.arange(100) > 96))),
        ("ties", "mean", lambda rng: numbered(rng.poisson(1, 100))),
        (
            "uneven",
            "mean",
            lambda rng: numbered(rng.standard_normal(400), rng.exponential(size=400).cumsum()),
        ),
        ("uneven", "mean", lambda rng: numbered(rng.standard_normal(60), np.r_[0:20, 500:540])),
        ("seasonal", "poisson", lambda rng: numbered(rng.poisson(np.tile([5, 5, 5, 5, 5, 15, 20], 15)))),
    ],
)
def test_each_remedy_clears_its_warning(kind, model, make, rng):
    assert follow(analyse(make(rng), Settings(model)), kind).finding(kind) is None


def test_another_model_is_suggested_with_a_reason_but_not_used(rng):
    analysis = analyse(numbered(rng.poisson(20, 200)), Settings("mean"))
    assert "whole numbers" in suggest(analysis).text
    assert (analysis.suggestion.name, analysis.lead.model) == ("poisson", "mean")


def normal(seed, n):
    return np.random.default_rng(seed).normal(size=n)


INDEX = np.arange(100)


@pytest.mark.parametrize(
    ("values", "model", "outcome", "phrases"),
    [
        (
            100 + normal(0, 100) + 10 * (INDEX >= 93),
            "mean",
            "change",
            ["rose between observations 93 and 94"],
        ),
        (normal(0, 100) + 30 * (INDEX == 99), "mean", "doubtful", ["too early to tell"]),
        (INDEX == 99, "poisson", "doubtful", ["too early to tell"]),
        (INDEX == 97, "poisson", "none", ["one is never by itself a change"]),
        (
            normal(0, 100) + 5 * (INDEX >= 50) + 0.2 * INDEX,
            "mean",
            "doubtful",
            ["A step on a trend", "from observation 51"],
        ),
        (normal(0, 100) + 9 * (INDEX >= 50), "slope", "doubtful", ["A jump, not a bend"]),
        (normal(0, 100) - 12 * (abs(INDEX - 50) < 3), "mean", "doubtful", ["Several changes", "dipped"]),
        (normal(0, 100) + 5 * np.sin(INDEX * np.pi / 10), "mean", "doubtful", ["a seasonal pattern"]),
    ],
)
def test_awkward_series(values, model, outcome, phrases):
    verdict = judge(analyse(numbered(values), Settings(model)))
    assert (verdict.outcome, [phrase for phrase in phrases if phrase not in verdict.headline]) == (
        outcome,
        [],
    )


def test_a_typing_slip_is_named():
    nile = load("nile")
    text = told(replace(nile, values=np.where(nile.times == 1950, 89_000, nile.values)))
    assert "fell between 1898 and 1899" in text
    assert "89,000 at 1950" in text


def test_a_slope_is_told_in_the_calendars_units():
    days = np.datetime64("2001-01-01") + np.r_[0:2000:20, 2000:6000:100]
    values = np.maximum((days - days[100]).astype(float), 0) * 0.5 / 365.2425 + 1e-4 * normal(0, 140)
    assert "from a slope of 0 to 0.500 a year" in told(Series(values, days, "x", "date"), model="slope")


def test_a_tentative_detection_is_amber():
    faint = (
        analyse(numbered(normal(0, 100) + size * (INDEX >= 50)), Settings())
        for size in np.arange(0.3, 1.5, 0.05)
    )
    verdict = judge(next(each for each in faint if each.lead.detected))
    assert (verdict.outcome, "This is tentative" in verdict.headline) == ("doubtful", True)


@pytest.mark.parametrize("key", EXAMPLES)
def test_remedies_never_lead_back_to_a_model_already_left(key):
    analysis, tried = analyse(load(key), Settings()), ["mean"]
    while switches := [
        remedy.settings
        for advice in filter(None, [*advise(analysis), suggest(analysis)])
        for remedy in advice.remedies
        if remedy.settings.model != tried[-1]
    ]:
        assert {settings.model for settings in switches}.isdisjoint(tried)
        analysis, tried = analyse(analysis.original, switches[0]), [*tried, switches[0].model]
