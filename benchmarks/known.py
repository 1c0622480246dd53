"""What people know: `python -m benchmarks.known [files] [claims] [levels] [staircases] [speed]`."""

import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tsa.statespace.structural import UnobservedComponents

import cpcore
from benchmarks import everyday, plain_kinds
from benchmarks.everyday import Generator
from benchmarks.report import fastest, in_parallel, percent, table
from cpcore.arrays import Floats
from cpcore.changes import background_of
from cpcore.effects import basis_of

Trial = Callable[[Generator], bool]


def _run(trial: Trial, seed: int) -> bool:
    return trial(np.random.default_rng(seed))


def _shares(title: str, measure: str, trials: dict[str, Trial], runs: int) -> None:
    def share(trial: Trial) -> str:
        return percent(float(np.mean(in_parallel(partial(_run, trial), range(runs)))))

    table(
        f"{title}, from {runs}", ["Series", measure], ([name, share(each)] for name, each in trials.items())
    )


def _is_right(kind: str, rng: Generator) -> bool:
    return everyday.KINDS[kind](rng).is_right()


def files(runs: int = 100) -> None:
    _shares("Everyday series", "Right, %", {kind: partial(_is_right, kind) for kind in everyday.KINDS}, runs)


def false_change(drivers: str, rng: Generator) -> bool:
    x, noise = 100 + rng.normal(size=200), rng.normal(size=(200, 5))
    given = {"none": None, "noise": noise, "walks": noise.cumsum(axis=0)}[drivers]
    return bool(cpcore.find_changes(x, drivers=given).changes)


def false_holidays(n: int, rng: Generator) -> bool:
    days = pd.date_range("2021-01-01", periods=n)
    series = everyday.sales(rng, days, np.log(1.42) * everyday.promotion_days(rng, n))
    return background_of(cpcore.find_changes(series)).holidays


def claims(runs: int = 200) -> None:
    drivers = {"no driver": "none", "five drivers of noise": "noise", "five that are random walks": "walks"}
    trials: dict[str, Trial] = {name: partial(false_change, kind) for name, kind in drivers.items()}
    _shares("200 values of noise", "Any change, %", trials, runs)
    trials = {f"{n} days": partial(false_holidays, n) for n in (400, 800)}
    _shares("Promotions that the model is not told of", "Holidays claimed, %", trials, runs // 8)


def _is_flagged(x: Floats, last: int) -> bool:
    return cpcore.effect(x, start=len(x) - last).pvalue < 0.05


def one_exponential(rng: Generator) -> bool:
    return _is_flagged(rng.exponential(size=101), 1)


def uptime(rng: Generator) -> bool:
    return _is_flagged(100 - (rng.random(200) < 0.15) * rng.exponential(1, 200), 14)


def band_misses(rng: Generator) -> bool:
    found = cpcore.effect(rng.normal(size=68), start=8)
    low, high = found.expected_interval()
    return not low[30] < found.observed[30] < high[30]


def late_start(rng: Generator) -> bool:
    found = cpcore.effect(rng.normal(100, 5, 365) + 20 * (np.arange(365) >= 220), start=222)
    return basis_of(found).jump_row == 220 and found.size > 0 and found.pvalue < 0.05


def earlier_campaign(rng: Generator) -> bool:
    t = np.arange(200)
    logs = np.log(1.15) * ((t >= 105) & (t < 147)) + np.log(1.05) * (t >= 168)
    series = everyday.sales(rng, pd.date_range("2024-01-01", periods=200), logs)
    found = cpcore.effect(series, start=series.index[168])
    return found.size > 0 and found.pvalue < 0.05


def levels(runs: int = 300) -> None:
    trials: dict[str, Trial] = {
        "one exponential value after 100": one_exponential,
        "the last 14 of 200 days of uptime, with dips on 15%": uptime,
        "one value against its band, with 8 before and 60 after": band_misses,
    }
    _shares("Nothing happened", "Flagged at 5%, %", trials, runs)
    trials = {
        "a step of 4 SDs, two days before the start, which is also named": late_start,
        "+5%, three weeks after a campaign of +15%": earlier_campaign,
    }
    _shares("Something did", "Found, %", trials, runs // 5)


def staircase(rng: Generator) -> tuple[Floats, Floats]:
    """Three steps of 2 SDs, the same way, 50 to 80 values from each other and from the ends."""
    *taus, n = np.cumsum(rng.integers(50, 81, 4))
    return rng.normal(size=n) + 2 * np.searchsorted(taus, np.arange(n), "right"), np.array(taus)


def finds_staircase(rng: Generator, or_as_rival: bool = False) -> bool:
    x, taus = staircase(rng)
    account = cpcore.find_changes(x)
    found = [change.tau for change in account.changes if change.kind == "level"]
    found += background_of(account).rival_steps if or_as_rival else ()
    return bool(found) and bool(np.abs(np.subtract.outer(taus, found)).min(axis=1).max() <= 5)


def staircases(runs: int = 200) -> None:
    trials: dict[str, Trial] = {
        "as changes": finds_staircase,
        "as changes, or named as the other explanation": partial(finds_staircase, or_as_rival=True),
    }
    _shares("Three steps of 2 SDs", "All found within 5, %", trials, runs)


def _structural(logs: Floats, exog: Floats | None) -> None:
    seasons = [{"period": 7, "harmonics": 3}, {"period": 365.25, "harmonics": 2}]
    with warnings.catch_warnings(action="ignore"):
        UnobservedComponents(logs, "llevel", freq_seasonal=seasons, exog=exog).fit(disp=False)


def speed() -> None:
    rng = np.random.default_rng(0)
    days = plain_kinds.sales(rng, 1_096, christmas=False, step=0.2)
    drivers = rng.normal(size=(1_096, 5))
    common = np.cumsum(0.01 * rng.normal(size=(1_096, 1)), axis=0)
    controls = np.exp(common + 0.04 * rng.normal(size=(1_096, 50)))
    driven, led = days.x * np.exp(0.05 * drivers.sum(axis=1)), days.x * np.exp(common[:, 0])
    cases: dict[str, tuple[Floats, dict[str, Any], Floats | None]] = {
        "neither": (days.x, {}, None),
        "five drivers": (driven, {"drivers": drivers}, drivers),
        "50 controls": (led, {"controls": controls}, np.log(controls)),
    }

    def row(name: str) -> list[str]:
        x, known, exog = cases[name]
        assert days.times is not None
        changes, effect, theirs = fastest(
            partial(cpcore.find_changes, x, days.times, **known),
            partial(cpcore.effect, x, days.times, start=days.times[-28], **known),
            partial(_structural, np.log(x), exog),
            repeats=2,
        )
        return [name, f"{changes:.2f}", f"{effect:.2f}", f"{theirs:.2f}", f"{changes / theirs:.2f}"]

    header = ["With", "find_changes, s", "effect, s", "statsmodels, s", "find_changes ÷ statsmodels"]
    table("Three years of days", header, map(row, cases))


if __name__ == "__main__":
    for part in (files, claims, levels, staircases, speed):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
