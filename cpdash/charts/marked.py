"""A user's series with its fit, and each change marked and labelled."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpcore.arrays import Floats, Ints
from cpdash.charts.fits import data_line
from cpdash.charts.palette import ESTIMATE, RIVAL, THRESHOLD, TRUTH
from cpdash.charts.panel import (
    LAPTOP,
    PHONE,
    Dash,
    Panel,
    Side,
    Trace,
    as_axis,
    labels,
    line,
    points,
    rings,
    span,
    unlisted,
)
from cpdash.charts.stretches import with_stretches
from cpdash.series import Series

# A label that finds no room on a phone is drawn with this opacity, by which the style hides it there.
WIDE_ONLY = 0.99
LAYOUT_STYLE = f"""
@media screen and (max-width: 640px) {{
  .js-plotly-plot .trace[style*="opacity: {WIDE_ONLY}"] {{ display: none; }}
  .js-plotly-plot .textpoint text {{ font-size: 11px !important; }}
}}
"""
LABEL_GAP = 3  # characters, so that two dates side by side are not read as one
LABEL_ROWS, ROW_HEIGHT = 2, 0.105  # of the plot's height
SIDES: dict[Side, float] = {
    "top center": 0.5,
    "top left": 1.0,
    "top right": 0.0,
}  # the share left of the rule
Style = Literal["firm", "tentative", "marked", "turn"]
LINES: dict[Style, tuple[str, str, Dash]] = {
    "firm": ("Firm change", ESTIMATE, "solid"),
    "tentative": ("Tentative change (?)", RIVAL, "dash"),
    "marked": ("Marked change", TRUTH, "dashdot"),
}
MOST_RINGS = 150


@dataclass(frozen=True)
class Rule:
    tau: int
    interval: tuple[int, int] | None
    label: str
    """Empty if another rule's label speaks for it."""
    is_step: bool
    style: Style
    """A gradual turn gets only a dot on the fit."""


def _place(times: NDArray[Any], tau: int, is_step: bool) -> Any:
    """A step lies midway between two observations; a bend is at one."""
    return times[tau - 1] + (times[tau] - times[tau - 1]) / 2 * int(is_step)


