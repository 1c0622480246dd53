"""Made-up series like those that people bring, each with what they know of it and the right answer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import holidays
import numpy as np
import pandas as pd
from scipy import signal

import cpcore
from cpcore.arrays import Floats

Generator = np.random.Generator
WEEK = np.log([1, 1, 1, 1.05, 1.05, 0.75, 0.75])
NOISE = 0.035


@dataclass(frozen=True, eq=False)
class Case:
    series: "pd.Series[float]"
    known: dict[str, Any] = field(default_factory=dict)
    """Keywords for cpcore."""
    step: tuple[int, float] | None = None
    """Its τ, and its size as a share."""
    last: int = 0
    """If the question is whether so many last values are unusual, which they are not."""

    def is_right(self) -> bool:
        """One change, within 3% of the series of its place and a third of its size; or else nothing."""
        if self.last:
            return cpcore.effect(self.series, start=self.series.index[-self.last], **self.known).pvalue > 0.05
        changes = cpcore.find_changes(self.series, **self.known).changes
        if self.step is None or len(changes) != 1:
            return self.step is None and not changes
        (tau, share), (change,) = self.step, changes
        is_near = abs(change.tau - tau) <= 0.03 * len(self.series)
        return change.kind == "level" and is_near and abs(change.size / change.before / share - 1) < 1 / 3


def sales(rng: Generator, days: pd.DatetimeIndex, logs: Any = 0.0) -> "pd.Series[float]":
    """With a weekly season, and noise in proportion."""
    return pd.Series(1_000 * np.exp(WEEK[days.day_of_week] + logs + NOISE * rng.normal(size=len(days))), days)


def _days(rng: Generator, n: int) -> pd.DatetimeIndex:
    return pd.date_range(pd.Timestamp("2015-01-01") + pd.Timedelta(days=int(rng.integers(3_000))), periods=n)


def _step(rng: Generator, n: int, share: float) -> tuple[tuple[int, float], Floats]:
    tau = int(n * rng.uniform(0.3, 0.7))
    return (tau, share), np.log1p(share) * (np.arange(n) >= tau)


def promotion_days(rng: Generator, n: int) -> Floats:
    """Runs of ten days, on about a fifth of the days."""
    return (np.convolve(rng.random(n) < 0.022, np.ones(10))[:n] > 0).astype(np.float64)


def promotions(rng: Generator) -> Case:
    (step, logs), on = _step(rng, 400, -0.08), promotion_days(rng, 400)
    return Case(sales(rng, _days(rng, 400), logs + np.log(1.42) * on), {"drivers": {"promotion": on}}, step)


def weather(rng: Generator) -> Case:
    (step, logs), days = _step(rng, 500, -0.05), _days(rng, 500)
    spells = signal.lfilter([2.5], [1, -0.85], rng.normal(size=500))
    degrees = 14 - 9 * np.cos(2 * np.pi * days.day_of_year.to_numpy() / 365) + spells
    load = 0.025 * np.maximum(15 - degrees, 0) + 0.03 * np.maximum(degrees - 20, 0)
    return Case(sales(rng, days, logs + load), {"drivers": {"degrees": degrees}}, step)


def two_machines(rng: Generator) -> Case:
    (step, logs), runner = _step(rng, 150, 0.04), rng.choice(["small", "medium"], 150)
    times = np.where(runner == "small", 200, 260) * np.exp(logs + 0.015 * rng.normal(size=150))
    return Case(pd.Series(times), {"drivers": {"runner": runner}}, step)


def _ending_on_feast(rng: Generator, feasts: list[Any], offsets: range, factor: float) -> Case:
    """Three to four years of days, whose last week holds the last of these feasts."""
    dates = pd.DatetimeIndex(feasts)
    days = pd.date_range(
        end=dates[-1] + pd.Timedelta(days=offsets[-1]), periods=int(rng.integers(1_150, 1_500))
    )
    is_off = days.isin([date + pd.Timedelta(days=offset) for date in dates for offset in offsets])
    return Case(sales(rng, days, np.log(factor) * is_off), last=7)


def easter_week(rng: Generator) -> Case:
    last = int(rng.integers(2005, 2030))
    return _ending_on_feast(
        rng, list(pd.date_range(end=f"{last}-12-31", periods=5, freq=pd.offsets.Easter())), range(-2, 2), 0.4
    )


def lunar_holiday(rng: Generator) -> Case:
    last = int(rng.integers(2005, 2030))
    calendars = (
        holidays.country_holidays("CN", years=year, language="en_US") for year in range(last - 4, last + 1)
    )
    return _ending_on_feast(
        rng, [min(each.get_named("Chinese New Year (Spring Festival)")) for each in calendars], range(7), 0.5
    )


def month_end(rng: Generator) -> Case:
    last = _days(rng, 1)[0] + pd.offsets.BMonthEnd() + pd.Timedelta(days=int(rng.integers(5)))
    days = pd.date_range(end=last, periods=450)
    ends = pd.date_range(days[0], days[-1], freq="BME")
    return Case(sales(rng, days, np.log(3) * days.isin(ends)), last=7)


def working_days(rng: Generator) -> Case:
    step, logs = _step(rng, 96, 0.015)
    months = np.datetime64("2000-01") + rng.integers(200) + np.arange(97)
    firsts = months.astype("datetime64[D]")
    totals = 500 * np.busday_count(firsts[:-1], firsts[1:]) * np.exp(logs + 0.004 * rng.normal(size=96))
    return Case(pd.Series(totals, firsts[:-1]), step=step)


def summer_time(rng: Generator) -> Case:
    """An office's hours, across a change of the clocks, with the times in UTC."""
    zone, change = [("Europe/Berlin", "2024-03-31"), ("America/New_York", "2023-11-05")][rng.integers(2)]
    hours = pd.date_range(
        end=pd.Timestamp(change) + pd.Timedelta(days=rng.integers(4, 20)), periods=1_000, freq="h"
    )
    local = hours.tz_localize("UTC").tz_convert(zone).hour
    calls = np.where((local >= 8) & (local < 17), 250, 100) * np.exp(0.05 * rng.normal(size=1_000))
    return Case(pd.Series(calls, hours))


def named_holidays(rng: Generator) -> Case:
    """Under a year of days, whose last week holds a holiday that has not yet been seen."""
    calendar = holidays.country_holidays("US", years=range(2014, 2025))
    weekdays = pd.DatetimeIndex([day for day in sorted(calendar) if day.weekday() < 5])
    days = pd.date_range(
        end=weekdays[int(rng.integers(12, len(weekdays)))] + pd.Timedelta(days=2), periods=340
    )
    dips = days.isin(weekdays) * rng.normal(np.log(0.6), 0.1, 340)
    return Case(sales(rng, days, dips), {"holidays": calendar}, last=7)


KINDS: dict[str, Callable[[Generator], Case]] = {
    "−8% among promotions of +42%": promotions,
    "−5% in a load that rises in cold and in heat": weather,
    "+4% on two kinds of machine": two_machines,
    "an ordinary Easter week": easter_week,
    "an ordinary Lunar New Year": lunar_holiday,
    "an ordinary end of a month": month_end,
    "an ordinary holiday, named and not yet seen": named_holidays,
    "+1.5% in monthly totals over working days": working_days,
    "no change across summer time, in UTC": summer_time,
}
