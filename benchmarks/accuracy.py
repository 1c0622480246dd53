"""Error rates, by simulation: `python -m benchmarks.accuracy [sizes robust intervals checks long]`."""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

import cpcore
from benchmarks import scenarios as data
from benchmarks.report import percent, table
from benchmarks.scenarios import Maker
from cpcore import Detection
from cpcore.checks import diagnose


def detections(make: Maker, n: int, model: str, repeats: int, **options: Any) -> Iterator[Detection]:
    rng = np.random.default_rng(0)
    return (cpcore.detect(make(rng, n), model, **options) for _ in range(repeats))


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
        return [name, model, n, *(alarm_rate(make, n, model, 2_000, robust=flag) for flag in (False, True))]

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
        ("slope + 0.025", "slope", data.kink(0.025), 200),
    ]
    table(
        "False alarms at 5%, in %, from 2,000 series (± 0.5)",
        header,
        (row(name, model, make) for name, (model, make) in data.ROUGH_NULLS.items()),
    )
    table("Beyond the robust test's range", header, (row(name, "mean", make, n) for name, make, n in limits))
    table("Power at 5%, in %, with the change in the middle", header, (row(*change) for change in changes))


def intervals() -> None:
    def row(name: str, model: str, make: Maker, n: int, truth: float, robust: bool) -> list[object]:
        found = [each for each in detections(make, n, model, 1_500, robust=robust) if each.detected]
        ratio = found[0].size_is_ratio
        raw = [each.after / max(each.before, 1e-9) if ratio else each.size for each in found]
        biases = (
            np.median(raw) / truth - 1,
            np.median([each.corrected_size() for each in found]) / truth - 1,
        )
        size = np.mean([low <= truth <= high for low, high in (each.size_interval() for each in found)])
        place = np.mean([low <= n // 2 <= high for low, high in (each.location_interval() for each in found)])
        shares = (len(found) / 1_500, *biases, size, place)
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
        "Among detections in 1,500 series, in %; intervals at 95%",
        ["Change", "Test", "n", "Power", "Median bias, raw", "corrected", "Size covered", "τ covered"],
        (row(*case) for case in cases),
    )


def checks() -> None:
    def warned(make: Maker, n: int, model: str) -> str:
        rng, count = np.random.default_rng(0), 0
        for _ in range(1_000):
            x = make(rng, n)
            lead, textbook = cpcore.detect(x, model, robust=True), cpcore.detect(x, model)
            count += bool(diagnose(x, np.arange(float(n)), lead, textbook))
        return percent(count / 1_000)

    cases = [
        ("mean", data.gaussian, data.step(1)),
        ("poisson", data.poisson(3), data.poisson(3, 5)),
        ("variance", data.gaussian, data.widening(2)),
        ("meanvar", data.gaussian, data.step(1, data.widening(2))),
        ("slope", data.kink(0), data.kink(0.08)),
        ("ar1", data.arma([0.5]), data.step(2, data.arma([0.5]))),
    ]
    table(
        "Clean series with any warning, in %, from 1,000 series of 100 points",
        ["Model", "No change", "One change"],
        ([model, *(warned(make, 100, model) for make in makers)] for model, *makers in cases),
    )


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (sizes, long, robust, intervals, checks)}
    for chosen in sys.argv[1:] or measures:
        measures[chosen]()
