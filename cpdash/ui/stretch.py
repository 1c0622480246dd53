"""Choosing a stretch of the series: by a drag across the chart, or by the slider that is its twin."""

from dataclasses import replace

import numpy as np
import streamlit as st

from cpdash.answers.one_change.settings import Adjustments, describe
from cpdash.charts.panel import Panel
from cpdash.series import Series
from cpdash.ui import series_chart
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
    labels = replace(series, times=series.times[rows]).labels()
    if len(set(labels)) < len(labels):
        labels = [f"{label} (row {row + 1})" for label, row in zip(labels, rows, strict=True)]
    return dict(zip(rows.tolist(), labels, strict=True))


def slider(series: Series) -> Adjustments:
    current = _ADJUSTMENTS.get()
    ends = (current.start, (current.stop or len(series)) - 1)
    if len(series) < 2:
        return current
    notches = _NOTCHES.get() or _notches(series, ends)
    _NOTCHES.set(notches)
    label = "Range (or drag across the chart)"
    first, last = st.select_slider(label, list(notches), ends, notches.__getitem__, key=_SLIDER.key)
    chosen = replace(current, start=first, stop=None if last == len(series) - 1 else last + 1)
    _ADJUSTMENTS.set(chosen)
    return chosen


def summary(series: Series, adjustments: Adjustments) -> None:
    if adjustments != Adjustments():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"Analysed: {'; '.join(describe(series, adjustments))}.", width="content")
            st.button("Undo", key="undo", on_click=adjust, args=(Adjustments(),))


def chart(panel: Panel, series: Series) -> None:
    """`series` is the whole of it, whatever the panel shows."""

    def narrow(start: int, stop: int) -> None:
        current = _ADJUSTMENTS.get()
        narrowed = replace(current, start=start, stop=None if stop == len(series) else stop)
        adjust(narrowed if stop - start >= LEAST_DRAG else current)

    series_chart.show(panel, series, narrow)
