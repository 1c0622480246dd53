"""The models of the past that a forecast rests on, and how far their own past errors say to trust them."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from cpcore.changes.data import Data, Event
from cpcore.changes.fit import MARGIN
from cpcore.changes.model import Model, Season, fit_process
from cpcore.changes.process import Process
from cpcore.changes.search import explanations, first_model, improve
from cpcore.changes.season_search import with_holidays
from cpcore.changes.seasons import (
    anomalies,
    far_out,
    find_holidays,
    holiday_rows,
    places_in_cycle,
    with_pattern,
)
from cpcore.changes.weights import deletion_errors, outliers_of, reweigh
from cpcore.effects.forecast import forecast, window_whitening

PLAIN = 5.0  # SDs: a smaller event of the past is the kind of thing that may happen again by itself
WILDEST = 20.0  # SDs: the most that an outlier of the past counts for, as a sign of those to come
HOLIDAY_REACH = 2  # observations on each side of a holiday, which it may touch too faintly to be seen alone


def fit_past(scales: list[Data]) -> Model:
    """The account's model of the past."""
    if not np.ptp(scales[0].tame):
        return replace(first_model(scales[0]), events=(), process=Process())
    return explanations(scales)[0]


def with_window_holidays(model: Model, whole: Data) -> Model:
    """The model with the holidays that come round in the window, though the past may show them only once.

    The window has a vote on which dates they are. What they do is learned from the past alone.
    """
    timeline, year, data = whole.timeline, whole.timeline.year, model.data
    if not year or timeline.span <= year or timeline.step > 1 or data.assumptions.season is False:
        return model
    window = whole.values[data.n :] - forecast(model, whole).mean
    if len(window) > year / 4:  # long enough to show its own level
        window = anomalies(window)
    errors = np.append(anomalies(data.y - model.seasonal), window)
    found, ways = find_holidays(timeline, year, errors, data.floor), places_in_cycle(timeline, year)
    unusual = ndimage.binary_dilation(far_out(errors, data.floor), iterations=HOLIDAY_REACH)
    own = next((each for each in model.seasons.terms if each.period == year), Season(year))
    holidays = set(own.holidays)
    for (way, _), rows in zip(found.holidays, holiday_rows(timeline, found), strict=True):
        if rows[data.n :].any():  # the whole of last year's run, of which the window may hold only a part
            run = ndimage.binary_propagation(rows, mask=unusual)[: data.n]
            holidays |= {(way, place) for place in ways[way][: data.n][run].tolist()}
    if holidays == set(own.holidays):
        return model
    return improve(with_pattern(with_holidays(model, own._replace(holidays=tuple(sorted(holidays))))))


def for_means(model: Model) -> Model:
    """The model with full weight for all but outliers, since a mean is forecast, and not a median."""
    return replace(model, weights=model.weights._replace(wild=model.weights.wild * outliers_of(model)))


def drifting_rival(model: Model) -> Model:
    """The model with drift left to explain its bends, its smaller events and, unless that is firm, its line.

    A series that has moved by itself may move again, and the chosen model would hold it to its course.
    """

    def without(*events: Event) -> Model:
        return reweigh(fit_process(reweigh(fit_process(model.without(*events))))) if events else model

    if not model.data.assumptions.drift or model.data.assumptions.trend:
        return model
    spread, line = PLAIN * model.sigma * np.sqrt(model.weights.scale), model.data.line
    sudden = (event for event in model.events if event != line)
    faint = [e for e in sudden if e.kind == "slope" or abs(model.sizes[e]) < spread[e.tau]]
    if line in model.events and (rival := without(*faint, line)).criterion < model.criterion + MARGIN:
        return rival
    return without(*faint)


def excess_variance(model: Model, length: int) -> float:
    """How many times the model's variance the errors of its forecasts of a mean of `length` values have had.

    It is 1 unless that is beyond chance. Outliers count, since they come in runs, as round a holiday.
    """
    n, weights, errors = model.data.n, model.weights, deletion_errors(model)[0]
    if n < 2 * length or not model.data.assumptions.memory:
        return 1.0
    sds = model.sigma * np.sqrt(weights.scale)
    limit = sds * min(np.sort(np.abs(errors) / sds)[-3], WILDEST)  # one or two are accidents
    y = np.where(weights.wild > 0, model.data.y - errors + errors.clip(-limit, limit), model.data.y)
    raw = replace(model, weights=weights._replace(y=y, wild=0 * y))
    loadings = np.linalg.solve(window_whitening(raw, length).T, np.ones(length))
    sums = np.correlate(raw.solution.innovations / model.sigma, loadings / np.linalg.norm(loadings))
    return max(float(np.mean(sums**2) - 2 * np.sqrt(4 * length / 3 / n)), 1.0)
