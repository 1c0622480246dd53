"""The charts of an effect: the data over their expected course, the total so far, and the placebos."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpdash.answers.effect import strength
from cpdash.answers.effect.comparison import Comparison
from cpdash.answers.known.export import first_rows
from cpdash.answers.known.pictures import holiday_traces
from cpdash.answers.known.words import controls_used
from cpdash.charts.fits import data_line
from cpdash.charts.marked import series_panel
from cpdash.charts.palette import DATA, ESTIMATE, INK, THRESHOLD
from cpdash.charts.panel import (
    Panel,
    Trace,
    across,
    as_axis,
    band,
    histogram,
    line,
    points,
    unlisted,
    upright,
)
from cpdash.charts.stretches import with_stretches
from cpdash.formatting import level

CONTEXT, LEAST_CONTEXT = 10, 100  # lengths of the stretch, and observations, shown on each side of it
MOST_DOTS = 31
CUMULATIVE, PLACEBOS = "The effect so far", "The same test where nothing happened"
BINS = 25  # odd, so that one is centred on 0
MARGIN = 1.08  # of the furthest effect, so that its line is clear of the edge


def overview(found: Comparison) -> Panel:
    series, effect = found.series, found.effect
    reach = max(CONTEXT * (found.stop - found.start), LEAST_CONTEXT)
    times = as_axis(series.times)
    shown, own = slice(max(found.start - reach, 0), found.stop + reach), times[found.start : found.stop]
    edge = own[0] - (own[0] - times[found.start - 1]) / 2
    course = np.array([effect.expected, *effect.expected_interval(found.level)])
    if found.is_constant:
        course = np.full_like(course, series.values[0])
    if series.values.min() >= 0:  # a plain band may reach below zero, where these data can't
        course = course.clip(min=0)
    # From the edge, so that even one observation's band has a width.
    edges, (expected, low, high) = np.append(edge, own), np.column_stack([course[:, 0], course])
    draw = points if len(own) == 1 else line
    traces = [
        band(f"Expected range ({level(found.level)})", edges, low, high, ESTIMATE),
        data_line(times[shown], series.values[shown]),
        *_followed(found, times, shown),
        line("Expected", edges, expected, ESTIMATE, "dash" if len(own) <= 100 else "solid"),
        replace(draw("Observed", own, effect.observed, THRESHOLD), width=9 if len(own) == 1 else 1.6),
        *[unlisted(points("Observed", own, effect.observed, THRESHOLD, 6))] * (len(own) <= MOST_DOTS),
        unlisted(upright("Start", edge, INK, "dot", 1)),
        *_holidays(found, times, shown),
    ]
    return with_stretches(series_panel(series, traces), series.window(shown.start, shown.stop), ["ignore"])


def _followed(found: Comparison, times: NDArray[Any], shown: slice) -> list[Trace]:
    """How well the drivers and the controls followed the series beforehand."""
    if not (found.known.contrasts or controls_used(found.known)):
        return []
    past = slice(shown.start, found.start)
    return [line("Fit to the past", times[past], found.basis.past_fitted[past], ESTIMATE, width=1)]


def _holidays(found: Comparison, times: NDArray[Any], shown: slice) -> list[Trace]:
    """Those in the stretch are the first to be named."""
    values = found.series.values[shown]
    names = {row - shown.start: name for row, name in first_rows(found.known).items() if row >= shown.start}
    is_inside = np.arange(len(values)) + shown.start >= found.start
    moves = np.abs(values - np.median(values)) + is_inside * np.ptp(values)
    return holiday_traces(times[shown], values, names, moves)


def cumulative(found: Comparison) -> Panel:
    """The total so far, from 0 just before the start."""
    series = found.series
    times = as_axis(series.times)[found.start - 1 : found.stop]
    total, low, high = (np.append(0, each) for each in found.effect.cumulative(found.level))
    traces = [
        band(f"{level(found.level)} interval", times, low, high, THRESHOLD),
        line("Observed less expected, so far", times, total, THRESHOLD),
        unlisted(across("No effect", 0, INK, "dot", 1)),
    ]
    y_title = "Total so far" if series.trials is None else "Count so far"
    return replace(series_panel(series, traces), y_title=y_title, percent=False)


def about_cumulative(found: Comparison) -> str:
    _, low, high = found.effect.cumulative(found.level)
    ends = "clear of 0" if low[-1] > 0 or high[-1] < 0 else "with 0 inside it"
    return (
        f"The line adds up the differences from the forecast. Its band ends {ends}. The band is for each "
        "date by itself, so chance alone may take it off 0 for a while."
    )


def placebos(found: Comparison) -> Panel | None:
    """What the test finds where nothing happened: its null distribution, from the user's own data."""
    if not len(sizes := found.effect.placebos):
        return None
    in_per_cent = strength.in_per_cent(found)
    unit = 100 / strength.expected_mean(found) if in_per_cent else 1 if found.series.trials is None else 100
    sizes, own = unit * sizes, unit * found.effect.size
    reach = max(np.abs(sizes).max(), abs(own)) * MARGIN or 1
    edges = np.linspace(-reach, reach, BINS + 1)
    traces = [
        histogram("Where nothing happened", sizes, edges, DATA),
        upright("This effect", own, THRESHOLD, "solid"),
    ]
    in_units = " (%)" if in_per_cent else "" if found.series.trials is None else " (points)"
    return Panel("", f"Effect{in_units}", "Number of tests", traces)
