"""Each check's warning in words, with the settings that would answer it."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from cpcore.checks import Finding, Kind
from cpcore.models import AR1, MEAN, MEANVAR, POISSON, SLOPE, VARIANCE, Model
from cpcore.robustness import LEAST_LENGTH, default_min_segment
from cpdash.answers.one_change.run import Analysis
from cpdash.answers.one_change.settings import Settings
from cpdash.answers.phrases import date, named
from cpdash.formatting import count, listing, percent


@dataclass(frozen=True)
class Remedy:
    label: str
    settings: Settings
    flags: str
    """The same on the command line."""


@dataclass(frozen=True)
class Advice:
    kind: str
    title: str
    text: str
    remedies: tuple[Remedy, ...] = ()


def advise(analysis: Analysis) -> list[Advice]:
    return [_ADVISERS[finding.kind](analysis, finding) for finding in analysis.findings]


def _use(analysis: Analysis, model: Model) -> Remedy:
    """Robustness replaces a model of the noise, so a model of the noise comes with the textbook test."""
    models_noise = "phi" in model.options
    settings = Settings(
        model.name, analysis.settings.alpha, robust=not models_noise, seed=analysis.settings.seed
    )
    flags = f"--model {model.name}" + " --textbook" * models_noise
    return Remedy(
        f"Use the model “{model.title}”", replace(settings, adjustments=analysis.settings.adjustments), flags
    )


def _adjust(analysis: Analysis, label: str, flags: str, keeps_counts: bool = True, **changes: Any) -> Remedy:
    settings = analysis.settings
    if analysis.model.counts and not keeps_counts:
        switch = _use(analysis, MEAN)
        settings, label, flags = switch.settings, f"{label}, and test the level", f"{flags} {switch.flags}"
    return Remedy(
        label,
        replace(settings, min_segment=None, adjustments=replace(settings.adjustments, **changes)),
        flags,
    )


def _look(analysis: Analysis, label: str, start: int, stop: int) -> Remedy:
    series, rows = analysis.series, analysis.rows
    flags = " ".join(
        f"--{end}={shlex.quote(label)}" if label.startswith("-") else f"--{end} {shlex.quote(label)}"
        for end, label in (
            ("from", series.labels(start, start + 1)[0]),
            ("to", series.labels(stop - 1, stop)[0]),
        )
    )
    return _adjust(analysis, label, flags, start=int(rows[start]), stop=int(rows[stop - 1]) + 1)


def _lead_with_robust(analysis: Analysis) -> tuple[Remedy, ...]:
    if analysis.lead.robust or analysis.robust is None:
        return ()
    settings = replace(analysis.settings, robust=True, sigma=None, phi=None, method="auto")
    return (Remedy("Use the robust test", settings, "leave out --textbook, --sigma, --phi and --method"),)


def _seasonal(analysis: Analysis, finding: Finding) -> Advice:
    period = round(finding.value)
    text = f"A pattern repeats every {finding.value:.5g} steps, which can hide a change or shift its date."
    remedy = _adjust(analysis, "Remove the season", f"--season {period}", keeps_counts=False, season=period)
    return Advice(
        "seasonal",
        "Seasonality",
        text,
        (remedy,) * (analysis.settings.adjustments.season is None and period == finding.value),
    )


def _wandering(analysis: Analysis, finding: Finding) -> Advice:
    text = (
        f"Each value is so like the last (autocorrelation {finding.value:.2f}) that a series this long is "
        "hard to tell from a random walk. Near such a unit root even the robust test raises too many "
        "false alarms."
    )
    remedy = _adjust(analysis, "Test the differences", "--differences", keeps_counts=False, differences=True)
    return Advice(
        "wandering", "The series wanders", text, (remedy,) * (not analysis.settings.adjustments.differences)
    )


def _trend(analysis: Analysis, finding: Finding) -> Advice:
    text = "The series follows a sloping course, so the best single step need not mark any event."
    bends_only = all(change.kind == "slope" for change in analysis.study.account.changes)
    return Advice("trend", "A trend", text, (_use(analysis, SLOPE),) * bends_only)


def _several(analysis: Analysis, finding: Finding) -> Advice:
    series, tau = analysis.series, analysis.lead.tau or 0
    places = listing([date(series, split - 1) for split in finding.positions])
    text = f"The series seems to change after {places}. The test assumes at most one."
    others = sorted(finding.positions, key=lambda split: abs(split - tau))[1:]
    sides = [
        (f"Look up to {date(series, tau - 1)}", 0, tau, min(others) < tau),
        (f"Look from {date(series, tau)} on", tau, len(series), max(others) > tau),
    ]
    remedies = tuple(_look(analysis, label, start, stop) for label, start, stop, wanted in sides if wanted)
    return Advice("several", "Several changes", text, remedies)


def _outliers(analysis: Analysis, finding: Finding) -> Advice:
    values = named(analysis.series, finding.positions)
    text = f"{count(len(finding.positions), 'value')} far from the fit: {values}. "
    text += "The textbook test can be fooled by such values"
    text += (
        "; the robust one replaced the isolated ones by a running median." if analysis.lead.outliers else "."
    )
    adjustments = analysis.settings.adjustments
    dropped = (*adjustments.dropped, *analysis.rows[list(finding.positions)].tolist())
    remedy = _adjust(
        analysis,
        f"Leave {'it' if len(finding.positions) == 1 else 'them'} out",
        "--drop-outliers",
        dropped=dropped,
    )
    own_rows = not (adjustments.differences or adjustments.even_steps)
    return Advice(
        "outliers", "Outliers or heavy tails", text, (remedy,) * own_rows + _lead_with_robust(analysis)
    )


def _overdispersion(analysis: Analysis, finding: Finding) -> Advice:
    text = (
        f"The counts' variance is {finding.value:,.1f} times what a Poisson model allows. "
        "The robust test allows for that; the textbook one does not."
    )
    return Advice(
        "overdispersion",
        "Overdispersion",
        text,
        _lead_with_robust(analysis) + (_use(analysis, MEAN),) * (analysis.suited is not POISSON),
    )


def _autocorrelation(analysis: Analysis, finding: Finding) -> Advice:
    text = (
        f"Neighbouring residuals move together (correlation {finding.value:.2f}), which makes the textbook "
        "test far too sure. The robust test allows for it."
    )
    is_level = analysis.model.shape is AR1.shape and not analysis.model.spreads
    return Advice(
        "autocorrelation",
        "Autocorrelation",
        text,
        _lead_with_robust(analysis)
        + (_use(analysis, AR1),) * (is_level and analysis.suited not in (MEAN, POISSON)),
    )


def _edge(analysis: Analysis, finding: Finding) -> Advice:
    tau, n = finding.positions[0], len(analysis.series)
    text = (
        f"The change leaves only {count(int(finding.value), 'observation')} on one side. False alarms "
        "gather at the ends, and so few values cannot show that a change will last."
    )
    start, stop = (tau, n) if 2 * tau < n else (0, tau)
    return Advice(
        "edge", "A change at the very edge", text, (_look(analysis, "Test without that end", start, stop),)
    )


def _uneven(analysis: Analysis, finding: Finding) -> Advice:
    text = (
        f"The longest gap is {finding.value:,.1f} times the usual one. Slopes allow for that, but a change "
        "cannot be dated within a gap, and the noise's memory is counted in observations."
    )
    remedies: tuple[Remedy, ...] = ()
    if finding.positions and finding.positions[1] - finding.positions[0] >= LEAST_LENGTH:
        remedies = (_look(analysis, "Use the longest unbroken stretch", *finding.positions),)
    elif not analysis.settings.adjustments.even_steps:
        remedies = (
            _adjust(
                analysis, "Average over equal spans", "--even-steps", keeps_counts=False, even_steps=True
            ),
        )
    return Advice("uneven", "Uneven time spacing", text, remedies)


def _ties(analysis: Analysis, finding: Finding) -> Advice:
    text = (
        f"One value makes up {percent(finding.value)} of the series, so it is far from Gaussian, "
        "and short runs of ties can pass for a segment."
    )
    n = len(analysis.series)
    if analysis.suggestion is POISSON:
        return Advice("ties", "Many ties", text, (_use(analysis, POISSON),))
    segment = min(2 * default_min_segment(n), n // 2)
    remedy = Remedy(
        f"Require segments of {segment}",
        replace(analysis.settings, min_segment=segment),
        f"--min-segment {segment}",
    )
    return Advice("ties", "Many ties", text, (remedy,) * (analysis.settings.min_segment is None))


def _short(analysis: Analysis, finding: Finding) -> Advice:
    text = f"With {count(int(finding.value), 'observation')} the noise cannot be checked, and " + (
        "the robust test is rough and finds only very large changes."
        if analysis.robust
        else "the robust test cannot run. This verdict trusts the model's assumptions."
    )
    whole = _adjust(analysis, "Use the whole series", "leave out --from and --to", start=0, stop=None)
    ranged = analysis.settings.adjustments.start > 0 or analysis.settings.adjustments.stop is not None
    return Advice("short", "A very short series", text, (whole,) * ranged)


_ADVISERS: dict[Kind, Callable[[Analysis, Finding], Advice]] = {
    "seasonal": _seasonal,
    "wandering": _wandering,
    "trend": _trend,
    "several": _several,
    "outliers": _outliers,
    "overdispersion": _overdispersion,
    "autocorrelation": _autocorrelation,
    "edge": _edge,
    "uneven": _uneven,
    "ties": _ties,
    "short": _short,
}

_REASONS = {
    POISSON: "the values are whole numbers that vary about as much as counts do",
    MEAN: "a step in the level fits better than a trend or a change in spread",
    SLOPE: "a sloping line, straight or bent, fits better than a step",
    VARIANCE: "the spread changes while the level holds",
    MEANVAR: "both the level and the spread change",
    AR1: "each value leans on the one before",
}


def suggest(analysis: Analysis) -> Advice | None:
    """Another model, with the reason, unless a warning already offers it."""
    model = analysis.suggestion
    offered = {remedy.settings.model for advice in advise(analysis) for remedy in advice.remedies}
    if model is None or model.name in offered:
        return None
    text = f"The model “{model.title}” may suit these data better: {_REASONS[model]}."
    return Advice("suggestion", "Another model", text, (_use(analysis, model),))
