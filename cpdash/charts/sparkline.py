"""A series in a table's cell, as SVG: a thousand of these draw faster than ten charts."""

from collections.abc import Mapping

import numpy as np

from cpcore.arrays import Floats
from cpcore.clock import steps
from cpdash.charts.palette import DATA, ESTIMATE
from cpdash.charts.thinning import visible
from cpdash.series import Series

WIDTH, HEIGHT, MOST_POINTS = 300, 70, 150


def sparkline(series: Series, trend: Floats, marks: Mapping[int, str]) -> str:
    """The data, their trend, and a rule of the given colour before each marked row."""
    clock = steps(series.times, len(series))
    x = WIDTH * clock / (clock[-1] or 1)
    low, high = np.quantile(series.values, [0.01, 0.99])  # a spike runs off the edge, and flattens nothing
    low, high = min(low, trend.min()), max(high, trend.max())

    def path(points: str, colour: str, width: float) -> str:
        stroke = f'stroke="{colour}" stroke-width="{width}" vector-effect="non-scaling-stroke"'
        return f'<path d="M{points}" fill="none" {stroke}/>'

    def trace(values: Floats) -> str:
        rows = visible(values, MOST_POINTS)
        shares = (values[rows] - low) / (high - low) if high > low else np.sign(values[rows] - low) + 0.5
        heights = (HEIGHT * (0.92 - 0.84 * shares)).clip(0, HEIGHT)
        return " ".join(f"{a:.0f},{b:.0f}" for a, b in zip(x[rows], heights, strict=True))

    rules = (path(f"{(x[row - 1] + x[row]) / 2:.0f},0V{HEIGHT}", colour, 1) for row, colour in marks.items())
    body = path(trace(series.values), DATA, 0.7) + "".join(rules) + path(trace(trend), ESTIMATE, 1.6)
    return f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" preserveAspectRatio="none" aria-hidden="true">{body}</svg>'
