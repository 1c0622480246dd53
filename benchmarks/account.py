"""How often `find_changes` is right: `python -m benchmarks.account [kinds alarms intervals speed]`."""

import sys
import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

import cpcore
from benchmarks import plain_kinds
from benchmarks import scenarios as data
from benchmarks.report import fastest, in_parallel, percent, table
from benchmarks.scenarios import Maker
from cpcore import Account
from cpcore.changes import evidence_of
from cpcore.robustness import robust

DRAWS, SERIES = 100, 200

STATIONARY: dict[str, Maker] = {
    "Gaussian": data.gaussian,
    "AR(1), φ = 0.5": data.arma([0.5]),
    "AR(1), φ = 0.8": data.arma([0.8]),
    "t₃": data.student(3),
    "exponential": data.exponential,
    "lognormal": data.lognormal,
    "Poisson, rate 0.3": data.poisson(0.3),
    "Poisson, rate 5": data.poisson(5),
    "negative binomial": data.negative_binomial,
}


def accounts(make: Maker, n: int, repeats: int) -> Iterator[Account]:
    rng = np.random.default_rng(0)
    return (cpcore.find_changes(make(rng, n), rng=seed) for seed in range(repeats))


def share_right(kind: str, draws: int) -> float:
    rng = np.random.default_rng(0)
    cases = (plain_kinds.draw(kind, rng) for _ in range(draws))
    return float(
        np.mean(
            [plain_kinds.is_right(cpcore.find_changes(c.x, c.times, rng=i), c) for i, c in enumerate(cases)]
        )
    )


def _kind_row(kind: str) -> list[str]:
    # A series of a thousand steps takes as long as a hundred others.
    return [kind, f"{100 * share_right(kind, DRAWS // 5 if kind == plain_kinds.MANY_STEPS else DRAWS):.0f}"]


def kinds() -> None:
    rows = in_parallel(_kind_row, plain_kinds.KINDS)
    table(f"Right accounts, in %, from {DRAWS} draws", ["Series", "Right"], rows)


DRIFTS_AND_STEPS = {name: make for name, (model, make) in data.DRIFTS.items() if model != "meanvar"} | {
    "a step of 0.5": data.step(0.5),
    "a step of 1": data.step(1),
}


def _stationary_row(name: str) -> list[str]:
    signals = (lambda i: 0 * i, lambda i: 0.1 * i, lambda i: 4 + 4 * np.sin(i * np.pi / 6))
    found = (accounts(data.plus(signal, STATIONARY[name]), 200, SERIES) for signal in signals)
    return [name, *(percent(sum(bool(account.changes) for account in each) / SERIES) for each in found)]


def _drift_row(name: str) -> list[str]:
    found = [
        (bool(changes), any(not c.tentative for c in changes), any(c.pvalue < 0.05 for c in changes))
        for changes in (each.changes for each in accounts(DRIFTS_AND_STEPS[name], 200, SERIES))
    ]
    return [name, *map(percent, np.mean(found, axis=0))]


def alarms() -> None:
    title = f"Change-free series of 200 with any change reported, in %, from {SERIES}"
    table(title, ["Noise", "Alone", "On a line", "On a season"], in_parallel(_stationary_row, STATIONARY))
    header = ["Series", "Any change", "A firm change", "Some p < 0.05"]
    table("The same for drifts, and power", header, in_parallel(_drift_row, DRIFTS_AND_STEPS))


def coverage(make: Maker, n: int, truth: list[tuple[int, float]], repeats: int) -> tuple[float, float, float]:
    """The share with the right number of changes, and in those, of intervals that cover τ and size.

    The turns of a drift are not counted.
    """
    sudden = ([c for c in each.changes if evidence_of(c).bar] for each in accounts(make, n, repeats))
    found = [changes for changes in sudden if len(changes) == len(truth)]
    pairs = [pair for changes in found for pair in zip(changes, truth, strict=True)]
    place = [low <= tau <= high for change, (tau, _) in pairs for low, high in [change.location_interval()]]
    size = [low <= size <= high for change, (_, size) in pairs for low, high in [change.size_interval()]]
    return len(found) / repeats, float(np.mean(place)), float(np.mean(size))


