"""Puts the account together: each change that is told, in the units of x, and the background."""

from dataclasses import replace

import numpy as np

from cpcore.arrays import Floats, centre, lag_one, sample_rows
from cpcore.changes import telling
from cpcore.changes.calibrated import decide_lone_event, fit_spread
from cpcore.changes.data import Data
from cpcore.changes.fit import Fit
from cpcore.changes.result import Account, Background, Change, Evidence
from cpcore.clock import Timeline
from cpcore.clock.periods import means_by_phase


def _paces(fit: Fit, clock: Floats, steps: list[Evidence], bends: list[Evidence]) -> Floats:
    """After each observation, the slope of the joined lines that describe the gradual movement."""
    if not (fit.sloped or fit.process.drifts):
        return np.zeros(len(clock))
    gradual = fit.trend_without(steps if fit.process.drifts else fit.of_kind("level"))
    knots = np.array([0, *(bend.tau - 1 for bend in bends), len(clock) - 1])
    paces = np.diff(gradual[knots]) / (np.diff(clock[knots]) + 1e-12)
    return np.append(np.repeat(paces, np.diff(knots)), paces[-1])


def _change(fit: Fit, paces: Floats, event: Evidence) -> Change:
    jumps, reach = event.kind in ("level", "both"), telling.STRIDE * (event.kind == "both")
    levels = fit.natural(fit.trend[event.tau - 1] + np.array([0, event.size * jumps]))
    units = levels if fit.log else np.ones(2)
    slopes = (units * paces.take([event.tau - 2 - reach, event.tau - 1 + reach], mode="clip")).tolist()
    before, after = slopes if event.kind == "slope" else (levels if jumps else units * event.sides).tolist()
    error = event.error * (np.ptp(event.sides) / abs(event.size) if event.kind == "season" else 1)
    evidence = replace(event, error=float(error * np.sqrt(np.mean(units**2))))
    return Change(event.tau, event.kind, before, after, after - before, slopes[0], slopes[1], evidence)


def _periods(fit: Fit, timeline: Timeline, given: float | None) -> tuple[float, ...]:
    """The strongest first, after any that was given. One that is half or a third of another is part of it."""
    rows = sample_rows(len(fit.trend))
    left, strengths = fit.seasonal[rows], {}
    for period in sorted(set(fit.periods)):
        part = means_by_phase(timeline[rows], left, period, 24)
        if period == given or not np.isin([2 * period, 3 * period, 4 * period], fit.periods).any():
            left, strengths[period] = left - part, np.inf if period == given else part.var()
    return tuple(p if p % 1 else int(p) for p in sorted(strengths, key=strengths.__getitem__, reverse=True))


def make_account(x: Floats, data: Data, fit: Fit) -> Account:
    """What there is to say of the fit of `x`."""
    n, timeline, clock, assumptions = len(x), data.timeline, data.timeline.clock, data.assumptions
    fit, test = decide_lone_event(x, data, telling.with_habit_as_drift(fit))
    if fit.log:  # the exponential of a fit to logs is a median, and this raises it to a mean
        ratios = x / np.exp(fit.trend + fit.seasonal)
        fit = replace(
            fit, trend=fit.trend + np.log(np.average(ratios, weights=data.prior_weights * ~fit.wild))
        )
    steps = telling.told_steps(fit)
    bends, swings = telling.told_bends(fit, clock, steps), telling.told_swings(fit, steps)
    blips = telling.holiday_blips(fit, steps) if fit.holidays.any() else 0
    trend, fitted = fit.natural(fit.trend - blips), fit.natural(fit.trend + fit.seasonal)
    memory = lag_one(centre((x - fitted) * ~fit.wild + trend * fit.process.drifts))
    spread, spreads, bursts = fit_spread(fit, [step.tau for step in steps], memory, assumptions)
    events = telling.joined(steps, bends) + swings + telling.told_spreads(fit, spreads, swings)
    events, paces, changes = sorted(events, key=lambda each: each.tau), _paces(fit, clock, steps, bends), []
    for event, end in zip(events, clock[[*(each.tau - 1 for each in events[1:]), -1]], strict=False):
        change = _change(fit, paces, event)
        reach = abs(change.size) * (end - clock[change.tau - 1] if change.kind == "slope" else 1)
        changes += [change] * bool(change.kind == "both" or reach >= assumptions.min_size)
    units, periods = trend if fit.log else np.ones(n), _periods(fit, timeline, assumptions.period)
    background = Background(
        slope=float(paces[0] * units[0]),
        spread=spread * units / np.sqrt(data.precision),
        memory=memory,
        correlated=bool(fit.process.phi),
        wanders=fit.firm_drift,
        spread_power=fit.power,
        bursts=bursts or bool(fit.wild.sum() > max(n / 50, 5)),
        holidays=bool(fit.holidays.any()),
        hidden=fit.hidden + len(events) - len(changes),
        test=test,
    )
    outliers, gradual = tuple(np.flatnonzero(fit.wild).tolist()), fit.process.drifts
    period = periods[0] if periods else None
    return Account(tuple(changes), period, outliers, fit.log, fitted, trend, background, periods, gradual)
