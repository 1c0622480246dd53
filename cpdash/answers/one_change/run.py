"""Runs both tests and the checks."""

from dataclasses import dataclass

import cpcore
from cpcore import Detection
from cpcore.arrays import Ints
from cpcore.changes import Assumptions
from cpcore.checks import Finding, Kind, diagnose, suited_model
from cpcore.clock import steps
from cpcore.models import MODELS, Model
from cpcore.robustness import LEAST_LENGTH
from cpdash.answers.account.study import Study, study_of
from cpdash.answers.one_change.settings import Settings, adjust
from cpdash.series import Series


@dataclass(frozen=True, eq=False)
class Analysis:
    original: Series
    series: Series
    """As tested, after the adjustments."""
    rows: Ints
    """The row of `original` behind each value of `series`."""
    settings: Settings
    textbook: Detection
    robust: Detection | None
    """None when the series is too short for it."""
    study: Study
    """The account of the same series, from which most of the findings are read."""
    findings: tuple[Finding, ...]
    suited: Model | None
    """The model that tells the account's story, if one does. Remedies lead to it, and so cannot loop."""

    @property
    def suggestion(self) -> Model | None:
        """The same, unless it is the one in use."""
        same = self.suited is self.model or (self.suited and self.suited.counts and self.model.counts)
        return None if same or self.lead.perfect_fit else self.suited

    @property
    def model(self) -> Model:
        return MODELS[self.settings.model]

    @property
    def lead(self) -> Detection:
        """The test that gives the verdict."""
        return self.robust if self.robust and self.settings.robust else self.textbook

    @property
    def tests(self) -> dict[str, Detection]:
        """By name, the leading one first."""
        named = {"Robust": self.robust, "Textbook": self.textbook}
        ordered = sorted(named.items(), key=lambda item: item[1] is not self.lead)
        return {name: found for name, found in ordered if found}

    def finding(self, kind: Kind) -> Finding | None:
        return next((finding for finding in self.findings if finding.kind == kind), None)


def arguments(settings: Settings, robust: bool) -> dict[str, object]:
    """The keywords for `cpcore.detect`, less those left to it."""
    shared = {"alpha": settings.alpha, "min_segment": settings.min_segment, "mean": settings.mean}
    own = (
        {"robust": True}
        if robust
        else {"sigma": settings.sigma, "phi": settings.phi, "method": settings.method}
    )
    return {
        name: value for name, value in (shared | own | {"rng": settings.seed}).items() if value is not None
    }


def analyse(original: Series, settings: Settings) -> Analysis:
    """Raises ValueError, with a message fit for the user, if the series and the settings do not suit."""
    series, rows = adjust(original, settings.adjustments)
    x = series.values

    def run(robust: bool) -> Detection:
        return cpcore.detect(x, settings.model, times=series.times, **arguments(settings, robust))  # type: ignore[arg-type]

    textbook = run(robust=False)
    robust = run(robust=True) if len(x) >= LEAST_LENGTH else None
    lead = robust if robust and settings.robust else textbook
    study = study_of(series, Assumptions(alpha=settings.alpha, rng=settings.seed))
    findings = tuple(diagnose(x, steps(series.times, len(x)), lead, textbook, study.account))
    return Analysis(
        original, series, rows, settings, textbook, robust, study, findings, suited_model(x, study.account)
    )
