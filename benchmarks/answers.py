"""Shows which answers an edit changes.

    python -m benchmarks.answers record BEFORE.json     # then edit, and record AFTER.json
    python -m benchmarks.answers compare BEFORE.json AFTER.json

It records the JSON of `changes` and `effect` for every series in ../shared/data, for a simulated series of
each plain kind, and for the shipped examples under each option.
"""

import json
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from benchmarks import plain_kinds, planted, questions, scenarios
from benchmarks.report import in_parallel
from cpcore.arrays import Floats
from cpcore.changes import Assumptions
from cpdash.answers.account import export as account_export
from cpdash.answers.account.study import study_of
from cpdash.answers.effect import export as effect_export
from cpdash.answers.effect.comparison import compare as compare_window
from cpdash.answers.effect.comparison import usual_latest
from cpdash.examples import load
from cpdash.reading import ReadError, read, read_all
from cpdash.series import Series

DATA = planted.FILE.parent
MOST_IN_A_FILE = 3  # series, since some files hold hundreds that are much alike
KNOWN_DATE = 0.8  # the share of each series that comes before the date that `effect` is asked about
TOLERANCE = 1e-6  # relative: reordering a sum moves a result by far less
OPTIONS: list[dict[str, Any]] = [
    {"season": False},
    {"season": 6},
    {"trend": True},
    {"trend": False},
    {"log": True},
    {"log": False},
    {"outliers": False},
    {"memory": False},
    {"alpha": 0.001},
]


@dataclass(frozen=True)
class Case:
    name: str
    series: Series
    options: dict[str, Any] = field(default_factory=dict)


def _series(values: ArrayLike, times: NDArray[Any] | None = None, trials: Floats | None = None) -> Series:
    x = np.asarray(values, dtype=np.float64)
    if times is None:
        times = np.arange(1, len(x) + 1)
    elif times.dtype.kind == "M":
        times = times.astype("datetime64[us]")
    return Series(x, times, "x", "time", trials=trials)


def _files() -> Iterator[Case]:
    for path in sorted(DATA.glob("*/*")):
        if path.name in ("expected.json", "labels.json"):
            continue
        name, content = f"{path.parent.name}/{path.name}", path.read_bytes()
        try:
            yield Case(name, read(content, path.name))
        except ReadError:  # it may be a file of several series, of which the reader asks which to take
            with suppress(ReadError):
                for number, member in enumerate(read_all(content, path.name)[:MOST_IN_A_FILE]):
                    if member.series:
                        yield Case(f"{name} {number}", member.series)


def _collections() -> Iterator[Case]:
    if not DATA.is_dir():
        return
    for real in planted.load(planted.FILE):
        yield Case(f"planted/{real.name}", _series(real.values, real.times))
    for panel, entry in json.loads((DATA / "panels.json").read_text(encoding="utf-8")).items():
        for name, values in entry["series"].items():
            times = np.datetime64(entry["start"], entry["unit"]) + np.arange(len(values))
            yield Case(f"panels/{panel}/{name}", _series(np.array(values), times))


def _simulated() -> Iterator[Case]:
    rng = np.random.default_rng(0)
    for kind in plain_kinds.KINDS:
        case = plain_kinds.draw(kind, rng)
        yield Case(f"simulated/{kind}", _series(case.x, case.times))
    for name, (_, make) in scenarios.DRIFTS.items():
        yield Case(f"simulated/{name}", _series(make(rng, 200)))
    for last in ("2024-10-20", "2024-12-29"):
        days = questions.sign_ups(rng, last)
        yield Case(f"simulated/days until {last}", _series(days.to_numpy(), days.index.to_numpy()))
    for rate in (0.03, 0.028, 0.025, 0.02):
        trials = rng.integers(100, 3_000, 200).astype(np.float64)
        successes = rng.binomial(trials.astype(int), np.repeat([0.03, rate], 100))
        rates = _series(successes / trials, trials=trials)
        yield Case(f"simulated/a rate of {rate}", rates)
        yield Case(f"simulated/a rate of {rate}, with a least size", rates, {"min_size": 0.006})


def _with_options() -> Iterator[Case]:
    for name in ("nile", "uk_driver_deaths", "lake_huron", "coal", "dow_jones", "air_miles"):
        series = load(name)
        least_sizes = [{"min_size": float(sds * series.values.std())} for sds in (0.5, 1, 2)]
        for options in OPTIONS + least_sizes:
            yield Case(f"options/{name} {options}", series, options)


def answers(case: Case) -> dict[str, Any]:
    """The JSON of the account, of a known date and of the latest values; or the message of a refusal."""
    series, assumptions, n = case.series, Assumptions(**case.options), len(case.series)

    def effect_from(start: int) -> str:
        return effect_export.as_json(compare_window(series, start, n, assumptions))

    asked: dict[str, Callable[[], str]] = {
        "changes": lambda: account_export.as_json(study_of(series, assumptions)),
        "effect": lambda: effect_from(int(KNOWN_DATE * n)),
        "latest": lambda: effect_from(n - usual_latest(series)),
    }
    found = {}
    for question, answer in asked.items():
        try:
            found[question] = json.loads(answer())
        except ValueError as refusal:
            found[question] = {"refusal": str(refusal)}
    return found


def record(file: Path) -> None:
    cases = [*_files(), *_collections(), *_simulated(), *_with_options()]
    found = dict(zip((case.name for case in cases), in_parallel(answers, cases), strict=True))
    file.write_text(json.dumps(found), encoding="utf-8")
    print(f"Recorded the answers for {len(found)} series.")


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(_same(old[key], new[key]) for key in old)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_same, old, new))
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=TOLERANCE)
    return bool(old == new)


def compare(before: Path, after: Path) -> None:
    """Prints the keys that differ in each answer, and both headlines if those do."""
    olds, news = (json.loads(file.read_text(encoding="utf-8")) for file in (before, after))
    pairs = [
        (f"{name}: {question}", olds[name][question], new)
        for name in news
        for question, new in news[name].items()
    ]
    changed = [(name, old, new) for name, old, new in pairs if not _same(old, new)]
    for name, old, new in changed:
        keys = [key for key in old | new if not _same(old.get(key), new.get(key))]
        print(f"{name}: {', '.join(keys)}")
        if "verdict" in keys:
            print(f"  - {old.get('verdict')}\n  + {new.get('verdict')}")
    print(f"{len(changed)} of {len(pairs)} answers differ.")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["record", file]:
            record(Path(file))
        case ["compare", before, after]:
            compare(Path(before), Path(after))
        case _:
            sys.exit(__doc__)
