"""From a sketch to the final layout, with each break at an observation and not merely a block."""

from functools import partial
from itertools import compress

import numpy as np

from cpcore.arrays import TINY, Floats, centre, lag_one, sample
from cpcore.changes.cells import Cells, make_cells
from cpcore.changes.draft import Draft
from cpcore.changes.firmness import UNSEEN, firm_breaks
from cpcore.changes.layout import PHIS, SHORTEST, SHORTEST_END, Break, Fitted, Layout, fit_layout, fit_lines
from cpcore.changes.polish import polish
from cpcore.changes.pruning import Support, prune, support
from cpcore.changes.sketch import Sketch, in_bursts, shocks

# n(1 − φ) stays below this for nine random walks in ten, a fitted change and all.
NEAR_UNIT_ROOT = 30
SMOOTH = -0.4  # the lag-1 correlation of second differences: −2/3 for white noise, −1/2 for a random walk
LEAST_CUT = 0.22  # where the noise wanders, a change must cut the log of what is unexplained by this
# Elsewhere it must explain a share of what all the changes do, or of what they leave, or move the fit far.
OF_EXPLAINED, OF_UNEXPLAINED, FAR = 0.015, 0.15, 3.0


def settle(sketches: list[Sketch]) -> Draft:
    """From one sketch for each scale."""
    # Skewed noise alone favours logs, in which a line is a curve. So where the plain scale needs no change,
    # the other must fit better in the data's own units.
    sketch = min(sketches, key=lambda each: each.criterion)
    if not (sketches[0].layouts[0].breaks or _wanders(sketches[0], sketches[0].layouts[0])):
        sketch = min(sketches[0], sketch, key=lambda each: _plain_criterion(each, sketches[0]))
    if not _wanders(sketch, sketch.layouts[0]):
        layout = _by_likelihood(sketch)
        if not _wanders(sketch, layout):
            return Draft(sketch, _in_observations(sketch, sketch.cells, layout), sketch.scale.values, False)
    rivals = sketches if sketch.layouts[0].breaks else [sketch]
    return min((_by_share(rival, sketch) for rival in rivals), key=lambda each: each[0])[1]


def _plain_criterion(sketch: Sketch, plain: Sketch) -> float:
    """Of `sketch`'s fit to the data of `plain`, ignoring the noise's shape."""
    data, fit = plain.y + plain.seasonal, sketch.trend + sketch.seasonal
    if sketch.logged and not plain.logged:
        fit = np.exp(fit) * np.exp(sketch.y - sketch.trend).mean()
    squares = np.sum(np.square(shocks((data - fit) / plain.scale.values))) + plain.cells.floor
    return float(len(data) * np.log(squares) + plain.cells.price * sketch.layouts[0].parameters)


def _wanders(sketch: Sketch, layout: Layout) -> bool:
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


def _by_likelihood(sketch: Sketch) -> Layout:
    cells, choices = sketch.cells, sketch.choices

    criterion = partial(Fitted.criterion, cells=cells)

    def merit(each: Support) -> Floats:
        bar = (
            min(OF_EXPLAINED * each.explained, OF_UNEXPLAINED * noise**2 * np.sum(cells.weights**2))
            + cells.floor
        )
        noticeable = np.maximum(each.squares / bar * (not bursts), each.reach / (FAR * noise))
        return np.minimum(noticeable, each.wald / (1.5 * cells.price))

    # Among bursts, they are the noise that a change must stand out from.
    bursts = in_bursts(len(sketch.outliers), len(sketch.y))
    noise = float(np.std(sketch.y - sketch.trend) + np.sqrt(cells.floor))
    if bursts:
        noise = max(noise, float(np.mean(np.abs(sketch.raw - sketch.seasonal - sketch.y))) / FAR)
    starts = [fit_layout(cells, layout, choices.phis) for layout in sketch.layouts]
    # Polishing can save each break its second coefficient, and little more.
    hopeful = [
        s
        for s in starts
        if criterion(s)
        < criterion(starts[0]) + cells.price * (3 + 2 * s.layout.sloped * len(s.layout.breaks))
    ]
    layout = min(
        (polish(cells, s.layout, choices.phis, criterion, choices.trend) for s in hopeful), key=criterion
    ).layout
    if (pruned := _without_unseen_drift(sketch, prune(cells, layout, merit))) == layout:
        return layout
    return prune(
        cells, polish(cells, pruned, choices.phis, criterion, choices.trend, grow=False).layout, merit
    )


