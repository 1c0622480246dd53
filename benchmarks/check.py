"""`cpdash check`, run again after each new value, beside asv's step detector on the same series.

python -m benchmarks.check [alarms] [delays] [spikes] [course] [speed]
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy import signal

from benchmarks.report import fastest, percent, table
from cpcore.arrays import Floats
from cpcore.changes.data import Data
from cpcore.changes.model import Model
from cpcore.monitor import Finding, usual, watch

HISTORY, LOOKS = 60, 100  # the target's
LEVEL = 100.0  # as of a timing whose SD is 1% of it
METRICS, LENGTH = 50, 200  # of the target's large file
UNCHANGED, CHANGED = 300, 60  # series: standard errors of 1.5 points on 7%, and about a tenth of a delay
LONGEST_WAIT = 40  # looks: over three times the target's longest delay
BURN_IN = 50  # values, after which an autoregression has forgotten its start
HAS_ASV = find_spec("asv") is not None

Noise = Callable[[np.random.Generator, int], Floats]
Detector = Callable[[Floats], object]


def autoregression(phi: float, rng: np.random.Generator, n: int) -> Floats:
    shocks = np.sqrt(1 - phi**2) * rng.normal(size=BURN_IN + n)
    return np.asarray(signal.lfilter([1], [1, -phi], shocks)[BURN_IN:])


NOISES: dict[str, Noise] = {  # each has an SD of 1
    "Gaussian": lambda rng, n: rng.normal(size=n),
    "Heavy-tailed (t₃)": lambda rng, n: rng.standard_t(3, n) / np.sqrt(3),
    "Skewed (exponential)": lambda rng, n: rng.exponential(size=n),
    "Correlated (φ = 0.3)": partial(autoregression, 0.3),
}
HARDER_NOISES: dict[str, Noise] = {
    "Very skewed (lognormal)": lambda rng, n: rng.lognormal(size=n) / np.sqrt(np.e**2 - np.e),
    "Correlated (φ = 0.6)": partial(autoregression, 0.6),
    "Wandering (moves of 0.3 SD)": lambda rng, n: rng.normal(size=n) + 0.3 * rng.normal(size=n).cumsum(),
}


@contextmanager
def remembered_fits() -> Iterator[None]:
    """Successive looks fit the same earlier values again. Within this, each such fit is made once."""

    def remembering(fit: Callable[[list[Data]], Model]) -> Callable[[list[Data]], Model]:
        models: dict[bytes, Model] = {}

        def remembered(scales: list[Data]) -> Model:
            key = scales[0].values.tobytes()
            if key not in models:
                models[key] = fit(scales)
            return models[key]

        return remembered

    with (
        patch.object(usual, "best_model", remembering(usual.best_model)),
        patch.object(usual, "steady_model", remembering(usual.steady_model)),
    ):
        yield


def ours(x: Floats, among: int = 1) -> tuple[Finding, ...]:
    return watch(x, among=among).findings


def asv(x: Floats) -> object:
    """With no least size, as ours has none. It reports only rises."""
    from asv.step_detect import detect_regressions, detect_steps

    return detect_regressions(detect_steps(x.tolist()), threshold=0)[2]


def series(noise: Noise, count: int, step: float = 0.0, looks: int = LOOKS) -> list[Floats]:
    rng, n = np.random.default_rng(0), HISTORY + looks
    return [LEVEL + noise(rng, n) + step * (np.arange(n) >= HISTORY) for _ in range(count)]


def delay(detector: Detector, x: Floats, since: int = HISTORY) -> float:
    """The number of values after the first `since` at the first look that alarms."""
    with remembered_fits():
        return next((n - since for n in range(since + 1, len(x) + 1) if detector(x[:n])), np.inf)


def _peer(measure: Callable[[Detector], str]) -> str:
    return measure(asv) if HAS_ASV else "not installed"


def _alarming(detector: Detector, xs: list[Floats]) -> list[Floats]:
    return [x for x in xs if delay(detector, x) < np.inf]


def alarms() -> None:
    def row(name: str, xs: list[Floats]) -> list[object]:
        alone = _alarming(ours, xs)
        among_many = _alarming(partial(ours, among=METRICS), alone)
        peer = _peer(lambda detector: percent(len(_alarming(detector, xs)) / len(xs)))
        return [name, len(xs), percent(len(alone) / len(xs)), f"{len(among_many)} of {len(alone)}", peer]

    counts = dict.fromkeys(NOISES, UNCHANGED) | dict.fromkeys(HARDER_NOISES, CHANGED)
    rows = (row(name, series(noise, counts[name])) for name, noise in (NOISES | HARDER_NOISES).items())
    header = ["Noise", "Series", "check, %", f"Still, as one of {METRICS} metrics", "asv, %"]
    table(f"Unchanged series that ever alarm in {LOOKS} looks", header, rows)


def delays() -> None:
    def median(xs: list[Floats], detector: Detector) -> str:
        found = np.median([delay(detector, x) for x in xs])
        return f"{found:g}" if found < np.inf else f"over {LONGEST_WAIT}"

    def row(name: str, step: float, among: int = 1) -> list[object]:
        xs = series(NOISES[name], CHANGED, step, LONGEST_WAIT)
        return [name, among, f"{step:g}", median(xs, partial(ours, among=among)), _peer(partial(median, xs))]

    cases = [(name, step, 1) for name in NOISES for step in (3, 1.5)]
    cases += [("Gaussian", step, METRICS) for step in (20, 3, 1.5)]
    header = ["Noise", "Metrics", "Step, SDs", "check", "asv"]
    table(f"Median delay over {CHANGED} series, in values", header, (row(*case) for case in cases))


def spikes() -> None:
    def share(height: float, detector: Detector) -> str:
        xs = series(NOISES["Gaussian"], CHANGED, looks=usual.FEWEST)
        spiked = [x + height * (np.arange(len(x)) == HISTORY) for x in xs]
        return percent(len(_alarming(detector, spiked)) / len(xs))

    rows = ([f"{each:,g}", share(each, ours), _peer(partial(share, each))] for each in (0, 6, 1000))
    table(f"Alarms in {usual.FEWEST} looks from a lone spike on", ["Spike, SDs", "check, %", "asv, %"], rows)


def course() -> None:
    """What becomes of a finding: while the step lasts, and once it has been undone."""

    def row(step: float) -> list[object]:
        lapses, covers, old, ends = [], [], [], []
        undone = HISTORY + LONGEST_WAIT
        for x in series(NOISES["Gaussian"], CHANGED, step):
            with remembered_fits():
                looks = [ours(x[:n]) for n in range(HISTORY + 1, undone + 1)]
            if since_alarm := looks[next((i for i, each in enumerate(looks) if each), len(looks)) :]:
                low, high = since_alarm[0][-1].interval
                lapses.append(not all(since_alarm))
                covers.append(low <= HISTORY <= high)
            old.append(bool(ours(x[HISTORY // 2 :])))
            ends.append(delay(lambda y: not ours(y), x - step * (np.arange(len(x)) >= undone), undone))
        shares = (percent(float(np.mean(each))) for each in (covers, lapses, old))
        return [f"{step:g}", *shares, f"{np.median(ends):g}"]

    header = ["Step, SDs", "First range holds it, %", "Ever lapses, %", "Found 100 late, %", "Values to end"]
    table(f"The course of a finding, in {CHANGED} Gaussian series", header, map(row, (3, 1.5)))


def speed() -> None:
    values = LEVEL + np.random.default_rng(0).normal(size=(LENGTH, METRICS))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "metrics.csv"
        pd.DataFrame(values).add_prefix("metric ").rename_axis("build").to_csv(path)

        def command(name: str) -> None:
            done = subprocess.run([sys.executable, "-m", "cpdash", name, str(path)], capture_output=True)
            if done.returncode > 1:
                raise RuntimeError(done.stderr.decode())

        works: dict[str, Callable[[], object]] = {
            "cpdash check": partial(command, "check"),
            "cpdash scan": partial(command, "scan"),
            "check's test alone, on one core": lambda: [ours(x, METRICS) for x in values.T],
        }
        if HAS_ASV:
            works["asv's detector alone, on one core"] = lambda: [asv(x) for x in values.T]
        times = fastest(*works.values(), repeats=3)
    rows = ([name, f"{each:.1f}", f"{each / times[0]:.2f}"] for name, each in zip(works, times, strict=True))
    table(f"{METRICS} metrics of {LENGTH} values", ["Work", "Seconds", "Over check's"], rows)


PARTS = {part.__name__: part for part in (alarms, delays, spikes, course, speed)}

if __name__ == "__main__":
    if not HAS_ASV:
        print("asv is not installed, so it is left out. The extra called peers has it.")
    for wanted in sys.argv[1:] or PARTS:
        PARTS[wanted]()
