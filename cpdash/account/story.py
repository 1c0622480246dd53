"""The account in a sentence or two, built from its parts so that it cannot contradict the picture."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cpcore.checks import wanders
from cpdash.account import phrases
from cpdash.account.events import Event, events
from cpdash.account.study import Study
from cpdash.formatting import amount, count, listing, p_value

Outcome = Literal["change", "none", "doubtful"]
ROOM = 215  # characters: two lines on a laptop

P_VALUES = (
    "Each p-value is the single-change test's, between that change's neighbours. It does not allow for "
    "their having been chosen, nor for the season, slopes and scale having been fitted, on the same data, "
    "so it is too small to be taken at face value unless there is just one step."
)


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    headline: str
    details: tuple[str, ...]


def ends_wildly(study: Study) -> bool:
    """Whether the last value alone stands apart."""
    values, outliers = study.series.values, study.account.outliers
    lone = len(values) > 3 and not np.ptp(values[:-1]) and values[-1] != values[0]
    return bool(lone) or (not study.background.bursts and outliers[-1:] == (len(values) - 1,))


def _course(study: Study) -> str:
    """What the series does between its changes, if its slope never changes: "grows by 4.9% a year"."""
    slope, account = study.background.slope, study.account
    verb = ("grows" if slope > 0 else "shrinks") if account.log else "rises" if slope > 0 else "falls"
    return (
        f"{verb} by {phrases.rate(study, slope, float(account.trend[0]), signed=False)} {study.calendar.unit}"
    )


def _setting(study: Study) -> str:
    seasons = listing([study.calendar.season(period) for period in study.background.periods])
    steady_slope = study.background.slope and all(
        c.kind in ("level", "spread") for c in study.account.changes
    )
    parts = [f"on a trend that {_course(study)}"] if steady_slope and study.account.changes else []
    return "".join(f", {part}" for part in parts + [f"under {seasons}"] * bool(seasons))


def _no_change(study: Study, name: str) -> str:
    account, background = study.account, study.background
    level = amount(
        float(account.trend[0]),
        float(background.spread.max()) * 10 if background.spread.max() > 1e-100 else None,
    )
    if wanders(study.series.values, account):
        course = (
            f"wanders, and on the whole {_course(study)}" if background.slope else f"wanders round {level}"
        )
    elif background.slope:
        course = _course(study)
    else:
        course = f"stays at {level}" if not np.ptp(study.series.values) else f"stays around {level}"
    spikes = "bursts" if background.bursts else count(len(account.outliers), "outlier")
    aside = (
        f", apart from {spikes}" * bool(account.outliers)
        or ", with a spread that comes and goes" * background.bursts
    )
    test = background.evidence and background.evidence.whole
    tested = (
        f" ({p_value(test.pvalue, test.n_resamples)})"
        if test and test.tau and test.pvalue > study.assumptions.alpha
        else ""
    )
    none = f"no change{' that stands out' * background.wanders}{tested}"
    if background.hidden:
        none = f"no change as large as {study.assumptions.min_size:,g}"
    return f"{name} {course}{_setting(study)}{aside}, with {none}."


def _told(told: Sequence[Event], mark: bool) -> str:
    clauses = []
    for earlier, event in zip([None, *told], told, strict=False):
        repeated = earlier and earlier.verb == event.verb and event.rest.startswith("by") and len(told) == 2
        clauses.append(
            f"{'' if repeated else f'{event.verb} '}{event.rest}{' (tentative)' * (mark and event.tentative)}"
        )
    return listing(clauses)


def summary(study: Study, name: str, room: int = ROOM) -> str:
    """As many of the largest events as fit in `room` characters, in time order."""
    changes, all_events = study.account.changes, list(events(study))
    if not changes:
        return _no_change(study, name)
    doubted = sum(change.tentative for change in changes)
    doubt = ""
    if doubted == len(changes):
        doubt = " This is" if len(all_events) == 1 else " All are"
        doubt += " tentative: a gradual drift could look the same."
    elif doubted:
        doubt = f" Mere drift could explain {doubted} of the {len(changes)}."
    if len(changes) == 1 and changes[0].kind == "level":
        before, after = (amount(side, changes[0].size) for side in (changes[0].before, changes[0].after))
        sides = f", from {before} to {after} ({phrases.evidence(changes[0])})"
        return f"{name} {_told(all_events, False)}{sides}{_setting(study)}.{doubt}"

    ranked = sorted(all_events, key=lambda event: (event.tentative, -event.weight))
    for most in range(min(len(ranked), 3), 0, -1):
        told = _told([event for event in all_events if event in ranked[:most]], doubted < len(changes))
        text = f"{name} {told}{_setting(study)}.{doubt}"
        if most < len(ranked):
            text = f"{name} changed {len(changes)} times{_setting(study)}. Most notably it {told}.{doubt}"
        if len(text) <= room:
            break
    return text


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
    changes, early = study.account.changes, ends_wildly(study)
    ending = " The last value is far out, but it is too early to tell." * early
    headline = summary(study, quote(phrases.subject(study.series)), ROOM - len(ending)) + ending
    if any(not change.tentative for change in changes):
        return Verdict("change", headline, details(study))
    unsure = changes or early or wanders(study.series.values, study.account)
    return Verdict("doubtful" if unsure else "none", headline, details(study))


def assumed(study: Study) -> dict[str, str]:
    """What the account rests on, each in a few words."""
    account, background = study.account, study.background
    bends = sum(change.kind in ("slope", "both") for change in account.changes)
    seasons = listing([study.calendar.season(period) for period in background.periods])
    memory = f"memory {background.memory:.2f}"
    has_memory = study.assumptions.memory and background.memory > 2 / np.sqrt(len(study.series))
    noise = [
        f"wanders, {memory}"
        if background.wanders
        else f"correlated, {memory}"
        if has_memory
        else "independent"
    ]
    noise += ["grows with the level"] * bool(background.spread_power and np.ptp(account.fitted)) + [
        "in bursts"
    ] * background.bursts
    return {
        "Season": seasons or "none",
        "Trend": f"a line with {count(bends, 'bend')}"
        if bends
        else _course(study)
        if background.slope
        else "none",
        "Scale": "log: changes are in proportion" if account.log else "plain: changes add",
        "Outliers": f"{len(account.outliers):,} set aside" if account.outliers else "none set aside",
        "Noise": "; ".join(noise),
    }
