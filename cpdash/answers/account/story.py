"""The story that cpcore tells of an account, in a sentence or two."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

import numpy as np

from cpcore.changes import MOST_TOLD, is_gradual
from cpdash.answers import phrases
from cpdash.answers.account import sizes
from cpdash.answers.account.clauses import Clause, of_item, of_leg, rose_or_fell
from cpdash.answers.account.study import Study
from cpdash.answers.verdict import Verdict
from cpdash.formatting import count, listing

ROOM = 215  # characters: two lines on a laptop
FEWER_AND_FEWER = range(MOST_TOLD, 0, -1)  # how many things to name, until the words fit


def doubt(among: int = 1) -> str:
    """What "tentative" means, for one of so many series."""
    return f"a gradual drift{f', or chance among {among:,} series,' * (among > 1)} could look the same"


def _pace(study: Study) -> tuple[str, str]:
    """What a straight trend did, as a verb and a rate: "grew", and "by 4.9% a year"."""
    slope, account = study.background.slope, study.account
    verb = ("grew" if slope > 0 else "shrank") if account.log else "rose" if slope > 0 else "fell"
    return verb, f"by {sizes.rate(study, slope, float(account.trend[0]), signed=False)} {study.calendar.unit}"


def _seasons(study: Study) -> str:
    """Such as "weekly and yearly seasons and holidays"."""
    seasons = study.calendar.seasons(sorted(study.account.periods))
    if not (study.background.holidays and study.series.times.dtype.kind == "M" and study.calendar.daily):
        return seasons
    return f"{seasons}, and holidays" if seasons else "holidays"


def _setting(study: Study) -> str:
    trend = ", on a trend that {} {}".format(*_pace(study)) if study.story.on_a_line else ""
    return trend + (f", allowing for {_seasons(study)}" if _seasons(study) else "")


def _course(study: Study) -> str:
    series, (kind, levels) = study.series, study.story.course
    if kind == "line":
        return "{} steadily, {}".format(*_pace(study))
    if kind == "level":
        scatter = float(np.median(study.background.spread))
        level = phrases.level(series, levels[0], 10 * scatter if scatter > 1e-100 else None)
        varies = np.ptp(np.delete(series.values, study.account.outliers))
        return f"stayed around {level}" if varies else f"stayed at {level}"
    too_small = study.background.too_small
    if [change.kind for change in too_small] == ["level"] and not study.account.gradual:
        (step,) = too_small
        least = f"{study.assumptions.min_size:,g}{' (tentative)' * step.tentative}"
        return f"{rose_or_fell(step.size)} by less than {least}"
    size = levels[1] - levels[0]
    first, second = (phrases.roughly(series, each, size) for each in levels)
    if kind == "creep":
        return f"{rose_or_fell(size)} slowly, from about {first} to {second}"
    return f"{'wandered' if kind == 'wandering' else 'moved'} between {first} and {second}"


def _steady(study: Study, name: str) -> list[str]:
    """The sentences for a series with no item, and no rise or fall worth naming."""
    account, background = study.account, study.background
    spikes = "bursts" if background.bursts else count(len(account.outliers), "outlier")
    aside = [_seasons(study), spikes * bool(account.outliers or background.bursts)]
    if background.holidays:  # the odd day beside them is in the details
        aside = aside[:1]
    apart = f", apart from {' and '.join(filter(None, aside))}" * any(aside)
    is_line = study.story.course.kind == "line"
    none = "Nothing broke that trend" if is_line else "There is no sign of a sudden change"
    if background.hidden:
        none = f"There is no change as large as {study.assumptions.min_size:,g}"
    tested = "" if background.hidden else sizes.calibrated_p(study)
    return [f"{name} {_course(study)}{apart}.", f"{none}{f' ({tested})' * bool(tested)}."]


def _told(study: Study, told: Sequence[Clause], hedge: bool = True) -> str:
    """The clauses in time order, as one predicate. The first gradual one says that it was."""
    words: list[str] = []
    ordered = sorted(told, key=lambda each: each.start)
    for earlier, clause in zip([None, *ordered], ordered, strict=False):
        verb, leg, last = clause.verb, clause.leg, earlier and earlier.leg
        if leg and last and last.size * leg.size > 0:
            verb += " faster" if leg.pace / last.pace > 1 else " more slowly"
        elif leg and not any("gradually" in each for each in words):
            verb += " gradually"
        elif earlier and (earlier.verb, earlier.rest[:3]) == (verb, clause.rest[:3]) == (verb, "by "):
            verb *= len(told) > 2
        if leg and last and len(told) == len(study.story.legs) and study.story.held_between(last, leg):
            words.append("held")
        words.append(f"{verb} {clause.rest}{' (tentative)' * (hedge and clause.tentative)}".lstrip())
    if len(words) > 1 and all(clause.leg for clause in told):
        return f"{', '.join(words[:-1])}, then {words[-1]}"
    return listing(words)


def _largest(told: list[Clause]) -> str:
    """A sentence on the largest rise, or fall, or both."""
    each = {clause.verb: clause for clause in sorted(told, key=lambda clause: clause.weight)}
    first, *second = sorted(each.values(), key=lambda clause: clause.start)
    nouns = {"rose": "rise", "fell": "fall"}
    more = "".join(f", and the largest {nouns[clause.verb]} {clause.rest}" for clause in second)
    return f"The largest {nouns[first.verb]} was {first.rest}{more}."


def _tellings(study: Study, name: str) -> Iterator[list[str]]:
    """Ways to tell the story in one or two sentences, from the fullest to the shortest."""
    story, setting = study.story, _setting(study)
    sudden = [of_item(study, item) for item in story.sudden]
    slow = [of_leg(study, leg) for leg in story.named_legs]
    changes = [change for item in story.sudden for change in item.changes]
    all_tentative = bool(sudden) and all(clause.tentative for clause in sudden)
    hedge = [f"This is tentative: {doubt(study.among)}."] * all_tentative
    if not sudden and not slow:
        yield _steady(study, name)
        return
    if not slow and [change.kind for change in changes] == ["level"]:
        change, p = changes[0], sizes.calibrated_p(study)
        before, after = (
            phrases.level(study.series, side, change.size) for side in (change.before, change.after)
        )
        sides = f", going from {before} to {after}{f' ({p})' * bool(p)}"
        yield [f"{name} {_told(study, sudden, False)}{sides}{setting}.", *hedge]
        return
    if story.latest and len(sudden + slow) > 1:
        opening = f"{name} {_told(study, [of_item(study, story.latest)])}{setting}."
        earlier = [clause for clause in sudden + slow if clause.start < story.latest.start]
        earlier.sort(key=lambda clause: -clause.weight)
        for most in FEWER_AND_FEWER if earlier else ():
            is_all = story.legs_complete and most >= len(earlier)
            before = "Before that it" if is_all else "Before that, most notably, it"
            yield [opening, f"{before} {_told(study, earlier[:most])}."]
        yield [opening]
        return
    # A new swing or spread is no part of the course that the level took, and has a sentence of its own.
    aside = bool(slow and sudden) and all(change.kind in ("season", "spread") for change in changes)
    if story.legs_complete and len(sudden + slow) <= MOST_TOLD and not aside:
        yield [
            f"{name} {_told(study, sudden + slow, bool(slow) or not hedge)}{setting}.",
            *hedge * (not slow),
        ]
    ways = " and ".join(dict.fromkeys(rose_or_fell(leg.size) for leg in story.legs))
    if not sudden:
        for most in (len(slow), 1):
            yield [f"{name} {ways} gradually{setting}.", _largest(slow[:most])]
        return
    courses = [f"{ways} gradually"] if story.legs else [""]
    if slow:
        in_part = f"{ways} gradually, most of all {slow[0].rest}"
        courses.insert(0, _told(study, slow) if story.legs_complete else in_part)
    times = count(len(changes), "time")
    for most, course in product(FEWER_AND_FEWER, courses):
        told = _told(study, sudden[:most])
        if not course:
            yield [f"{name} changed {times}{setting}.", f"Most notably it {told}."]
        elif most >= len(sudden):
            yield [f"{name} {course}{setting}.", f"It also {told}."]
        else:
            yield [f"{name} {course}{setting}.", f"It also changed {times}; most notably it {told}."]


def _sentences(study: Study, name: str, room: int) -> list[str]:
    """The fullest telling that fits in `room` characters, or else the shortest."""
    tellings = list(_tellings(study, name))
    return next((each for each in tellings if len(" ".join(each)) <= room), tellings[-1])


def summary(study: Study, name: str, room: int = ROOM) -> str:
    return " ".join(_sentences(study, name, room))


def in_a_line(study: Study, room: int) -> str:
    """For a row of a table, which gives the name and the firmness, and needn't say what did not happen."""
    first, *rest = _sentences(study, "", room)
    if study.account.changes and rest and not rest[0].startswith("This is tentative"):
        first += f" {rest[0]}"
    return f"{first[1].upper()}{first[2:]}{' The last value is far out.' * study.story.ends_wildly}"