def three_steps(size: float, noise: Maker = data.gaussian) -> tuple[Maker, int, list[tuple[int, float]]]:
    truth = [(80, size), (150, -size), (230, size)]
    return data.plus(lambda i: sum(jump * (i >= tau) for tau, jump in truth) + 0 * i, noise), 300, truth


INTERVALS = {
    "three steps of 1.5": three_steps(1.5),
    "three steps of 4": three_steps(4),
    "three steps of 4, AR(1) 0.5": three_steps(4, data.arma([0.5])),
    "three steps of 8 on a random walk": three_steps(8, data.arma([1.0])),
    "a step of 8 on a random walk": (data.step(8, data.arma([1.0])), 200, [(100, 8.0)]),
    "a step of 6 in strong drift": (data.step(6, data.strong_drift), 200, [(100, 6.0)]),
    "a step of 5 on a line": (data.step(5, data.kink(0)), 200, [(100, 5.0)]),
    "a kink of 0.05": (data.kink(0.05), 200, [(100, 0.05)]),
    "a kink of 0.15, AR(1) 0.5": (data.kink(0.15, data.arma([0.5])), 200, [(100, 0.15)]),
    "SD × 3": (data.widening(3), 200, [(100, 2.0)]),
}


def _interval_row(name: str) -> list[str]:
    return [name, *(f"{100 * share:.0f}" for share in coverage(*INTERVALS[name], SERIES // 2))]


def intervals() -> None:
    title = f"Coverage of 95% intervals, in %, from {SERIES // 2} series"
    table(
        title, ["Changes", "Right number", "τ covered", "Size covered"], in_parallel(_interval_row, INTERVALS)
    )


def speed() -> None:
    shapes: dict[str, Maker] = {
        "white noise": data.gaussian,
        "three steps": data.plus(lambda i: 100 + 3 * (i * 4 // len(i) % 2)),
        "a step, a trend and a season": data.plus(
            lambda i: 20 + 10 * i / len(i) + 3 * np.sin(i * np.pi / 6) + 4 * (i > len(i) / 2)
        ),
        "a random walk": data.arma([1.0]),
    }

    def row(name: str, make: Maker) -> list[str]:
        short, long = (make(np.random.default_rng(0), n) for n in (1_000, 1_000_000))
        times = fastest(
            *(partial(cpcore.find_changes, x) for x in (short, long)), partial(np.sort, long), repeats=3
        )
        peaks = []
        for x in (make(np.random.default_rng(0), 250_000), long):
            tracemalloc.start()
            cpcore.find_changes(x)
            peaks.append(f"{tracemalloc.get_traced_memory()[1] / len(x):.0f}")
            tracemalloc.stop()
        return [name, f"{times[0]:.2f}", f"{times[1]:.1f}", f"{times[1] / times[2]:.0f}", ", ".join(peaks)]

    header = ["Series", "n = 1,000, s", "n = 10⁶, s", "÷ one sort", "Bytes a point at 250,000 and 10⁶"]
    table("Time and peak memory", header, (row(*each) for each in shapes.items()))
    days = plain_kinds.sales(np.random.default_rng(0), 1_096, christmas=True, step=0.2)
    work = partial(cpcore.find_changes, days.x, days.times)
    table(
        "Three years of days",
        ["Series", "Seconds"],
        [["two seasons, holidays and a step", f"{fastest(work, repeats=3)[0]:.2f}"]],
    )


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (speed, kinds, alarms, intervals)}
    usual = robust.RESAMPLES
    for chosen in sys.argv[1:] or measures:
        robust.RESAMPLES = usual if chosen == "speed" else data.FEW_RESAMPLES
        measures[chosen]()
