"""The verdict in words: did it change, when, by how much, and how sure is that?"""

import math
from collections.abc import Callable

from cpcore import Detection
from cpcore.changes import is_gradual
from cpcore.models import STEP
from cpcore.robustness import LEAST_LENGTH
from cpdash.answers import phrases
from cpdash.answers.account import story
from cpdash.answers.one_change.run import Analysis
from cpdash.answers.verdict import Outcome, Verdict
from cpdash.charts.evidence import is_capped
from cpdash.formatting import amount, count, level, listing, p_value

DRIFTING = 0.6  # autocorrelation at which a series has a quarter of the information of an independent one


def between(analysis: Analysis, first: int, last: int | None = None) -> str:
    """The labels on either side of the splits `first` to `last`."""
    series = analysis.series
    noun = "" if series.time_name or series.row_noun else "observations "
    return f"between {noun}{phrases.date(series, first - 1)} and {phrases.date(series, last or first)}"


def evidence(found: Detection) -> str:
    return p_value(found.pvalue, found.n_resamples)


def judge(analysis: Analysis, quote: Callable[[str], str] = str) -> Verdict:
    """`quote` makes the column's name safe for wherever the text will be shown."""
    lead, name = analysis.lead, quote(phrases.short_name(analysis.series))
    outcome, headline = next(filter(None, (reading(analysis, name) for reading in _READINGS)))
    details = []
    if lead.tau and not lead.perfect_fit and not other_story(analysis):
        details = [
            f"{_when(analysis)} {_how_much(analysis)}" if lead.detected else _could_have_missed(analysis)
        ]
    if lead.outliers:
        details.append(f"Set aside as {phrases.outliers(analysis.series, lead.outliers)}.")
    return Verdict(outcome, headline, (*details, *(_other_test(analysis, outcome) if lead.tau else ())))


def other_story(analysis: Analysis) -> str:
    """What the account finds instead of one change of the model's kind; empty if it has no such story."""
    changes, model = analysis.study.account.changes, analysis.model
    kinds = {change.kind for change in changes if not change.tentative}
    wandering = analysis.finding("wandering") and all(map(is_gradual, changes))
    if analysis.lead.tau is None or analysis.lead.perfect_fit or analysis.lead.n < LEAST_LENGTH or wandering:
        return ""
    if analysis.finding("several"):
        return "Several changes, not one"
    if model.shape is not STEP:
        return "A jump, not a bend" if kinds & {"level", "both"} else ""
    if analysis.finding("trend"):
        return (
            "A step on a trend"
            if any(c.kind in ("level", "both") for c in changes)
            else "A trend, not a step"
        )
    if model.spreads and model.dimension == 1 and "level" in kinds:
        return "A change in level, not only in spread"
    return (
        "A season hides the change"
        if kinds and analysis.finding("seasonal") and not analysis.lead.detected
        else ""
    )


def _subject(analysis: Analysis, name: str) -> str:
    model = analysis.model
    return f"{model.quantity if model.counts else model.title.partition(',')[0]} of {name}"


def _too_early(analysis: Analysis, name: str) -> tuple[Outcome, str] | None:
    series, lead, last = analysis.series, analysis.lead, len(analysis.series) - 1
    if (lead.detected and lead.tau != last) or not (
        last in lead.outliers or analysis.study.story.ends_wildly
    ):
        return None
    return "doubtful", (
        f"An outlier, not a change, so far: the last value of {name}, {phrases.named(series, [last])}, is "
        "far from the rest, but it is too early to tell whether that will last."
    )


def _no_variation(analysis: Analysis, name: str) -> tuple[Outcome, str] | None:
    lead = analysis.lead
    if lead.tau is not None:
        return None
    shape = "lies on one straight line" if lead.fitted[0] != lead.fitted[-1] else "is constant"
    return (
        "none",
        f"No variation, so no change to find: {name} {shape}{', outliers aside' * bool(lead.outliers)}.",
    )


