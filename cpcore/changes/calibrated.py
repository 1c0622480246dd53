"""Where at most one step or bend is in question, the chapter's robust test decides, and not the criterion.

The criterion's costs are set for a search among any number of events, so it would miss a faint lone one.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from cpcore.arrays import TINY, Floats
from cpcore.changes.data import SHORTEST_SEGMENT, Assumptions, Data, Kind
from cpcore.changes.fit import Fit
from cpcore.changes.marks.rows import reach
from cpcore.changes.process import Process
from cpcore.changes.result import Evidence
from cpcore.clock import steps
from cpcore.robustness import LEAST_LENGTH
from cpcore.single.detection import Detection, detect

MODELS: dict[Kind, str] = {"level": "mean", "slope": "slope", "spread": "variance"}  # as `detect` names them
FEWEST_TIMES = 6  # that differ: the test of a bend fits four parameters, and needs some freedom besides
SMALLEST_ALPHA = 1e-5  # the least that `detect` will simulate a threshold for
# Of α, for a test that is not the only source of false alarms: a fitted season adds some, and before the test
# of a bend the criterion has had its own try at a step.
SECOND_CHANCE_SHARE = 0.5
Z_95 = float(special.ndtri(0.975))


class Decision(NamedTuple):
    fit: Fit
    test: Detection | None = None
    """The test, if the fit is just what it found."""


def single_change_test(
    x: Floats, kind: Kind, times: Floats | None, given: Assumptions, share: float
) -> Detection:
    """`detect`, at that share of α. It is the robust test, unless memory is ruled out or x is too short."""
    robust = given.memory and len(x) >= LEAST_LENGTH
    return detect(
        x,
        MODELS[kind],
        alpha=max(share * given.alpha, SMALLEST_ALPHA),
        min_segment=None if robust else SHORTEST_SEGMENT,
        robust=robust,
        times=times,
        rng=given.rng,
    )


def evidence_from(test: Detection, kind: Kind, tau: int, error: float, start: int = 0) -> Evidence:
    """The evidence of a test that was given the observations from `start` on."""
    return Evidence(
        tau=tau,
        kind=kind,
        size=test.size,
        error=error,
        taus=start + np.arange(1, test.n),
        profile=test.profile,
        bar=test.threshold,
        pvalue=test.pvalue,
        tentative=bool(test.tentative),
        test=test,
        resamples=test.n_resamples,
    )


def decide_lone_event(x: Floats, data: Data, fit: Fit) -> Decision:
    """The fit of x, with its lone event confirmed, found or dropped by the test, where that applies."""
    if not fit.lone or not _test_applies(data, fit):
        return Decision(fit)

    log = _tests_logs(fit, data.assumptions)
    share = 1 if _is_bare_step(fit) else SECOND_CHANCE_SHARE
    adjusted = _adjusted(x, data, fit, log)
    test = single_change_test(adjusted, fit.lone, data.timeline.clock, data.assumptions, share)

    if not _weighs_spikes_as_asked(test, fit, data.assumptions):
        return Decision(fit)
    if not (test.tau and test.detected):
        return _not_detected(fit, test)
    if data.marked.denies(*reach(test.location_interval(), data.n)):
        return Decision(fit)  # the criterion has weighed the user's word, and the test has not
    if fit.own_step:
        return Decision(_with_verdict(fit.own_step, test))
    # The test's own interval is of no use for a size in logs, or per a longer step, so it becomes an error.
    stride = _stride(data.timeline.clock) if fit.lone == "slope" else 1.0
    error = np.ptp(test.size_interval()) / (2 * Z_95 * stride) if log or stride != 1 else 0.0
    event = replace(evidence_from(test, fit.lone, test.tau, error), size=test.size / stride)
    return Decision(_fit_of_test(fit, test, event, log), test)


def _stride(clock: Floats) -> float:
    """The test's typical step, in the series' own. It is longer where most values are missing."""
    stride = float(np.ptp(clock) / steps(clock, len(clock))[-1])
    return 1.0 if np.isclose(stride, 1) else stride


def _test_applies(data: Data, fit: Fit) -> bool:
    """The tests take no weights. Only that of a step can be adapted to them."""
    distinct_times = 1 + np.count_nonzero(np.diff(data.timeline.clock))
    if distinct_times < FEWEST_TIMES:
        return False
    if fit.lone == "level":
        return not data.is_weighted or fit.own_step is not None
    return fit.power_on_own_scale == 0 and not data.is_weighted


def _weighs_spikes_as_asked(test: Detection, fit: Fit, given: Assumptions) -> bool:
    """The robust test always sets spikes aside, and the textbook one, used without memory, never does."""
    if not given.outliers:
        return not test.outliers
    return given.memory or not fit.is_outlier.any()


def _is_bare_step(fit: Fit) -> bool:
    """Whether the question is just the chapter's first: one step, with no season and nothing known."""
    return fit.lone == "level" and not fit.seasonal.any() and not fit.estimates


def _tests_logs(fit: Fit, given: Assumptions) -> bool:
    """A bare step is tested on the plain scale, so that its account is the very answer of `detect`."""
    as_detect_assumes = given.memory and given.outliers and not given.log
    return fit.log and not (_is_bare_step(fit) and as_detect_assumes)


def _adjusted(x: Floats, data: Data, fit: Fit, log: bool) -> Floats:
    """What is tested: x less its seasons and known parts, with variances that are equal if nothing changed.

    The known parts are those of a fit with no change. Fitted beside a false step, they would sharpen it.
    """
    known = fit.known if fit.known_if_unchanged is None else fit.known_if_unchanged
    values = (np.log(np.maximum(x, TINY)) if log else x) - fit.seasonal - known
    if not (fit.own_step and data.is_weighted):
        return values
    mean = np.average(values, weights=data.precision)
    return np.asarray(mean + (values - mean) * np.sqrt(data.precision))


def _not_detected(fit: Fit, test: Detection) -> Decision:
    """A tentative step goes. What is firm stays, and so does a bend, which was tested at only half of α."""
    if any(not event.tentative or event.kind == "slope" for event in fit.events):
        return Decision(fit)
    return Decision(fit.without_events(), test)


def _with_verdict(own_step: Fit, test: Detection) -> Fit:
    """The test says whether there is a step, and our own fit says where, and how large."""
    (step,) = own_step.events
    step = replace(
        step,
        bar=test.threshold,
        pvalue=test.pvalue,
        tentative=bool(test.tentative),
        resamples=test.n_resamples,
    )
    return replace(own_step, events=(step,))


def _fit_of_test(fit: Fit, test: Detection, event: Evidence, log: bool) -> Fit:
    """The fit with the test's trend, event and outliers in place of its own."""
    is_spike = np.isin(np.arange(fit.n), test.outliers)
    return Fit(
        log=log,
        trend=test.fitted,
        seasonal=fit.seasonal,
        shocks=fit.shocks if log == fit.log else fit.shocks * np.exp(fit.trend),  # from logs to plain units
        is_outlier=is_spike & ~fit.on_holiday,
        on_holiday=fit.on_holiday,
        events=(event,),
        periods=fit.periods,
        process=Process(phi=fit.process.phi),
        has_line=event.kind == "slope",
        power=fit.power,
        estimates=fit.estimates,
        found_holidays=fit.found_holidays,
        further_step=fit.further_step,
    )
