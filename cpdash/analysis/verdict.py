"""The verdict in words: did it change, when, by how much, and how sure is that?"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from cpcore import Detection
from cpdash.analysis.run import Analysis
from cpdash.formatting import amount, count, level, listing, p_value

Outcome = Literal["change", "none", "doubtful"]
DRIFTING = 0.6  # autocorrelation at which a series has a quarter of the information of an independent one


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    headline: str
    details: tuple[str, ...]


def between(analysis: Analysis, first: int, last: int | None = None) -> str:
    """The labels on either side of the splits `first` to `last`."""
    series = analysis.series
    noun = "" if series.time_name else "observations "
    return f"between {noun}{series.label(first - 1)} and {series.label(last or first)}"


def evidence(found: Detection) -> str:
    return p_value(found.pvalue, found.n_resamples)


def judge(analysis: Analysis, quote: Callable[[str], str] = str) -> Verdict:
    """`quote` makes the column's name safe for wherever the text will be shown."""
    lead, name = analysis.lead, quote(analysis.series.value_name)
    if lead.tau is None:
        shape = "lies on one straight line" if lead.fitted[0] != lead.fitted[-1] else "is constant"
        return Verdict("none", f"No variation, so no change to find: {name} {shape}.", ())

    outcome, headline = _headline(analysis, lead.tau, name)
    details = []
    if outcome == "change" and not lead.perfect_fit:
        details = [f"{_when(analysis)} {_how_much(analysis)}"]
    elif outcome == "none" and not lead.perfect_fit:
        details = [_could_have_missed(analysis)]
    return Verdict(outcome, headline, (*details, *_other_test(analysis, outcome)))


def _headline(analysis: Analysis, tau: int, name: str) -> tuple[Outcome, str]:
    lead, model = analysis.lead, analysis.model
    title = model.quantity if model.counts else model.title.partition(",")[0]
    trend, several = analysis.finding("trend"), analysis.finding("several")
    wandering = analysis.finding("wandering")
    if trend and not wandering:
        verb = "rises" if trend.value > 0 else "falls"
        return "doubtful", (
            f"A trend, not a step: the {title} of {name} {verb} steadily, "
            "and a straight line fits as well as any sudden change."
        )
    if (outlier := _lone_outlier(analysis)) is not None:
        return "doubtful", (
            f"An outlier, not a change: the apparent change in {name} rests on the "
            f"extreme value at {analysis.series.label(outlier)}."
        )
    if lead.detected:
        change = _change(analysis, tau, name, title)
        if wandering:
            return "doubtful", f"{change} But the series wanders, and that alone can look like a change."
        return "change", change + (" It is not the only one: there are several changes." if several else "")
    if several:
        places = listing([analysis.series.label(split) for split in several.positions])
        return "doubtful", f"Several changes, not one: the {title} of {name} shifts near {places}."
    if wandering:
        return "doubtful", (
            f"No single change stands out ({evidence(lead)}): {name} wanders, and with autocorrelation "
            "this strong a change cannot be told from drift."
        )
    quiet = f"No change detected in the {title} of {name} ({evidence(lead)})"
    if lead.perfect_fit:
        return "none", f"{quiet}, though a change {between(analysis, tau)} is a perfect fit."
    if analysis.finding("seasonal"):
        return "doubtful", f"{quiet}, but a seasonal pattern may be hiding one."
    if (memory := analysis.finding("autocorrelation")) and memory.value > DRIFTING:
        return "doubtful", f"{quiet}, but the series wanders slowly, which hides all but large changes."
    return "none", f"{quiet}."


def _change(analysis: Analysis, tau: int, name: str, title: str) -> str:
    lead, model = analysis.lead, analysis.model
    before, after = amount(lead.before, lead.size), amount(lead.after, lead.size)
    verb = "rose" if lead.size > 0 else "fell"
    sides = f"from {before} to {after}"
    if model.dimension > 1:
        early, late = (amount(spread, lead.spread.max()) for spread in lead.spread[[0, -1]])
        verb, sides = "changed", f"the mean {sides} and the standard deviation from {early} to {late}"
    elif model.shape.parameters > 1:
        verb, sides = "changed", f"from a slope of {before} to {after} per observation"
    elif not model.counts:
        sides = f"from a {model.quantity} of {before} to {after}"
    fit = ": a perfect fit" if lead.perfect_fit else ""
    return f"The {title} of {name} {verb} {between(analysis, tau)}, {sides}{fit} ({evidence(lead)})."


def _lone_outlier(analysis: Analysis) -> int | None:
    """An outlier that makes up a whole segment, or nearly, when the only alarm is at the edge."""
    edge, outliers = analysis.finding("edge"), analysis.finding("outliers")
    if not (edge and outliers) or analysis.finding("several"):
        return None
    tau, n = edge.positions[0], len(analysis.series)
    inside = [index for index in outliers.positions if (index < tau) == (2 * tau < n)]
    # Several wild values in a row at the end may be the start of a real change; the edge check says so.
    return inside[0] if len(inside) == 1 else None


def _when(analysis: Analysis) -> str:
    return f"When: {between(analysis, *analysis.lead.location_interval())} (95% interval)."


def _how_much(analysis: Analysis) -> str:
    lead = analysis.lead
    size, (low, high) = lead.corrected_size(), lead.size_interval()
    if lead.size_is_ratio:
        scale = min(10 * (high - low), size or high)
        estimate = f"{amount(size, scale)} times the earlier {analysis.model.quantity}"
        interval = f"{amount(low, scale)} to {amount(high, scale)}"
    else:
        estimate = f"{amount(size, lead.size, signed=True)} in the {analysis.model.quantity}"
        interval = f"{amount(low, lead.size, signed=True)} to {amount(high, lead.size, signed=True)}"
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
    size = (
        f"{'a factor of ' * lead.size_is_ratio}{amount(lead.detectable_size(max(0.8, (1 + lead.alpha) / 2)))}"
    )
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
            "one, which discounts outliers and the very ends and measures the noise differently, does."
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


def is_capped(found: Detection) -> bool:
    """Whether the statistic is a finite stand-in for infinity."""
    return (
        found.perfect_fit and found.statistic > 70 * found.n and not found.size_is_ratio
    ) or found.statistic > 1e25
