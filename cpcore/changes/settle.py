"""From a sketch on each scale to one layout, thinned to what a person would report."""

from functools import partial
from itertools import compress

import numpy as np

from cpcore.arrays import Floats, mad, sample, shocks
from cpcore.changes.draft import Draft
from cpcore.changes.firmness import UNSEEN, firm_breaks
from cpcore.changes.layout import Fitted, Layout, fit_layout
from cpcore.changes.placing import in_observations
from cpcore.changes.polish import polish
from cpcore.changes.pruning import FAR, Support, prune, support
from cpcore.changes.sketch import Sketch, in_bursts
from cpcore.changes.wandering import LEAST_CUT, outline, wanders

# Unless it moves the fit far, a term must explain this share of what all the terms do, or of what they leave.
OF_EXPLAINED, OF_UNEXPLAINED = 0.015, 0.15


def settle(sketches: list[Sketch]) -> Draft:
    sketch = _best_scale(sketches)
    if not wanders(sketch, sketch.layouts[0]):
        layout = _by_likelihood(sketch)
        if not wanders(sketch, layout):
            return Draft(sketch, in_observations(sketch, sketch.cells, layout), sketch.scale.values, False)
    # The likelihood's scale has a head start of one change.
    rivals = [sketch, *(each for each in sketches if each is not sketch and sketch.layouts[0].breaks)]
    outlines = [outline(rival) for rival in rivals]
    return outlines[int(np.argmin([cost + LEAST_CUT * rank for rank, (cost, _) in enumerate(outlines)]))][1]


def _best_scale(sketches: list[Sketch]) -> Sketch:
    """Skewed noise alone favours logs, in which a line is a curve: they must then fit the data better too."""
    plain, best = sketches[0], min(sketches, key=lambda each: each.criterion)
    changes = [len(each.layouts[0].breaks) for each in (plain, best)]
    if best is plain or 0 < changes[0] >= changes[1] or wanders(plain, plain.layouts[0]):
        return best

    def criterion(sketch: Sketch, fit: Floats) -> float:
        misfit = shocks((plain.y + plain.seasonal - fit) / plain.scale.values)
        deviance = len(fit) * np.log(np.sum(misfit**2) + plain.cells.floor)
        return float(deviance + plain.cells.price * sketch.layouts[0].parameters)

    from_logs = np.exp(best.trend + best.seasonal) * np.exp(best.y - best.trend).mean()
    return best if criterion(best, from_logs) < criterion(plain, plain.trend + plain.seasonal) else plain


def _by_likelihood(sketch: Sketch) -> Layout:
    cells, choices = sketch.cells, sketch.choices
    criterion = partial(Fitted.criterion, cells=cells)
    improved = partial(polish, cells, phis=choices.phis, score=criterion, trend=choices.trend)
    best, *others = (fit_layout(cells, layout, choices.phis) for layout in sketch.layouts)

    def is_hopeful(start: Fitted) -> bool:
        """Polishing can save each break its second coefficient, and little more."""
        savings = 3 + 2 * start.layout.sloped * len(start.layout.breaks)
        return criterion(start) < criterion(best) + cells.price * savings

    layout = min(
        (improved(start.layout) for start in [best, *filter(is_hopeful, others)]), key=criterion
    ).layout
    merit = partial(_merit, sketch, *_noise(sketch))
    pruned = _without_unseen_drift(sketch, prune(cells, layout, merit))
    return layout if pruned == layout else prune(cells, improved(pruned, grow=False).layout, merit)


def _noise(sketch: Sketch) -> tuple[float, bool]:
    """The SD that a change must stand out from, and whether the series is idle between bursts."""
    residuals = sketch.y - sketch.trend
    noise = float(residuals.std() + np.sqrt(sketch.cells.floor))
    if in_bursts(len(sketch.outliers), len(residuals)) and mad(sample(residuals))[0] < noise / 10:
        return max(noise, float(np.mean(np.abs(sketch.raw - sketch.seasonal - sketch.y))) / FAR), True
    return noise, False


def _merit(sketch: Sketch, noise: float, idle: bool, terms: Support) -> Floats:
    cells = sketch.cells
    bar = min(OF_EXPLAINED * terms.explained, OF_UNEXPLAINED * noise**2 * np.sum(cells.weights**2))
    noticeable = np.maximum(terms.squares / (bar + cells.floor) * (not idle), terms.reach / (FAR * noise))
    return np.minimum(noticeable, terms.wald / (1.5 * cells.price))


def _without_unseen_drift(sketch: Sketch, layout: Layout) -> Layout:
    if len(layout.breaks) < 2 or not sketch.choices.memory:
        return layout
    owners = np.repeat(np.arange(len(layout.breaks)), [each.jump + each.bend for each in layout.breaks])
    shares = np.bincount(owners, support(sketch.cells, layout).squares) / np.sum(sketch.cells.weights**2)
    kept = (shares > UNSEEN * np.var(sketch.y - sketch.trend)) | firm_breaks(sketch.cells, layout)
    return layout._replace(breaks=tuple(compress(layout.breaks, kept)))
