"""Holidays: the places in a cycle at which the series is far out, to one side, in most cycles."""

import numpy as np
from scipy import ndimage

from cpcore.arrays import Bools, Floats, Ints, mad
from cpcore.changes.terms import Holiday, Season
from cpcore.changes.weights import KNEE
from cpcore.clock import Timeline, day_keys, ticks

HOLIDAY_WINDOW = 45  # values: three times a fortnight's holiday, which then hardly moves their median
FEWEST_SIGHTINGS = 2  # a day that is odd only once is an outlier


def numberings(timeline: Timeline, period: float) -> list[Ints]:
    """Each value's place in the cycle, under each way of numbering the places.

    A year of days has three ways, as for 4 July, the fourth Thursday of November and the last Monday of May.
    """
    if timeline.days is not None and timeline.calendar_period(period) == timeline.year:
        return day_keys(timeline.days)
    places = round(period)
    return [ticks(timeline.phase(period) * places) % places]


def holiday_rows(timeline: Timeline, season: Season) -> list[Bools]:
    """For each of the season's holidays, the values that fall on it."""
    places = numberings(timeline, season.period) if season.holidays else []
    return [places[holiday.numbering] == holiday.place for holiday in season.holidays]


def anomalies(adjusted: Floats) -> Floats:
    """A seasonally adjusted series less its running median, which follows a lasting step but no holiday."""
    return np.asarray(adjusted - ndimage.median_filter(adjusted, HOLIDAY_WINDOW, mode="mirror"))


def far_out(errors: Floats, floor: float) -> Bools:
    """The errors that are in the tails, judged by their own robust SD or else by the `floor`."""
    sd = max(mad(errors)[0], floor)
    return np.asarray(np.abs(errors) > KNEE * sd)


def _agreement(places: Ints, votes: Floats) -> Floats:
    """For each place, the share of its values that are far out to one side, net of those to the other."""
    net_votes = np.abs(np.bincount(places, votes))
    net_votes[net_votes < FEWEST_SIGHTINGS] = 0
    return np.asarray(net_votes / np.maximum(np.bincount(places), 1))


def find_holidays(timeline: Timeline, period: float, errors: Floats, floor: float) -> Season:
    """A season of holidays alone. The place with most agreement is taken, until none has a majority."""
    votes = np.sign(errors) * far_out(errors, floor)
    places = numberings(timeline, period)
    found: list[Holiday] = []
    while True:
        shares = [_agreement(each, votes) for each in places]
        numbering = int(np.argmax([each.max() for each in shares]))
        place = int(shares[numbering].argmax())
        if shares[numbering][place] <= 1 / 2:
            return Season(period, holidays=tuple(found))
        found.append(Holiday(numbering, place))
        votes[places[numbering] == place] = 0  # they are explained, and vote for no other numbering
