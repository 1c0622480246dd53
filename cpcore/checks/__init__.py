"""Checks on whether a verdict can be trusted."""

from typing import get_args

from cpcore.arrays import Floats
from cpcore.checks import residuals as noise
from cpcore.checks import timing
from cpcore.checks.finding import Finding, Kind
from cpcore.checks.structure import structure
from cpcore.detection import Detection
from cpcore.models import MODELS
from cpcore.models.base import Known
from cpcore.robust import LEAST_LENGTH, default_min_segment
from cpcore.search import Search

SHORT = 20  # below this the robust test has little power, and the checks less


def diagnose(x: Floats, times: Floats, lead: Detection, textbook: Detection) -> list[Finding]:
    """All that casts doubt on `lead`, the robust test where there is one; the weightiest first."""
    if lead.tau is None:
        return []
    n, model = len(x), MODELS[lead.model]
    findings = [timing.spacing(times), _edge(lead, textbook), Finding("short", n) if n < SHORT else None]
    if n >= LEAST_LENGTH and not lead.perfect_fit:
        # The likelihood places a change in spread better than the robust scores do, away from the edges.
        inside = lead.min_segment <= (textbook.tau or 0) <= n - lead.min_segment
        residuals = (textbook if model.spreads and inside else lead).residuals
        signal = structure(x, Search(model, n, lead.min_segment, Known()), lead.detected or textbook.detected)
        findings += [*signal, timing.seasonality(residuals, timing.ticks(times))]
        findings += (
            [noise.excess_counts(x, lead.fitted)]
            if model.counts
            else [noise.outliers(residuals), noise.ties(x)]
        )
        # A misread signal leaves correlated residuals too, and that is already said.
        if "phi" not in model.options and not any(finding.kind in ("trend", "several") for finding in signal):
            findings.append(noise.autocorrelation(residuals))
    return sorted(filter(None, findings), key=lambda finding: get_args(Kind).index(finding.kind))


def _edge(lead: Detection, textbook: Detection) -> Finding | None:
    seen = lead if lead.detected else textbook
    if seen.tau is None or not seen.detected or seen.n < LEAST_LENGTH:
        return None
    side = min(seen.tau, seen.n - seen.tau)
    at_edge = side <= seen.min_segment if seen.robust else side < min(default_min_segment(seen.n), 5)
    return Finding("edge", side, (seen.tau,)) if at_edge else None
