"""A series in a table's cell, as SVG: a thousand of these draw faster than ten charts."""

from collections.abc import Mapping, Sequence
from html import escape

import numpy as np

from cpcore.arrays import Floats
from cpcore.clock import steps
from cpdash.charts.palette import DATA, ESTIMATE
from cpdash.charts.thinning import visible
from cpdash.series import Series

WIDTH, HEIGHT, MOST_POINTS = 300, 70, 150
ROW, GAP, FONT_SIZE, CHARACTER = 44, 16, 13, 8  # pixels, in a picture of many; a character is at most so wide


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


def stacked(rows: Sequence[tuple[str, str, str]]) -> str:
    """An SVG file with a line for each name, sparkline and remark. The words are printable plain text."""
    names, _, remarks = zip(*rows, strict=True)
    left, right = (CHARACTER * max(map(len, texts)) + 2 * GAP for texts in (names, remarks))

    def line(index: int, name: str, picture: str, remark: str) -> str:
        baseline = (ROW + FONT_SIZE) // 2 - 2
        return (
            f'<g transform="translate({left},{GAP + ROW * index})">'
            f'<text x="{-GAP}" y="{baseline}" text-anchor="end">{escape(name)}</text>'
            f'<svg y="{GAP / 4}" width="{WIDTH}" height="{ROW - GAP / 2}">{picture}</svg>'
            f'<text x="{WIDTH + GAP}" y="{baseline}">{escape(remark)}</text></g>'
        )

    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{left + WIDTH + right}" '
        f'height="{ROW * len(rows) + 2 * GAP}" font-family="Arial, sans-serif" font-size="{FONT_SIZE}">'
        f'<rect width="100%" height="100%" fill="white"/>'
        f"{''.join(line(index, *row) for index, row in enumerate(rows))}</svg>"
    )
