"""The data over their expected course."""

from dataclasses import replace

import numpy as np

from cpdash.answers.effect.comparison import Comparison
from cpdash.charts.fits import data_line
from cpdash.charts.marked import series_panel
from cpdash.charts.palette import ESTIMATE, INK, THRESHOLD
from cpdash.charts.panel import Panel, band, line, points, unlisted, upright
from cpdash.formatting import level

CONTEXT, LEAST_CONTEXT = 10, 100  # lengths of the stretch, and observations, shown on each side of it
MOST_DOTS = 31


def overview(found: Comparison) -> Panel:
    series, effect = found.series, found.effect
    reach = max(CONTEXT * (found.stop - found.start), LEAST_CONTEXT)
    times = series.times.astype("datetime64[us]" if series.times.dtype.kind == "M" else np.float64)
    shown, own = slice(max(found.start - reach, 0), found.stop + reach), times[found.start : found.stop]
    edge = own[0] - (own[0] - times[found.start - 1]) / 2
    course = np.array([effect.expected, *effect.expected_interval(found.level)])
    if found.is_constant:
        course = np.full_like(course, series.values[0])
    if series.values.min() >= 0:  # a plain band may reach below zero, where these data can't
        course = course.clip(min=0)
    # From the edge, so that even one observation's band has a width.
    across, (expected, low, high) = np.append(edge, own), np.column_stack([course[:, 0], course])
    draw = points if len(own) == 1 else line
    traces = [
        band(f"Expected range ({level(found.level)})", across, low, high, ESTIMATE),
        data_line(times[shown], series.values[shown]),
        line("Expected", across, expected, ESTIMATE, "dash" if len(own) <= 100 else "solid"),
        replace(draw("Observed", own, effect.observed, THRESHOLD), width=9 if len(own) == 1 else 1.6),
        *[unlisted(points("Observed", own, effect.observed, THRESHOLD, 6))] * (len(own) <= MOST_DOTS),
        unlisted(upright("Start", edge, INK, "dot", 1)),
    ]
    return series_panel(series, traces)
