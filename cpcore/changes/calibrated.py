"""Where the calibrated single-change tests decide: a lone step or bend, and changes in spread."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from cpcore.arrays import TINY, Floats
from cpcore.changes.data import Assumptions, Data, Kind
from cpcore.changes.fit import Fit
from cpcore.changes.process import Process
from cpcore.changes.result import Evidence
from cpcore.changes.telling import MOST_SPREAD_CHANGES
from cpcore.changes.weights import STRETCH, by_level
from cpcore.robustness import LEAST_LENGTH
from cpcore.robustness.scale import local_scale, spread_cuts
from cpcore.single.detection import Detection, detect

SPREAD_SHARE = 0.1  # of α, most of which the test for a step has spent


def _test(x: Floats, times: Floats | None, model: str, given: Assumptions, share: float) -> Detection:
    robust = given.memory and len(x) >= LEAST_LENGTH
    alpha, least = max(share * given.alpha, 1e-5), None if robust else 2  # a simulation serves no smaller α
    return detect(x, model, alpha=alpha, min_segment=least, robust=robust, times=times, rng=given.rng)


def _evidence(test: Detection, kind: Kind, tau: int, error: float, start: int = 0) -> Evidence:
    taus, verdict = start + np.arange(1, test.n), (test.threshold, test.pvalue, bool(test.tentative))
    return Evidence(
        tau, kind, test.size, error, taus, test.profile, *verdict, test, resamples=test.n_resamples
    )


def decide_lone_event(x: Floats, data: Data, fit: Fit) -> tuple[Fit, Detection | None]:
    """The fit, and the test if it decided. The criterion alone would miss a faint step or bend."""
    step, seasonal, clock, given = (
        fit.lone == "level",
        fit.seasonal.any(),
        data.timeline.clock,
        data.assumptions,
    )
    if not fit.lone or np.count_nonzero(np.diff(clock)) < 5 or (not step and fit.power != fit.log):
        return fit, None
    if np.ptp(data.precision) and not fit.weighted:  # the tests take no weights
        return fit, None
    # With nothing else assumed or fitted, the account of one step is the very answer of `detect`.
    log = fit.log and bool(not step or seasonal or given.log or not (given.memory and given.outliers))
    values = (np.log(np.maximum(x, TINY)) if log else x) - fit.seasonal
    if fit.weighted:  # with equal variances, were there no change
        middle = np.average(values, weights=data.precision)
        values = middle + (values - middle) * np.sqrt(data.precision)
    # Half of α, where seasons have been fitted or the criterion has had its own try at a step.
    test = _test(values, clock, "mean" if step else "slope", given, 0.5 if seasonal or not step else 1)
    firm = any(not event.tentative for event in fit.events)
    if not (test.tau and test.detected):
        if firm or (fit.events and not step):
            return fit, None
        return replace(fit, events=(), trend=fit.trend_without(fit.of_kind("level"))), test
    if abs(test.size) * (1 if step else clock[-1] - clock[test.tau]) * x.mean() ** log < given.min_size:
        return replace(fit, hidden=1), None
    if fit.weighted and not fit.weighted.events:  # smaller than `min_size`
        return fit.weighted, None
    if fit.weighted:  # the test says whether, and the weighted fit where and by how much
        own = replace(
            fit.weighted.events[0], bar=test.threshold, pvalue=test.pvalue, resamples=test.n_resamples
        )
        return replace(fit.weighted, events=(replace(own, tentative=test.tentative and not firm),)), None
    event = _evidence(test, fit.lone, test.tau, np.ptp(test.size_interval()) / 3.92 if log else 0.0)
    events, process = (replace(event, tentative=event.tentative and not firm),), Process(phi=fit.process.phi)
    shocks = fit.shocks * np.exp(fit.trend) if fit.log != log else fit.shocks
    wild = np.isin(np.arange(len(x)), test.outliers) & ~fit.holidays
    tested = Fit(log, test.fitted, fit.seasonal, shocks, wild, fit.holidays, events, fit.periods, process)
    return replace(tested, sloped=not step, power=fit.power), test


def fit_spread(
    fit: Fit, jumps: list[int], memory: float, given: Assumptions
) -> tuple[Floats, list[Evidence], bool]:
    """Each value's SD, the changes in it that the robust test confirms, and whether they are too many.

    They are sought between the `jumps`, since a new level may well bring a new spread.
    """
    n, scale = len(fit.trend), by_level(fit.natural(fit.trend), fit.power - fit.log)
    shocks = np.where(np.abs(fit.shocks) < 1e-5 * np.ptp(fit.trend + fit.seasonal), 0, fit.shocks) * ~fit.wild
    shocks, penalty = shocks / scale, STRETCH * np.log(max(n, 50))
    cuts = [a + cut for a, b in pairwise([0, *jumps, n]) for cut in spread_cuts(shocks[a:b], penalty)]
    bursts, found = len(cuts) > MOST_SPREAD_CHANGES, []
    bounds = sorted([0, *jumps, *cuts, n])
    if fit.process.phi and not fit.process.drifts:  # from shocks to values; φ's own grid is too coarse
        scale = scale * (1 - memory**2) ** -0.5
    for cut in [] if bursts else cuts:
        start, stop = bounds[bounds.index(cut) - 1], bounds[bounds.index(cut) + 1]
        sides = local_scale(shocks[start:stop], [cut - start])[[0, -1]] * scale[cut]
        error = float(np.sqrt(np.sum(sides**2 / [cut - start, stop - cut]) / 2))
        if (test := _test(shocks[start:stop], None, "variance", given, SPREAD_SHARE)).detected:
            found.append(_evidence(test, "spread", cut, error, start))
    spread = local_scale(shocks, sorted([*jumps, *(each.tau for each in found)])) * scale
    return spread, [replace(each, sides=spread[each.tau - 1 : each.tau + 1]) for each in found], bursts
