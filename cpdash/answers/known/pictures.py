"""Holidays on a chart."""

from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from cpcore.arrays import Floats
from cpdash.charts.marked import WIDE_ONLY
from cpdash.charts.palette import TRUTH
from cpdash.charts.panel import LAPTOP, Side, Trace, labels, points

MOST_LABELS = 5
LONGEST_LABEL = 26  # characters
GAP = 4  # characters, between two labels


def holiday_traces(times: NDArray[Any], values: Floats, names: dict[int, str], moves: Floats) -> list[Trace]:
    """A dot on each of these rows, named on hovering. Those that `moves` shows to matter most get a label."""
    if not names:
        return []
    rows = list(names)
    dots = replace(points("Holiday", times[rows], values[rows], TRUTH, 7), texts=tuple(names.values()))
    across = (times - times[0]) / (times[-1] - times[0])
    placed: dict[str, tuple[int, float, float]] = {}
    for row in sorted(rows, key=lambda row: -abs(moves[row])):
        text = names[row] if len(names[row]) <= LONGEST_LABEL else f"{names[row][: LONGEST_LABEL - 1]}…"
        width = (len(text) + GAP) * LAPTOP
        left = across[row] - width * (across[row] > 1 / 2)  # each runs towards the middle
        has_room = all(left >= end or left + width <= start for _, start, end in placed.values())
        if has_room and text not in placed and len(placed) < MOST_LABELS:
            placed[text] = row, left, left + width

    def label(text: str, row: int, on_phone: bool) -> Trace:
        side: Side = "middle left" if across[row] > 1 / 2 else "middle right"
        words = labels(
            "Holiday names", times[row], values[row], [f"\N{NO-BREAK SPACE}{text}\N{NO-BREAK SPACE}"], side
        )
        return replace(words, opacity=1 if on_phone else WIDE_ONLY)

    return [dots, *(label(text, row, not rank) for rank, (text, (row, *_)) in enumerate(placed.items()))]
