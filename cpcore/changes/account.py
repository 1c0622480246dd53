"""Puts the account together: each change that is told, in the units of x, and the background."""

from dataclasses import replace

import numpy as np

from cpcore.arrays import TINY, Floats, centre, lag_one
from cpcore.changes.calibrated import decide_lone_event
from cpcore.changes.data import Data
from cpcore.changes.fit import Fit
from cpcore.changes.known.explained import explained, natural_parts
from cpcore.changes.known.knowledge import Knowledge
from cpcore.changes.result import Account, Background, Change, Evidence, is_jump
from cpcore.changes.spread import fit_spread
from cpcore.changes.telling.bends import NO_TIME, joined, told_bends
from cpcore.changes.telling.least_size import by_size
from cpcore.changes.telling.marks import by_denial, unexplained, with_labels
from cpcore.changes.telling.periods import told_periods
from cpcore.changes.telling.steps import holiday_blips, told_steps, with_habit_as_drift, without_unsaid_step
from cpcore.changes.telling.swings import spikes_are_bursts, told_spreads, told_swings
from cpcore.changes.telling.taste import STRIDE


def make_account(x: Floats, data: Data, fit: Fit, knowledge: Knowledge) -> Account:
    """What there is to say of the fit of x, whose times, weights and assumptions are those of `data`."""
    clock, given = data.timeline.clock, data.assumptions
    fit, test = decide_lone_event(x, data, with_habit_as_drift(fit))
    fit = without_unsaid_step(fit)
    if fit.log:
        fit = _raised_to_means(x, data, fit)

    steps = sorted([*told_steps(fit), *fit.marked], key=lambda step: step.tau)
    bends = told_bends(fit, clock, steps)
    swings = told_swings(fit, steps)
    trend = fit.natural(fit.trend - holiday_blips(fit, steps))
    with_seasons = fit.natural(fit.trend + fit.seasonal)
    added = natural_parts(with_seasons, {part: each.values for part, each in fit.estimates.items()}, fit.log)
    fitted = fit.natural(fit.fitted)
    tame = np.where(fit.is_outlier, fitted, x)
    unseasonal = (np.log(np.maximum(tame, TINY)) if fit.log else tame) - fit.seasonal
    known = explained(
        knowledge, fit.estimates, data.timeline, fit.found_holidays, unseasonal, fit.fitted, fit.log
    )

    residuals = np.where(fit.is_outlier, 0, x - fitted)
    memory = lag_one(centre(residuals + trend if fit.process.drifts else residuals))
    spread = fit_spread(fit, [step.tau for step in steps], memory, given)

    unclear = [step for step in fit.marked if step.tentative]
    moves = joined([step for step in steps if step not in unclear], bends)
    told = unclear + moves + swings + told_spreads(fit, spread.changes, swings)
    slopes = _slopes(fit, clock, steps, bends)
    changes = [_change(fit, slopes, event) for event in sorted(told, key=lambda event: event.tau)]
    changes, denied = by_denial(with_labels(changes, data.marked, fit.n), data.marked, fit.n)
    large, small = by_size(changes, clock, given.min_size)

    units = _units(fit, trend)
    background = Background(
        slope=float(slopes[0] * units[0]),
        spread=spread.sds * units / np.sqrt(data.precision),
        memory=memory,
        correlated=bool(fit.process.phi),
        wanders=fit.firm_drift,
        spread_power=fit.power,
        bursts=spread.too_many or spikes_are_bursts(fit),
        holidays=bool(fit.on_holiday.any()),
        too_small=tuple(small),
        test=test,
        rival_steps=fit.rival_steps,
        explained=known,
        denied=tuple(denied),
        unexplained=unexplained(fit, test, [*large, *small], data.marked),
    )
    periods = told_periods(fit, data.timeline, given.period)
    return Account(
        changes=tuple(large),
        period=periods[0] if periods else None,
        outliers=tuple(np.flatnonzero(fit.is_outlier).tolist()),
        log=fit.log,
        fitted=fitted,
        trend=trend,
        _background=background,
        periods=periods,
        gradual=fit.process.drifts,
        parts={"trend": trend, "seasons": with_seasons - trend, **added},
        drivers=known.contrasts,
        weights=known.weights,
        notes=known.notes,
    )


def _raised_to_means(x: Floats, data: Data, fit: Fit) -> Fit:
    """The exponential of a fit to logs is a median. The mean ratio of x to it makes it a mean (smearing)."""
    ratios = x / np.exp(fit.fitted)
    mean_ratio = np.average(ratios, weights=data.prior_weights * ~fit.is_outlier)
    return replace(fit, trend=fit.trend + np.log(mean_ratio))


def _units(fit: Fit, levels: Floats) -> Floats:
    """What a small move on the scale of the fit is worth in x, at each of these levels: dx = x · d log x."""
    return levels if fit.log else np.ones(len(levels))


def _slopes(fit: Fit, clock: Floats, steps: list[Evidence], bends: list[Evidence]) -> Floats:
    """After each observation, the slope of the lines that join the gradual movement at the told bends."""
    if not (fit.has_line or fit.process.drifts):
        return np.zeros(fit.n)
    gradual = fit.trend_without(steps) if fit.process.drifts else fit.stepless  # unsaid steps pass for drift
    knots = np.array([0, *(bend.tau - 1 for bend in bends), fit.n - 1])
    slopes = np.diff(gradual[knots]) / (np.diff(clock[knots]) + NO_TIME)
    return np.append(np.repeat(slopes, np.diff(knots)), slopes[-1])


def _change(fit: Fit, slopes: Floats, event: Evidence) -> Change:
    """The event in the units of x."""
    level = fit.trend[event.tau - 1]
    levels = fit.natural(np.array([level, level + event.size if is_jump(event) else level]))
    units = _units(fit, levels)

    corner = event.tau - 1
    reach = STRIDE if event.kind == "both" else 0  # its bend may be that far from its step
    own_slopes = units * slopes.take([corner - 1 - reach, corner + reach], mode="clip")
    slope_before, slope_after = own_slopes.tolist()

    error = event.error
    if is_jump(event):
        sides = levels
    elif event.kind == "slope":
        sides = own_slopes
    else:
        sides = units * event.sides
    if event.kind == "season":  # a sudden one is fitted in SDs of the seasons' shape, but told as a range
        error *= np.ptp(event.sides) / abs(event.size)
    before, after = sides.tolist()
    evidence = replace(event, error=float(error * np.sqrt(np.mean(units**2))))
    return Change(event.tau, event.kind, before, after, after - before, slope_before, slope_after, evidence)
