"""Which seasons a series has. Each is tried in the model, with the drift and noise refitted round it."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import optimize

from cpcore.changes.data import SHORTEST_PERIOD
from cpcore.changes.holidays import FEWEST_SIGHTINGS, anomalies, find_holidays, holiday_rows, in_sds
from cpcore.changes.model import Model, fit_process
from cpcore.changes.seasons import with_harmonics, with_pattern, with_seasons
from cpcore.changes.terms import Season
from cpcore.changes.weights import reweigh
from cpcore.clock.periods import expected_periods, is_new, likely_periods, usual_gaps

MOST_SEARCHED = 2  # periods that nobody foresaw: enough for a week and a year where there are no dates
FEWEST_CYCLES = 2.5  # of such a period, since drift often swings twice
# Beside dates such a period is seldom real, so it must divide the unexplained variance by this.
BESIDE_CALENDAR = 2.0
ROUND_UNITS = (60, 12, 10, 1)  # real periods tend to be multiples of these; the roundest comes first
ROUNDING_REACH = 2  # uncertainties: the width of the range that was searched
PERIOD_PRECISION = 100  # a period is sought to this fraction of its uncertainty, which is ample for rounding
VERY_WILD = 2.0  # a further variance of this many times the usual one puts a value over 4 SDs out
SAWTOOTH_CLIMB = 1.5  # ranges of the series: steps of one sign that climb further must be undone in between

HOLIDAY_ROUNDS = 2  # the first round frees the holidays' weights, and the second refits the rest to that
SAME_PHASE = 0.01  # of a cycle: half a week in a year, by which a term's start moves with the weekday
RECURRING_SHARE = 0.85  # of the whole cycles must have the step: all, or all but one in seven


def _least_penalised(*models: Model) -> Model:
    """REML compares only models with the same regressors, so here the seasons are not integrated out."""
    return min(models, key=lambda model: model.penalised)


def choose_seasons(model: Model) -> Model:
    """The model with its seasons chosen afresh: the one given and the calendar's, and then any others."""
    if not model.data.assumptions.allows_seasons:
        return model
    # The old holidays' own large variance would hide the fainter of them from the new search.
    by_phase = np.where(model.seasons.on_holiday, 1, model.weights.by_phase)
    seasonless = fit_process(with_seasons(replace(model, weights=model.weights._replace(by_phase=by_phase))))
    chosen = _with_searched_seasons(_with_foreseen_seasons(seasonless))
    return with_pattern(_with_old_holidays(chosen, model.seasons.terms))


def _with_old_holidays(model: Model, old: tuple[Season, ...]) -> Model:
    """The model with those holidays too, if they pay. One near the limit is found on only some looks."""
    old_holidays = {season.period: season.holidays for season in old}
    for season in model.seasons.terms:
        both = tuple(dict.fromkeys(season.holidays + old_holidays.get(season.period, ())))
        if len(both) > len(season.holidays):
            model = _least_penalised(model, with_holidays(model, season._replace(holidays=both)))
    return model


def _with_foreseen_seasons(model: Model) -> Model:
    """The model with the season that the user gave, and each of the calendar's that pays."""
    timeline, given = model.data.timeline, model.data.assumptions.period
    for period in expected_periods(timeline, given):
        # A holiday can come round twice in little over a year.
        may_have_holidays = period == timeline.year and timeline.days is not None and timeline.span > period
        comes_round = timeline.comes_twice(period) or may_have_holidays
        if period == given:
            model = _with_season(model, period)
        elif comes_round and period >= SHORTEST_PERIOD * timeline.step:
            rival = _with_season(model, period)
            model = _least_penalised(_refitted_like(rival, model), rival)
    return model


def _with_searched_seasons(model: Model) -> Model:
    """The model with the seasons that the series itself suggests, for as long as the best of them pays."""
    dated = model.data.timeline.dated
    handicap = model.data.n * np.log(BESIDE_CALENDAR) if dated else 0
    for _ in range(MOST_SEARCHED):
        rival = _least_penalised(model, *(_with_season(model, period) for period in _suggested(model)))
        if rival is not model and rival.seasons.terms[-1].harmonics and not dated:
            rival = fit_process(_with_refined_period(rival))
        model = _refitted_like(rival, model)
        if rival.penalised + handicap >= model.penalised:
            break
        model = rival
    return model


def _refitted_like(rival: Model, model: Model) -> Model:
    """The model, with the process and weights of the rival if they suit it better.

    The rival's new season is then credited only with its own gain, and not with that of refitting the rest.
    """
    return _least_penalised(model, with_seasons(rival, *model.seasons.terms))


def _with_season(model: Model, period: float) -> Model:
    """The best that the model can do with a season of that period."""
    model = fit_process(with_harmonics(model, Season(period)))
    model = with_harmonics(model, Season(period))  # the new process may show more harmonics, or fewer
    model = _least_penalised(model, _with_found_holidays(model))
    return _least_penalised(model, with_recurring_steps(model))


