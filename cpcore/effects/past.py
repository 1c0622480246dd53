"""The model of the past that a forecast rests on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes.data import Data
from cpcore.changes.evidence import MARGIN
from cpcore.changes.holidays import found_in, keeps_its_place
from cpcore.changes.known.estimates import Estimate, estimates, given_holidays, total
from cpcore.changes.known.explained import Explained, explained
from cpcore.changes.known.term import Part
from cpcore.changes.model import SEASONAL_BLOCKS, Model
from cpcore.changes.process import Process
from cpcore.changes.search import explanations, first_model
from cpcore.changes.weights import outliers_of
from cpcore.effects.cells import Cells, as_cells
from cpcore.effects.forecast import extended
from cpcore.effects.holidays import with_window_holidays
from cpcore.effects.question import LEAST_PAST, Question

PLAUSIBLE = 2 * MARGIN  # behind the best. The criterion judges one step ahead, and a window is many


@dataclass(frozen=True, eq=False)
class Past:
    model: Model
    """Of the past's cells."""
    cells: Cells
    whole: Data
    """The observations of the past and the window, on the model's scale."""

    @property
    def n(self) -> int:
        """The number of them that are the past."""
        return self.whole.n - len(self.cells.seasonal)

    @cached_property
    def estimates(self) -> Mapping[Part, Estimate]:
        """Of the known parts, over all the observations."""
        return self.cells.estimates or estimates(
            self.model, self.whole.terms if self.cells.whole.terms else ()
        )

    @property
    def periods(self) -> tuple[float, ...]:
        timeline, seasons = self.model.data.timeline, self.model.seasons.terms
        own = (each.period for each in seasons if each.harmonics or keeps_its_place(timeline, each))
        return (*self.cells.periods, *own)

    @property
    def holidays(self) -> bool:
        given = given_holidays(self.estimates, self.whole.n)
        return bool(self.cells.holidays or self.model.on_holiday.any() or given.any())

    def window_seasonal(self) -> Floats:
        """What the seasons add at each of the window's observations, from their mean in the past."""
        model, design = self.model, extended(self.model, self.cells.whole).design
        is_seasonal = design.named(*SEASONAL_BLOCKS)
        # The evolving seasons' columns depend on the span, so the coefficients are fitted to these afresh.
        columns = np.vstack([np.ones(self.cells.whole.n), design.matrix[is_seasonal]])
        coefficients = np.linalg.lstsq(columns[:, : model.data.n].T, model.seasonal - model.seasonal.mean())[
            0
        ]
        return self.cells.spread_out(coefficients @ columns[:, model.data.n :]) + self.cells.seasonal

    def _seasonal(self) -> Floats:
        """The same at each of the past's observations."""
        return self._at_observations(self.model.seasonal) + self.cells.past_seasonal

    def _at_observations(self, values: Floats) -> Floats:
        return np.pad(np.repeat(values, self.cells.width), (self.cells.first, 0), "edge")

    def _known(self) -> Floats:
        return total(self.estimates, self.whole.n)[: self.n]

    def explained(self, question: Question) -> Explained:
        rows = np.append(question.before, question.during)
        knowledge = question.series.knowledge[rows]
        timeline, seasonal = self.whole.timeline, self._seasonal()
        holidays = self.cells.holidays or found_in(self.model.data.timeline, *self.model.seasons.terms)
        fitted = self._at_observations(self.model.data.centre + self.model.trend) + seasonal + self._known()
        unseasonal = self.whole.tame[: self.n] - seasonal
        found = explained(knowledge, self.estimates, timeline, holidays, unseasonal, fitted, self.whole.log)
        return found.in_rows(rows)

    def fitted(self, question: Question) -> Floats:
        """For each row before the window, in the units of x: the fit without its drift, or else NaN.

        Drift would follow the series by itself, and so hide how well the rest did.
        """
        model = self.model
        level = model.data.centre + model.trend - model.drift + model.drift.mean()
        values = self._at_observations(level) + self._seasonal() + self._known()
        fitted = np.full(question.first, np.nan)
        used = slice(self.cells.first, None)
        fitted[question.before[used]] = np.exp(values[used]) if self.whole.log else values[used]
        return fitted


def fit_past(question: Question) -> list[Past]:
    """The account's model of the past, and then the different ones that are not far behind it."""
    known, length = len(question.before), len(question.during)
    wholes = question.series.scales(question.before, question.assumptions, question.during)
    scales = [as_cells(whole, known) for whole in wholes]
    if scales[0].known < LEAST_PAST:
        raise ValueError(f"{known:,} values are too few to forecast {length:,}; choose an earlier end.")
    by_scale = {whole.log: (cells, whole) for cells, whole in zip(scales, wholes, strict=True)}
    best, *others = [
        Past(model, *by_scale[model.data.log]) for model in _close_models([each.past for each in scales])
    ]
    with_holidays = with_window_holidays(best.model, best.cells.whole)
    # The others would expect an ordinary day, which is known to be wrong.
    return [best, *others] if with_holidays is best.model else [replace(best, model=with_holidays)]


def _close_models(scales: list[Data]) -> list[Model]:
    if scales[0].is_constant:
        return [replace(first_model(scales[0]), events=(), process=Process())]
    found = explanations(scales)
    close: dict[object, Model] = {}
    for model in found:
        # One that lacks the controls would doubt just when they help: when all the series move together.
        knows_as_much = _parts_given(model) >= _parts_given(found[0])
        if knows_as_much and model.criterion < found[0].criterion + PLAUSIBLE:
            close.setdefault((model.data.log, model.events, model.process), model)
    return list(close.values())


def _parts_given(model: Model) -> set[Part]:
    return {term.part for term in model.terms if term.part.source != "calendar"}


def for_means(model: Model) -> Model:
    """The model with full weight for all but outliers, since a mean is forecast, and not a median."""
    wild = np.where(outliers_of(model), model.weights.wild, 0)
    return replace(model, weights=model.weights._replace(wild=wild))
