"""Which seasons a series has. Each is tried in the model, with the drift and noise refitted round it."""

from dataclasses import replace

import numpy as np
from scipy import optimize

from cpcore.changes import seasons
from cpcore.changes.model import Model, Season, fit_process
from cpcore.changes.seasons import with_harmonics, with_seasons
from cpcore.changes.weights import reweigh
from cpcore.clock.periods import expected_periods, is_new, likely_periods, usual_gaps


def _best(*models: Model) -> Model:
    return min(models, key=lambda model: model.penalised)


def _refitted(model: Model, rival: Model) -> Model:
    """The model, with the rival's drift and noise if better. Else that refit would count for its season."""
    return _best(model, with_seasons(rival, *model.seasons.terms))


def with_holidays(model: Model, season: Season) -> Model:
    """The model with that season's holidays, in place of the steps and spikes that stood for them."""
    on, weights = np.any(seasons.holiday_rows(model.data.timeline, season), axis=0), model.weights
    model = model.without(*(e for e in model.events if e.kind == "level" and on[e.tau - 1 : e.tau + 1].any()))
    weights = weights._replace(y=np.where(on, model.data.y, weights.y), wild=weights.wild * ~on)
    model = replace(model, weights=weights)
    for _ in range(2):
        model = fit_process(reweigh(with_harmonics(model, season)))
    return model


def _with_found_holidays(model: Model) -> Model:
    """The model with holidays in its latest season, unless its harmonics can take any shape."""
    season, data, weights = model.seasons.terms[-1], model.data, model.weights
    errors = seasons.anomalies(data.y - model.seasonal) / np.sqrt(weights.scale * weights.by_phase)
    found = seasons.find_holidays(data.timeline, season.period, errors, data.floor)
    if not found.holidays or 2 * len(season.harmonics) + 1 >= season.period or data.timeline.step > 1:
        return model
    return with_holidays(model, found)


def _with_season(model: Model, period: float) -> Model:
    """The best that the model can do with a season of that period."""
    model = with_harmonics(fit_process(with_harmonics(model, Season(period))), Season(period))
    model = _best(model, _with_found_holidays(model))
    return _best(model, seasons.with_recurring_steps(model))


def _refined(model: Model) -> Model:
    """The model with the roundest period for its latest season that fits about as well as the best."""
    *others, season = model.seasons.terms

    def at(period: float) -> Model:
        return with_seasons(model, *others, season._replace(period=float(period)))

    reach = season.period**2 / model.data.timeline.span / (1 + len(season.harmonics))
    ends = max(season.period - reach, 2), season.period + reach
    found, least, *_ = optimize.fminbound(lambda p: at(p).penalised, *ends, xtol=reach / 100, full_output=1)
    rounded = [unit * round(found / unit) for unit in (60, 12, 10, 1)]
    near = (at(period) for period in rounded if abs(period - found) < 2 * reach and period >= 2)
    model = next((each for each in near if each.penalised < least + model.data.price), at(found))
    return with_harmonics(model, model.seasons.terms[-1])


def _suggested(model: Model) -> list[float]:
    """Periods from the periodogram, and from the terms that may have stood for a season and hidden it."""
    timeline, longest = model.data.timeline, model.data.timeline.span / 2.5
    periods = likely_periods(timeline, model.solution.innovations, longest)
    if model.process.slope and not timeline.dated:
        periods += likely_periods(timeline, model.residuals, longest)[-1:]
    periods += usual_gaps(timeline.clock[model.weights.wild > 2 * model.weights.scale])
    for sign in (1, -1):
        steps = {e.tau: size for e, size in model.sizes.items() if e.kind == "level" and sign * size > 0}
        if abs(sum(steps.values())) > 1.5 * np.ptp(model.data.tame):  # a staircase never comes back
            periods += usual_gaps(timeline.clock[list(steps)])
    known = [season.period for season in model.seasons.terms]
    return [each for each in dict.fromkeys(periods) if each <= longest and is_new(timeline, each, known)]


def choose_seasons(model: Model) -> Model:
    """The model with its seasons chosen afresh: the one given, the calendar's, then up to two others."""
    data, timeline, given = model.data, model.data.timeline, model.data.assumptions.period
    if data.assumptions.season is False:
        return model
    model = fit_process(with_seasons(model))
    for period in expected_periods(timeline, given):
        holidays = period == timeline.year and timeline.days is not None and timeline.span > period
        if period == given:
            model = _with_season(model, period)
        elif period >= 2 * timeline.step and (holidays or timeline.comes_twice(period)):
            rival = _with_season(model, period)
            model = _best(_refitted(model, rival), rival)
    # Beside a calendar, a period that it has not foreseen must halve what is unexplained.
    handicap = data.n * np.log(2) * timeline.dated
    for _ in range(2):
        rival = _best(model, *(_with_season(model, period) for period in _suggested(model)))
        if rival is not model and rival.seasons.terms[-1].harmonics and not timeline.dated:
            rival = fit_process(_refined(rival))
        model = _refitted(model, rival)
        if rival.penalised + handicap >= model.penalised:
            break
        model = rival
    return seasons.with_pattern(model)