def _suggested(model: Model) -> list[float]:
    """New periods from the periodogram, and from the terms that may have stood for a season and hidden it."""
    timeline = model.data.timeline
    longest = timeline.span / FEWEST_CYCLES
    periods = likely_periods(timeline, model.solution.innovations, longest)

    if model.process.slope and not timeline.dated:  # a wandering slope can follow a slow wave
        periods += likely_periods(timeline, model.residuals, longest)[-1:]

    spikes = model.weights.wild > VERY_WILD * model.weights.scale  # they can stand for a peaked season
    periods += usual_gaps(timeline.clock[spikes])

    for sign in (1, -1):  # and steps for a square or saw-toothed one
        steps = [step for step in model.steps if sign * model.sizes[step] > 0]
        climb = abs(sum(model.sizes[step] for step in steps))
        if climb > SAWTOOTH_CLIMB * np.ptp(model.data.tame):
            periods += usual_gaps(timeline.clock[[step.tau for step in steps]])

    known = model.seasons.periods
    return [each for each in dict.fromkeys(periods) if each <= longest and is_new(timeline, each, known)]


def _with_refined_period(model: Model) -> Model:
    """The model with the roundest period for its latest season that fits within a parameter of the best."""
    *others, season = model.seasons.terms

    def with_period(period: float) -> Model:
        return with_seasons(model, *others, season._replace(period=float(period)))

    @cache
    def penalised(period: float) -> float:
        return with_period(period).penalised

    # An error of this much in the period puts the highest harmonic about one cycle out over the series.
    uncertainty = season.period**2 / model.data.timeline.span / (1 + len(season.harmonics))
    low, high = max(season.period - uncertainty, SHORTEST_PERIOD), season.period + uncertainty
    local_best = optimize.fminbound(penalised, low, high, xtol=uncertainty / PERIOD_PRECISION)
    exact = min(local_best, season.period, key=penalised)  # round a sharp peak the search may find nothing

    def is_as_good(period: float) -> bool:
        near = period >= SHORTEST_PERIOD and abs(period - exact) < ROUNDING_REACH * uncertainty
        return near and penalised(period) < penalised(exact) + model.data.price

    rounded = (unit * round(exact / unit) for unit in ROUND_UNITS)
    refined = with_period(next(filter(is_as_good, rounded), exact))
    return with_harmonics(refined, refined.seasons.terms[-1])


def _with_found_holidays(model: Model) -> Model:
    """The model with the holidays that its errors show in its latest season."""
    data, weights, season = model.data, model.weights, model.seasons.terms[-1]
    takes_any_shape = 2 * len(season.harmonics) + 1 >= season.period
    is_turned_off = season.period == data.timeline.year and not data.assumptions.calendar
    if takes_any_shape or is_turned_off or data.timeline.step > 1:  # pooling blurs a holiday
        return model
    errors = anomalies(data.y - model.explained) / np.sqrt(weights.scale * weights.by_phase)
    found = find_holidays(data.timeline, season.period, in_sds(errors, data.floor))
    return with_holidays(model, found) if found.holidays else model


def with_holidays(model: Model, season: Season) -> Model:
    """The model with that season's holidays, in place of the steps and wild values that stood for them."""
    on_holiday = np.any(holiday_rows(model.data.timeline, season), axis=0)
    touching = [step for step in model.steps if on_holiday[step.tau - 1] or on_holiday[step.tau]]
    weights = model.weights._replace(
        y=np.where(on_holiday, model.data.y, model.weights.y),
        wild=np.where(on_holiday, 0, model.weights.wild),
    )
    model = replace(model.without(*touching), weights=weights)
    for _ in range(HOLIDAY_ROUNDS):
        model = fit_process(reweigh(with_harmonics(model, season)))
    return model


def with_recurring_steps(model: Model) -> Model:
    """The model with the steps that come at one phase in most cycles made part of its longest season."""
    timeline, steps = model.data.timeline, model.steps
    if not model.seasons.terms or not steps:
        return model
    season = max(model.seasons.terms, key=lambda each: each.period)
    half_a_step = timeline.step / season.period / 2
    phases = timeline.phase(season.period)[[step.tau for step in steps]] - half_a_step
    signs = np.sign([model.sizes[step] for step in steps])

    # A step's twins are itself, and the steps of its sign at its phase in other cycles.
    cycles_apart = phases - phases[:, np.newaxis]
    mismatch = np.abs(cycles_apart - cycles_apart.round())
    itself_or_other_cycle = (cycles_apart == 0) | (cycles_apart.round() != 0)
    twins = (mismatch < SAME_PHASE) & (signs == signs[:, np.newaxis]) & itself_or_other_cycle
    typical = int(np.argmax(np.sum(twins * (1 - mismatch), axis=1)))  # with most twins, and then the closest
    recurring = [step for step, is_twin in zip(steps, twins[typical], strict=True) if is_twin]

    whole_cycles = timeline.span / season.period - 1  # one may be lost at the ends
    if len(recurring) < max(FEWEST_SIGHTINGS, RECURRING_SHARE * whole_cycles):
        return model
    season = season._replace(jumps=(*season.jumps, float(phases[typical])))
    model = with_pattern(with_harmonics(model.without(*recurring), season))
    return with_recurring_steps(model)
