"""Error rates: `python -m benchmarks.accuracy [sizes long robust awkward intervals faults checks]`."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import cpcore
from benchmarks import scenarios as data
from benchmarks.report import percent, table
from benchmarks.scenarios import Maker
from cpcore import Detection
from cpcore.arrays import Floats
from cpcore.checks import diagnose
from cpcore.robustness import robust as robust_test

SERIES = 1_000


def detections(make: Maker, n: int, model: str, repeats: int, **options: Any) -> Iterator[Detection]:
    rng = np.random.default_rng(0)
    # Each bootstrap has its own seed, or all would share one Monte Carlo error.
    seeds: Iterator[dict[str, Any]] = (
        {"rng": seed} if options.get("robust") else {} for seed in range(repeats)
    )
    return (cpcore.detect(make(rng, n), model, **(seed | options)) for seed in seeds)


def alarm_rate(make: Maker, n: int, model: str, repeats: int, **options: Any) -> str:
    return percent(sum(found.detected for found in detections(make, n, model, repeats, **options)) / repeats)


def sizes() -> None:
    lengths = (10, 30, 100, 1_000)
    nulls: list[tuple[str, str, Maker, dict[str, Any]]] = [
        ("mean", "σ known", data.gaussian, {"sigma": 1.0}),
        ("mean", "σ unknown", data.gaussian, {}),
        ("mean", "MAD", data.gaussian, {"sigma": "mad"}),
        *(("poisson", f"rate {rate}", data.poisson(rate), {}) for rate in (0.1, 1, 10, 100)),
        *(("anscombe", f"rate {rate}", data.poisson(rate), {}) for rate in (0.1, 1, 100)),
        ("variance", "mean unknown", data.gaussian, {}),
        ("meanvar", "", data.gaussian, {}),
        ("slope", "σ unknown", data.kink(0), {}),
        ("ar1", "φ = 0.8, known", data.arma([0.8]), {"phi": 0.8}),
        *(("ar1", f"φ = {phi}, estimated", data.arma([phi]), {}) for phi in (0, 0.5, 0.8)),
    ]
    table(
        "Size of the default 5% test, in %, from 10,000 series (± 0.3)",
        ["Model", "Null", *(f"n = {n:,}" for n in lengths)],
        (
            [model, null, *(alarm_rate(make, n, model, 10_000, **options) for n in lengths)]
            for model, null, make, options in nulls
        ),
    )


def long() -> None:
    """The extrapolated threshold against direct simulation, at a length where both can be had."""

    def row(model: str, **options: Any) -> list[str]:
        threshold = cpcore.threshold(50_000, model, **options)
        size = cpcore.simulate_null(50_000, model, rng=1, **options).rate(threshold)
        return [model, ", ".join(f"{k}={v}" for k, v in options.items()), percent(float(size.value))]

    rows = [
        ("mean", {"sigma": 1.0}),
        ("mean", {"sigma": None}),
        ("poisson", {"rate": 1.0}),
        ("poisson", {"rate": 0.01}),
        ("anscombe", {"rate": 1.0}),
        ("variance", {}),
        ("meanvar", {}),
        ("slope", {"sigma": None}),
        ("ar1", {"sigma": None, "phi": 0.8}),
    ]
    table(
        "Size at n = 50,000 of the extrapolated 5% threshold, in %, from 10,000 series (± 0.3)",
        ["Model", "Options", "Size"],
        (row(model, **options) for model, options in rows),  # type: ignore[arg-type]
    )


def robust() -> None:
    def row(name: str, model: str, make: Maker, n: int = 200) -> list[object]:
        return [name, model, n, *(alarm_rate(make, n, model, SERIES, robust=flag) for flag in (False, True))]

    header = ["Data", "Model", "n", "Textbook", "Robust"]
    limits = [
        ("AR(1), φ = 0.8", data.arma([0.8]), 50),
        ("AR(1), φ = 0.8", data.arma([0.8]), 20),
        ("AR(1), φ = 0.95", data.arma([0.95]), 200),
        ("random walk", data.arma([1.0]), 200),
    ]
    changes = [
        ("Gaussian, Δ = 0.707", "mean", data.step(0.707), 200),
        ("Gaussian, Δ = 2", "mean", data.step(2), 40),
        ("t₃, Δ = 1", "mean", data.step(1, data.student(3)), 200),
        ("rate 3 → 4.3", "poisson", data.poisson(3, 4.3), 200),
        ("σ × 1.65", "variance", data.widening(1.65), 200),
        *(("σ × 100", "variance", data.widening(100), n) for n in (20, 30)),
        ("slope + 0.025", "slope", data.kink(0.025), 200),
    ]
    table(
        f"False alarms at 5%, in %, from {SERIES:,} series",
        header,
        (row(name, model, make) for name, (model, make) in data.ROUGH_NULLS.items()),
    )
    table("Beyond the robust test's range", header, (row(name, "mean", make, n) for name, make, n in limits))
    table("Power at 5%, in %, with the change in the middle", header, (row(*change) for change in changes))


def fresh_changes_right(size: float, run: int, n: int, repeats: int, model: str = "mean") -> float:
    """The share found, dated exactly and sized within a fifth, half of them at the start of the series."""
    rng, right = np.random.default_rng(0), 0
    for seed in range(repeats):
        way = (1, -1)[seed % 2]
        found = cpcore.detect(data.fresh(size, run)(rng, n)[::way], model, robust=True, rng=seed)
        tau = n - run if way == 1 else run
        right += found.detected and found.tau == tau and abs(way * found.size / size - 1) < 0.2
    return right / repeats


def power_at_detectable_size(
    model: str, n: int, changed: Callable[[float], Maker], none: float, repeats: int
) -> float:
    """Each size is read from one change-free series, and tried on ten others."""
    sizes = [found.detectable_size() for found in detections(changed(none), n, model, repeats, robust=True)]
    rng = np.random.default_rng(1)
    tests = (cpcore.detect(changed(size)(rng, n), model, robust=True, rng=rng) for size in sizes * 10)
    return float(np.mean([found.detected for found in tests]))


def awkward() -> None:
    def row(name: str, model: str, make: Maker) -> list[object]:
        found = [each for each in detections(make, 200, model, SERIES, robust=True) if each.detected]
        return [
            name,
            model,
            percent(len(found) / SERIES),
            percent(sum(not each.tentative for each in found) / SERIES),
        ]

    cases = data.UNEQUAL_SPREADS | data.DRIFTS
    cases |= {"a few events (rate 0.03)": ("poisson", data.poisson(0.03))}
    cases |= {f"a step of {size}": ("mean", data.step(size)) for size in (0.5, 1)}
    cases |= {"a step of 1, SD × 3 in the last twentieth": ("mean", data.step(1, data.NOISY_END))}
    header = ["Data", "Model", "Detected", "Firmly"]
    table(
        f"The robust test at n = 200, in %, from {SERIES:,} series",
        header,
        (row(k, *v) for k, v in cases.items()),
    )

    lengths = (20, 100, 1_000)
    table(
        "A run at one end found, dated exactly and sized within a fifth, in %, from 100 series",
        ["Size", "Run", *(f"n = {n:,}" for n in lengths)],
        (
            [size, run, *(f"{100 * fresh_changes_right(size, run, n, 100):.0f}" for n in lengths)]
            for size, run in ((3, 8), (10, 2), (10, 3), (10, 8), (100, 3))
        ),
    )

    def uneven_line(times: Floats) -> str:
        return alarm_rate(data.plus(lambda i: times), len(times), "slope", SERIES, robust=True, times=times)

    clocks = {
        "gaps of 1, then of 5": np.r_[np.arange(75.0), 75 + 5 * np.arange(25.0)],
        "five rows missing": np.delete(np.arange(105.0), np.s_[60:65]),
        "each time three times": np.repeat(np.arange(34.0), 3),
    }
    table(
        "False kinks in a line at uneven times, in %",
        ["Times", "Robust"],
        ([k, uneven_line(t)] for k, t in clocks.items()),
    )

    promises: list[tuple[str, str, int, Callable[[float], Maker], float]] = [
        ("Gaussian", "mean", 20, data.step, 0),
        ("Gaussian", "mean", 200, data.step, 0),
        ("AR(1), φ = 0.5", "mean", 100, partial(data.step, noise=data.arma([0.5])), 0),
        ("AR(1), φ = 0.8", "mean", 200, partial(data.step, noise=data.arma([0.8])), 0),
        ("Gaussian", "variance", 30, data.widening, 1),
        ("Gaussian", "variance", 200, data.widening, 1),
        ("rate 3", "poisson", 50, lambda ratio: data.poisson(3, 3 * ratio), 1),
        ("Gaussian", "slope", 50, data.kink, 0),
    ]
    table(
        "Power at `detectable_size()`, which promises 80, in %, from 50 sizes each tried 10 times",
        ["Noise", "Model", "n", "Power"],
        ([*case[:3], f"{100 * power_at_detectable_size(*case[1:], 50):.0f}"] for case in promises),
    )


def intervals() -> None:
    def row(name: str, model: str, make: Maker, n: int, truth: float, robust: bool) -> list[object]:
        found = [each for each in detections(make, n, model, 600, robust=robust) if each.detected]
        ratio = found[0].size_is_ratio
        raw = [each.after / max(each.before, 1e-9) if ratio else each.size for each in found]
        biases = (
            np.median(raw) / truth - 1,
            np.median([each.corrected_size() for each in found]) / truth - 1,
        )
        size = np.mean([low <= truth <= high for low, high in (each.size_interval() for each in found)])
        place = np.mean([low <= n // 2 <= high for low, high in (each.location_interval() for each in found)])
        shares = (len(found) / 600, *biases, size, place)
        return [name, model + ", robust" * robust, n, *(f"{100 * share:.0f}" for share in shares)]

    cases = [
        *(
            (f"Δ = {size}", "mean", data.step(size), n, size, robust)
            for robust in (False, True)
            for n, size in ((100, 0.5), (400, 0.5), (100, 1))
        ),
        ("Δ = 1.2, AR(1) 0.5", "mean", data.step(1.2, data.arma([0.5])), 200, 1.2, True),
        ("Δ = 1.2, AR(1) 0.5", "ar1", data.step(1.2, data.arma([0.5])), 200, 1.2, False),
        ("rate 3 → 4", "poisson", data.poisson(3, 4), 100, 4 / 3, False),
        ("rate 3 → 6", "poisson", data.poisson(3, 6), 100, 2, True),
        ("σ × 1.5", "variance", data.widening(1.5), 100, 1.5, False),
        ("σ × 2, t₅", "variance", data.widening(2, data.student(5)), 200, 2, True),
        ("Δ = 1", "meanvar", data.step(1), 100, 1, False),
        ("slope + 0.04", "slope", data.kink(0.04), 100, 0.04, False),
        ("slope + 0.08", "slope", data.kink(0.08), 100, 0.08, False),
        ("slope + 0.06, AR(1) 0.5", "slope", data.kink(0.06, data.arma([0.5])), 200, 0.06, True),
    ]
    table(
        "Among detections in 600 series, in %; intervals at 95%",
        ["Change", "Test", "n", "Power", "Median bias, raw", "corrected", "Size covered", "τ covered"],
        (row(*case) for case in cases),
    )


STEPS = np.arange(120)
FAULTS: dict[tuple[str, str], Maker] = {
    ("autocorrelation", "mean"): data.arma([0.6]),
    ("wandering", "mean"): data.arma([1.0]),
    ("overdispersion", "poisson"): data.negative_binomial,
    ("outliers", "mean"): lambda rng, n: rng.standard_normal(n) + 8 * (STEPS == 50),
    ("outliers", "poisson"): lambda rng, n: rng.poisson(2, n) + 20.0 * (STEPS == 50),
    ("trend", "mean"): data.kink(0),
    ("seasonal", "mean"): lambda rng, n: rng.standard_normal(n) + 1.5 * np.sin(STEPS * np.pi / 6),
    ("several", "mean"): lambda rng, n: rng.standard_normal(n) + np.repeat([0, 2, 0], 40),
    ("several", "slope"): lambda rng, n: rng.standard_normal(n) + 0.3 * np.abs(np.abs(STEPS - 60) - 30),
    ("edge", "mean"): lambda rng, n: rng.standard_normal(n) + 5 * (STEPS >= 117),
    ("ties", "mean"): lambda rng, n: rng.standard_normal(n).round(),
    ("short", "mean"): lambda rng, n: rng.standard_normal(12),
}


def warnings_on(x: Floats, model: str) -> set[str]:
    lead, textbook = cpcore.detect(x, model, robust=True), cpcore.detect(x, model)
    findings = diagnose(x, np.arange(float(len(x))), lead, textbook, cpcore.find_changes(x))
    return {finding.kind for finding in findings}


def share_named(kind: str, model: str, repeats: int) -> float:
    rng, make = np.random.default_rng(0), FAULTS[kind, model]
    return sum(kind in warnings_on(make(rng, len(STEPS)), model) for _ in range(repeats)) / repeats


def faults() -> None:
    table(
        "Series whose fault is named, in %, from 100 series",
        ["Fault", "Model", "Named"],
        ([*case, f"{100 * share_named(*case, 100):.0f}"] for case in FAULTS),
    )


def checks() -> None:
    def warned(make: Maker, n: int, model: str) -> str:
        rng = np.random.default_rng(0)
        return percent(sum(bool(warnings_on(make(rng, n), model)) for _ in range(300)) / 300)

    cases = [
        ("mean", data.gaussian, data.step(1)),
        ("poisson", data.poisson(3), data.poisson(3, 5)),
        ("variance", data.gaussian, data.widening(2)),
        ("meanvar", data.gaussian, data.step(1, data.widening(2))),
        ("slope", data.kink(0), data.kink(0.08)),
        ("ar1", data.arma([0.5]), data.step(2, data.arma([0.5]))),
    ]
    table(
        "Clean series with any warning, in %, from 300 series of 100 points",
        ["Model", "No change", "One change"],
        ([model, *(warned(make, 100, model) for make in makers)] for model, *makers in cases),
    )


if __name__ == "__main__":
    measures = {each.__name__: each for each in (sizes, long, robust, awkward, intervals, faults, checks)}
    robust_test.RESAMPLES = data.FEW_RESAMPLES
    for chosen in sys.argv[1:] or measures:
        measures[chosen]()
