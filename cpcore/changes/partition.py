"""The exact search over a few hundred candidate splits, for piecewise levels or piecewise lines.

Each segment is fitted alone, by Prais-Winsten from cumulative sums. Each further change is then one
min-plus product (segment neighbourhoods).
"""

import math

import numpy as np

from cpcore.arrays import TINY, Floats, Ints
from cpcore.changes.cells import Cells, highest_peaks, local_jumps
from cpcore.changes.layout import SHORTEST, SHORTEST_END, Break, Layout, whiten

GRID, JUMPS = 90, 30
MOST_CHANGES = 40
PATIENCE = 4  # further changes tried after the best so far


def candidates(cells: Cells) -> Ints:
    """A grid, the largest local jumps, and both ends."""
    n = len(cells)
    peaks = [highest_peaks(np.abs(local_jumps(cells.y, window)), window, JUMPS) for window in (2, 8)]
    return np.unique(np.concatenate([np.linspace(0, n, GRID).round().astype(np.intp), *peaks]))


def _costs(cells: Cells, bounds: Ints, phi: float) -> tuple[Floats, Floats]:
    """The whitened sum of squares from each bound to each later one, about a level and about a line."""
    columns = np.column_stack(
        [np.ones(len(cells)), cells.times - cells.times.mean(), cells.y - np.median(cells.y)]
    )
    white = whiten(columns, cells.weights, phi)
    heads = np.minimum(bounds, len(cells) - 1)
    # A segment's first value has no predecessor to lean on.
    first = np.sqrt(1 - phi**2) * columns[heads] * cells.weights[heads, np.newaxis]

    def sums(a: int, b: int) -> Floats:
        running = np.append(0, np.cumsum(white[:, a] * white[:, b]))
        return np.asarray(running[bounds] + (first[:, a] * first[:, b] - running[heads + 1])[:, np.newaxis])

    ones, time, value = sums(0, 0), sums(0, 1), sums(0, 2)
    ones[ones <= 0] = np.inf
    level, squares = sums(2, 2) - value**2 / ones, sums(1, 1)
    spread = squares - time**2 / ones
    spread[spread <= 1e-13 * np.abs(squares[0, -1])] = np.inf
    return level, level - (sums(1, 2) - time * value / ones) ** 2 / spread


def _best_path(costs: Floats, n: int, floor: float, price: float) -> tuple[float, list[int]]:
    """The least n log RSS + `price` for each cut, and the bounds at which it cuts."""
    totals, best, cuts = [costs[0]], np.inf, 0
    for count in range(MOST_CHANGES + 1):
        score = n * math.log(max(totals[-1][-1], floor) / n) + price * count
        if score < best:
            best, cuts = score, count
        elif count >= cuts + PATIENCE:
            break
        totals.append((totals[-1][:, np.newaxis] + costs).min(axis=0))
    path = [len(costs) - 1]
    for earlier in totals[:cuts][::-1]:
        path.append(int((earlier + costs[:, path[-1]]).argmin()))
    return float(best), path[:0:-1]


def partitions(cells: Cells, phis: Floats, trend: bool | None) -> list[Layout]:
    """The best layout of levels, unless `trend` is True, and of lines, unless it is False."""
    bounds, n = candidates(cells), len(cells)
    lengths = cells.starts[bounds] - cells.starts[bounds, np.newaxis]
    too_short = lengths < SHORTEST
    too_short[0], too_short[:, -1] = lengths[0] < SHORTEST_END, lengths[:, -1] < SHORTEST_END
    barred = (too_short, too_short | (bounds - bounds[:, np.newaxis] < SHORTEST))
    best: dict[bool, tuple[float, Layout]] = {}
    for phi in phis:
        costs = _costs(cells, bounds, phi)
        floor = cells.floor + 1e-13 * abs(costs[0][0, -1]) + TINY
        for sloped in (False, True) if trend is None else (trend,):
            # Each cut's first value is less certain than the rest, which the likelihood charges for.
            fresh_start = -np.log1p(-(phi**2))
            price = Break(0, True, sloped).parameters * cells.price + fresh_start
            score, path = _best_path(np.where(barred[sloped], np.inf, costs[sloped]), n, floor, price)
            layout = Layout(tuple(Break(int(bounds[cut]), True, sloped) for cut in path), sloped)
            best[sloped] = min(best.get(sloped, (np.inf, layout)), (score + fresh_start, layout))
    return [layout for _, layout in best.values()]