def _wrong_story(analysis: Analysis, name: str) -> tuple[Outcome, str] | None:
    instead = other_story(analysis)
    return (
        ("doubtful", f"{instead}: {story.summary(analysis.study, name, room=170 - len(instead))}")
        if instead
        else None
    )


def _detected(analysis: Analysis, name: str) -> tuple[Outcome, str] | None:
    lead = analysis.lead
    if not (lead.tau and lead.detected):
        return None
    if (outlier := _lone_outlier(analysis)) is not None:
        return "doubtful", (
            f"An outlier, not a change: the apparent change in {name} rests on the "
            f"extreme value at {phrases.date(analysis.series, outlier)}."
        )
    change = _change(analysis, lead.tau, _subject(analysis, name))
    if lead.tentative:
        return "doubtful", f"{change} This is tentative: a gradual drift could look the same."
    if analysis.finding("wandering") and (not lead.robust or analysis.study.background.wanders):
        return "doubtful", f"{change} But the series wanders, and that alone can look like a change."
    return "change", change


def _undetected(analysis: Analysis, name: str) -> tuple[Outcome, str]:
    lead = analysis.lead
    quiet = f"No change detected in the {_subject(analysis, name)} ({evidence(lead)})"
    memory = analysis.finding("autocorrelation")
    if lead.method == "permutation" and not lead.statistic:
        return "none", f"{quiet}: too few events, and one is never by itself a change."
    if lead.perfect_fit and lead.tau:
        return "none", f"{quiet}, though a change {between(analysis, lead.tau)} is a perfect fit."
    if analysis.finding("seasonal"):
        return "doubtful", f"{quiet}, but a seasonal pattern may be hiding one."
    if analysis.finding("wandering") or (memory and memory.value > DRIFTING):
        return "doubtful", f"{quiet}, but the series wanders, which hides all but large changes."
    return "none", f"{quiet}."


# From the most basic objection to none at all. The first that applies gives the headline.
_READINGS = (_wrong_story, _too_early, _no_variation, _detected, _undetected)


def _change(analysis: Analysis, tau: int, subject: str) -> str:
    lead, model = analysis.lead, analysis.model
    before, after = amount(lead.before, lead.size), amount(lead.after, lead.size)
    verb = "rose" if lead.size > 0 else "fell"
    sides = f"from {before} to {after}"
    if model.dimension > 1:
        early, late = (amount(spread, lead.spread.max()) for spread in lead.spread[[0, -1]])
        verb, sides = "changed", f"the mean {sides} and the standard deviation from {early} to {late}"
    elif model.shape.parameters > 1:
        calendar = analysis.study.calendar
        before, after = (
            amount(side * calendar.steps, lead.size * calendar.steps) for side in (lead.before, lead.after)
        )
        verb, sides = "changed", f"from a slope of {before} to {after} {calendar.unit}"
    elif not model.counts:
        sides = f"from a {model.quantity} of {before} to {after}"
    fit = ": a perfect fit" if lead.perfect_fit else ""
    return f"The {subject} {verb} {between(analysis, tau)}, {sides}{fit} ({evidence(lead)})."


def _lone_outlier(analysis: Analysis) -> int | None:
    """An outlier that makes up a whole segment, or nearly, when the only alarm is at the edge."""
    edge, outliers = analysis.finding("edge"), analysis.finding("outliers")
    if not (edge and outliers) or analysis.lead.robust:
        return None
    tau, n = edge.positions[0], len(analysis.series)
    inside = [index for index in outliers.positions if (index < tau) == (2 * tau < n)]
    # Several wild values in a row at the end may be the start of a real change; the edge check says so.
    return inside[0] if len(inside) == 1 else None


def _when(analysis: Analysis) -> str:
    return f"When: {between(analysis, *analysis.lead.location_interval())} (95% interval)."


def size_unit(analysis: Analysis) -> tuple[float, str]:
    """What turns a size into the calendar's unit, and that unit, if the size is a slope."""
    calendar = analysis.study.calendar
    return (1.0, "") if analysis.model.shape is STEP else (calendar.steps, f" {calendar.unit}")


