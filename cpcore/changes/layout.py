"""A piecewise line, its fit in AR(1) noise, and the criterion that chooses among such lines."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cpcore.arrays import TINY, Floats
from cpcore.changes.cells import Cells

PHIS = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.55, 0.6, 0.66, 0.72, 0.77, 0.81, 0.85])
SHORTEST, SHORTEST_END = 4, 2  # observations in a segment: fewer are spikes


class Break(NamedTuple):
    at: int
    """The number of cells, or of observations, before it."""
    jump: bool
    bend: bool

    @property
    def parameters(self) -> float:
        """What it costs in the criterion: its place counts as two, and a second coefficient as 1.5."""
        return 4.5 if self.jump and self.bend else 3.0


class Layout(NamedTuple):
    breaks: tuple[Break, ...] = ()
    sloped: bool = False
    """Whether the first segment has a slope."""

    @property
    def parameters(self) -> float:
        # Jumps against a slope make a sawtooth, which fits slow noise too well.
        slope = 2.0 if any(each.jump for each in self.breaks) else 1.0
        return self.sloped * slope + sum(each.parameters for each in self.breaks)

    @property
    def trending(self) -> bool:
        return self.sloped or any(each.bend for each in self.breaks)


def regressors(cells: Cells, layout: Layout) -> Floats:
    """A column for the level, the slope if any, then each break's jump and bend."""
    terms: list[tuple[int, Floats | float]] = [(0, 1.0), *[(0, cells.times)] * layout.sloped]
    for at, jump, bend in layout.breaks:
        terms += [(at, 1.0)] * jump + [(at, cells.times[at:] - cells.knots[at])] * bend
    terms += [(0, wave) for wave in cells.waves]
    columns = np.zeros((len(cells), len(terms)), order="F")
    for column, (at, values) in enumerate(terms):
        columns[at:, column] = values
    return columns


def whiten(columns: Floats, weights: Floats, phi: float) -> Floats:
    scaled = columns * weights[:, np.newaxis]
    return np.concatenate([np.sqrt(1 - phi**2) * scaled[:1], scaled[1:] - phi * scaled[:-1]])


@dataclass(frozen=True)
class Fitted:
    layout: Layout
    phi: float
    squares: float
    """Of the whitened residuals."""
    deviance: float

    def criterion(self, cells: Cells) -> float:
        """BIC."""
        return self.deviance + cells.price * self.layout.parameters


def deviance(cells: Cells, squares: float | Floats, phi: float | Floats) -> Floats:
    return np.asarray(
        len(cells) * np.log(np.maximum(squares, cells.floor + TINY) / len(cells)) - np.log1p(-(phi**2))
    )


def fit_layout(cells: Cells, layout: Layout, phis: Floats) -> Fitted:
    """By generalised least squares, at the best of the `phis`."""
    basis = np.linalg.qr(regressors(cells, layout) * cells.weights[:, np.newaxis])[0]
    y = (cells.y - cells.y.mean()) * cells.weights
    # The residuals stand in for y, so that a huge signal costs no digits.
    columns = np.column_stack([basis, y - basis @ (basis.T @ y)])
    lagged, phi = columns[1:].T @ columns[:-1], phis[:, np.newaxis, np.newaxis]
    grams = columns.T @ columns - phi * (lagged + lagged.T) + phi**2 * (columns[1:-1].T @ columns[1:-1])
    across = grams[:, :-1, -1:]
    rss = grams[:, -1, -1] - np.sum(across * np.linalg.solve(grams[:, :-1, :-1], across), axis=(1, 2))
    deviances = deviance(cells, rss, phis)
    best = int(deviances.argmin())
    return Fitted(layout, float(phis[best]), float(rss[best]), float(deviances[best]))


class Lines(NamedTuple):
    """Each segment's first observation, the time that it is measured from, and its value and slope there."""

    starts: list[int]
    origins: Floats
    levels: Floats
    slopes: Floats

    def at(self, clock: Floats) -> Floats:
        lengths = np.diff([*self.starts, len(clock)])
        origins, levels, slopes = (np.repeat(each, lengths) for each in self[1:])
        return np.asarray(levels + slopes * (clock - origins))


def fit_lines(cells: Cells, layout: Layout) -> Lines:
    """By least squares, so that the lines run through the data however long its memory."""
    columns, mean = regressors(cells, layout) * cells.weights[:, np.newaxis], cells.y.mean()
    norms = np.maximum(np.linalg.norm(columns, axis=0), TINY)
    found = iter(np.linalg.lstsq(columns / norms, (cells.y - mean) * cells.weights)[0] / norms)
    origins, levels, slopes = [0.0], [mean + next(found)], [next(found) if layout.sloped else 0.0]
    for at, jump, bend in layout.breaks:
        levels.append(
            levels[-1] + slopes[-1] * (cells.knots[at] - origins[-1]) + (next(found) if jump else 0)
        )
        slopes.append(slopes[-1] + (next(found) if bend else 0))
        origins.append(cells.knots[at])
    starts = [0, *(int(cells.starts[each.at]) for each in layout.breaks)]
    return Lines(starts, np.array(origins), np.array(levels), np.array(slopes))
