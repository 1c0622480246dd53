"""Charts as plain data, so that one description serves the page, the report and the CSV download."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cpcore.laws import Estimate
from cpdash.charts.palette import INK
from cpdash.text import csv_safe

LAPTOP, PHONE = 7.2 / 840, 6.0 / 250  # a character's share of the plot's width

Dash = Literal["solid", "dash", "dot", "dashdot"]
Mark = Literal[
    "line", "points", "rings", "labels", "bars", "outline", "paths", "band", "across", "upright", "span"
]
Side = Literal[
    "top left",
    "top center",
    "top right",
    "middle left",
    "middle center",
    "middle right",
    "bottom left",
    "bottom center",
    "bottom right",
]


@dataclass(frozen=True, eq=False)
class Trace:
    mark: Mark
    name: str
    x: NDArray[Any]
    y: NDArray[Any]
    colour: str
    dash: Dash = "solid"
    width: float = 2
    error: NDArray[Any] | None = None
    """A standard error for each y."""
    texts: tuple[str, ...] = ()
    sides: tuple[Side, ...] = ()
    """For labels: each one's words, and the side of its point on which they go.

    Points may have words too, which show on hovering.
    """
    in_legend: bool = True
    opacity: float = 1


@dataclass(frozen=True, eq=False)
class Panel:
    title: str
    x_title: str
    y_title: str
    traces: Sequence[Trace]
    log_x: bool = False
    log_y: bool = False
    percent: bool = False
    """Show y, a proportion, in per cent."""
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    x_names: tuple[NDArray[Any], NDArray[np.str_]] | None = None
    """Places on the x axis, in order, and what each is called on hovering."""
    height: float = 1
    """In proportion to the panels that it is stacked with."""

    @property
    def description(self) -> str:
        """A text alternative."""
        names = ", ".join(dict.fromkeys(trace.name for trace in self.traces))
        return f"{self.title}. {self.y_title} against {self.x_title}, showing: {names}.".lstrip(". ")


def as_axis(times: NDArray[Any]) -> NDArray[Any]:
    """Times in a type that can hold a place between two of them."""
    return times.astype("datetime64[us]" if times.dtype.kind == "M" else np.float64)


def line(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    dash: Dash = "solid",
    width: float = 2,
    *,
    error: ArrayLike | None = None,
) -> Trace:
    errors = None if error is None else np.asarray(error)
    return Trace("line", name, np.asarray(x), np.asarray(y), colour, dash, width, errors)


def estimates(name: str, x: ArrayLike, found: Sequence[Estimate], colour: str, dash: Dash = "solid") -> Trace:
    """Simulated figures, with their error bars."""
    values, errors = np.array([(each.value, each.error) for each in found]).T
    return line(name, x, values, colour, dash, error=errors)


def points(name: str, x: ArrayLike, y: ArrayLike, colour: str, size: float = 9) -> Trace:
    return Trace("points", name, np.atleast_1d(x), np.atleast_1d(y), colour, width=size)


def rings(name: str, x: ArrayLike, y: ArrayLike, colour: str, size: float = 11) -> Trace:
    """Hollow markers, which leave what they mark in sight."""
    return replace(points(name, x, y, colour, size), mark="rings")


def labels(
    name: str, x: ArrayLike, y: ArrayLike, texts: Sequence[str], sides: Side | Sequence[Side] = "top center"
) -> Trace:
    """Words on the chart, in the page's text colour. A newline breaks a line."""
    each = (sides,) * len(texts) if isinstance(sides, str) else tuple(sides)
    return replace(points(name, x, y, INK), mark="labels", texts=tuple(texts), sides=each, in_legend=False)


def unlisted(trace: Trace) -> Trace:
    """The same trace, kept out of the legend."""
    return replace(trace, in_legend=False)


def paths(name: str, x: ArrayLike, rows: ArrayLike, colour: str) -> Trace:
    """Many faint lines over one x."""
    return Trace("paths", name, np.asarray(x), np.asarray(rows), colour, width=1)


