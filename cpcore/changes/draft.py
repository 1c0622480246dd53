"""A layout fitted to the whole series, and the last word on it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cpcore.arrays import Floats, centre, is_negligible
from cpcore.changes.cells import Cells, make_cells
from cpcore.changes.evidence import single_test
from cpcore.changes.firmness import UNSEEN, firm_breaks
from cpcore.changes.layout import Break, Layout, Lines, fit_lines
from cpcore.changes.noise_scale import steady_scale
from cpcore.changes.sketch import Sketch
from cpcore.models.shapes import STEP
from cpcore.robustness.drift import cell_starts
from cpcore.single.detection import Detection

LEAST_TESTED = 6  # observations; in fewer, a tie or two makes a perfect fit
STEP_MARGIN = 1.0  # of LR, that a step must gain over a line: it had the benefit of a search


@dataclass(frozen=True, eq=False)
class Draft:
    sketch: Sketch
    layout: Layout
    """Counted in observations."""
    scale: Floats
    """The local SD to weight the fit by, in any unit."""
    wanders: bool
    test: Detection | None = None
    """Of the whole series, if that had the last word."""

    @cached_property
    def _on_cells(self) -> tuple[Cells, Layout]:
        y, breaks = self.sketch.y, self.layout.breaks
        cells = make_cells(
            y, self.sketch.clock, self.scale, cell_starts(len(y), [each.at for each in breaks])
        )
        breaks = tuple(each._replace(at=int(np.searchsorted(cells.starts, each.at))) for each in breaks)
        return cells, self.layout._replace(breaks=breaks)

    @cached_property
    def lines(self) -> Lines:
        return fit_lines(*self._on_cells)

    @cached_property
    def residuals(self) -> Floats:
        residuals = self.sketch.y - self.lines.at(self.sketch.clock)
        return np.zeros_like(residuals) if is_negligible(residuals / 100, self.sketch.y) else residuals

    @cached_property
    def firm(self) -> list[bool]:
        return (
            firm_breaks(*self._on_cells) if self.sketch.choices.memory else [True] * len(self.layout.breaks)
        )

    @cached_property
    def _smearing(self) -> float:
        """The exponential of a fit to logs is a median, and this raises it to a mean."""
        return float(np.exp(self.residuals).mean())

    def natural(self, values: Floats) -> Floats:
        """In the units of x."""
        return np.exp(values) * self._smearing if self.sketch.logged else values


def last_word(x: Floats, draft: Draft) -> Draft:
    """With at most one step left, the calibrated test decides, since BIC alone misses faint changes."""
    layout, y = draft.layout, draft.sketch.y
    if len(x) < LEAST_TESTED:
        return replace(draft, layout=Layout(sloped=layout.sloped))
    if layout.breaks:
        return draft if len(layout.breaks) > 1 or layout.trending else _tested_for_a_step(x, draft)
    if draft.wanders:
        return draft
    if not layout.sloped:
        return _tested_for_a_step(x, draft)
    # A line explains most of a faint step, so the step gets its chance if it fits the better.
    step_squares = np.square(STEP.best_fit(centre(y), 1)[2]).sum() * np.exp(STEP_MARGIN / len(x))
    if step_squares < np.square(draft.residuals).sum() and not draft.sketch.choices.trend:
        return _tested_for_a_step(x, draft)
    return _tested_for_a_bend(draft)


def _tested_for_a_bend(draft: Draft) -> Draft:
    sketch = draft.sketch
    if np.count_nonzero(np.diff(sketch.clock)) < 2:
        return draft
    # At half the level, since the criterion has had its own try at a jump. Logs of steady noise fan out
    # further than the test allows for, so there it is stricter still.
    share = 0.1 if sketch.logged and sketch.scale.parameters else 0.5
    test = single_test(
        sketch.y, sketch.clock, "slope", replace(sketch.choices, alpha=sketch.choices.alpha * share)
    )
    breaks = (Break(test.tau, False, True),) if test.tau and test.detected else ()
    return replace(draft, layout=Layout(breaks, True), test=test)


def _tested_for_a_step(x: Floats, draft: Draft) -> Draft:
    sketch, choices = draft.sketch, draft.sketch.choices
    as_given = not sketch.seasons and choices.memory and choices.outliers and choices.log is not True
    if sketch.seasons:  # fitting them has made the noise look smaller than it is
        choices = replace(choices, alpha=choices.alpha / 2)
    test = single_test(x if as_given else sketch.y, sketch.clock, "mean", choices)
    # In a very long series the test finds drifts that no one could see, nor tell from a change.
    if test.tau and test.detected and not (test.tentative and test.fitted.var() < UNSEEN / 2 * test._x.var()):
        if as_given:  # the account is then the very answer of `detect`
            outliers, steady = np.array(test.outliers, dtype=np.intp), steady_scale(len(x), False)
            sketch = replace(sketch, logged=False, y=test._x, outliers=outliers, scale=steady)
        return Draft(sketch, Layout((Break(test.tau, True, False),)), np.ones_like(x), draft.wanders, test)
    # A sharp jump in slow noise is plain to the likelihood, though the test is weak against it.
    stays = draft.layout.breaks and choices.memory and draft.firm[0] and len(x) >= 20
    return replace(
        draft,
        layout=draft.layout if stays else Layout(sloped=draft.layout.sloped),
        test=None if stays else test,
    )
