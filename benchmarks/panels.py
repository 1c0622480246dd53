"""Controls, on four real panels: `python -m benchmarks.panels [FILE]`.

Each case is a series of a panel, a row and a factor. The panel's other series are its controls. The file is
not shipped.
"""

import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import cpcore
from benchmarks.report import in_parallel, percent, table
from cpcore.arrays import Floats

FILE = Path(__file__).resolve().parents[2] / "shared" / "data" / "panels.json"
USES = ("none", "real", "useless")


@dataclass(frozen=True, eq=False)
class Case:
    panel: str
    values: Floats
    times: NDArray[np.datetime64]
    controls: dict[str, Floats]
    past: int
    factor: float


def load(file: Path) -> Iterator[Case]:
    for name, panel in json.loads(file.read_text(encoding="utf-8")).items():
        series = {each: np.array(values, dtype=np.float64) for each, values in panel["series"].items()}
        for treated, row, factor in panel["cases"]:
            rows = np.arange(row - panel["past"], row + panel["window"])
            times = np.datetime64(panel["start"], panel["unit"]) + rows
            controls = {each: values[rows] for each, values in series.items() if each != treated}
            yield Case(name, series[treated][rows], times, controls, panel["past"], factor)


def useless(case: Case) -> Floats:
    """As many controls, of noise and of random walks in turn, that have nothing to do with the series."""
    shocks = np.random.default_rng(int(case.values.sum())).normal(size=(len(case.values), len(case.controls)))
    shocks[:, ::2] = shocks[:, ::2].cumsum(axis=0)
    return 100 * np.exp(0.03 * shocks)


def outcome(case: Case, use: str) -> tuple[bool, bool]:
    """Whether the interval covers 0 as the series stands, and whether it finds the planted effect."""
    controls = {"none": None, "real": case.controls, "useless": useless(case)}[use]

    def interval(factor: float) -> tuple[float, float]:
        values = case.values * np.where(np.arange(len(case.values)) < case.past, 1, factor)
        return cpcore.effect(
            values, case.times, start=case.times[case.past], controls=controls
        ).size_interval()

    (low, high), (planted_low, planted_high) = interval(1), interval(case.factor)
    return low <= 0 <= high, planted_low > 0 if case.factor > 1 else planted_high < 0


def _outcomes(case: Case) -> list[tuple[bool, bool]]:
    return [outcome(case, use) for use in USES]


def main(file: Path) -> None:
    cases = list(load(file))
    results = np.array(in_parallel(_outcomes, cases))
    panels = np.array([case.panel for case in cases])
    shares = {name: results[panels == name].mean(axis=0) for name in dict.fromkeys(panels)}
    shares["mean"] = results.mean(axis=0)
    rows = ([name, *(", ".join(map(percent, pair)) for pair in pairs)] for name, pairs in shares.items())
    header = ["Panel", "No controls", "The other series", "Useless controls"]
    table("Covers no effect, and finds the planted one, in %", header, rows)


if __name__ == "__main__":
    chosen = Path(sys.argv[1]) if sys.argv[1:] else FILE
    main(chosen) if chosen.is_file() else print(f"No panels at {chosen}; name their file.")