def _broken_line(times: NDArray[Any], y: Floats, rules: Sequence[Rule]) -> tuple[NDArray[Any], Floats]:
    """Each segment at enough points to follow a drift, joined upright at a step."""
    xs, ys = [], []
    for index, (start, stop) in enumerate(pairwise([0, *(rule.tau for rule in rules), len(y)])):
        rows = np.unique(
            np.linspace(start, stop - 1, 2 + 1_500 * (stop - start) // len(y)).round().astype(np.intp)
        )
        if index and rules[index - 1].is_step:
            xs.append(np.repeat(_place(times, start, True), 2))
            ys.append(y[start - 1 : start + 1])
        xs.append(times[rows])
        ys.append(y[rows])
    return np.concatenate(xs), np.concatenate(ys)


def _limits(values: Floats, fit: Floats, outliers: Ints) -> tuple[float, float]:
    """Outliers may double the range, but no more, unless they are so many as to be the series' habit."""
    tame, wild = np.delete(values, outliers), values[outliers]
    usual = np.quantile(wild, [0.1, 0.9]) if len(wild) >= 20 else wild[:0]
    ends = [tame.min(), tame.max(), fit.min(), fit.max(), *usual]
    low, high = min(ends), max(ends)
    near = wild[np.abs(wild - (low + high) / 2) <= high - low]
    low, high = min(low, near.min(initial=low)), max(high, near.max(initial=high))
    return (low, high) if high > low else (low - max(abs(low), 1) / 2, high + max(abs(high), 1) / 2)


class _Spot(NamedTuple):
    rule: int
    row: int
    side: Side
    on_phone: bool


def _spots(shares: Floats, rules: Sequence[Rule]) -> list[_Spot]:
    """Where each label goes, if it finds room. `shares` say how far across the plot each rule is."""

    def extent(spot: _Spot, character: float) -> tuple[float, float]:
        width = (max(map(len, rules[spot.rule].label.split("\n"))) + LABEL_GAP) * character
        left = shares[spot.rule] - width * SIDES[spot.side]
        return left, left + width

    def fits(spot: _Spot, character: float) -> bool:
        left, right = extent(spot, character)
        others = (
            extent(o, character) for o in placed if o.row == spot.row and (o.on_phone or character == LAPTOP)
        )
        return left >= -0.01 and right <= 1.01 and all(left >= b or right <= a for a, b in others)

    labelled = [index for index, rule in enumerate(rules) if rule.label]
    crowded = len(labelled) > 6
    sides = sorted(SIDES, key=SIDES.__getitem__, reverse=True) if crowded else list(SIDES)  # pack to the left
    placed: list[_Spot] = []
    for index in sorted(labelled, key=lambda i: (rules[i].style != "marked", rules[i].style == "tentative")):
        options = (_Spot(index, row, side, False) for row in range(LABEL_ROWS + crowded) for side in sides)
        roomy = [spot._replace(on_phone=fits(spot, PHONE)) for spot in options if fits(spot, LAPTOP)]
        placed += sorted(roomy, key=lambda spot: (spot.row, not (crowded or spot.on_phone)))[:1]
    return placed


def _rules(
    times: NDArray[Any], fit: Floats, rules: Sequence[Rule], low: float, high: float
) -> tuple[list[Trace], float]:
    """Rules with handles and labels above the data, and the height that they reach."""
    places = np.array([_place(times, rule.tau, rule.is_step) for rule in rules])
    spots = _spots(
        (places - times[0]) / (times[-1] - times[0]) if times[-1] > times[0] else np.zeros(len(rules)), rules
    )
    rows = 1 + max((spot.row for spot in spots), default=-1)
    base = high + 0.03 * (high - low)
    row_height = ROW_HEIGHT * (base - low) / (1 - ROW_HEIGHT * (rows + 0.15))
    turns = np.array([rule.style == "turn" for rule in rules])
    dots = np.where(turns, fit[[rule.tau - 1 for rule in rules]], base)
    feet = dots.copy()  # of the labels: a dot that was raised with its label would cover the one below
    feet[[spot.rule for spot in spots]] += [row_height * spot.row for spot in spots]

    traces = []
    for style, (name, colour, dash) in LINES.items():
        if (own := np.array([rule.style == style for rule in rules])).any():
            ys = np.column_stack([np.full(own.sum(), low), feet[own], np.full(own.sum(), np.nan)]).ravel()
            traces.append(
                replace(
                    line(name, np.repeat(places[own], 3), ys, colour, dash, 2 if style == "marked" else 1),
                    in_legend=style != "firm",
                    opacity=0.45 if style == "firm" else 1,
                )
            )
    if turns.any():
        traces.append(points("Gradual turn", places[turns], feet[turns], ESTIMATE, 9))
    # The page takes the last trace of points for the changes' handles.
    traces.append(unlisted(points("Change", places, dots, ESTIMATE, 9)))
    for on_phone in (True, False):
        if chosen := [spot for spot in spots if spot.on_phone == on_phone]:
            which, sides = [spot.rule for spot in chosen], [spot.side for spot in chosen]
            words = labels(
                "Labels",
                places[which],
                feet[which] + 0.12 * row_height,
                [rules[i].label for i in which],
                sides,
            )
            traces.append(replace(words, opacity=1 if on_phone else WIDE_ONLY))
    return traces, base + row_height * (rows + 0.15)


def marked_series(
    series: Series,
    values: Floats,
    fit: Floats,
    rules: Sequence[Rule],
    outliers: Sequence[int],
    *,
    spread: Floats | None = None,
    seasonal: Floats | None = None,
    seasonal_name: str = "With its season",
    extras: Sequence[Trace] = (),
) -> Panel:
    """`seasonal` is the fit with its season, which is drawn too if its cycles are wide enough to see."""
    times, wild = as_axis(series.times), np.array(outliers, dtype=np.intp)
    low, high = _limits(
        values, fit if spread is None else np.append(fit - 2 * spread, fit + 2 * spread), wild
    )
    margin = 0.04 * (high - low)
    above, top = _rules(times, fit, rules, low - margin, high) if rules else ([], high + margin)
    shown = np.clip(values, low, top - margin if rules else high)

    traces = [
        span("When (95%)", times[[rule.interval[0] - 1, rule.interval[1]]], LINES[rule.style][1])
        for rule in rules
        if rule.interval and rule.style != "turn"
    ]
    traces.append(data_line(times, shown))
    if seasonal is not None and np.count_nonzero(np.diff(seasonal > fit)) < 60:
        traces.append(replace(line(seasonal_name, times, seasonal, ESTIMATE, width=1), opacity=0.6))
    traces.append(line("Fit", *_broken_line(times, fit, rules), ESTIMATE, width=2.5))
    if spread is not None:
        traces += [
            line("± 2 SD", *_broken_line(times, fit + sds * spread, rules), ESTIMATE, "dot")
            for sds in (-2, 2)
        ]
    if len(wild):
        ringed = wild[np.argsort(-np.abs(values - fit)[wild])[:MOST_RINGS]]
        name = "Outlier" if (shown == values).all() else "Outlier (at the edge if off the scale)"
        traces.append(rings(name, times[ringed], shown[ringed], THRESHOLD, 11 if len(wild) < 20 else 7))

    panel = replace(series_panel(series, [*traces, *extras, *above]), y_range=(low - margin, top))
    return with_stretches(panel, series)


def series_panel(series: Series, traces: Sequence[Trace]) -> Panel:
    name = series.value_name if len(series.value_name) <= 44 else f"{series.value_name[:43]}…"
    panel = Panel("", series.time_name or "Observation", name, traces, percent=series.trials is not None)
    return panel if series.row_names is None else replace(panel, x_names=(series.times, series.row_names))
