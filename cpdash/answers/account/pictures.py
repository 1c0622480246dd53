"""The charts of an account."""

import numpy as np

from cpcore import Change, Detection
from cpcore.arrays import Floats
from cpcore.changes import END_OF, evidence_of, is_given, is_gradual, is_unclear
from cpdash.answers import phrases
from cpdash.answers.account import sizes
from cpdash.answers.account.study import Study
from cpdash.answers.known.export import first_rows
from cpdash.answers.known.pictures import holiday_traces
from cpdash.charts.evidence import evidence_panel, profile_panel
from cpdash.charts.marked import Rule, Style, marked_series
from cpdash.charts.panel import Panel, as_axis
from cpdash.charts.stretches import shortened
from cpdash.formatting import amount

_EVENTS = {"level": "a step", "both": "a step", "slope": "a bend", "season": "a new seasonal swing"}
_TESTS = {"mean": "level", "slope": "slope", "variance": "spread"}


def size_in_brief(study: Study, change: Change, in_proportion: bool) -> str:
    if change.kind == "slope":
        return f"now {sizes.slopes(study, change)[1]} {study.calendar.unit}"
    if change.kind == "season":
        return f"swing {'wider' if change.size > 0 else 'narrower'}"
    if change.kind == "spread":
        return f"SD {phrases.differences(study.series, change.size)}"
    return _move_in_brief(study, *sizes.sides(study, change), in_proportion)


def _move_in_brief(study: Study, before: float, after: float, in_proportion: bool) -> str:
    share = in_proportion and sizes.proportion(study, before, after)
    return phrases.signed_per_cent(share) if share else phrases.differences(study.series, after - before)


def label(study: Study, change: Change) -> str:
    """Its mark's label or else its date, and under that its size."""
    name = shortened(change.label) or sizes.dated(study, change)
    if is_unclear(change):
        return f"{name}\nno clear step"
    return f"{name}{'?' * change.tentative}\n{size_in_brief(study, change, study.account.log)}"


def _labels(study: Study) -> dict[Change, str]:
    """An episode has one label, at its start. A turn of the drift has none."""
    words = {change: label(study, change) for change in study.account.changes if not sizes.is_turn(change)}
    for item in study.story.sudden:
        if item.form == "episode":
            first, *others = item.changes
            dates = shortened(first.label) or phrases.dates(study.series, item.start, others[-1].tau - 1)
            others = [each for each in others if each.label in ("", f"{END_OF} {first.label}")]
            depth = _move_in_brief(study, *sizes.ends(study, item), in_proportion=study.account.log)
            words |= dict.fromkeys(others, "") | {first: f"{dates}{'?' * item.tentative}\n{depth}"}
    return words


def _rule(change: Change, words: str) -> Rule:
    # A doubtful bend or swing could be almost anywhere, and would shade the whole chart.
    is_vague = change.tentative and change.kind in ("slope", "season")
    interval = None if is_vague or is_given(change) else change.location_interval()
    style: Style = "tentative" if change.tentative else "firm"
    style = "turn" if sizes.is_turn(change) else "marked" if is_given(change) else style
    return Rule(change.tau, interval, words, change.kind != "slope", style)


def known_parts(study: Study) -> list[str]:
    """The names of the account's parts that are neither its trend nor its seasons."""
    return [name for name in study.account.parts if name not in ("trend", "seasons")]


def _without(study: Study, hidden: list[str]) -> tuple[Floats, Floats]:
    """The values and the fit, with those parts taken out."""
    account = study.account
    values, fitted = study.series.values.copy(), account.fitted.copy()
    if not hidden:
        return values, fitted
    closed, rest = (
        study.background.closed,
        sum(part for name, part in account.parts.items() if name not in hidden),
    )
    if "seasons" in hidden and known_parts(study) and account.log:  # those left were in proportion to it
        rest = rest + (account.trend / _open(study, account.trend + account.parts["seasons"]) - 1) * (
            rest - account.trend
        )
    rest = np.asarray(rest)
    values = values * rest / _open(study, fitted) if account.log else values - fitted + rest
    values[closed] = rest[closed] if "seasons" in hidden else 0
    return values, rest