def details(study: Study) -> tuple[str, ...]:
    account, series, found = study.account, study.series, []
    if account.outliers:
        found.append(f"Set aside as {phrases.outliers(series, account.outliers)}.")
    if hidden := study.background.hidden:
        found.append(f"{count(hidden, 'change')} smaller than {study.assumptions.min_size:,g} left out.")
    if len(series) < 20:
        found.append(f"With {count(len(series), 'observation')}, only a very large change could be seen.")
    return tuple(found)


def tell(study: Study, quote: Callable[[str], str] = str) -> Verdict:
    """`quote` makes the column's name safe for wherever the text will be shown."""
    too_early = "The last value is far out, but it is too early to tell whether that will last."
    early = [too_early] * study.story.ends_wildly
    name, changes = quote(phrases.subject(study.series)), study.account.changes
    sentences = early + _sentences(study, name, ROOM - len("".join(early)))
    headline, more = " ".join(sentences[:2]), (*sentences[2:] * bool(changes), *details(study))
    if any(not change.tentative for change in changes):
        return Verdict("change", headline, more)
    return Verdict("doubtful" if early or not all(map(is_gradual, changes)) else "none", headline, more)


def assumed(study: Study) -> dict[str, str]:
    """What the account rests on, each in a few words."""
    account, background = study.account, study.background
    bends = sum(change.kind in ("slope", "both") for change in account.changes + background.too_small)
    trend = "a line that {} {}".format(*_pace(study)) if background.slope else "none"
    noise = ["each value leans on the last" if background.correlated else "independent"]
    noise += ["grows with the level"] * bool(background.spread_power and np.ptp(account.fitted))
    return {
        "Season": _seasons(study) or "none",
        "Trend": "drifts gradually"
        if account.gradual
        else f"a line with {count(bends, 'bend')}"
        if bends
        else trend,
        "Scale": "log: changes are in proportion" if account.log else "plain: changes add",
        "Outliers": f"{len(account.outliers):,} set aside" if account.outliers else "none set aside",
        "Noise": "; ".join(noise + ["in bursts"] * background.bursts),
    }
