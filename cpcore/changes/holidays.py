"""Holidays: the places in a cycle at which the series is far out, to one side, in most cycles."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage, special

from cpcore.arrays import Bools, Floats, Ints, mad
from cpcore.changes.terms import Holiday, Season
from cpcore.changes.weights import KNEE
from cpcore.clock import Timeline, ticks
from cpcore.clock.feasts import FEASTS, NOWHERE

HOLIDAY_WINDOW = 45  # values: three times a fortnight's holiday, which then hardly moves their median
FEWEST_SIGHTINGS = 2  # a day that is odd only once is an outlier
FIRST_FEAST = 3  # among the numberings of a year
AS_GOOD = (
    2 / 3
)  # of the largest gain. Within a long holiday many places gain alike, and the plainest is taken
ALIKE = 0.5  # of a holiday's size: any value so far out could have been taken for one of its sightings
# The share of the holidays found that may be coincidences: to say that there are any, and then to pick them.
# A false one among true ones does little harm, and a true one that is missed passes for a change.
STRICT_RATE, LAX_RATE = 0.1, 0.5


def _is_year_of_days(timeline: Timeline, period: float) -> bool:
    return timeline.days is not None and timeline.calendar_period(period) == timeline.year


def numberings(timeline: Timeline, period: float) -> list[Ints]:
    """Each value's place in the cycle, under each way of numbering the places.

    A year of days is numbered as for 4 July, for the fourth Thursday of November and for the last Monday of
    May; and then from each movable feast.
    """
    if _is_year_of_days(timeline, period):
        return timeline.day_numberings
    places = round(period)
    return [ticks(timeline.phase(period) * places) % places]


def holiday_rows(timeline: Timeline, season: Season) -> list[Bools]:
    """For each of the season's holidays, the values that fall on it."""
    places = numberings(timeline, season.period) if season.holidays else []
    return [places[holiday.numbering] == holiday.place for holiday in season.holidays]


class Found(NamedTuple):
    """The holidays that were learned in a year of days."""

    feasts: tuple[str, ...] = ()
    """The names of the movable feasts on which some hang."""
    fixed: bool = False
    """Whether any is fixed by its date, or by its weekday in a month."""


def found_in(timeline: Timeline, *seasons: Season) -> Found:
    yearly = [season for season in seasons if _is_year_of_days(timeline, season.period)]
    used = {holiday.numbering for season in yearly for holiday in season.holidays}
    feasts = tuple(feast.name for numbering, feast in enumerate(FEASTS, FIRST_FEAST) if numbering in used)
    return Found(feasts, fixed=len(used) > len(feasts))


def keeps_its_place(timeline: Timeline, season: Season) -> bool:
    """Whether any of the season comes round at the same place in its cycle. A movable feast does not."""
    has_fixed_holiday = any(holiday.numbering < FIRST_FEAST for holiday in season.holidays)
    return timeline.comes_twice(season.period) and bool(season.harmonics or season.jumps or has_fixed_holiday)


def anomalies(adjusted: Floats) -> Floats:
    """A seasonally adjusted series less its running median, which follows a lasting step but no holiday."""
    return np.asarray(adjusted - ndimage.median_filter(adjusted, HOLIDAY_WINDOW, mode="mirror"))


def in_sds(errors: Floats, floor: float) -> Floats:
    """The errors over their own robust SD, or else over the `floor`."""
    return np.asarray(errors / max(mad(errors)[0], floor))


class Candidate(NamedTuple):
    pvalue: float
    holiday: Holiday
    rows: Bools


def find_holidays(timeline: Timeline, period: float, z: Floats, among: Bools | None = None) -> Season:
    """A season of holidays alone, given the errors in SDs. `among` picks the values that they must include.

    Where unusual days are common, as promotions make them, some fall on one date by chance. So the
    candidates are tested, with an allowance for all the places that were tried.
    """
    places = np.array(numberings(timeline, period))
    width = places.max() + 1
    # One number for each place in each numbering, and a last one for nowhere.
    nowhere = len(places) * width
    keys = np.where(places == NOWHERE, nowhere, places + width * np.arange(len(places))[:, np.newaxis])
    seen = np.bincount(keys.ravel(), minlength=nowhere + 1)
    is_tried = seen >= FEWEST_SIGHTINGS
    is_tried[nowhere] = False
    if among is not None:
        is_tried &= np.isin(np.arange(len(seen)), keys[:, among])

    def sums(values: Floats) -> Floats:
        return np.bincount(keys.ravel(), np.tile(values, len(keys)), len(seen)).astype(np.float64)

    candidates: list[Candidate] = []
    unexplained = np.where(np.abs(z) > KNEE, z, 0)
    while True:
        votes = np.abs(sums(np.sign(unexplained)))  # net of those to the other side
        has_majority = is_tried & (votes >= FEWEST_SIGHTINGS) & (2 * votes > seen)
        if not has_majority.any():
            return Season(period, holidays=_discoveries(candidates, tests=int(is_tried.sum())))
        gains = has_majority * sums(unexplained) ** 2 / np.maximum(seen, 1)
        key = int(np.argmax(has_majority & (gains >= AS_GOOD * gains.max())))
        holiday = Holiday(*divmod(key, int(width)))
        rows = keys[holiday.numbering] == key
        candidates.append(
            Candidate(_chance(z * np.sign(np.sign(unexplained[rows]).sum()), rows), holiday, rows)
        )
        unexplained[rows] = 0  # they vote in no other numbering


def _chance(z: Floats, rows: Bools) -> float:
    """That so many of the `rows` would be far above the rest, if such values fell at random.

    How common they are is judged outside the runs that the rows are in: a long holiday is no rival to itself.
    """
    is_sighting = rows & (z > KNEE)
    is_alike = z > max(ALIKE * np.median(z[is_sighting]), KNEE)
    elsewhere = is_alike & ~ndimage.binary_propagation(is_sighting, mask=is_alike)
    share = (elsewhere.sum() + is_sighting.sum()) / len(z)
    return float(special.bdtrc(is_sighting.sum() - 1, int(rows.sum()), share))


def _discoveries(candidates: list[Candidate], tests: int) -> tuple[Holiday, ...]:
    """None, unless some pass a strict test. Then those that pass a lax one, or join on to one that does."""
    ranked = sorted(candidates, key=lambda candidate: candidate.pvalue)

    def passing(rate: float) -> int:
        """How many, by Benjamini and Hochberg's rule for that false discovery rate."""
        ranks = (rank for rank, each in enumerate(ranked, 1) if each.pvalue <= rate * rank / tests)
        return max(ranks, default=0)

    if not passing(STRICT_RATE):
        return ()
    rows = np.array([candidate.rows for candidate in ranked])
    passed = np.asarray(rows[: passing(LAX_RATE)].any(axis=0))
    joined = ndimage.binary_propagation(passed, mask=np.asarray(rows.any(axis=0)))
    return tuple(each.holiday for each in ranked if joined[each.rows].mean() > 1 / 2)
