"""Checks on whether a verdict can be trusted."""

from typing import get_args

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes import Account
from cpcore.checks import residuals as noise
from cpcore.checks import timing
from cpcore.checks.finding import Finding, Kind
from cpcore.checks.readings import readings, suited_model, wanders
from cpcore.checks.timing import remove_season
from cpcore.models import MODELS
from cpcore.robustness.robust import LEAST_LENGTH, default_min_segment
from cpcore.single.detection import Detection

__all__ = ["Finding", "Kind", "diagnose", "remove_season", "suited_model"]

SHORT = 20  # below this the robust test has little power, and the checks less


def diagnose(
    x: Floats, clock: Floats, lead: Detection, textbook: Detection, account: Account
) -> list[Finding]:
    """All that casts doubt on `lead`, the robust test where there is one; the weightiest first."""
    n, model = len(x), MODELS[lead.model]
    if lead.tau is None:
        return list(filter(None, [_outliers(x, lead, None)]))
    findings = [timing.spacing(clock), _edge(lead, textbook), Finding("short", n) if n < SHORT else None]
    wild = None
    if n >= LEAST_LENGTH and not lead.perfect_fit:
        signal = readings(x, account, lead)
        # Where the signal is misread, the residuals are correlated too, and that is already said.
        misread = any(each and each.kind != "wandering" for each in signal) and not wanders(account)
        memory = None if misread or "phi" in model.options else noise.autocorrelation(lead.residuals)
        tails = noise.excess_counts(lead._x, lead.fitted) if model.counts else noise.outliers(lead.residuals)
        wild, excess = (tails, None) if tails and tails.kind == "outliers" else (None, tails)
        findings += [*signal, memory, excess, None if model.counts else noise.ties(x)]
    findings.append(_outliers(x, lead, wild))
    return sorted(filter(None, findings), key=lambda finding: get_args(Kind).index(finding.kind))


def _outliers(x: Floats, lead: Detection, others: Finding | None) -> Finding | None:
    """Those that the test set aside, and any `others` that its residuals show."""
    if not lead.outliers:
        return others
    places = sorted({*lead.outliers, *(others.positions if others else ())})
    distances = np.abs(x - lead.fitted)[places] / np.where(lead.spread > 0, lead.spread, np.inf)[places]
    return Finding("outliers", float(distances.max()), tuple(places))


def _edge(lead: Detection, textbook: Detection) -> Finding | None:
    seen = lead if lead.detected else textbook
    if seen.tau is None or not seen.detected or seen.n < LEAST_LENGTH:
        return None
    side = min(seen.tau, seen.n - seen.tau)
    at_edge = side <= seen.min_segment if seen.robust else side < min(default_min_segment(seen.n), 5)
    return Finding("edge", side, (seen.tau,)) if at_edge else None
