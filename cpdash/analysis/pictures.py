"""The charts of an analysis."""

import numpy as np
from scipy import special

from cpcore import Detection
from cpcore.arrays import TINY, Floats, centre, inner
from cpdash.analysis.run import Analysis
from cpdash.analysis.verdict import is_capped
from cpdash.charts.fits import data_line, fit_traces
from cpdash.charts.palette import DATA, ESTIMATE, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, Trace, across, line, points, span
from cpdash.formatting import level


def _drawable(found: Detection) -> Floats:
    """The profile, with an infinite peak cut down so that the rest can be seen."""
    if not is_capped(found):
        return found.profile
    rest = found.profile[found.profile < found.statistic * 0.99]
    return np.minimum(found.profile, 1.5 * max(rest.max(initial=0), found.threshold))


def overview(analysis: Analysis) -> tuple[Panel, Panel]:
    """The series with its fit, and the profiles with their thresholds, on one time axis."""
    series, lead = analysis.series, analysis.lead
    times, time_name = series.times, series.time_name or "Observation"
    title = series.value_name if len(series.value_name) > 20 else ""  # too long for half a chart's side
    shade: list[Trace] = []
    fit: list[Trace] = []
    if lead.tau is not None:
        name = "Fit" if lead.detected else "Best split"
        fit = fit_traces(times, lead.fitted, lead.spread if analysis.model.spreads else None, lead.tau, name)
    if lead.detected:
        low, high = lead.location_interval()
        shade = [span("When (95%)", times[[low - 1, high]], ESTIMATE)]

    profiles: list[Trace] = []
    for found in reversed(analysis.tests.values()):
        label = "Robust test" if found.robust else "Textbook LR"
        if found is lead:
            profiles.append(line(label, times[:-1], _drawable(found), STATISTIC))
            profiles.append(across(f"{level(found.alpha)} threshold", found.threshold, THRESHOLD))
        elif np.nanmax(_drawable(found)) < 20 * max(np.nanmax(_drawable(lead)), lead.threshold):
            profiles.append(line(label, times[:-1], _drawable(found), DATA, "dot", 1.5))
            profiles.append(across("Its threshold", found.threshold, DATA, "dashdot", 1))
    return (
        Panel(
            title,
            time_name,
            "Value" if title else series.value_name,
            [*shade, data_line(times, series.values), *fit],
        ),
        Panel("", time_name, "Evidence (LR)", [*shade, *profiles]),
    )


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