def _how_much(analysis: Analysis) -> str:
    lead = analysis.lead
    per, unit = size_unit(analysis)
    size, low, high = (per * each for each in (lead.corrected_size(), *lead.size_interval()))
    if lead.size_is_ratio:
        scale = min(10 * (high - low), size or high)
        times = f"{amount(size, scale)} times the earlier {analysis.model.quantity}"
        estimate = times if size < math.inf else "up from nothing, so no ratio can be put on it"
        interval = f"{amount(low, scale)} to {amount(high, scale)}"
    else:
        estimate = f"{amount(size, per * lead.size, signed=True)}{unit} in the {analysis.model.quantity}"
        interval = (
            f"{amount(low, per * lead.size, signed=True)} to {amount(high, per * lead.size, signed=True)}"
        )
    if not lead.size_is_corrected:
        return f"How much: {estimate} (95% interval {interval}), uncorrected for the search."
    if size == (1 if lead.size_is_ratio else 0):
        return (
            f"How much: probably less than it looks, because the evidence only just passes the threshold "
            f"(95% interval {interval}, corrected for the search)."
        )
    return f"How much: {estimate} (95% interval {interval}), corrected for the search."


def _could_have_missed(analysis: Analysis) -> str:
    lead, quantity = analysis.lead, analysis.model.quantity
    per, unit = size_unit(analysis)
    least = per * lead.detectable_size(max(0.8, (1 + lead.alpha) / 2))
    if least > 1e3 and lead.size_is_ratio:
        return f"With these data even a very large change in the {quantity} could have been missed."
    size = f"{'a factor of ' * lead.size_is_ratio}{amount(least)}{unit}"
    return (
        f"A change in the {quantity} of less than about {size} could well have been missed in "
        f"{count(lead.n, 'observation')}, and so could a larger one near either end."
    )


_CAUSES = {
    "trend": "a trend",
    "autocorrelation": "autocorrelation",
    "wandering": "autocorrelation",
    "seasonal": "seasonality",
    "outliers": "outliers",
    "overdispersion": "overdispersion",
    "edge": "a few values at the very edge",
}


def _other_test(analysis: Analysis, outcome: Outcome) -> list[str]:
    robust, textbook = analysis.robust, analysis.textbook
    if robust is None or analysis.lead.perfect_fit:
        return []
    if robust.detected == textbook.detected:
        name, other = list(analysis.tests.items())[1]
        agrees = "also finds a change" if other.detected else "finds none either"
        return [] if outcome == "doubtful" else [f"The {name.lower()} test {agrees} ({evidence(other)})."]
    if robust.detected:
        return [
            f"The tests disagree: the textbook one finds nothing ({evidence(textbook)}), while the robust "
            "one, which sets spikes aside and measures the noise differently, does."
        ]
    opening = f"The textbook test finds a change ({evidence(textbook)})"
    if analysis.finding("several"):
        return [f"{opening}; the robust one does not, because it takes the other changes for slow noise."]
    causes = list(dict.fromkeys(_CAUSES[f.kind] for f in analysis.findings if f.kind in _CAUSES))
    if causes:
        return [
            f"{opening} and the robust one does not: put the textbook's certainty down to {listing(causes)}."
        ]
    return [
        f"{opening} and the robust one does not, at the {level(robust.alpha)} level: the evidence is "
        "convincing only if you already know that the noise is well behaved."
    ]


def comparison(analysis: Analysis) -> list[dict[str, str]]:
    """The two tests side by side."""
    return [
        {
            "Test": name,
            "Change?": "yes" if found.detected else "no",
            "Best split": between(analysis, found.tau) if found.tau else "none",
            "Statistic": "perfect fit"
            if is_capped(found)
            else f"{'' if found.robust else 'LR '}{found.statistic:,.4f}",
            "Threshold": f"{found.threshold:.2f}",
            "p-value": evidence(found),
            "Calibration": found.method + (f", {found.n_resamples:,} series" if found.n_resamples else ""),
        }
        for name, found in analysis.tests.items()
    ]
