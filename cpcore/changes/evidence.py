"""From the models that the search reached to one `Fit`: the best, and how firm its rivals leave it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cpcore.changes.data import Data, Kind
from cpcore.changes.events import further_step, lr_profiles, with_best
from cpcore.changes.fit import Fit
from cpcore.changes.holidays import found_in, keeps_its_place
from cpcore.changes.known.estimates import estimates
from cpcore.changes.marks.denials import heeding_denials
from cpcore.changes.marks.steps import marked_steps
from cpcore.changes.model import Model
from cpcore.changes.process import PHIS, Process
from cpcore.changes.result import Evidence, bonferroni
from cpcore.changes.search import explanations, same_events
from cpcore.changes.weights import outliers_of

# What is firm beats every explanation that lacks it by this much. It is odds of e^(7/2), or about 30 to 1.
MARGIN = 7.0
# The single-change tests do not allow for other regressors. More would put σ² out by over an eighth.
VALUES_PER_REGRESSOR = 8
CHANCE_GAIN = 1.0  # what a useless parameter takes off the deviance, on average


def fit_whole(scales: list[Data]) -> Fit:
    """The fit of a series that is short enough to be searched value by value, on the best of its scales."""
    chosen, *rivals = heeding_denials(explanations(scales))
    fit = _as_fit(chosen, rivals)
    if lone := _lone_model(chosen, "level"):
        own_step = _as_fit(lone, rivals=[]) if lone.data.is_weighted or lone.terms else None
        known = lone.without(*lone.events).known if lone.terms else None
        return replace(fit, lone="level", own_step=own_step, known_if_unchanged=known)
    if not chosen.terms and _lone_model(chosen, "slope"):
        return replace(fit, lone="slope")
    return fit


def _lone_model(model: Model, kind: Kind) -> Model | None:
    """One step in a level, or one bend in a line, with no drift.

    It is None unless it has the chosen model as a special case, or else fits better than that does.
    """
    data, has_line = model.data, kind == "slope"
    allowed = data.assumptions.trend in (None, has_line)
    regressors = model.seasons.parameters + sum(len(term.columns) for term in model.terms)
    few_regressors = regressors < data.n / VALUES_PER_REGRESSOR
    nothing_else = [event.kind for event in model.sudden_events] in ([], [kind]) and not data.marked.taus
    if not (allowed and few_regressors and nothing_else):
        return None

    no_change = replace(
        model, process=Process(phi=model.process.phi), events=(data.line,) if has_line else ()
    )
    lone = with_best(no_change, kind)
    contains_model = not model.process.drifts and model.has_line == has_line
    return lone if contains_model or lone.deviance + CHANCE_GAIN < model.deviance else None


def _evidence(model: Model, rivals: list[Model]) -> Iterator[Evidence]:
    """For each sudden event: its size, its LR profile, its p-value, and whether it is firm.

    Its LR is the lesser of two: against the same model without it, and against the best rival that lacks it.
    """
    data = model.data
    for event, profile in lr_profiles(model).items():
        cost, same = data.cost(event), same_events(event, profile)
        lacking = [rival.criterion for rival in rivals if same.isdisjoint(rival.events)]
        lead = min(lacking, default=np.inf) - model.criterion  # after paying the event's cost
        lr = min(profile[event.tau - 1], cost + lead)
        pvalue = bonferroni(lr, places=data.n)
        firm = lr >= cost + MARGIN and pvalue <= data.assumptions.alpha
        unit = data.timeline.span if event.kind == "slope" else 1  # a bend is reported per typical step
        yield Evidence(
            tau=event.tau,
            kind=event.kind,
            size=model.sizes[event] / unit,
            error=model.standard_errors[event] / unit,
            taus=np.arange(1, data.n),
            profile=profile,
            bar=cost,
            pvalue=pvalue,
            tentative=not firm,
        )


def _drift_is_firm(model: Model) -> bool:
    """Whether the drift beats steady noise, of whatever memory, by the margin."""
    steady = (replace(model, process=Process(phi=phi)) for phi in PHIS)
    return model.process.drifts and all(each.criterion > model.criterion + MARGIN for each in steady)


def _rival_steps(model: Model, rivals: list[Model]) -> tuple[int, ...]:
    """The steps of the best staircase, if the model is gradual, and ahead of it by under the margin."""
    staircases = [each for each in rivals if not each.is_gradual and len(each.steps) > len(model.steps) + 1]
    is_close = bool(staircases) and staircases[0].criterion < model.criterion + MARGIN
    return tuple(step.tau for step in staircases[0].steps) if is_close and model.is_gradual else ()


def _as_fit(model: Model, rivals: list[Model]) -> Fit:
    data, seasons = model.data, model.seasons
    seasonal_mean = model.seasonal.mean()  # it belongs to the level

    # The innovations are standardised, so they get back the SD that a usual value has at their scale.
    relative_sds = np.sqrt(model.weights.scale)
    usual_sd = np.median(model.covariance.innovation_sds / relative_sds)
    return Fit(
        log=data.log,
        trend=data.centre + model.trend + seasonal_mean,
        seasonal=model.seasonal - seasonal_mean,
        shocks=model.solution.innovations * relative_sds * usual_sd,
        is_outlier=outliers_of(model) & ~model.on_holiday,
        on_holiday=model.on_holiday,
        events=tuple(_evidence(model, rivals)),
        periods=tuple(season.period for season in seasons.terms if keeps_its_place(data.timeline, season)),
        process=model.process,
        firm_drift=_drift_is_firm(model),
        has_line=model.has_line,
        power=model.weights.power,
        estimates=estimates(model),
        found_holidays=found_in(data.timeline, *seasons.terms),
        rival_steps=_rival_steps(model, rivals),
        marked=marked_steps(model, rivals),
        further_step=further_step(model),
    )
