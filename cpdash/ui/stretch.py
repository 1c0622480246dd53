"""Choosing a stretch of the series: by a drag across the chart, or by the slider that is its twin."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from cpdash.answers import phrases
from cpdash.answers.one_change.settings import Adjustments, described
from cpdash.answers.verdict import Verdict
from cpdash.charts.panel import Panel
from cpdash.series import Series
from cpdash.ui import series_chart
from cpdash.ui.in_force import InForce
from cpdash.ui.workspace import Lifetime, Slot

MOST_NOTCHES = 2_000
LEAST_DRAG = 4  # observations; a shorter drag is a slip of the hand

_ADJUSTMENTS = Slot[Adjustments]("adjustments", Adjustments(), Lifetime.SERIES)
_NOTCHES = Slot[dict[int, str] | None]("notches", None, Lifetime.SERIES)
_SLIDER = Slot[None]("range", None, Lifetime.SERIES)


def adjust(adjustments: Adjustments) -> None:
    """A callback. The slider and the chart forget what they held."""
    _ADJUSTMENTS.set(adjustments)
    _NOTCHES.clear()
    _SLIDER.clear()
    series_chart.redraw()


def _notches(series: Series, ends: tuple[int, int]) -> dict[int, str]:
    """Labels by row. A long series gets fewer notches than rows, among them the `ends` already chosen."""
    even = np.linspace(0, len(series) - 1, min(len(series), MOST_NOTCHES)).round().astype(int)
    rows = np.union1d(even, ends)
    labels = phrases.each_date(series, rows)
    if len(set(labels)) < len(labels):
        labels = [f"{label} (row {row + 1})" for label, row in zip(labels, rows, strict=True)]
    return dict(zip(rows.tolist(), labels, strict=True))


def slider(series: Series, *, follows_drags: bool = True) -> Adjustments:
    current = _ADJUSTMENTS.get()
    ends = (current.start, (current.stop or len(series)) - 1)
    if len(series) < 2:
        return current
    notches = _NOTCHES.get() or _notches(series, ends)
    _NOTCHES.set(notches)
    label = "Range (or drag a mouse across the chart)" if follows_drags else "Range"
    first, last = st.select_slider(label, list(notches), ends, notches.__getitem__, key=_SLIDER.key)
    chosen = replace(current, start=first, stop=None if last == len(series) - 1 else last + 1)
    _ADJUSTMENTS.set(chosen)
    return chosen


def window() -> Adjustments:
    """The range alone: the other adjustments are remedies for the single test."""
    current = _ADJUSTMENTS.get()
    return Adjustments(current.start, current.stop)


def _clear(fields: tuple[str, ...]) -> None:
    adjust(replace(_ADJUSTMENTS.get(), **{name: getattr(Adjustments, name) for name in fields}))


def in_force(series: Series, adjustments: Adjustments) -> list[InForce]:
    return [
        InForce(f"adjusted_{fields[0]}", phrase[0].upper() + phrase[1:], partial(_clear, fields))
        for fields, phrase in described(series, adjustments).items()
    ]


def named_in(told: Verdict, series: Series) -> Verdict:
    """A headline about a stretch must not pass for one about the whole `series`."""
    current = _ADJUSTMENTS.get()
    ends = (current.start, (current.stop or len(series)) - 1)
    if ends == (0, len(series) - 1):
        return told
    span = "observations " * (not series.time_name and not series.row_noun) + phrases.dates(series, *ends)
    return replace(told, headline=f"Looking only at {span}. {told.headline}")


def chart(panels: Sequence[Panel], series: Series, height: int = series_chart.HEIGHT) -> None:
    """`series` is the whole of it, whatever the panels show."""

    def narrow(start: int, stop: int) -> None:
        current = _ADJUSTMENTS.get()
        narrowed = replace(current, start=start, stop=None if stop == len(series) else stop)
        adjust(narrowed if stop - start >= LEAST_DRAG else current)

    series_chart.show(panels, series, narrow, height)
