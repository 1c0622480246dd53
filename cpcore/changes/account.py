"""Puts the account together: each change in the user's units, the changes in spread, and the background."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from cpcore.arrays import Floats, centre, lag_one
from cpcore.changes.draft import LEAST_TESTED, Draft
from cpcore.changes.evidence import Evidence
from cpcore.changes.noise_scale import CUT_PARAMETERS
from cpcore.changes.result import Account, Background, Change, Kind
from cpcore.changes.sketch import in_bursts
from cpcore.robustness.scale import local_scale, spread_cuts

SPREAD_SHARE = 0.1  # of α, most of which the last word on the level has spent
MOST_SPREAD_CHANGES = 3  # beyond this they are bursts, a property of the noise


def _change(kind: Kind, sides: Floats, slopes: Floats, evidence: Evidence) -> Change:
    before, after = sides.tolist()
    return Change(
        tau=evidence.start + evidence.tau,
        kind=kind,
        before=before,
        after=after,
        size=after - before,
        slope_before=float(slopes[0]),
        slope_after=float(slopes[1]),
        _evidence=evidence,
    )


def _signal_changes(draft: Draft) -> Iterator[Change]:
    sketch, lines = draft.sketch, draft.lines
    bounds = [*lines.starts, len(sketch.y)]
    for i, (tau, jump, bend) in enumerate(draft.layout.breaks):
        ending = lines.levels[i] + lines.slopes[i] * (lines.origins[i + 1] - lines.origins[i])
        levels = draft.natural(np.array([ending, lines.levels[i + 1]]))
        start, stop = bounds[i], bounds[i + 2]
        clock, later = sketch.clock[start:stop], np.arange(start, stop) >= tau
        hinge = (lines.slopes[i + 1] - lines.slopes[i]) * (clock - lines.origins[i + 1])
        evidence = Evidence(
            start=start,
            tau=tau - start,
            values=draft.residuals[start:stop] + later * (lines.levels[i + 1] - ending if jump else hinge),
            clock=clock,
            model="mean" if jump else "slope",
            choices=sketch.choices,
            log_level=float(levels[0]) if sketch.logged else None,
            on_trend=jump and draft.layout.trending,
            firm=bool(draft.test) or draft.firm[i],
            whole=draft.test,
        )
        slopes = lines.slopes[i : i + 2] * (levels if sketch.logged else 1)
        yield _change(
            "slope" if not jump else "both" if bend else "level", levels if jump else slopes, slopes, evidence
        )


def _without(draft: Draft, change: Change) -> Draft:
    rest = tuple(each for each in draft.layout.breaks if each.at != change.tau)
    return replace(draft, layout=draft.layout._replace(breaks=rest), test=None)


def confirmed(draft: Draft) -> Draft:
    """In well-behaved noise, drops the changes that neither the second opinion nor their own test backs."""
    while not draft.wanders and not all(draft.firm) and (len(draft.firm) > 1 or draft.layout.trending):
        doubted = [change for change in _signal_changes(draft) if not change._evidence.firm]
        if (weakest := max(doubted, key=lambda change: change.pvalue))._evidence.test.detected:
            break
        draft = _without(draft, weakest)
    return draft


def _reach(change: Change) -> float:
    """How far a change takes the series from its old course, by the time of the next."""
    clock, tau = change._evidence.clock, change._evidence.tau
    bend = (change.slope_after - change.slope_before) * (clock[-1] - clock[tau - 1])
    return max(abs(change.size) * (change.kind != "slope"), abs(bend) * (change.kind in ("slope", "both")))


def _spread_cuts(draft: Draft) -> list[int]:
    """Within each segment: a new level may well bring a new spread, and that is no second change."""
    if draft.wanders:
        return []
    # In the differences, which a change too small to report does not disturb.
    moves = np.diff(draft.residuals / draft.sketch.scale.by_level)
    moves[np.abs(moves) < 1e-9 * np.abs(moves).max(initial=0)] = 0
    penalty, segments = (
        CUT_PARAMETERS * draft.sketch.cells.price,
        pairwise([*draft.lines.starts, len(moves) + 1]),
    )
    return [
        start + 1 + cut for start, stop in segments for cut in spread_cuts(moves[start : stop - 1], penalty)
    ]


def _spread(draft: Draft, cuts: list[int], level: Floats) -> Floats:
    by_level = draft.sketch.scale.by_level
    spread = by_level * local_scale(draft.residuals / by_level, sorted({*cuts, *draft.lines.starts[1:]}))
    return spread * level if draft.sketch.logged else spread


def _spread_changes(draft: Draft, cuts: list[int], trend: Floats) -> list[Change]:
    """Those of the `cuts` that the robust test confirms: the search is rough on skewed or sparse noise."""
    if not cuts:
        return []
    strict = replace(draft.sketch.choices, alpha=SPREAD_SHARE * draft.sketch.choices.alpha)
    sketch, spread = draft.sketch, _spread(draft, cuts, trend)
    bounds, relative, changes = (
        sorted([*draft.lines.starts, *cuts, len(trend)]),
        draft.residuals / sketch.scale.by_level,
        [],
    )
    for tau in cuts:
        start, stop = bounds[bounds.index(tau) - 1], bounds[bounds.index(tau) + 1]
        values, clock = relative[start:stop], sketch.clock[start:stop]
        evidence = Evidence(
            start=start, tau=tau - start, values=values, clock=clock, model="variance", choices=strict
        )
        slope = draft.lines.slopes[np.searchsorted(draft.lines.starts, tau) - 1] * (
            trend[tau] if sketch.logged else 1
        )
        changes.append(_change("spread", spread[tau - 1 : tau + 1], np.full(2, slope), evidence))
    if all(change._evidence.test.detected for change in changes):
        return changes
    weakest = max(changes, key=lambda change: change.pvalue)
    return _spread_changes(draft, [tau for tau in cuts if tau != weakest.tau], trend)


def _evidence_of_none(draft: Draft) -> Evidence | None:
    sketch, model = (
        draft.sketch,
        draft.test.model if draft.test else "slope" if draft.layout.sloped else "mean",
    )
    if len(sketch.y) < LEAST_TESTED or np.count_nonzero(np.diff(sketch.clock)) < 2:
        return None
    return Evidence(
        values=sketch.y, clock=sketch.clock, model=model, choices=sketch.choices, whole=draft.test
    )


def complete(draft: Draft) -> Account:
    sketch, least = draft.sketch, draft.sketch.choices.min_size
    cuts = _spread_cuts(draft)
    bursts = len(cuts) > MOST_SPREAD_CHANGES or in_bursts(len(sketch.outliers), len(sketch.y))
    in_spread = _spread_changes(draft, [] if bursts else cuts, draft.natural(sketch.y - draft.residuals))
    in_signal, memory = list(_signal_changes(draft)), lag_one(centre(draft.residuals))
    found = len(in_signal) + len(in_spread)
    while in_signal and _reach(smallest := min(in_signal, key=_reach)) < least:
        draft = _without(draft, smallest)
        in_signal = list(_signal_changes(draft))
    in_spread = [change for change in in_spread if _reach(change) >= least]
    changes = sorted(in_signal + in_spread, key=lambda change: change.tau)

    line = draft.lines.at(sketch.clock)
    trend = draft.natural(line)
    seasons = sorted(sketch.seasons, key=lambda season: -season.values.std())
    periods = tuple(season.period if season.period % 1 else int(season.period) for season in seasons)
    return Account(
        changes=tuple(changes),
        period=periods[0] if periods else None,
        outliers=tuple(sketch.outliers.tolist()),
        log=sketch.logged,
        fitted=draft.natural(line + sketch.seasonal),
        trend=trend,
        _background=Background(
            periods=periods,
            slope=float(draft.lines.slopes[0] * (trend[0] if sketch.logged else 1)),
            trending=draft.layout.trending,
            spread=_spread(draft, [change.tau for change in in_spread], trend),
            memory=memory,
            wanders=draft.wanders,
            spread_power=sketch.scale.power,
            bursts=bursts,
            hidden=found - len(changes),
            evidence=None if changes else _evidence_of_none(draft),
        ),
    )
