"""Holidays that the past shows only once, and that come round again in the window."""

import numpy as np
from scipy import ndimage

from cpcore.arrays import Floats
from cpcore.changes.data import Data
from cpcore.changes.holidays import anomalies, find_holidays, holiday_rows, in_sds, numberings
from cpcore.changes.model import Model
from cpcore.changes.search import improve
from cpcore.changes.season_search import with_holidays
from cpcore.changes.seasons import with_pattern
from cpcore.changes.terms import Holiday, Season
from cpcore.changes.weights import KNEE
from cpcore.clock.feasts import NOWHERE
from cpcore.effects.forecast import forecast

HOLIDAY_REACH = 2  # observations on each side of a holiday, which it may touch too faintly to be seen alone
SHOWS_OWN_LEVEL = 1 / 4  # of a year: holidays are a small part of so long a window, and cannot set its median


def with_window_holidays(model: Model, whole: Data) -> Model:
    """The model with the holidays that come round in the window, though the past may show them only once.

    The window has a vote on which dates they are. What they do is learned from the past alone.
    """
    timeline, year = whole.timeline, whole.timeline.year
    is_pooled = timeline.step > 1
    if not year or year not in timeline.cycles:  # there are no dates, or under two values a year
        return model
    if timeline.span <= year or is_pooled or not whole.assumptions.allows_calendar:
        return model
    yearly = next((season for season in model.seasons.terms if season.period == year), Season(year))
    holidays = {*yearly.holidays, *_window_holidays(model, whole, year)}
    if holidays == set(yearly.holidays):
        return model
    yearly = yearly._replace(holidays=tuple(sorted(holidays)))
    return improve(with_pattern(with_holidays(model, yearly)))


def _holiday_errors(model: Model, whole: Data, year: float) -> Floats:
    """How far each value of the past is from those round it, and each of the window from its forecast."""
    in_past = anomalies(model.data.y - model.explained)
    in_window = whole.values[model.data.n :] - forecast(model, whole).mean
    if len(in_window) > SHOWS_OWN_LEVEL * year:
        in_window = anomalies(in_window)  # or a lasting effect would make every day far out
    return np.append(in_past, in_window)


def _window_holidays(model: Model, whole: Data, year: float) -> set[Holiday]:
    """Those that fall in the window, each with the run of unusual days that it was part of in the past.

    The window may hold only a part of that run, and the rest would be left in the past as an episode.
    """
    timeline, known = whole.timeline, model.data.n
    z = in_sds(_holiday_errors(model, whole, year), model.data.floor)
    found = find_holidays(timeline, year, z, among=np.arange(whole.n) >= known)
    unusual = ndimage.binary_dilation(np.abs(z) > KNEE, iterations=HOLIDAY_REACH)
    places = numberings(timeline, year)

    holidays = set()
    for holiday, rows in zip(found.holidays, holiday_rows(timeline, found), strict=True):
        run = ndimage.binary_propagation(rows, mask=unusual)[:known]
        run_places = set(places[holiday.numbering][:known][run].tolist()) - {NOWHERE}
        holidays |= {Holiday(holiday.numbering, place) for place in run_places}
    return holidays
