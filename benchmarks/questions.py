"""Known dates, rates and scans: `python -m benchmarks.questions [effect] [latest] [rates] [scan]`."""

import sys
import time
from collections import Counter

import numpy as np
import pandas as pd
from scipy import signal

import cpcore
from benchmarks import planted
from benchmarks.report import in_parallel, percent, table
from cpcore.arrays import Floats
from cpcore.changes import Assumptions
from cpdash.answers.scan import run
from cpdash.answers.scan.run import Finding
from cpdash.reading import read_all

WINDOWS = 5  # in each real series


def dates_in_later_half(series: planted.Real) -> list[tuple[int, int]]:
    """Evenly spread windows of 6 months or 14 days, as first and last rows."""
    n, length = len(series.values), 6 if series.monthly else 14
    starts = n // 2 + (np.arange(WINDOWS) + 0.5) / WINDOWS * (n - length - n // 2)
    return [(int(start), int(start) + length - 1) for start in starts]


def _excludes_zero(series: planted.Real) -> list[list[bool]]:
    """For each window: with nothing planted, and with each factor."""

    def excludes(first: int, last: int, factor: float) -> bool:
        values = series.values * np.where(np.arange(len(series.values)) < first, 1, factor)
        found = cpcore.effect(values, series.times, start=series.times[first], end=series.times[last])
        return found.pvalue < 0.05

    return [[excludes(*rows, by) for by in (1, *series.factors)] for rows in dates_in_later_half(series)]


def effect() -> None:
    if not planted.FILE.is_file():
        print(f"No planted series at {planted.FILE}.")
        return
    everything = planted.load(planted.FILE)
    results, rows = in_parallel(_excludes_zero, everything), []
    for monthly, name in ((True, "monthly, 6 months"), (False, "daily, 14 days")):
        own = np.concatenate(
            [r for r, each in zip(results, everything, strict=True) if each.monthly == monthly]
        )
        shares = own.mean(axis=0)
        rows.append([name, len(own), *map(percent, (1 - shares[0], *shares[1:]))])
    header = ["Series", "Windows", "Nothing planted: covers 0, %", "Smaller found, %", "Larger found, %"]
    table("A known date in real series", header, rows)


def sign_ups(rng: np.random.Generator, last: str) -> "pd.Series[float]":
    """Two years of days: growth, a week, a year, 4% noise, and 11 days halved each Christmas."""
    days, t = pd.date_range(end=last, periods=730), np.arange(730)
    week = np.array([0.1, 0.1, 0.05, 0, 0, -0.2, -0.3])[days.day_of_week]
    year = 0.15 * np.sin(2 * np.pi * (t / 365.25 + rng.uniform()))
    christmas = (days.month == 12) & (days.day >= 22) | (days.day_of_year == 1)
    return pd.Series(
        500 * np.exp(0.0004 * t + week + year + 0.04 * rng.normal(size=730)) / (1 + christmas), days
    )


def _last_week_flagged(case: tuple[int, str, float]) -> bool:
    series = sign_ups(np.random.default_rng(case[0]), case[1])
    series.iloc[-7:] *= case[2]
    return cpcore.effect(series, start=series.index[-7]).pvalue < 0.05


def latest(runs: int = 100) -> None:
    cases = {
        "an ordinary week": ("2024-10-20", 1),
        "a drop of 20%": ("2024-10-20", 0.8),
        "an ordinary Christmas": ("2024-12-29", 1),
        "a drop of 20% at Christmas": ("2024-12-29", 0.8),
    }
    rows = (
        [
            name,
            percent(np.mean(in_parallel(_last_week_flagged, [(seed, *case) for seed in range(runs)])).item()),
        ]
        for name, case in cases.items()
    )
    table(f"The last week of two years of days, {runs} runs", ["Week", "Flagged, %"], rows)


def _rate_outcome(case: tuple[int, float, float]) -> tuple[bool, bool, bool]:
    """Whether a fall is found within a week of its day, any change is firm, and any is told."""
    rng, days = np.random.default_rng(case[0]), np.arange(200)
    visits, tau = rng.integers(100, 3_001, 200), rng.integers(40, 160)
    chances = np.where(days < tau, 0.03, case[1]) * np.exp(case[2] * rng.normal(size=200))
    orders, times = rng.binomial(visits, chances), np.datetime64("2024-01-01") + days
    account = cpcore.find_changes(orders, times, out_of=visits)
    found = any(abs(each.tau - tau) <= 7 and each.size < 0 for each in planted.jumps(account))
    return found, any(not each.tentative for each in account.changes), bool(account.changes)


def rates(runs: int = 200) -> None:
    def row(after: float, extra: float) -> list[str]:
        found, *others = np.mean(in_parallel(_rate_outcome, [(s, after, extra) for s in range(runs)]), axis=0)
        return [f"{after:.1%}", f"{extra:.0%}", percent(found) * (after < 0.03), *map(percent, others)]

    header = ["From 3.0% to", "Days differ by", "Found within a week, %", "A firm change, %", "Any change, %"]
    rows = (row(after, extra) for after in (0.03, 0.022) for extra in (0, 0.15))
    table(f"200 days of 100 to 3,000 visits, {runs} runs", header, rows)


def _unchanged(rng: np.random.Generator, number: int) -> Floats:
    """A year of days with no sudden change, of eight kinds in turn."""
    t, white = np.arange(365), rng.normal(size=365)
    week = np.array([0.1, 0.1, 0.05, 0, 0, -0.2, -0.3])[t % 7]
    kinds = [
        100 + 5 * white,
        100 + 5 * signal.lfilter([1], [1, -0.6], white),
        100 + 5 * rng.standard_t(3, 365),
        rng.poisson(5, 365),
        100 * np.exp(0.5 * white),
        500 * np.exp(week + 0.05 * white),
        500 * np.exp(0.001 * t + week + 0.05 * white),
        100 + 5 * white + np.cumsum(rng.normal(size=365)),
    ]
    return np.asarray(kinds[number % len(kinds)], dtype=np.float64)


def _scanned(seed: int, many: int) -> list[Finding]:
    rng, days = np.random.default_rng(seed), pd.date_range("2023-01-01", periods=365, name="date")
    file = pd.DataFrame({f"m{number}": _unchanged(rng, number) for number in range(many)}, days).to_csv()
    return run.scan(read_all(file.encode()), Assumptions())


def scan(files: int = 20) -> None:
    start = time.perf_counter()
    _scanned(files, 100)
    print(f"\n100 series of 365 points, from the file's bytes: {time.perf_counter() - start:.1f} s")
    counts = Counter(sum(each.status == "firm" for each in _scanned(seed, 40)) for seed in range(files))
    table(
        "Files of 40 series with no sudden change",
        ["Series with a firm change", "Files"],
        sorted(counts.items()),
    )


if __name__ == "__main__":
    for part in (effect, latest, rates, scan):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
