"""From a break between two blocks of a long series to one between two observations."""

import numpy as np

from cpcore.changes.cells import Cells
from cpcore.changes.layout import SHORTEST_END, Break, Layout, fit_lines
from cpcore.changes.sketch import Sketch


def in_observations(sketch: Sketch, cells: Cells, layout: Layout) -> Layout:
    """The `layout` of `cells`, with each break moved to the best observation within two cells of it."""
    n, breaks = len(sketch.y), list(layout.breaks)
    if len(cells) == n:
        return layout
    free = fit_lines(cells, layout._replace(breaks=tuple(each._replace(jump=True) for each in breaks)))
    for index, (at, jump, bend) in enumerate(breaks):
        tau, earliest = int(cells.starts[at]), breaks[index - 1].at if index else 0
        start = max(cells.starts[max(at - 2, 0)], earliest + SHORTEST_END)
        stop = min(cells.starts[min(at + 2, len(cells))], [*free.starts, n][index + 2] - SHORTEST_END)
        times, y = sketch.clock[start:stop], sketch.y[start:stop]
        old, new = (free.levels[i] + free.slopes[i] * (times - free.origins[i]) for i in (index, index + 1))
        crossings = np.flatnonzero(np.diff(np.sign(new - old)))
        if bend and len(crossings):  # what looked like a jump as well was a bend inside a block
            tau, jump = start + int(crossings[0]) + 1, False
        elif jump and start < stop:
            tau = start + int(np.append(0, np.cumsum((y - old) ** 2 - (y - new) ** 2)).argmin())
        breaks[index] = Break(int(tau), jump, bend)
    return layout._replace(breaks=tuple(breaks))
