"""Steps planted in real series, and the same series left alone: `python -m benchmarks.planted [FILE]`.

The file lists series, each with a place and two factors to multiply the rest by. It is not shipped.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import cpcore
from benchmarks.report import in_parallel, table
from cpcore import Account, Change
from cpcore.arrays import Floats

FILE = Path(__file__).resolve().parents[2] / "shared" / "data" / "planted.json"


@dataclass(frozen=True, eq=False)
class Real:
    name: str
    values: Floats
    times: NDArray[np.datetime64]
    tau: int
    factors: tuple[float, float]
    monthly: bool


def load(file: Path) -> list[Real]:
    def real(entry: dict[str, Any]) -> Real:
        times = np.datetime64(entry["start"], entry["unit"]) + np.arange(len(entry["values"]))
        values = np.array(entry["values"], dtype=np.float64)
        return Real(entry["name"], values, times, entry["tau"], tuple(entry["factors"]), entry["unit"] == "M")

    return [real(entry) for entry in json.loads(file.read_text(encoding="utf-8"))]


def jumps(account: Account) -> list[Change]:
    return [change for change in account.changes if change.kind in ("level", "both")]


def planted(series: Real, factor: float) -> list[Change]:
    """The jumps that match the step planted with this factor."""
    values = series.values * np.where(np.arange(len(series.values)) < series.tau, 1, factor)
    return [
        change
        for change in jumps(cpcore.find_changes(values, series.times))
        if abs(change.tau - series.tau) <= (1 if series.monthly else 3) and change.size * (factor - 1) > 0
    ]


def _average(values: Floats, width: int) -> Floats:
    return pd.Series(values).rolling(width, center=True).mean().to_numpy()


def invented(series: Real, change: Change) -> bool:
    """Whether a jump claims over 3 typical moves, and the seasonally adjusted data show under half of it."""
    logs, period = np.log(series.values), 12 if series.monthly else 7
    places = np.arange(len(logs)) % period
    adjusted = logs - pd.Series(logs - _average(logs, period)).groupby(places).median().to_numpy()[places]
    claimed, tau = np.log(max(change.after / change.before, 1e-9)), change.tau
    shown = (
        np.median(adjusted[tau : tau + k]) - np.median(adjusted[max(tau - k, 0) : tau]) for k in (1, 3, 7)
    )
    large = abs(claimed) > 3 * np.median(np.abs(np.diff(adjusted)))
    return bool(large and all(each / claimed < 0.5 for each in shown))


def strays(series: Real, account: Account) -> bool:
    """Whether a year's moving average holds over half of the variance, and the trend misses a fifth of it."""
    data, trend = (_average(each, 12) for each in (series.values, account.trend))
    held = np.nanvar(data)
    return bool(
        series.monthly and held > series.values.var() / 2 and np.nanmean((data - trend) ** 2) > held / 5
    )


def alters(series: Real, account: Account) -> float:
    """How often the firm changes differ when the first point goes, and when the last does."""

    def differs(rows: slice, shift: int) -> bool:
        old, new = (
            [(change.kind, change.tau) for change in each.changes if not change.tentative]
            for each in (account, cpcore.find_changes(series.values[rows], series.times[rows]))
        )
        return len(old) != len(new) or any(
            a[0] != b[0] or abs(a[1] - b[1] - shift) > 2 for a, b in zip(old, new, strict=True)
        )

    return float(differs(slice(1, None), 1) or differs(slice(-1), 0))


def measure(series: Real) -> dict[str, float]:
    smaller, larger = (planted(series, factor) for factor in series.factors)
    account = cpcore.find_changes(series.values, series.times)
    return {
        "smaller step found, %": 100 * bool(smaller),
        "larger step found, %": 100 * bool(larger),
        "larger step firm, %": 100 * any(not change.tentative for change in larger),
        "unplanted: jumps in each series": len(jumps(account)),
        "unplanted: invented jumps, in all": sum(invented(series, change) for change in jumps(account)),
        "unplanted: trends that stray, in all": strays(series, account) if series.monthly else np.nan,
        "firm changes alter if the first or last point goes, %": (
            100 * alters(series, account) if series.monthly else np.nan
        ),
    }


def main(file: Path) -> None:
    everything = load(file)
    results = pd.DataFrame(in_parallel(measure, everything)).astype(float)
    groups = [results[[each.monthly == monthly for each in everything]] for monthly in (True, False)]

    def figure(values: "pd.Series[float]") -> str:
        total = values.sum() if "in all" in str(values.name) else values.mean()
        return "" if values.isna().all() else f"{total:.3g}"

    rows = ([name, *(figure(group[name]) for group in groups)] for name in results.columns)
    table("Real series", ["Measure", f"{len(groups[0])} monthly", f"{len(groups[1])} daily"], rows)


if __name__ == "__main__":
    chosen = Path(sys.argv[1]) if sys.argv[1:] else FILE
    main(chosen) if chosen.is_file() else print(f"No planted series at {chosen}; name their file.")
