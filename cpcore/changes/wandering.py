"""Where the noise wanders, the criterion cuts too often. There, only what shapes the picture is kept."""

import numpy as np

from cpcore.arrays import TINY, Floats, centre, lag_one, sample
from cpcore.changes.cells import Cells, make_cells
from cpcore.changes.draft import Draft
from cpcore.changes.layout import PHIS, SHORTEST, Break, Fitted, Layout, fit_layout, fit_lines
from cpcore.changes.placing import in_observations
from cpcore.changes.polish import polish
from cpcore.changes.pruning import FAR, Support, prune
from cpcore.changes.sketch import Sketch

# n(1 − φ) stays below this for nine random walks in ten, a fitted change and all.
NEAR_UNIT_ROOT = 30
SMOOTH = -0.4  # the lag-1 correlation of second differences: −2/3 for white noise, −1/2 for a random walk
LEAST_CUT = 0.22  # that a change must make in the log of what is unexplained, beyond BIC's


def wanders(sketch: Sketch, layout: Layout) -> bool:
    """Whether the residuals are near a unit root, or so smooth that the layout is only tracing a curve."""
    cells = sketch.cells
    found = fit_layout(cells, layout, sketch.choices.phis)
    if not sketch.choices.memory or found.squares <= 100 * cells.floor or len(cells) < 10:
        return False
    bends = np.diff(sketch.y, 2) if sketch.clock[-1] < 1.1 * len(sketch.y) else np.zeros(2)
    bends = np.clip(bends, *np.quantile(sample(bends), [0.1, 0.9]))
    smooth = len(layout.breaks) > 1 and layout.trending and bends.any() and lag_one(centre(bends)) > SMOOTH
    # Each break takes some of the memory with it, so after many a lower φ means as much.
    highest = PHIS[-1] if len(layout.breaks) < 4 else 0.75
    return smooth or found.phi >= min(max(0.65, 1 - NEAR_UNIT_ROOT / len(cells)), highest)


def outline(sketch: Sketch) -> tuple[float, Draft]:
    """The few changes that shape the series, by least squares, and a cost that compares the two scales."""
    # In the units of the data, where the picture is seen: an error in logs counts in proportion to the level.
    natural = np.exp(sketch.y - sketch.y.max()) if sketch.logged else sketch.y
    scale = 1 / np.maximum(natural, 0.02) if sketch.logged else np.ones_like(natural)
    cells = make_cells(sketch.y, sketch.clock, scale, sketch.cells.starts[:-1])
    whole = fit_layout(cells, Layout(), PHIS[:1]).squares + cells.floor
    cut = LEAST_CUT / 3 + cells.price / len(cells)  # for each parameter
    slack = max(1 / len(cells), 0.007)  # a fit that leaves less than this is as good as perfect

    def cost(found: Fitted) -> float:
        return float(np.log(found.squares / whole + slack) + cut * found.layout.parameters)

    def merit(each: Support) -> Floats:  # lenient, since moving a break may yet make it worth its cost
        return each.squares / (cut * (each.unexplained + slack * whole))

    any_found = bool(sketch.layouts[0].breaks)  # or stationary noise would get an outline too
    starts = [prune(cells, layout, merit) for layout in sketch.layouts[: 1 + any_found]]
    polished = [polish(cells, start, PHIS[:1], cost, sketch.choices.trend, any_found) for start in starts]
    layout = min(polished, key=cost).layout
    residuals = sketch.y - fit_lines(cells, layout).at(sketch.clock)
    misfit = natural * np.expm1(-residuals) if sketch.logged else residuals
    total = np.log(np.mean(misfit**2) / (natural.var() + TINY) + slack) + cut * layout.parameters

    far = FAR * residuals.std() + np.sqrt(cells.floor)
    layout = _with_sharp_jumps(sketch, cells, layout, far)
    layout = prune(cells, layout, lambda each: np.maximum(merit(each), each.reach / far))
    layout = in_observations(sketch, cells, layout)
    return total, Draft(sketch.without_faint_seasons(residuals), layout, scale, wanders=True)


def _with_sharp_jumps(sketch: Sketch, cells: Cells, layout: Layout, least: float) -> Layout:
    """A brief outage or a fresh change explains little of a long series, however plain it is."""
    for at, _, _ in sketch.layouts[0].breaks:
        tau = cells.starts[at]
        usual = np.median(np.abs(np.diff(sketch.y[max(tau - 8, 0) : tau + 8])))
        sharp = abs(sketch.y[tau] - sketch.y[tau - 1]) > max(least, 8 * usual)
        if sharp and all(abs(tau - cells.starts[each.at]) >= SHORTEST for each in layout.breaks):
            layout = layout._replace(breaks=tuple(sorted((*layout.breaks, Break(at, True, False)))))
    return layout