def band(name: str, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str) -> Trace:
    """The area between two lines."""
    return Trace("band", name, np.asarray(x), np.array([low, high]), colour)


def across(name: str, y: float, colour: str, dash: Dash = "dash", width: float = 2) -> Trace:
    """A horizontal rule."""
    return Trace("across", name, np.array([np.nan]), np.array([y]), colour, dash, width)


def upright(name: str, x: ArrayLike, colour: str, dash: Dash = "dash", width: float = 2) -> Trace:
    """One or more vertical rules."""
    return Trace("upright", name, np.atleast_1d(x), np.full(np.size(x), np.nan), colour, dash, width)


def span(name: str, ends: ArrayLike, colour: str) -> Trace:
    """A shaded stretch of the x axis."""
    return Trace("span", name, np.asarray(ends), np.full(2, np.nan), colour)


def histogram(
    name: str, values: ArrayLike, edges: ArrayLike, colour: str, *, per: float = 1, outline: bool = False
) -> Trace:
    """Counts divided by `per`, binned here so that only the bins travel to the browser."""
    counts, bounds = np.histogram(np.asarray(values), np.asarray(edges))
    return Trace("outline" if outline else "bars", name, (bounds[1:] + bounds[:-1]) / 2, counts / per, colour)


def mirrored(locations: NDArray[Any], length: float = 1) -> NDArray[Any]:
    """Nudged outward, so that a split on a bin's edge falls alike in both halves of a histogram."""
    return np.asarray(length / 2 + (locations - length / 2) * (1 + 1e-9))


def on_one_scale(panels: Sequence[Panel]) -> list[Panel]:
    """The same y axis for all, from zero, so that they can be compared by eye."""
    top = max(np.nanmax(trace.y, initial=0) for panel in panels for trace in panel.traces)
    return [replace(panel, y_range=(0, 1.05 * top)) for panel in panels]


def _limits(values: Iterable[NDArray[Any]], log: bool, rounded: bool) -> tuple[float, float]:
    flat = np.concatenate([np.ravel(each) for each in values], dtype=np.float64)
    flat = np.log10(flat[flat > 0]) if log else flat[np.isfinite(flat)]
    low, high = flat.min(), flat.max()
    if rounded:
        step = 2 ** np.floor(np.log2(high - low or 1)) / (2 if low >= 0 and not log else 4)
        low, high = step * np.floor(low / step), step * np.ceil(high / step)
    ends = np.array([low, high]) + np.array([-1, 1]) * (high - low or 1) * (0.04 if rounded else 0.015)
    first, last = (10**ends if log else ends).tolist()
    return first, last


def steadied(panel: Panel) -> Panel:
    """With axes that are fixed, and rounded outward, so that they seldom move while the data glide."""
    xs, ys = [], [np.zeros(1 if panel.percent else 0)]
    for trace in panel.traces:
        binned = trace.mark in ("bars", "outline")
        half = (trace.x[1] - trace.x[0]) / 2 if binned else 0
        error = 0 if trace.error is None else trace.error
        xs += [trace.x - half, trace.x + half]
        ys += [trace.y - error, trace.y + error, np.zeros(int(binned))]
    return replace(
        panel,
        x_range=panel.x_range or _limits(xs, panel.log_x, rounded=False),
        y_range=panel.y_range or _limits(ys, panel.log_y, rounded=True),
    )


def as_csv(panels: Iterable[Panel]) -> str:
    """Every number drawn, one a row."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(["panel", "series", "x", "y", "standard_error"])
    for panel in panels:
        for trace in panel.traces:
            errors = np.full(len(trace.x), np.nan) if trace.error is None else trace.error
            for index, row in enumerate(np.atleast_2d(trace.y), start=1):
                name = csv_safe(trace.name if trace.y.ndim == 1 else f"{trace.name} {index}")
                for numbers in zip(trace.x.tolist(), row.tolist(), errors.tolist(), strict=True):
                    writer.writerow([csv_safe(panel.title), name, *("" if v != v else v for v in numbers)])
    return stream.getvalue()
