"""The account in a sentence or two, built from its parts so that it cannot contradict the picture."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from cpdash.answers import phrases
from cpdash.answers.account import sizes
from cpdash.answers.account.events import Event, events, gradual
from cpdash.answers.account.legs import Leg, legs, settles_after
from cpdash.answers.account.study import Study
from cpdash.answers.verdict import Verdict
from cpdash.formatting import count, listing

ROOM = 215  # characters: two lines on a laptop
LATEST = 0.1  # of the series: a change this near the end is told first


def doubt(among: int = 1) -> str:
    """What "tentative" means, for one of so many series."""
    return f"a gradual drift{f', or chance among {among:,} series,' * (among > 1)} could look the same"


def ends_wildly(study: Study) -> bool:
    """Whether the last value alone stands apart."""
    values, outliers = study.series.values, study.account.outliers
    lone = len(values) > 3 and not np.ptp(values[:-1]) and values[-1] != values[0]
    return bool(lone) or (not study.background.bursts and outliers[-1:] == (len(values) - 1,))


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


def _is_straight(study: Study) -> bool:
    bends = any(change.kind in ("slope", "both") for change in study.account.changes)
    return bool(study.background.slope) and not (bends or study.account.gradual)


def _setting(study: Study) -> str:
    shows = abs(study.background.slope) * len(study.series) > np.ptp(study.account.trend) / 20
    on_trend = shows and _is_straight(study) and study.account.changes
    trend = ", on a trend that {} {}".format(*_pace(study)) if on_trend else ""
    return trend + (f", allowing for {_seasons(study)}" if _seasons(study) else "")


def _steady(study: Study, name: str, moves: list[Leg]) -> list[str]:
    """The sentences for a series with no event, and no rise or fall worth naming."""
    account, background, values = study.account, study.background, study.series.values
    scatter = float(np.median(background.spread))
    level = phrases.level(
        study.series, float(np.median(account.trend)), 10 * scatter if scatter > 1e-100 else None
    )
    tenth = len(values) // 10 + 1
    early, late = float(np.median(account.trend[:tenth])), float(np.median(account.trend[-tenth:]))
    tame = np.delete(values, account.outliers)
    course = f"stayed around {level}" if np.ptp(tame) else f"stayed at {level}"
    if _is_straight(study):
        course = "{} steadily, {}".format(*_pace(study))
    elif moves or (account.gradual and account.trend.var() > tame.var() / 2):
        ends = (
            phrases.roughly(study.series, end, np.ptp(account.trend))
            for end in (account.trend.min(), account.trend.max())
        )
        course = "wandered between {} and {}".format(*ends)
    elif account.gradual and abs(late - early) > scatter:
        ends = (phrases.roughly(study.series, end, late - early) for end in (early, late))
        course = "{} slowly, from about {} to {}".format("rose" if late > early else "fell", *ends)
    spikes = "bursts" if background.bursts else count(len(account.outliers), "outlier")
    aside = [_seasons(study), spikes * bool(account.outliers or background.bursts)]
    if background.holidays:  # the odd day beside them is in the details
        aside = aside[:1]
    apart = f", apart from {' and '.join(filter(None, aside))}" * any(aside)
    none = "Nothing broke that trend" if _is_straight(study) else "There is no sign of a sudden change"
    if background.hidden:
        none = f"There is no change as large as {study.assumptions.min_size:,g}"
    tested = "" if background.hidden else sizes.calibrated_p(study)
    return [f"{name} {course}{apart}.", f"{none}{f' ({tested})' * bool(tested)}."]


def _told(study: Study, told: Sequence[Event], hedge: bool = True) -> str:
    """The events in time order, as one predicate. The first gradual one says that it was."""
    clauses, ordered = list[str](), sorted(told, key=lambda each: each.start)
    for earlier, event in zip([None, *ordered], ordered, strict=False):
        verb, leg, last = event.verb, event.leg, earlier and earlier.leg
        if leg and last and last.size * leg.size > 0:
            verb += " faster" if leg.pace / last.pace > 1 else " more slowly"
        elif leg and not any("gradually" in clause for clause in clauses):
            verb += " gradually"
        elif earlier and (earlier.verb, earlier.rest[:3]) == (verb, event.rest[:3]) == (verb, "by "):
            verb *= len(told) > 2
        if (
            leg
            and last
            and leg.start - last.end > LATEST * len(study.series)
            and len(told) == len(legs(study))
        ):
            clauses.append("held")
        clauses.append(f"{verb} {event.rest}{' (tentative)' * (hedge and event.tentative)}".lstrip())
    if len(clauses) > 1 and all(event.leg for event in told):
        return f"{', '.join(clauses[:-1])}, then {clauses[-1]}"
    return listing(clauses)


def _gradual_events(study: Study, moves: list[Leg]) -> tuple[list[Event], bool]:
    """The rises and falls to tell, and whether they are all that there were."""
    plain = [leg for leg in moves if leg.unbroken]
    if len(moves) <= 2 and study.background.wanders:
        plain = moves
    if not plain:
        return [], not moves
    main = max(plain, key=lambda leg: abs(leg.size))
    jumps = any(map(sizes.is_jump, study.account.changes))
    if len(moves) > 1 and settles_after(study, main, moves) and not jumps:
        level = phrases.roughly(study.series, float(study.account.trend[main.end :].mean()), main.size)
        event = gradual(study, main)
        return [replace(event, rest=f"{event.rest}, then stayed around {level}")], True
    return [gradual(study, leg) for leg in plain], len(plain) == len(moves) <= 3


def _largest(told: list[Event]) -> str:
    """A sentence on the largest rise, or fall, or both."""
    each = {event.verb: event for event in sorted(told, key=lambda event: event.weight)}
    first, *second = sorted(each.values(), key=lambda event: event.start)
    nouns = {"rose": "rise", "fell": "fall"}
    more = "".join(f", and the largest {nouns[event.verb]} {event.rest}" for event in second)
    return f"The largest {nouns[first.verb]} was {first.rest}{more}."


def _tellings(study: Study, name: str) -> Iterator[list[str]]:
    """Ways to tell the story in one or two sentences, from the fullest to the shortest."""
    moves, setting = legs(study), _setting(study)
    sudden = sorted(events(study), key=lambda event: -event.weight / (1 + event.tentative))
    slow, complete = _gradual_events(study, moves)
    slow.sort(key=lambda event: -event.weight)
    hedge = [f"This is tentative: {doubt(study.among)}."] * bool(
        sudden and all(event.tentative for event in sudden)
    )
    if not sudden and not slow:
        yield _steady(study, name, moves)
        return
    if not slow and len(sudden) == 1 and [change.kind for change in sudden[0].changes] == ["level"]:
        change, p = sudden[0].changes[0], sizes.calibrated_p(study)
        before, after = (
            phrases.level(study.series, side, change.size) for side in (change.before, change.after)
        )
        sides = f", going from {before} to {after}{f' ({p})' * bool(p)}"
        yield [f"{name} {_told(study, sudden, False)}{sides}{setting}.", *hedge]
        return
    latest = max(sudden, key=lambda event: event.start, default=None)
    if latest and latest.start >= (1 - LATEST) * len(study.series) and len(sudden + slow) > 1:
        earlier = sorted((e for e in sudden + slow if e.start < latest.start), key=lambda e: -e.weight)
        for most in (3, 2, 1) * bool(earlier):
            before = (
                "Before that it" if complete and most >= len(earlier) else "Before that, most notably, it"
            )
            yield [f"{name} {_told(study, [latest])}{setting}.", f"{before} {_told(study, earlier[:most])}."]
        yield [f"{name} {_told(study, [latest])}{setting}."]
        return
    # A new swing or spread is no part of the course that the level took, and has a sentence of its own.
    aside = bool(slow and sudden) and all(e.changes[0].kind in ("season", "spread") for e in sudden)
    if complete and len(sudden + slow) <= 3 and not aside:
        yield [
            f"{name} {_told(study, sudden + slow, bool(slow) or not hedge)}{setting}.",
            *hedge * (not slow),
        ]
    ways = " and ".join(dict.fromkeys("rose" if leg.size > 0 else "fell" for leg in moves))
    if not sudden:
        for most in (len(slow), 1):
            yield [f"{name} {ways} gradually{setting}.", _largest(slow[:most])]
        return
    courses = [f"{ways} gradually"] if moves else [""]
    if slow:
        courses.insert(0, _told(study, slow) if complete else f"{ways} gradually, most of all {slow[0].rest}")
    times = count(sum(len(event.changes) for event in sudden), "time")
    for most, course in product((3, 2, 1), courses):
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
    return f"{first[1].upper()}{first[2:]}{' The last value is far out.' * ends_wildly(study)}"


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
    early = ["The last value is far out, but it is too early to tell whether that will last."] * ends_wildly(
        study
    )
    name, changes = quote(phrases.subject(study.series)), study.account.changes
    sentences = early + _sentences(study, name, ROOM - len("".join(early)))
    headline, more = " ".join(sentences[:2]), (*sentences[2:] * bool(changes), *details(study))
    if any(not change.tentative for change in changes):
        return Verdict("change", headline, more)
    return Verdict("doubtful" if early or not all(map(sizes.is_gradual, changes)) else "none", headline, more)


def assumed(study: Study) -> dict[str, str]:
    """What the account rests on, each in a few words."""
    account, background = study.account, study.background
    bends = sum(change.kind in ("slope", "both") for change in account.changes)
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
