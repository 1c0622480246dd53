"""How often a marked change's interval covers its true size: `python -m benchmarks.marks`."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import signal

import cpcore
from benchmarks import planted
from benchmarks.report import in_parallel, table
from cpcore import Change, Mark
from cpcore.arrays import Floats

N, DRAWS, STEP = 150, 200, 1.0
PLACES = (20, 131)
Noise = Callable[[np.random.Generator], Floats]
NOISES: dict[str, Noise] = {
    "white noise": lambda rng: rng.normal(size=N),
    "t₃ noise": lambda rng: rng.standard_t(3, N),
    "AR(1) noise, φ = 0.5": lambda rng: np.asarray(signal.lfilter([1], [1, -0.5], rng.normal(size=N))),
    "a line that rises by 1": lambda rng: rng.normal(size=N) + np.linspace(0, 1, N),
    "a walk with moves of 0.1": lambda rng: rng.normal(size=N) + 0.1 * rng.normal(size=N).cumsum(),
    "a walk with moves of 0.3": lambda rng: rng.normal(size=N) + 0.3 * rng.normal(size=N).cumsum(),
}


def marked_step(x: Floats, times: np.ndarray | None, tau: int) -> Change:
    account = cpcore.find_changes(x, times, marks=[Mark("change", tau if times is None else times[tau])])
    return next(change for change in planted.jumps(account) if change.marked)


def simulated(name: str, draw: int) -> tuple[bool, bool]:
    """Whether the interval covers the step, and whether the step is called clear."""
    rng = np.random.default_rng(draw)
    tau = int(rng.integers(*PLACES))
    step = marked_step(NOISES[name](rng) + STEP * (np.arange(N) >= tau), None, tau)
    low, high = step.size_interval()
    return low < STEP < high, not step.tentative


def real(series: planted.Real) -> tuple[bool, bool]:
    """Whether the interval covers 0 with nothing planted, and whether the smaller planted step is clear."""
    factors = np.where(np.arange(len(series.values)) < series.tau, 1, series.factors[0])
    alone, stepped = (marked_step(series.values * each, series.times, series.tau) for each in (1, factors))
    return alone.tentative, not stepped.tentative and stepped.size * (series.factors[0] - 1) > 0


def _row(name: str, results: list[tuple[bool, bool]]) -> list[str]:
    return [name, *(f"{100 * share:.0f}" for share in np.mean(results, axis=0))]


def main() -> None:
    header = ["Series", "The interval covers, %", "The step is clear, %"]
    rows = (_row(name, in_parallel(partial(simulated, name), range(DRAWS))) for name in NOISES)
    table("A marked step in simulated series", header, rows)
    if planted.FILE.is_file():
        everything = planted.load(planted.FILE)
        kinds = {
            "monthly": [s for s in everything if s.monthly],
            "daily": [s for s in everything if not s.monthly],
        }
        rows = (_row(f"{len(own)} {name}", in_parallel(real, own)) for name, own in kinds.items())
        table("A marked step in real series", header, rows)


if __name__ == "__main__":
    main()
