"""The stretches that a user has marked to be ignored, or as having no change."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from cpdash.charts.palette import DATA, TRUTH
from cpdash.charts.panel import LAPTOP, Panel, Side, Trace, as_axis, labels, points, span, unlisted
from cpdash.charts.thinning import visible
from cpdash.series import Series

STYLES = {"ignore": ("Ignored", DATA), "no change": ("No change", TRUTH)}
LONGEST_LABEL = 24  # characters
NARROWEST = 1 / 250  # of the series' span, so that a mark on one row of a long series still shows
LABEL_ROWS, ROW_HEIGHT = 3, 0.07  # of the plot's height
MOST_DOTS = 400


def shortened(label: str) -> str:
    label = " ".join(label.split())
    return label if len(label) <= LONGEST_LABEL else f"{label[: LONGEST_LABEL - 1]}…"


def with_stretches(panel: Panel, series: Series, kinds: Collection[str] = tuple(STYLES)) -> Panel:
    """Each is shaded, and labelled at the foot of the panel. Ignored values are faint, and set no scale."""
    whole = series.whole
    marks = [mark for mark in whole.marks_in_force if mark.kind in kinds]
    if not marks:
        return panel
    times = as_axis(whole.times)
    extent = times[-1] - times[0]
    low, high = panel.y_range or _range_of(panel)

    shades: list[Trace] = []
    words: list[Trace] = []
    row_ends = np.full(LABEL_ROWS, -np.inf)
    for mark in sorted(marks, key=whole.rows_of):
        (first, stop), (name, colour) = whole.rows_of(mark), STYLES[mark.kind]
        margin = max(np.median(np.diff(times)) / 2, extent * NARROWEST / 2) if len(times) > 1 else extent
        shades.append(span(name, [times[first] - margin, times[stop - 1] + margin], colour))

        text, across = shortened(mark.label), (times[first] - times[0]) / extent if extent else 0.0
        width = len(text) * LAPTOP
        side: Side = "top left" if across > 1 / 2 else "top right"  # each runs towards the middle
        left = across - width * (side == "top left")
        if text and (free := np.flatnonzero(row_ends < left)).size:
            row_ends[free[0]] = left + width
            foot = low + (high - low) * ROW_HEIGHT * free[0]
            words.append(labels("Marks", times[first], foot, [text], side))

    if series.ignored:
        rows = np.flatnonzero(series.ignored.rows)
        rows = rows[visible(whole.values[rows], MOST_DOTS)]
        dots = points("Ignored", times[rows], whole.values[rows].clip(low, high), DATA, 4)
        shades.append(unlisted(replace(dots, opacity=0.5)))
    return replace(panel, traces=[*shades, *panel.traces, *words], y_range=(low, high))


def _range_of(panel: Panel) -> tuple[float, float]:
    values = np.concatenate([np.ravel(trace.y) for trace in panel.traces])
    low, high = np.nanmin(values), np.nanmax(values)
    margin = (high - low or 1) / 25
    return float(low - margin), float(high + margin)
