"""Puts the account together: each change that is told, in the units of x, and the background."""

from dataclasses import replace

import numpy as np

from cpcore.arrays import Floats, centre, lag_one, sample_rows
from cpcore.changes import telling
from cpcore.changes.calibrated import decide_lone_event, fit_spread
from cpcore.changes.data import Assumptions
from cpcore.changes.fit import Fit
from cpcore.changes.result import Account, Background, Change, Evidence
from cpcore.clock import Timeline


def _paces(fit: Fit, clock: Floats, gradual: Floats, bends: list[Evidence]) -> Floats:
    """After each observation, the slope of the joined lines that describe the gradual movement."""
    knots = np.array([0, *(bend.tau - 1 for bend in bends), len(clock) - 1])
    paces = np.diff(gradual[knots]) / (np.diff(clock[knots]) + 1e-12) * (fit.sloped or fit.process.drifts)
    return np.append(np.repeat(paces, np.diff(knots)), paces[-1]) + 0.0


def _change(fit: Fit, paces: Floats, event: Evidence) -> Change:
    jumps, reach = event.kind in ("level", "both"), telling.STRIDE * (event.kind == "both")
    levels = fit.natural(fit.trend[event.tau - 1] + np.array([0, event.size * jumps]))
    units = levels if fit.log else np.ones(2)
    slopes = units * paces.take([event.tau - 2 - reach, event.tau - 1 + reach], mode="clip")
    before, after = (levels if jumps else slopes if event.kind == "slope" else units * event.sides).tolist()
    error = event.error * (np.ptp(event.sides) / abs(event.size) if event.kind == "season" else 1)
    evidence = replace(event, error=float(error * np.sqrt(np.mean(units**2))))
    return Change(event.tau, event.kind, before, after, after - before, *slopes.tolist(), evidence)


def _periods(fit: Fit, timeline: Timeline, given: float | None) -> tuple[float, ...]:
    """The strongest first, after any that was given. One that is half or a third of another is part of it."""
    rows = sample_rows(len(fit.trend))

    def strength(period: float) -> float:
        places = (timeline[rows].phase(period) % 1 * min(period, 24) + 0.01).astype(np.intp)
        means = np.bincount(places, fit.seasonal[rows]) / np.maximum(np.bincount(places), 1)
        return np.inf if period == given else float(means[places].var())

    own = [p for p in fit.periods if p == given or not np.isin([2 * p, 3 * p, 4 * p], fit.periods).any()]
    return tuple(period if period % 1 else int(period) for period in sorted(own, key=strength, reverse=True))


def make_account(x: Floats, timeline: Timeline, fit: Fit, assumptions: Assumptions) -> Account:
    """What there is to say of the fit of `x`."""
    n, clock = len(x), timeline.clock
    fit, test = decide_lone_event(x, clock, telling.with_habit_as_drift(fit), assumptions)
    if fit.log:  # the exponential of a fit to logs is a median, and this raises it to a mean
        fit = replace(
            fit, trend=fit.trend + np.log(np.mean((x / np.exp(fit.trend + fit.seasonal))[~fit.wild]))
        )
    steps = telling.told_steps(fit)
    bends, swings = telling.told_bends(fit, clock, steps), telling.told_swings(fit, steps)
    paces = _paces(
        fit, clock, fit.trend_without(steps if fit.process.drifts else fit.of_kind("level")), bends
    )
    spread, spreads, bursts = fit_spread(fit, [step.tau for step in steps], assumptions)
    beside = [(step, bend) for step in steps for bend in bends if abs(step.tau - bend.tau) <= telling.STRIDE]
    bent, absorbed = {step for step, bend in beside if bend.bar}, {bend for _, bend in beside}
    events = [
        replace(each, kind="both") if each in bent else each for each in steps + bends if each not in absorbed
    ]
    events = sorted(events + swings + telling.told_spreads(fit, spreads, swings), key=lambda each: each.tau)

    changes, ends = [], clock[[*(each.tau - 1 for each in events[1:]), -1]]
    for change, end in zip((_change(fit, paces, event) for event in events), ends, strict=False):
        reach = abs(change.size) * (end - clock[change.tau - 1] if change.kind == "slope" else 1)
        changes += [change] * bool(change.kind == "both" or reach >= assumptions.min_size)
    trend, fitted = fit.natural(fit.trend), fit.natural(fit.trend + fit.seasonal)
    units, periods = trend if fit.log else np.ones(n), _periods(fit, timeline, assumptions.period)
    background = Background(
        slope=float(paces[0] * units[0]),
        spread=spread * units,
        memory=lag_one(centre((x - fitted) * ~fit.wild + trend * fit.process.drifts)),
        correlated=bool(fit.process.phi),
        wanders=fit.firm_drift and fit.process.drifts,
        spread_power=fit.power,
        bursts=bursts or bool(fit.wild.sum() > max(n / 50, 5)),
        holidays=bool(fit.holidays.any()),
        hidden=fit.hidden + len(events) - len(changes),
        test=test,
    )
    outliers, period = tuple(np.flatnonzero(fit.wild).tolist()), next(iter(periods), None)
    return Account(
        tuple(changes), period, outliers, fit.log, fitted, trend, background, periods, fit.process.drifts
    )
