"""The library's speed, as ratios within one run: `python -m benchmarks.speed`."""

import itertools
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

import cpcore
from benchmarks.report import fastest, table
from cpcore import engine
from cpcore.arrays import Floats
from cpcore.models import MODELS

MILLION = 10**6
_fresh = itertools.count(1)  # seeds and lengths that no cache has seen


def _sample(model: str, n: int) -> Floats:
    rng = np.random.default_rng(0)
    return rng.poisson(3, n).astype(np.float64) if MODELS[model].counts else rng.standard_normal(n)


def _ms(seconds: float) -> str:
    return f"{1000 * seconds:,.1f}" if seconds < 0.1 else f"{1000 * seconds:,.0f}"


def _skchange(model: str, x: Floats) -> Callable[[], object] | None:
    """The same profile by skchange, with its table of splits made beforehand."""
    if not find_spec("skchange"):
        return None
    from skchange import interval_scorers as peer

    scorer = {
        "mean": peer.CUSUM(),
        "poisson": peer.CostChangeScore(peer.PoissonCost()),
        "meanvar": peer.CostChangeScore(peer.GaussianCost()),
        "slope": peer.ContinuousLinearTrendScore(),
    }.get(model)
    if scorer is None:
        return None
    column, tau = x[:, np.newaxis], np.arange(2, len(x) - 1)
    splits = np.column_stack([np.zeros_like(tau), tau, np.full_like(tau, len(x))])
    return lambda: scorer.evaluate(scorer.fit(column).precompute(column), splits)


def profiles() -> Iterator[list[str]]:
    cases: list[tuple[str, dict[str, Any]]] = [("mean", {"sigma": 1.0}), *((model, {}) for model in MODELS)]
    for model, known in cases:
        x = _sample(model, MILLION)
        ours, cumsum = fastest(partial(cpcore.lr_profile, x, model, **known), x.cumsum, repeats=15)
        # skchange's slope score takes time as n², and would need hours for a million points.
        part = x[:20_000] if model == "slope" else x
        compared = ["", ""]
        if peer := _skchange(model, part):
            mine, theirs = fastest(partial(cpcore.lr_profile, part, model, **known), peer, repeats=4)
            compared = [_ms(theirs) + f" (n = {len(part):,})" * (part is not x), f"{theirs / mine:,.1f}"]
        yield [model + ", σ known" * bool(known), _ms(ours), f"{ours / cumsum:.1f}", *compared]


def null_simulation() -> Iterator[list[str]]:
    def ours() -> None:
        cpcore.simulate_null(1_000, rng=next(_fresh))

    rivals: dict[str, Callable[[], object]] = {
        "drawing the normals on one thread": lambda: np.random.default_rng(0).standard_normal((10_000, 1_000))
    }
    rivals["drawing them and nothing more, on cpcore's threads"] = lambda: engine.run(
        lambda rng, rows: rng.standard_normal((rows, 1_000))[:, 0].copy(), 1_000, 10_000, seed=0
    )
    if find_spec("pyhomogeneity"):
        import pyhomogeneity

        x = _sample("mean", 1_000)
        rivals["pyhomogeneity"] = lambda: pyhomogeneity.buishand_likelihood_ratio_test(x, sim=10_000)
    mine, *others = fastest(ours, *rivals.values(), repeats=15)
    for name, seconds in zip(["cpcore", *rivals], [mine, *others], strict=True):
        yield [name, _ms(seconds), f"{mine / seconds:.2f}"]


def _detect(x: Floats, model: str, robust: bool) -> None:
    cpcore.detect(x, model, robust=robust, rng=next(_fresh))


def detection() -> Iterator[list[str]]:
    for model in MODELS:
        works = [
            partial(_detect, _sample(model, n), model, robust)
            for n in (200, MILLION)
            for robust in (False, True)
        ]
        yield [model, *map(_ms, fastest(*works, repeats=3))]


def growth() -> Iterator[list[str]]:
    lengths = (10**5, MILLION, 10**7)
    for model in MODELS:
        works = [partial(cpcore.lr_profile, _sample(model, n), model) for n in lengths]
        cells = []
        for n, work, seconds in zip(lengths, works, fastest(*works, repeats=3), strict=True):
            tracemalloc.start()
            work()
            cells.append(f"{1e9 * seconds / n:.0f} ns, {tracemalloc.get_traced_memory()[1] / n:.0f} B")
            tracemalloc.stop()
        yield [model, *cells]


def exact_thresholds() -> Iterator[list[str]]:
    def solve(n: int) -> None:
        cpcore.threshold(n, alpha=0.05 + next(_fresh) * 1e-6, method="exact")

    for n in (100, 1_000, 2_000, 10_000):
        yield [f"{n:,}", _ms(fastest(partial(solve, n), repeats=3)[0])]


if __name__ == "__main__":
    table(
        "LR profile, n = 10⁶", ["Model", "ms", "÷ one `cumsum`", "skchange, ms", "times faster"], profiles()
    )
    table("Null simulation, 10,000 series of 1,000", ["By", "ms", "cpcore ÷ this"], null_simulation())
    table(
        "`detect` with nothing cached, ms", ["Model", "n = 200", "robust", "n = 10⁶", "robust"], detection()
    )
    table("Time and peak memory of a profile, for each point", ["Model", "n = 10⁵", "10⁶", "10⁷"], growth())
    table("Exact threshold", ["n", "ms"], exact_thresholds())
