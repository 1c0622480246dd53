"""The chosen model as plain arrays, and its events with the evidence for each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from cpcore.arrays import Bools, Floats
from cpcore.changes.data import Data, Event, Kind
from cpcore.changes.events import KINDS, lr_profiles, with_best
from cpcore.changes.model import Model
from cpcore.changes.process import PHIS, Process
from cpcore.changes.result import Evidence
from cpcore.changes.search import explanations, nearby
from cpcore.changes.weights import outliers_of

MARGIN = 7.0  # of the criterion, by which what is firm beats every explanation that lacks it


@dataclass(frozen=True, eq=False)
class Fit:
    """The arrays are on the scale of the fit, one value an observation."""

    log: bool
    trend: Floats
    seasonal: Floats
    shocks: Floats
    """The errors of predicting each value from its past, with wild ones drawn in."""
    wild: Bools
    holidays: Bools
    events: tuple[Evidence, ...] = ()
    periods: tuple[float, ...] = ()
    process: Process = Process()  # noqa: RUF009 (a named tuple)
    firm_drift: bool = False
    """No steady noise would do in its place."""
    sloped: bool = False
    power: float = 0.0
    hidden: int = 0
    """Events left out as smaller than `min_size`."""
    lone: Kind | None = None
    """The story is at most one event of this kind, with no drift."""
    weighted: "Fit | None" = None
    """The fit of that one event, if it is a step and the values' weights differ."""

    def natural(self, values: Floats) -> Floats:
        """In the units of x."""
        return np.exp(values) if self.log else values

    def of_kind(self, kind: Kind) -> list[Evidence]:
        return [event for event in self.events if event.kind == kind]

    def trend_without(self, steps: list[Evidence]) -> Floats:
        jumps = staircase(steps, len(self.trend))
        return np.asarray(self.trend - jumps + jumps.mean())


def staircase(steps: list[Evidence], n: int) -> Floats:
    taus = np.array([step.tau for step in steps], dtype=np.intp)
    return np.cumsum(np.bincount(taus, [step.size for step in steps], n))


def _evidence(model: Model, rivals: list[Model]) -> Iterator[Evidence]:
    """For each event. Its LR is its own or, if that is less, what the best of the `rivals` gains by it."""
    data, rows = model.data, model.blocks[2]
    errors = model.sigma * np.linalg.norm(np.linalg.inv(model.solution.lower[rows, rows]), axis=0)
    for event, profile in lr_profiles(model).items():
        same, cost = nearby(event, profile), data.cost(event)
        lacking = [each.criterion - rivals[0].criterion for each in rivals if same.isdisjoint(each.events)]
        lr = min(profile[event.tau - 1], cost + min(lacking, default=np.inf))
        pvalue = min(data.n * float(special.chdtrc(1, max(lr, 0))), 1.0)  # Bonferroni, over all places
        tentative = bool(lr < cost + MARGIN or pvalue > data.assumptions.alpha)
        unit = data.timeline.span if event.kind == "slope" else 1
        size, error = model.sizes[event] / unit, errors[model.events.index(event)] / unit
        yield Evidence(*event, size, error, np.arange(1, data.n), profile, cost, pvalue, tentative)


def _without_small(model: Model) -> Model:
    """The model less the events that take the series less than `min_size` off its course before the next."""
    data = model.data

    def reach(event: Event) -> float:
        later = min((each.tau for each in model.events if each.tau > event.tau), default=data.n)
        lever = data.time[later - 1] - data.time[event.tau - 1] if event.kind == "slope" else 1
        ends = data.tame.mean() + model.trend[event.tau - 1] + np.array([0, model.sizes[event] * lever])
        return float(np.ptp(np.exp(ends.clip(max=700)) if data.log else ends))

    least = min(set(model.events) - {data.line}, key=reach, default=None)
    small = least and reach(least) < data.assumptions.min_size
    return _without_small(model.without(least)) if least and small else model


def _lone_event(model: Model) -> tuple[Kind, Model] | None:
    """The kind of event of which one alone, with no drift, fits as well as the model, and that lone fit."""
    data, sudden = model.data, [event.kind for event in model.events if event != model.data.line]
    for sloped in (False, True):
        # The single-change tests do not allow for a season that has taken much of the noise with it.
        usable = data.assumptions.trend in (None, sloped) and len(model.seasons.fixed) < data.n / 8
        if usable and sudden in ([], [KINDS[sloped]]):
            lone = replace(model, process=Process(phi=model.process.phi), events=(data.line,) * sloped)
            nested = not model.process.drifts and (data.line in model.events) == sloped
            if (lone := with_best(lone, KINDS[sloped])).deviance + 1 < model.deviance or nested:
                return KINDS[sloped], lone
    return None


def fit_whole(scales: list[Data]) -> Fit:
    """The fit of a series that is short enough to be searched value by value, on the best of its scales."""
    rivals = explanations(scales)
    kind, lone = _lone_event(rivals[0]) or (None, rivals[0])
    weighted = _as_fit([lone]) if kind == "level" and np.ptp(lone.data.precision) else None
    return replace(_as_fit(rivals), lone=kind, weighted=weighted)


def _as_fit(rivals: list[Model]) -> Fit:
    chosen, model, data = rivals[0], _without_small(rivals[0]), rivals[0].data
    scale, offset = np.sqrt(model.weights.scale), model.seasonal.mean()
    steady = (replace(chosen, process=Process(phi=phi)).criterion for phi in PHIS)
    return Fit(
        log=data.log,
        trend=data.tame.mean() + model.trend + offset,
        seasonal=model.seasonal - offset,
        shocks=chosen.solution.innovations * scale * np.median(model.covariance.factor[0] / scale),
        wild=outliers_of(chosen) & ~model.seasons.holidays,
        holidays=model.seasons.holidays,
        events=tuple(_evidence(model, rivals)),
        periods=tuple(each.period for each in model.seasons.terms if data.timeline.comes_twice(each.period)),
        process=model.process,
        firm_drift=chosen.process.drifts and bool(min(steady) > chosen.criterion + MARGIN),
        sloped=data.line in model.events,
        power=model.weights.power,
        hidden=len(chosen.events) - len(model.events),
    )
