"""Improves a layout, fitted as a whole: each break may move, change its kind, merge with the next or go."""

from collections.abc import Callable
from functools import cache

import numpy as np

from cpcore.arrays import TINY, Floats
from cpcore.changes.cells import Cells
from cpcore.changes.layout import (
    SHORTEST,
    SHORTEST_END,
    Break,
    Fitted,
    Layout,
    deviance,
    fit_layout,
    regressors,
    whiten,
)

MOST_SWEEPS = 4

Score = Callable[[Fitted], float]


def _from_each(values: Floats) -> Floats:
    """The sum from each row to the end."""
    return np.cumsum(values[::-1], axis=0)[::-1]


def gains(cells: Cells, layout: Layout, phi: float) -> tuple[float, Floats, Floats, Floats]:
    """The whitened sum of squares, and its fall with one more jump, bend, or both, before each cell."""
    weights, times, knots = cells.weights, cells.times, cells.knots
    white = whiten(np.column_stack([regressors(cells, layout), cells.y - cells.y.mean()]), weights, phi)
    basis = np.linalg.qr(white[:, :-1])[0]
    pulled = np.column_stack([basis, white[:, -1] - basis @ (basis.T @ white[:, -1])])
    squares = float(pulled[:, -1] @ pulled[:, -1])
    pulled[:-1] -= phi * pulled[1:]  # the transpose of whitening, so that plain regressors can meet it
    pulled *= weights[:, np.newaxis]
    steps = _from_each(pulled)
    hinges = _from_each(steps * np.diff(times, prepend=0)[:, np.newaxis])
    hinges -= steps * (knots - np.append(0, times[:-1]))[:, np.newaxis]

    # After its first cell, a whitened step is the whitened level, and a hinge the whitened line.
    level, line = whiten(np.column_stack([np.ones_like(times), times - times[-1]]), weights, phi).T
    aa, ab, bb = (_from_each(each) - each for each in (level**2, level * line, line**2))
    back, first = knots - times[-1], weights * (times - knots)
    step_norm, hinge_norm = weights**2 + aa, first**2 + bb - 2 * back * ab + back**2 * aa
    ss = step_norm - np.sum(steps[:, :-1] ** 2, axis=1)
    hh = hinge_norm - np.sum(hinges[:, :-1] ** 2, axis=1)
    sh = weights * first + ab - back * aa - np.sum(steps[:, :-1] * hinges[:, :-1], axis=1)
    ss[ss <= 1e-11 * step_norm] = hh[hh <= 1e-11 * hinge_norm + TINY] = np.inf  # already in the layout
    extra = hh - sh**2 / ss
    extra[extra <= 1e-11 * hinge_norm + TINY] = np.inf
    jump = steps[:, -1] ** 2 / ss
    return (
        squares,
        jump,
        hinges[:, -1] ** 2 / hh,
        jump + (hinges[:, -1] - sh / ss * steps[:, -1]) ** 2 / extra,
    )


def _with_one_more(cells: Cells, layout: Layout, phi: float, gap: int | None, bends: bool) -> list[Fitted]:
    """The best new break of each kind, in the `gap`-th segment or anywhere, and none, all at this φ."""
    bounds = cells.starts[[0, *(each.at for each in layout.breaks), -1]]
    segment = np.searchsorted(bounds, cells.starts[:-1], "right") - 1
    before, after = cells.starts[:-1] - bounds[segment], bounds[segment + 1] - cells.starts[:-1]
    room = np.minimum(before, after) * (gap is None or segment == gap)
    # At either end of the series a mere jump needs less.
    spare, last = SHORTEST - SHORTEST_END, len(layout.breaks)
    jump_room = np.minimum(before + spare * (segment == 0), after + spare * (segment == last)) * (room > 0)
    squares, *by_kind = gains(cells, layout, phi)
    trials = [(layout, squares)]
    kinds = (
        (True, False, jump_room >= SHORTEST),
        (False, True, room >= SHORTEST),
        (True, True, room > SHORTEST),
    )
    for (jump, bend, allowed), gain in zip(kinds[: 3 if bends else 1], by_kind, strict=False):
        if (at := int(np.where(allowed, gain, 0).argmax())) and allowed[at]:
            breaks = tuple(sorted((*layout.breaks, Break(at, jump, bend))))
            trials.append((layout._replace(breaks=breaks), max(squares - gain[at], 1e-10 * squares)))
    return [Fitted(trial, phi, left, float(deviance(cells, left, phi))) for trial, left in trials]


def polish(
    cells: Cells, start: Layout, phis: Floats, score: Score, trend: bool | None, grow: bool = True
) -> Fitted:
    """Takes every move that lowers the `score`, until none does. With `grow`, a break may also be added."""
    seen: dict[Layout, Fitted] = {}
    settled: set[object] = set()
    score = cache(score)

    def best_of(*layouts: Layout) -> Fitted:
        seen.update({layout: fit_layout(cells, layout, phis) for layout in layouts if layout not in seen})
        return min((seen[layout] for layout in layouts), key=score)

    def replaced(found: Fitted, first: int, count: int) -> Fitted:
        """With `count` breaks from the `first` kept, dropped, or exchanged for one."""
        breaks = found.layout.breaks
        # A move that failed will fail again until its surroundings change.
        around = (None, *breaks, None)[first : first + count + 2] if count else breaks
        if (move := (around, count, found.layout.sloped, found.phi)) in settled:
            return found
        rest = found.layout._replace(breaks=breaks[:first] + breaks[first + count :])
        trials = _with_one_more(cells, rest, found.phi, first if count else None, trend is not False)
        # With fewer breaks φ will rise, so those that come close are fitted in full as well.
        fewer = [each for each in trials if each.layout.parameters < found.layout.parameters]
        close = [each for each in fewer if len(phis) > 1 and score(each) < score(found) + 6 * cells.price]
        best = best_of(found.layout, *(each.layout for each in (min(trials, key=score), *close)))
        if best is found:
            settled.add(move)
        return best

    found = best_of(start)
    for _ in range(MOST_SWEEPS):
        before = found
        for count in (1, 2):
            first = len(found.layout.breaks) - count
            while first >= 0:
                found = replaced(found, first, count)
                first = min(first - 1, len(found.layout.breaks) - count)
        if trend is None:
            found = best_of(found.layout, found.layout._replace(sloped=not found.layout.sloped))
        if grow:
            found = replaced(found, 0, 0)
        if found is before:
            break
    return found
