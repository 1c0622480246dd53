"""The course of the trend as a predicate, such as "rose gradually from 37 to 38 between 1980 and 1985"."""

import numpy as np

from cpcore.changes import Leg
from cpdash.answers import phrases
from cpdash.answers.account import sizes
from cpdash.answers.account.sizes import rose_or_fell
from cpdash.answers.account.study import Study
from cpdash.formatting import percent

MANYFOLD = 3
NO_NOISE = 1e-100  # an SD below any that data can have: it is only the model's floor


def pace(study: Study) -> tuple[str, str]:
    """What a straight trend did, as a verb and a rate: "grew", and "by 4.9% a year"."""
    slope, account = study.background.slope, study.account
    verb = ("grew" if slope > 0 else "shrank") if account.log else rose_or_fell(slope)
    return verb, f"by {sizes.rate(study, slope, float(account.trend[0]), signed=False)} {study.calendar.unit}"


def trend_at(study: Study, row: int, leg: Leg) -> str:
    """The level at that row, rounded so as to show the leg."""
    return phrases.roughly(study.series, sizes.possible(study, study.account.trend[row], row), leg.size)


def of_course(study: Study) -> str:
    course, too_small = study.story.course, study.background.too_small
    if course.kind == "line":
        return "{} steadily, {}".format(*pace(study)) + _ends_of_growth(study)
    if course.kind == "legs":
        return _legs(study)
    if course.kind == "level":
        return _level(study, course.levels[0])
    if [change.kind for change in too_small] == ["level"] and not study.account.gradual:
        (step,) = too_small
        return f"{rose_or_fell(step.size)} by less than {sizes.least(study)}{' (tentative)' * step.tentative}"
    size = course.levels[1] - course.levels[0]
    first, second = (
        phrases.roughly(study.series, sizes.possible(study, each), size) for each in course.levels
    )
    if course.kind == "creep":
        return f"{rose_or_fell(size)} slowly, from about {first} to {second}"
    return f"{'wandered' if course.kind == 'wandering' else 'moved'} between {first} and {second}"


def _ends_of_growth(study: Study) -> str:
    """A rate alone hides how far it goes, once that is manyfold."""
    first, last = (sizes.possible(study, level) for level in study.account.trend[[0, -1]])
    if not study.account.log or max(first, last) < MANYFOLD * min(first, last):
        return ""
    return ", from {} to {}".format(*(phrases.roughly(study.series, each, each) for each in (first, last)))


def _level(study: Study, level: float) -> str:
    """Where most values are one and the same, their mean is a level that the series is seldom near."""
    series, noise_sd = study.series, float(np.median(study.background.spread))
    tame = np.delete(series.values, [*study.account.outliers, *study.background.closed])
    when_open = np.delete(series.values, study.background.closed)
    median = float(np.median(tame))
    if not np.ptp(tame):
        return f"stayed at {phrases.level(series, median)}"
    if (share := float(np.mean(when_open == median))) > 1 / 2:
        times = f"{'open ' * (len(when_open) < len(series))}{study.calendar.grain}s"
        return f"was {phrases.level(series, median)} most of the time ({percent(share)} of {times})"
    scale = 10 * noise_sd if noise_sd > NO_NOISE else None
    return f"stayed around {phrases.level(series, sizes.possible(study, level), scale)}"


def _legs(study: Study) -> str:
    course, series = study.story.course, study.series
    words = []
    for earlier, leg, later in zip((None, *course.legs), course.legs, (*course.legs[1:], None), strict=False):
        if earlier and study.story.held_between(earlier, leg):
            words.append("held")
        words.append(_leg(study, earlier, leg, later))
    for settled_at in course.levels:
        words.append(f"stayed around {phrases.roughly(series, settled_at, course.legs[0].size)}")
    return ", then ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _leg(study: Study, earlier: Leg | None, leg: Leg, later: Leg | None) -> str:
    """Such as "rose gradually from 7.2 to a peak of 15.4 million between December 2007 and October 2009"."""
    before, after = trend_at(study, leg.start, leg), trend_at(study, leg.end, leg)
    if " " in after:  # "million" is said once
        before = before.removesuffix(after[after.index(" ") :])
    if later and leg.turns_into(later):
        after = f"a {'peak' if leg.size > 0 else 'low'} of {after}"

    verb = rose_or_fell(leg.size)
    if not earlier:
        verb += " gradually"
    elif earlier.size * leg.size > 0:
        verb += " faster" if leg.pace / earlier.pace > 1 else " more slowly"
    if earlier and earlier.end == leg.start:
        return f"{verb} to {after} by {phrases.when(study.series, leg.end)}"
    return f"{verb} from {before} to {after} {phrases.between(study.series, leg.start, leg.end)}"
