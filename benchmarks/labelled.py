"""Agreement with people on real series: `python -m benchmarks.labelled [FOLDER]`.

The folder holds the series and a labels.json. The scores are those of van den Burg and Williams (2020).
"""

import json
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

import numpy as np

import cpcore
from benchmarks.report import fastest, table
from cpdash.reading import read
from cpdash.series import Series

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "data" / "labelled"
MARGIN = 5

Marks = Sequence[Sequence[int]]


def _hits(marked: set[int], found: set[int]) -> int:
    unused = set(found)
    for mark in sorted(marked):
        if near := [(abs(tau - mark), tau) for tau in unused if abs(tau - mark) <= MARGIN]:
            unused.remove(min(near)[1])
    return len(found) - len(unused)


def f1(taus: Sequence[int], marks: Marks) -> float:
    found, lists = {0, *taus}, [{0, *each} for each in marks]
    precision = _hits(set().union(*lists), found) / len(found)
    recall = float(np.mean([_hits(each, found) / len(each) for each in lists]))
    return 2 * precision * recall / (precision + recall)


def cover(taus: Sequence[int], marks: Marks, n: int) -> float:
    found = list(pairwise([0, *taus, n]))

    def overlap(start: int, stop: int) -> float:
        return max((min(stop, b) - max(start, a)) / (max(stop, b) - min(start, a)) for a, b in found)

    return float(
        np.mean([sum((b - a) * overlap(a, b) for a, b in pairwise([0, *each, n])) / n for each in marks])
    )


def ours(series: Series) -> list[int]:
    return [change.tau for change in cpcore.find_changes(series.values, series.times).changes]


def _ruptures(series: Series) -> list[int]:
    import ruptures

    x = (series.values - series.values.mean()) / series.values.std()
    return list(ruptures.Binseg(jump=1).fit_predict(x, pen=3 * np.log(len(x)))[:-1])


def _skchange(series: Series) -> list[int]:
    from skchange.detectors import SeededBinarySegmentation

    x = (series.values - series.values.mean()) / series.values.std()
    return [int(tau) for tau in SeededBinarySegmentation().fit_predict(x[:, np.newaxis])]


def load(folder: Path) -> dict[str, tuple[Series, str, Marks]]:
    labels = json.loads((folder / "labels.json").read_text(encoding="utf-8"))
    return {
        name: (read((folder / f"{name}.csv").read_bytes()), each["source"], each.get("changes", []))
        for name, each in labels.items()
    }


def scores(method: Callable[[Series], list[int]], folder: Path) -> tuple[float, float]:
    """The mean F1 and cover over the TCPD series."""
    found = [
        (method(series), marks, len(series))
        for series, source, marks in load(folder).values()
        if source == "TCPD"
    ]
    return float(np.mean([f1(*each[:2]) for each in found])), float(np.mean([cover(*each) for each in found]))


def main(folder: Path) -> None:
    peers = {"ruptures": _ruptures, "skchange": _skchange}
    methods: dict[str, Callable[[Series], list[int]]] = {
        "`find_changes`": ours,
        "always “no change”": lambda series: [],
    }
    methods |= {name: method for name, method in peers.items() if find_spec(name)}
    rows = ([name, *(f"{score:.3f}" for score in scores(method, folder))] for name, method in methods.items())
    table("The TCPD series", ["Method", "F1", "Cover"], rows)
    timed = [
        (fastest(partial(ours, series), repeats=2)[0], name, len(series))
        for name, (series, source, _) in load(folder).items()
        if source == "TCPD"
    ]
    slowest = ([name, n, f"{seconds:.2f}"] for seconds, name, n in sorted(timed, reverse=True)[:3])
    table("The slowest of them", ["Series", "n", "Seconds"], slowest)
    others = ((name, each) for name, each in load(folder).items() if each[1] != "TCPD")
    table(
        "The others",
        ["Series", "Marked", "Found"],
        ([name, marks, ours(series)] for name, (series, _, marks) in others),
    )


if __name__ == "__main__":
    chosen = Path(sys.argv[1]) if sys.argv[1:] else FOLDER
    main(chosen) if chosen.is_dir() else print(f"No labelled series in {chosen}; name their folder.")
