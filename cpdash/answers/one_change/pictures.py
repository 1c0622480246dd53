"""The charts of an analysis."""

import numpy as np
from scipy import special

from cpcore.arrays import TINY, centre, inner
from cpcore.models import STEP
from cpcore.single import fit_without_change
from cpdash.answers.account import pictures as account_pictures
from cpdash.answers.one_change.run import Analysis
from cpdash.answers.one_change.verdict import other_story, size_unit
from cpdash.answers.phrases import date
from cpdash.charts.evidence import evidence_panel
from cpdash.charts.marked import Rule, Style, marked_series
from cpdash.charts.palette import DATA, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, Trace, across, line, points
from cpdash.formatting import amount


def overview(analysis: Analysis) -> Panel:
    """The series with its one change. Where none is detected, or one is the wrong story, the fit says so."""
    series, lead, model = analysis.series, analysis.lead, analysis.model
    if other_story(analysis):
        return account_pictures.overview(analysis.study)
    spread = lead.spread if model.spreads else None
    if not (lead.tau and lead.detected):
        return marked_series(series, series.values, fit_without_change(lead), [], lead.outliers)
    per, unit = size_unit(analysis)
    size = f"{'SD ' * (model.spreads and model.dimension == 1)}{amount(per * lead.size, signed=True)}{unit}"
    label = f"{date(series, lead.tau - (model.shape is not STEP))}{'?' * lead.tentative}\n{size}"
    style: Style = "tentative" if lead.tentative else "firm"
    rule = Rule(lead.tau, lead.location_interval(), label, model.shape is STEP, style)
    return marked_series(series, series.values, lead.fitted, [rule], lead.outliers, spread=spread)


def evidence(analysis: Analysis) -> Panel:
    lead, *others = analysis.tests.values()
    interval = np.array(lead.location_interval()) if lead.detected else None
    return evidence_panel(analysis.series, lead, next(iter(others), None), interval)


def residual_panels(analysis: Analysis) -> list[Panel]:
    series, residuals = analysis.series, analysis.lead.residuals
    n, flat = len(residuals), centre(residuals)
    lags = np.arange(1, min(n // 2, 30) + 1)
    acf = np.array([inner(flat[lag:], flat[:-lag])[0] for lag in lags]) / max(inner(flat, flat)[0], TINY)
    # Evenly spaced on the Gaussian scale, so that every value in the tails is drawn.
    ranks = np.unique(np.clip(special.ndtr(np.linspace(-5.5, 5.5, 400)) * n, 0, n - 1).astype(int))
    gaussian = special.ndtri((ranks + 0.5) / n)
    limits = [across("95% limits if independent", sign * 1.96 / np.sqrt(n), THRESHOLD) for sign in (-1, 1)]
    diagonal = line("If Gaussian", gaussian[[0, -1]], gaussian[[0, -1]], TRUTH, "dash")
    return [
        Panel(
            "Residuals in order",
            series.time_name or "Observation",
            "Residual (SDs)",
            [line("Residuals", series.times, residuals, DATA, width=1.2)],
        ),
        Panel(
            "Their memory",
            "Lag (steps)",
            "Autocorrelation",
            [Trace("bars", "Residuals", lags, acf, DATA), *limits],
        ),
        Panel(
            "Their tails",
            "Gaussian quantile (SDs)",
            "Residual (SDs)",
            [points("Residuals", gaussian, np.sort(residuals)[ranks], DATA, 5), diagonal],
        ),
    ]