def _open(study: Study, fitted: Floats) -> Floats:
    """With 1 at the closed times, where it is 0, so that it can be divided by."""
    fitted = fitted.copy()
    fitted[study.background.closed] = 1
    return fitted


def overview(study: Study, with_season: bool = True, with_known: bool = True) -> Panel:
    account, series, known = study.account, study.series, known_parts(study)
    hides_season = bool(account.period) and not with_season
    values, fitted = _without(study, ["seasons"] * hides_season + known * (not with_known))
    words = _labels(study)
    rules = [_rule(change, words.get(change, "")) for change in account.changes]
    spread = study.background.spread if any(each.kind == "spread" for each in account.changes) else None
    shows_known = bool(known) and with_known
    holidays = first_rows(study.known)
    return marked_series(
        series,
        values,
        account.trend,
        rules,
        account.outliers,
        spread=spread,
        seasonal=fitted if shows_known or (account.period and with_season) else None,
        seasonal_name="With all that is allowed for" if shows_known else "With its season",
        extras=holiday_traces(as_axis(series.times), values, holidays, account.parts.get("holidays", values)),
    )


def _tested(study: Study, test: Detection, change: Change | None) -> tuple[Panel, str]:
    start = int(evidence_of(change).taus[0]) - 1 if change else 0
    series, what, p = (
        study.series.window(start, start + test.n),
        _TESTS[test.model],
        sizes.calibrated_p(study),
    )
    # With enough decimals to tell the two apart.
    scale = min(test.threshold, 100 * abs(test.statistic - test.threshold))
    peak, threshold = amount(test.statistic, scale), amount(test.threshold, scale)
    text = (
        f"The curve is the evidence for one change in {what} after each observation, from "
        f"{phrases.dates(series, 0, len(series) - 1)}. Its peak, {peak}, is "
        f"{'above' if test.detected else 'below'} the threshold of {threshold}"
        f"{f' ({p})' * bool(p and test.model != 'variance')}."
    )
    if test.tau is None:
        text = "The series has no variation about its fit, so there is nothing to test."
    elif test.perfect_fit:
        text = f"One change in {what} fits this stretch perfectly; the chart cuts its peak down to size."
    elif change is None and test.detected:
        reason = "below the least size" if study.background.too_small else "too small to see"
        text += f" Even so no change is reported: it is {reason}."
    shade = np.array(change.location_interval()) - start if change else None
    return evidence_panel(series, test, None, shade, "Needed"), text


def evidence(study: Study, change: Change | None) -> tuple[Panel | None, str] | None:
    """The chart of what a change rests on, or of why there is none, and the sentence that reads it."""
    if change is None:
        test = None if study.account.changes else study.background.test
        return _tested(study, test, None) if test else None
    found = evidence_of(change)
    if found.test:
        return _tested(study, found.test, change)
    if is_given(change):
        text = (
            "This change was marked, so its place was not searched for. Its interval allows for noise and "
            "for drift, but not for a date that was picked by looking at these data."
        )
        return None, text
    if is_gradual(change):
        return (
            None,
            "This marks a gradual movement of the fit. Nothing sudden happened there, so there is no test.",
        )
    text = (
        f"The curve is the evidence for {_EVENTS[change.kind]} after each observation, once drift, seasons "
        f"and the other changes are allowed for. Its peak is {amount(found.profile.max())}; to be counted, a "
        f"change must reach about {found.bar:.0f}."
    )
    text += " It is tentative, since another explanation does nearly as well without it." * change.tentative
    return profile_panel(study.series, found.taus, found.profile, found.bar, change.location_interval()), text