def _without_unseen_drift(sketch: Sketch, layout: Layout) -> Layout:
    if len(layout.breaks) < 2 or not sketch.choices.memory:
        return layout
    owners = np.repeat(np.arange(len(layout.breaks)), [each.jump + each.bend for each in layout.breaks])
    shares = np.bincount(owners, support(sketch.cells, layout).squares) / np.sum(sketch.cells.weights**2)
    kept = (shares > UNSEEN * np.var(sketch.y - sketch.trend)) | firm_breaks(sketch.cells, layout)
    return layout._replace(breaks=tuple(compress(layout.breaks, kept)))


def _by_share(sketch: Sketch, likeliest: Sketch) -> tuple[float, Draft]:
    """Wandering noise makes the criterion cut too often. Keep what shapes the picture, and give the cost."""
    # In the units of the data, where the picture is seen: an error in logs counts in proportion to the level.
    natural = np.exp(sketch.y - sketch.y.max()) if sketch.logged else sketch.y
    scale = 1 / np.maximum(natural, 0.02) if sketch.logged else np.ones_like(natural)
    cells = make_cells(sketch.y, sketch.clock, scale, sketch.cells.starts[:-1])
    whole = fit_layout(cells, Layout(), PHIS[:1]).squares + cells.floor
    cut = LEAST_CUT / 3 + cells.price / len(cells)  # for each parameter
    slack = max(1 / len(cells), 0.01)  # a fit that leaves less than this is as good as perfect

    def cost(found: Fitted) -> float:
        return float(np.log(found.squares / whole + slack) + cut * found.layout.parameters)

    def merit(each: Support) -> Floats:  # lenient, since moving a break may yet make it worth its cost
        return each.squares / (cut * (each.unexplained + slack * whole))

    starts = [
        prune(cells, layout, merit) for layout in sketch.layouts[: 2 if sketch.layouts[0].breaks else 1]
    ]
    layout = min(
        (
            polish(cells, s, PHIS[:1], cost, sketch.choices.trend, grow=bool(sketch.layouts[0].breaks))
            for s in starts
        ),
        key=cost,
    ).layout
    residuals = sketch.y - fit_lines(cells, layout).at(sketch.clock)
    misfit = natural * np.expm1(-residuals) if sketch.logged else residuals
    total = np.log(np.mean(misfit**2) / (natural.var() + TINY) + slack) + cut * layout.parameters
    total -= LEAST_CUT * (sketch is likeliest)

    # A brief outage or a fresh change explains little of a long series, however plain it is.
    for at, _, _ in sketch.layouts[0].breaks:
        tau = cells.starts[at]
        usual = np.median(np.abs(np.diff(sketch.y[max(tau - 8, 0) : tau + 8])))
        sharp = abs(sketch.y[tau] - sketch.y[tau - 1]) > max(FAR * residuals.std(), 8 * usual)
        if sharp and all(abs(tau - cells.starts[each.at]) >= SHORTEST for each in layout.breaks):
            layout = layout._replace(breaks=tuple(sorted((*layout.breaks, Break(at, True, False)))))
    layout = prune(
        cells,
        layout,
        lambda each: np.maximum(merit(each), each.reach / (FAR * residuals.std() + np.sqrt(cells.floor))),
    )
    return total, Draft(
        sketch.without_faint_seasons(residuals), _in_observations(sketch, cells, layout), scale, True
    )


def _in_observations(sketch: Sketch, cells: Cells, layout: Layout) -> Layout:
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
